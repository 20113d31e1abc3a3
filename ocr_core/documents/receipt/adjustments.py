"""What tax, rounding, discounts and the like can add between one sum and the next."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from ocr_core.documents.receipt.entries import SUMS, ReceiptLine, Role
from ocr_core.documents.receipt.items import Bought
from ocr_core.reading import TaxRow

_SIGNS = {
    Role.TAX: (1,),
    Role.SERVICE: (1,),
    Role.TIP: (1,),
    Role.DISCOUNT: (-1,),
    Role.ROUNDING: (1, -1),
}
_MAX_ADJUSTMENTS = 7


@dataclass(frozen=True)
class Adjustment:
    role: Role
    size: Decimal
    index: int  # of its row


def possible_adjustments(
    entries: list[ReceiptLine], items: list[Bought], taxes: list[TaxRow]
) -> dict[Decimal, list[Adjustment]]:
    """Return each amount that some of the adjustments add up to, with the fewest rows that do."""
    first_sum = next((entry.index for entry in entries if entry.role in SUMS), 0)
    bought = {item.entry for item in items if item.entry.index < first_sum}
    found = [
        Adjustment(entry.role, abs(entry.amount.value), entry.index)
        for entry in entries
        if entry.role in _SIGNS and entry not in bought
    ]
    found.append(Adjustment(Role.TAX, sum((row.tax for row in taxes), Decimal(0)), first_sum))
    distinct = {(a.role, a.size): a for a in reversed(found) if a.size}
    adjustments = list(distinct.values())[-_MAX_ADJUSTMENTS:]
    steps: dict[Decimal, list[Adjustment]] = {}
    choices = [(0, *_SIGNS[adjustment.role]) for adjustment in adjustments]
    for signs in sorted(product(*choices), key=lambda signs: sum(map(abs, signs))):
        used = [(sign, a) for sign, a in zip(signs, adjustments, strict=True) if sign]
        if step := sum((sign * a.size for sign, a in used), Decimal(0)):
            steps.setdefault(step, [adjustment for _, adjustment in used])
    return steps

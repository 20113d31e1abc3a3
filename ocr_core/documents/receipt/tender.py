"""What was handed over, and what came back."""

from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import add, sub

from ocr_core.documents.receipt.amounts import Money
from ocr_core.documents.receipt.entries import ReceiptLine, Role

_MAX_PAYMENTS = 4


@dataclass(frozen=True, eq=False)
class Tender:
    payments: list[ReceiptLine]  # more than one where the payment was split
    change: ReceiptLine | None

    @property
    def given(self) -> Money:
        distributions = (unsigned(payment) for payment in self.payments)
        return reduce(lambda total, distribution: total.combine(distribution, add), distributions)

    @property
    def paid(self) -> Money:
        return self.given.combine(unsigned(self.change), sub) if self.change else self.given

    @property
    def is_arithmetic(self) -> bool:
        """Whether it checks the total with other digits, rather than repeating it."""
        return len(self.payments) > 1 or bool(self.change and self.change.amount.value)


def unsigned(entry: ReceiptLine) -> Money:
    return entry.amount.distribution.map(Decimal.copy_abs)


def tenders(entries: list[ReceiptLine]) -> list[Tender]:
    """Return every way to read the payments: singly, since card slips repeat them, and together."""
    payments = [e for e in entries if e.role is Role.PAYMENT and e.amount.value][:_MAX_PAYMENTS]
    changes = [entry for entry in entries if entry.role is Role.CHANGE]
    change = next(
        (entry for entry in changes if entry.amount.value), changes[0] if changes else None
    )
    found = [Tender([payment], change) for payment in payments]
    found += [Tender(payments[:count], change) for count in range(2, len(payments) + 1)]
    if not change and len(payments) > 1 and payments[0].amount.value * payments[1].amount.value < 0:
        found.append(Tender(payments[:1], payments[1]))  # "Cash -100.00", "Cash 11.00"
    return found

"""A sale that cost nothing. It has no account, since zero fits any equation."""

from dataclasses import dataclass

from ocr_core.documents.receipt.account import Arithmetic
from ocr_core.documents.receipt.amounts import Amount
from ocr_core.documents.receipt.statement import BORNE_OUT, MISREAD_ALIKE
from ocr_core.reading import Field
from ocr_core.values.numbers import write

_A_GUESS = 0.5
_OF_A_COST = {"subtotal", "total", "due", "tax", "tip", "service", "cash", "card", "given"}
_OF_A_SAVING = {"discount", "saved"}


@dataclass(frozen=True)
class FreeSale:
    arithmetic: Arithmetic
    subtotal: Amount
    total: Amount

    def total_field(self) -> Field:
        read = self.total.reread.carefully().distribution
        sure = read.given(self.subtotal.distribution, MISREAD_ALIKE)[self.total.value]
        return _field(self.total, min(sure, BORNE_OUT))


def free_sale(arithmetic: Arithmetic) -> FreeSale | None:
    """Return the sale if its sums are zero, nothing is charged or paid, and no tip is asked for."""
    subtotal, total = _zero(arithmetic, "subtotal"), _zero(arithmetic, "total")
    if not (subtotal and total) or any("tip" in words.concepts for words in arithmetic.page):
        return None
    priced = [one for one in arithmetic.amounts if one.size]
    charged = [one for one in priced if not one.words.concepts & _OF_A_SAVING]
    # Where nothing is taken off the prices, the zero is what is left of a 10.00.
    is_offset = charged != priced or any(one.value < 0 for one in priced)
    is_bought = any(one.row < subtotal.row for one in charged)
    if (is_bought and not is_offset) or any(one.words.concepts & _OF_A_COST for one in charged):
        return None
    return FreeSale(arithmetic, subtotal, total)


def guess_zero_total(arithmetic: Arithmetic) -> Field | None:
    total = _zero(arithmetic, "total")
    return _field(total, _A_GUESS) if total else None


def _zero(arithmetic: Arithmetic, concept: str) -> Amount | None:
    zeros = (one for one in arithmetic.amounts if not one.size)
    return next((one for one in zeros if one.words.concepts - {"grand"} == {concept}), None)


def _field(total: Amount, confidence: float) -> Field:
    return Field(write(total.value), confidence, box=total.span.box)

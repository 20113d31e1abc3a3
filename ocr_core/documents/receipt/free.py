"""A sale that cost nothing. It has no account, since zero fits any equation."""

from ocr_core.documents.receipt.account import Arithmetic
from ocr_core.documents.receipt.amounts import Amount
from ocr_core.documents.receipt.statement import BORNE_OUT, MISREAD_ALIKE
from ocr_core.reading import Field
from ocr_core.values.numbers import write

_A_GUESS = 0.5
_OF_A_COST = {"subtotal", "total", "due", "tax", "tip", "service", "cash", "card", "given"}
_OF_A_SAVING = {"discount", "saved"}


def _zero(arithmetic: Arithmetic, concept: str) -> Amount | None:
    zeros = (one for one in arithmetic.amounts if not one.size)
    return next((one for one in zeros if one.words.concepts - {"grand"} == {concept}), None)


def is_free(arithmetic: Arithmetic) -> bool:
    """Whether subtotal and total are zero, nothing is charged or paid, and no tip is asked for."""
    priced = (one.words for one in arithmetic.amounts if one.size)
    return (
        all(_zero(arithmetic, concept) for concept in ("subtotal", "total"))
        and not any(w.concepts & _OF_A_COST and not w.concepts & _OF_A_SAVING for w in priced)
        and not any("tip" in words.concepts for words in arithmetic.page)
    )


def zero_total(arithmetic: Arithmetic) -> Field | None:
    """Return a total of nothing. It is sure only if the sale is plainly free."""
    if not (total := _zero(arithmetic, "total")):
        return None
    sure = _A_GUESS
    if is_free(arithmetic) and (subtotal := _zero(arithmetic, "subtotal")):
        read = total.reread.carefully().distribution.given(subtotal.distribution, MISREAD_ALIKE)
        sure = min(read[total.value], BORNE_OUT)
    return Field(write(total.value), sure, box=total.span.box)

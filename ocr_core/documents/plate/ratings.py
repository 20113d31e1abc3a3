"""A rating: a figure with its readings, its unit, and the words printed before it."""

import re
from dataclasses import dataclass

from ocr_core.documents.plate.figures import counts_whole, rating_grammar
from ocr_core.documents.plate.pairing import Pair
from ocr_core.documents.plate.tokens import COLUMN_GAP, Sort, Token, gap, span_of
from ocr_core.values.distribution import Distribution
from ocr_core.values.span import Reread, Span

UNSURE = 0.8
_SURE_UNIT = 0.9
# Too many digits, as when the stroke in 230/400 is read as a 1.
_LOST_STROKE = {"voltage": r"\d{6}", "speed": r"\d{6}", "frequency": r"\d{4}"}
_SHORTEST_WORD, _MOST_WORDS = 3, 6


@dataclass(eq=False)
class Rating:
    quantity: str
    value: Token
    unit: Token | None
    label: Token | None  # that a template knows
    caption: Span | None  # the label as it is printed, known or not
    reread: Reread[str]
    readings: Distribution[str]  # as the rest of the plate has weighed them
    is_guess: bool  # its unit or label could as well be its neighbour's
    is_unit_sure: bool
    is_proved: bool = False
    doubt: str | None = None

    @property
    def spelling(self) -> str:
        return self.unit.spelling if self.unit else ""

    def prove(self) -> None:
        self.is_proved, self.is_unit_sure, self.is_guess = True, bool(self.unit), False

    def __str__(self) -> str:
        return f"{self.readings.best} {self.spelling}".strip()

    @property
    def is_odd(self) -> bool:
        """Whether its print may mean another figure, however clearly it was read."""
        printed, value = self.value.span.text, self.readings.best
        may_be_thousands = re.search(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}", value)
        # A leading 1 may be the symbol for current, as in "I 42 A".
        is_bare_current = self.quantity == "current" and not self.label
        may_be_two = self.quantity not in ("mass", "speed") and re.search(r"\d \d", printed)
        return bool(
            may_be_thousands
            or (may_be_two and not self.is_proved)
            or re.search(_LOST_STROKE.get(self.quantity, "^$"), printed)
            or re.search(r"(?:^|[/-] ?)0\d", printed)
            or (is_bare_current and not self.is_proved and re.match(r"1[1-9]|10[.,]", printed))
        )


def rating_of(pair: Pair, quantity: str, row: list[Token]) -> Rating | None:
    label, unit = pair.label, pair.unit
    if pair.value.sort is not Sort.NUMBER:
        return None
    thousands = counts_whole(quantity, unit.spelling) if unit else quantity in ("speed", "mass")
    reread = pair.value.span.read(rating_grammar(thousands), carefully=True)
    if not reread.distribution:
        return None
    agree = bool(label and unit and label.quantity == unit.quantity)
    is_sure = bool(unit and (agree or unit.span.confidence >= _SURE_UNIT))
    words = unit, label, _caption(pair, row)
    return Rating(quantity, pair.value, *words, reread, reread.distribution, pair.is_guess, is_sure)


def _caption(pair: Pair, row: list[Token]) -> Span | None:
    if pair.label and pair.label not in row:  # it stands above
        return pair.label.span
    end = min(row.index(one) for one in (pair.value, pair.unit) if one in row)
    start = row.index(pair.label) if pair.label else end
    while start and end - start < _MOST_WORDS:
        before = row[start - 1]
        is_word = before.sort is Sort.WORD and not before.has_digit
        is_synonym = before.sort is Sort.LABEL and before.quantity == pair.quantity
        is_answer = start > 1 and row[start - 2].sort is Sort.LABEL and not is_synonym
        is_apart = start < end and gap(before, row[start]) > COLUMN_GAP
        if not (is_word or is_synonym) or is_apart or is_answer:
            break
        start -= 1
    if start >= end:
        return pair.label.span if pair.label else None
    span = span_of(row[start:end])
    if "(" in span.text and span.row.text.startswith(")", span.end):
        span = Span(span.row, span.start, span.end + 1)
    return span if pair.label or sum(map(str.isalpha, span.text)) >= _SHORTEST_WORD else None

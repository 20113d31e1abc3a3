"""A plate's row as labels, units, numbers and other words."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match
from ocr_core.values.span import Span

OTHER = "ignore"  # a label or unit of something that is no field of ours

_FIGURE = (
    r"(?:\d{1,3}(?: \d{3})(?![\d.,])|\d[\dO]*(?: ?[.,]\d[\dO]*|[.,] \d+(?![\d.,]))*|[.,O][.,]?\d+)"
)
_NUMBER = re.compile(rf"{_FIGURE}(?: ?[/-] ?{_FIGURE})*")
_WORD = re.compile(r"[^\s:=|()\[\];]+")
_PHASES = re.compile(r"[13] ?(?:[xX~]|N~?|AC) ?(?=\d{3})")
_SUPPLY = re.compile(r"(?:AC|DC|[~YDΔ]|ca\.|max\.?|min\.?)(?=\d|$)", re.I)


class Sort(Enum):
    LABEL = auto()
    UNIT = auto()
    NUMBER = auto()
    WORD = auto()


@dataclass(frozen=True, eq=False)
class Token:
    sort: Sort
    span: Span
    quantity: str = ""  # that a label or unit tells of
    spelling: str = ""  # of a unit, as its template has it
    match: Match | None = None

    @property
    def reach(self) -> tuple[float, float]:
        xs = self.span.row.xs
        return float(xs[self.span.start]), float(xs[self.span.end - 1])


def tokens_of(row: Row, catalogue: Catalogue) -> list[Token]:
    text, at = row.text, 0
    tokens: list[Token] = []
    labels = {match.start: match for match in catalogue.plate.find(text, row.confidences)}
    while word := _WORD.search(text, at):
        start = word.start()
        follows_number = bool(tokens) and tokens[-1].sort is Sort.NUMBER
        label, unit = labels.get(start), _unit_at(row, start, catalogue)
        if unit and (not label or unit.span.end >= label.end):
            token = unit
        elif label and not (follows_number and start == at):
            end = label.end + text.startswith(".", label.end)
            token = Token(Sort.LABEL, Span(row, start, end), label.phrase.meaning, match=label)
        elif lead := _PHASES.match(text, start) or _SUPPLY.match(text, start, word.end()):
            at = lead.end()
            continue
        else:
            token = _number_at(row, start, catalogue) or Token(Sort.WORD, Span(row, *word.span()))
        at = token.span.end
        tokens += [token] if any(map(str.isalnum, token.span.text)) or unit else []
    return tokens


def _unit_at(row: Row, start: int, catalogue: Catalogue) -> Token | None:
    for pattern, phrase in catalogue.units:
        if found := pattern.match(row.text, start):
            return Token(Sort.UNIT, Span(row, *found.span()), phrase.meaning, phrase.text)
    return None


def _number_at(row: Row, start: int, catalogue: Catalogue) -> Token | None:
    """Return the number that starts here, unless it is part of a word such as a type number."""
    if not (found := _NUMBER.match(row.text, start)):
        return None
    end = found.end()
    if found[0].endswith(("/1", " 1", "-1")) and _unit_at(row, end - 1, catalogue):
        end -= 2
    goes_on = re.match(r"[-/.]?\w", row.text[end:]) and not _unit_at(row, end, catalogue)
    return None if goes_on else Token(Sort.NUMBER, Span(row, start, end))

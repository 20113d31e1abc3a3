"""A plate's row as labels, units, numbers and other words."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match
from ocr_core.templates.vocabulary import MASSES
from ocr_core.values.span import Span

OTHER = "ignore"  # a label or unit of something that is no field of ours
COLUMN_GAP = 2.2  # capital heights between two characters' centres; one space is less

_FIGURE_GAP = 3.0  # punched figures stand wider apart than print

_FIGURE = (
    r"(?:\d{1,3}(?: \d{3})(?![\d.,])|\d[\dO]*(?: ?[.,]\d[\dO]*|[.,] \d+(?![\d.,]))*|[.,O][.,]?\d+)"
)
_NUMBER = re.compile(rf"{_FIGURE}(?: ?[/-] ?{_FIGURE})*")
_WORD = re.compile(r"[^\s:=|()\[\];]+")
_PHASES = re.compile(r"[13] ?(?:[xX~]|N~?|AC) ?(?=\d{3})|[13] ?N?~")
_SUPPLY = re.compile(r"(?:AC|DC|[~YDΔ]|ca\.|max\.?|min\.?)(?=\d|$)", re.I)
_FILLER = re.compile(r"[.*_-]{2,}|[/*#]|,(?!\d)|(?<=\w)[-.](?=[^\W\d])|(?<=[^\W\d_])-")
_NUMERO = re.compile(r"[Nn][°º]\.?")
_AXLE = re.compile(r"[1-5] ?-(?= ?\d[\d.,]{2,} ?kg)", re.I)  # "1- 980 kg" is no range
_GLUED = re.compile(r"[-/]?\d+(?=[^\W\d])")


class Sort(Enum):
    LABEL = auto()
    UNIT = auto()
    NUMBER = auto()
    WORD = auto()
    TAKEN = auto()  # by a name or an identifier, so it is part of no rating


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

    @property
    def has_digit(self) -> bool:
        return any(map(str.isdigit, self.span.text))

    @property
    def key(self) -> str:
        """The template's key for a label, which tells one mass from another."""
        return self.match.phrase.meaning if self.match else self.quantity


def gap(left: Token, right: Token) -> float:
    """Return the widest step between two tokens. A sign such as & may stand in it."""
    row, between = left.span.row, range(left.span.end - 1, right.span.start + 1)
    xs = [float(row.xs[at]) for at in between if row.text[at] != " "]
    return max(after - before for before, after in pairwise(xs)) / row.height


def cells_of(tokens: list[Token]) -> list[list[Token]]:
    """Split a row's tokens where the plate has more room than one space."""
    cells = [tokens[:1]] if tokens else []
    for left, right in pairwise(tokens):
        if gap(left, right) > COLUMN_GAP:
            cells.append([])
        cells[-1].append(right)
    return cells


def span_of(tokens: list[Token]) -> Span:
    return Span(tokens[0].span.row, tokens[0].span.start, tokens[-1].span.end)


def without(rows: list[list[Token]], spans: Iterable[Span]) -> list[list[Token]]:
    """Return the rows with every token that these spans touch marked as taken."""
    spans = list(spans)

    def kept(token: Token) -> Token:
        own = token.span
        is_taken = any(s.row is own.row and s.start < own.end and own.start < s.end for s in spans)
        return Token(Sort.TAKEN, own) if is_taken else token

    return [list(map(kept, tokens)) for tokens in rows]


def tokens_of(row: Row, catalogue: Catalogue) -> list[Token]:
    text, at = row.text, 0
    tokens: list[Token] = []
    labels = _labels_from(row, 0, catalogue)
    while word := _WORD.search(text, at):
        start = word.start()
        follows_number = bool(tokens) and tokens[-1].sort is Sort.NUMBER
        label, unit = labels.get(start), _unit_at(row, start, catalogue)
        if unit and label and follows_number and _is_split(row, label):
            label, labels = None, _labels_from(row, unit.span.end, catalogue)  # "V In" is no VIN
        if not label and (sign := _NUMERO.match(text, start)):
            token = Token(Sort.LABEL, Span(row, *sign.span()), "serial_number")
        elif unit and (not label or unit.span.end >= label.end):
            token = unit
        elif label and not (follows_number and start == at):
            token = _label(row, label, catalogue)
        elif axle := _AXLE.match(text, start):
            token = Token(Sort.LABEL, Span(row, *axle.span()), "mass")
        elif lead := (
            _PHASES.match(text, start)
            or _SUPPLY.match(text, start, word.end())
            or _FILLER.match(text, start)
        ):
            at = lead.end()
            continue
        else:
            token = _number_at(row, start, catalogue) or Token(Sort.WORD, Span(row, *word.span()))
        at = token.span.end
        tokens += [token] if any(map(str.isalnum, token.span.text)) or unit else []
    return tokens


def _labels_from(row: Row, start: int, catalogue: Catalogue) -> dict[int, Match]:
    text = " " * start + row.text[start:]
    return {match.start: match for match in catalogue.plate.find(text, row.confidences)}


def _is_split(row: Row, match: Match) -> bool:
    """Whether a match runs over more words than its phrase has."""
    return len(match.phrase.text.split()) <= row.text.count(" ", match.start, match.end)


def _label(row: Row, match: Match, catalogue: Catalogue) -> Token:
    if match.edits and (end := row.text.rfind(" ", match.start, match.end)) > 0:
        # "Model EM" is no misread "Modèle".
        exact = catalogue.plate.find(row.text[:end])[-1:]
        if exact and exact[0].start == match.start and not exact[0].edits and _is_split(row, match):
            match = exact[0]
    span = Span(row, match.start, match.end + row.text.startswith((".", "°"), match.end))
    meaning = match.phrase.meaning
    return Token(Sort.LABEL, span, "mass" if meaning in MASSES else meaning, match=match)


def _unit_at(row: Row, start: int, catalogue: Catalogue) -> Token | None:
    """Return the unit that starts here, unless it is part of a code such as "A-12B" or "A-FJ"."""
    for pattern, phrase in catalogue.units:
        if not (found := pattern.match(row.text, start)) or found[0] == "n":  # a speed's symbol
            continue
        glued = None if found[0].endswith("~") else _GLUED.match(row.text, found.end())
        if glued and not _unit_at(row, glued.end(), catalogue):  # "400V/50Hz" is no code
            continue
        is_letter = len(phrase.text) == 1 and phrase.meaning != "voltage"
        if not (is_letter and re.match(r"[-/][^\W\d]", row.text[found.end() :])):
            return Token(Sort.UNIT, Span(row, *found.span()), phrase.meaning, phrase.text)
    return None


def _end_of_column(row: Row, start: int) -> int:
    """Return where the next wide gap is. No figure goes on beyond it, as "IP 55   400 V" might."""
    spaces = (at for at in range(start + 1, len(row.text) - 1) if row.text[at] == " ")
    wide = (at for at in spaces if row.xs[at + 1] - row.xs[at - 1] > _FIGURE_GAP * row.height)
    return next(wide, len(row.text))


def _number_at(row: Row, start: int, catalogue: Catalogue) -> Token | None:
    """Return the number that starts here, unless it is part of a word such as a type number."""
    if not (found := _NUMBER.match(row.text, start, _end_of_column(row, start))):
        return None
    end = found.end()
    if found[0].endswith(("/1", " 1", "-1")) and _unit_at(row, end - 1, catalogue):
        end -= 2
    unit = _unit_at(row, end + 1, catalogue) if row.text.startswith(("-", "."), end) else None
    if unit and len(unit.spelling) > 1:  # a speck stands before it
        return Token(Sort.NUMBER, Span(row, start, end))
    goes_on = re.match(r"[-/.]?\w", row.text[end:]) and not _unit_at(row, end, catalogue)
    return None if goes_on else Token(Sort.NUMBER, Span(row, start, end))

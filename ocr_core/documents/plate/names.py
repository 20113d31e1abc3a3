"""Who made the thing, and which model it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from statistics import median

from ocr_core.documents.plate.pairing import heads_over
from ocr_core.documents.plate.tokens import COLUMN_GAP, Sort, Token, cells_of, gap, span_of
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import key_of
from ocr_core.values.span import Span

_SURE, _LIKELY, _GUESSED = 1.0, 0.95, 0.7
_SIZE_AND_TYPE = re.compile(r"[1-4LM][0-9C-F][GRUPTHBVSKN][0-9P]")  # of a container, as 45G1
_HEAD_ROWS, _LARGE = 2, 1.3  # where a maker's name stands, or how much taller it is
_LEGIBLE, _LONGEST_NAME = 0.9, 5  # mean confidence; words
_LETTERS_AN_EDIT = 6

Rows = list[list[Token]]


@dataclass(frozen=True)
class Name:
    span: Span
    at_most: float
    label: Token | None = None


def find_models(rows: Rows, is_container: bool) -> list[Name]:
    found = []
    for label, after, below in _labelled(rows, "model", "type", "product"):
        is_heading = label.key != "product" and not (after and after[0].has_digit)
        code = _model(after) or (_model(below) if is_heading else [])
        text = span_of(code).text if code else ""
        has_digit, has_letter = any(map(str.isdigit, text)), any(map(str.isalpha, text))
        if label.key == "product":  # as in "Motor 1LA7 096"
            is_model = has_digit and has_letter and code[0].has_digit and len(text) > 4
        else:
            is_model = has_digit or (bool(code) and label.key == "model" and code[0] in after)
        if is_model:
            found.append(Name(span_of(code), _LIKELY, label))
    if is_container and not found:
        codes = (t for row in rows for t in row if _SIZE_AND_TYPE.fullmatch(t.span.text))
        found = [Name(code.span, _LIKELY) for code in codes][:1]
    return sorted(found, key=lambda name: bool(name.label and name.label.key == "product"))


def _labelled(rows: Rows, *keys: str) -> Iterator[tuple[Token, list[Token], list[Token]]]:
    """Yield each such label with the tokens after it, or else with the cell below it."""
    for tokens, next_row in zip_longest(rows, rows[1:], fillvalue=list[Token]()):
        for at, label in enumerate(tokens):
            if label.sort is Sort.LABEL and label.key in keys:
                after = tokens[at + 1 :]
                while after and after[0].key == label.key:  # in a second language
                    after = after[1:]
                under = (cell for cell in cells_of(next_row) if heads_over(label, cell))
                yield label, after, next(under, [])


def _model(tokens: list[Token]) -> list[Token]:
    """Return the first tokens, up to a gap, a label or a rating."""
    code: list[Token] = []
    for token, following in zip_longest(tokens, tokens[1:]):
        is_apart = bool(code) and gap(code[-1], token) > COLUMN_GAP
        is_glued = bool(code) and " " not in span_of([code[-1], token]).text
        is_label = token.sort is Sort.LABEL and token.key not in ("brand", "product")
        is_other = is_label or _begin_a_rating(token, following, code)
        if is_apart or token.sort is Sort.TAKEN or (is_other and not is_glued):
            break
        code.append(token)
    return code


def _begin_a_rating(token: Token, following: Token | None, code: list[Token]) -> bool:
    if not following or {token.sort, following.sort} != {Sort.NUMBER, Sort.UNIT}:
        return False
    unit = token if token.sort is Sort.UNIT else following
    if len(unit.spelling) > 1 or unit.quantity == "voltage":
        return unit is token or gap(token, following) < COLUMN_GAP
    # Models have single letters too, as in "CR 10 A".
    is_whole = any(one.has_digit for one in code)
    return is_whole and unit is following and unit.quantity in ("current", "power")


def find_manufacturer(rows: Rows, catalogue: Catalogue, is_container: bool) -> Name | None:
    for label, after, below in _labelled(rows, "manufacturer"):
        name = _name(after) or ([] if after else _name(below))
        if name and not name[0].span.text.islower():  # or it is a sentence about the manufacturer
            return Name(_with_full_stop(name), _SURE, label)
    if is_container:  # it bears its owner's name
        return None
    owners = {t for _, after, below in _labelled(rows, "owner") for t in after or below}
    cells = [
        (at, name)
        for at, tokens in enumerate(rows)
        for cell in cells_of(tokens)
        if (name := _name(cell)) and name[0] not in owners
    ]
    forms = catalogue.spellings("header", "company") | catalogue.spellings("plate", "company")
    for _, name in cells:
        ends = [at for at, token in enumerate(name) if at and key_of(token.span.text) in forms]
        if ends and ends[0] < _LONGEST_NAME:
            return Name(_with_full_stop(name[: ends[-1] + 1]), _SURE)
    for _, (first, *_) in cells:
        match = first.match
        if match and first.key == "brand" and match.edits <= match.length // _LETTERS_AN_EDIT:
            return Name(first.span, _SURE, first)
    return _most_prominent(cells, median(tokens[0].span.row.height for tokens in rows))


def _name(tokens: list[Token]) -> list[Token]:
    """Return the first tokens that may be a company's name."""
    name: list[Token] = []
    for token, following in zip_longest(cell := (cells_of(tokens) or [[]])[0], cell[1:]):
        is_label = token.sort is Sort.LABEL and token.key not in ("brand", "product", "company")
        has_value = not name or not following or following.has_digit
        if token.has_digit or token.sort is Sort.TAKEN or (is_label and has_value):
            break
        name.append(token)
    return name if any(token.sort is Sort.WORD or token.key == "brand" for token in name) else []


def _with_full_stop(name: list[Token]) -> Span:
    """Return the name's span, with a bracket or a full stop that belongs to its last word."""
    span = span_of(name)
    return Span(span.row, span.start, span.end + span.row.text.startswith((")", "."), span.end))


def _most_prominent(cells: list[tuple[int, list[Token]]], usual_height: float) -> Name | None:
    spans = [
        span
        for at, name in cells
        if name[0].sort is Sort.WORD and len(name) <= _LONGEST_NAME and len(name[0].span.text) > 2
        if (span := span_of(name)).row.confidences[span.start : span.end].mean() > _LEGIBLE
        if span.text[0].isupper()
        if at < _HEAD_ROWS or span.row.height > _LARGE * usual_height
        # Words before a figure are its label.
        if not re.match(r"\W*\d", span.row.text[span.end :])
    ]
    return Name(max(spans, key=lambda span: span.row.height), _GUESSED) if spans else None

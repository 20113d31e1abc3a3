"""Find a label on the page, and the print that may be its value: beside it, or below it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match, Phrases
from ocr_core.values.span import Span

_FILL = " .:;*=_,'`|#"
_LEADER = re.compile(r"^(?:[ .:;*=_,'`|#]|-(?![\d€£₹$])|\([^\W\d_]{1,6}\))*")
_NEXT_LABEL = re.compile(r" [^\W\d_]{2,}\.? ?:")
_WORD_AT_END = re.compile(r"[^\W\d_]{3,}[ .-]*$")
_COLUMN_GAP = 2.6  # character pitches; a single space in fixed-width print makes two
_BELOW, _ASIDE = 3.5, 1.5  # capital heights by which a value may lie below its label, and beside
_LETTERS_AN_EDIT = 7


@dataclass(frozen=True, eq=False)
class Labelled:
    match: Match
    row: Row
    beside: Span | None
    below: Span | None
    # It is misread, or follows another word, as in "Previous odometer": it may mean something else.
    is_doubtful: bool


def find_labels(rows: Sequence[Row], labels: Phrases) -> Iterator[Labelled]:
    for row, next_row in zip_longest(rows, rows[1:]):
        matches = labels.find(row.text, row.confidences)
        for match, following in zip_longest(matches, matches[1:]):
            rest = Span(row, match.end, following.start if following else len(row.text))
            is_heading = next_row and not re.search(
                r"\d", row.text[: match.start] + row.text[match.end :]
            )
            below = _below(row, match, next_row) if is_heading else None
            yield Labelled(match, row, _beside(rest), below, _is_doubtful(row, match))


def _is_doubtful(row: Row, match: Match) -> bool:
    columns = [*_columns(Span(row, 0, match.end))]
    before = row.text[columns[-1].start : match.start] if columns else ""
    # After a colon, the word before it is another label's value.
    is_qualified = _WORD_AT_END.search(before) and ":" not in row.text[: match.start]
    return bool(is_qualified) or match.edits > match.length // _LETTERS_AN_EDIT


def _beside(rest: Span) -> Span | None:
    start = len(rest.text) - len(_LEADER.sub("", rest.text))
    if not (column := next(_columns(rest.part(start, len(rest.text))), None)):
        return None
    following = _NEXT_LABEL.search(column.row.text[column.start : column.end + 2])
    return column.part(0, following.start()) if following else column


def _columns(span: Span) -> Iterator[Span]:
    """Split a span where the paper has more room than one space."""
    row = span.row
    steps = np.diff(row.xs[[character != " " for character in row.text]])
    widest = _COLUMN_GAP * (float(np.median(steps)) if steps.size else row.height)
    gaps = [
        at
        for at in range(span.start + 1, span.end - 1)
        if row.text[at] == " " and row.xs[at + 1] - row.xs[at - 1] > widest
    ]
    for start, end in pairwise([span.start, *gaps, span.end]):
        if (column := Span(row, start, end).trimmed(_FILL)).text:
            yield column


def _below(row: Row, match: Match, next_row: Row) -> Span | None:
    if next_row.y - row.y > _BELOW * row.height:
        return None
    columns = list(_columns(Span(next_row, 0, len(next_row.text))))
    if len(columns) == 1 and not row.text[: match.start] + row.text[match.end :].strip(_FILL):
        return columns[0]
    left, right = row.xs[[match.start, match.end - 1]] + np.array([-1, 1]) * _ASIDE * row.height
    under = [
        column
        for column in columns
        if next_row.xs[column.start] < right and next_row.xs[column.end - 1] > left
    ]
    return under[0] if len(under) == 1 else None

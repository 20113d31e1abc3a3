"""Remove specks that passed for punctuation, and print all of a meter's rows in one style."""

import re
from statistics import mode

from ocr_core.documents.ticket.statements import NUMERIC, Statement
from ocr_core.templates.correction import Corrector
from ocr_core.values.span import Span

_SPECKS = ".,:;'`"
_SURE = 0.9


def tidy(corrector: Corrector, said: list[Statement]) -> None:
    beside = [(s, s.value) for s in said if s.value and s.value.row is s.row and not s.qualified]
    gaps = [Span(s.row, s.match.end, value.start) for s, value in beside]
    colons = sum(":" in gap.text for gap in gaps)
    for (statement, value), gap in zip(beside, gaps, strict=True):
        _drop_specks(corrector, statement.label, " ")
        if statement is next(s for s in reversed(said) if s.row is statement.row):
            _drop_specks(corrector, Span(value.row, value.end, len(value.row.text)), "")
        if len(gaps) >= 4 and gap.text and not re.search(r"\w|\.\.\.", gap.text):
            _in_one_style(corrector, gap, has_colon=colons > 0.6 * len(gaps))
    numbers = [value for s, value in beside if s.meaning in (*NUMERIC, "temperature", "ignore")]
    _with_one_mark(corrector, numbers)


def _drop_specks(corrector: Corrector, span: Span, instead: str) -> None:
    row = span.row
    for place in range(span.start, span.end):
        if row.text[place] in _SPECKS and row.confidences[place] < _SURE:
            is_joint = " " not in row.text[max(0, place - 1) : place + 2]
            corrector.put(Span(row, place, place + 1), instead * is_joint)


def _in_one_style(corrector: Corrector, gap: Span, has_colon: bool) -> None:
    sure = "".join(
        c for c, p in zip(gap.text, gap.row.confidences[gap.start :], strict=False) if p > _SURE
    )
    colon = " " * bool(re.match(r"\.? +:", gap.text)) + ":" if has_colon or ":" in sure else ""
    kept = " " + "".join(f"{c} " for c in "#=*" if c in (gap.text if c == "*" else sure))
    styled = "." * sure.startswith(".") + colon + kept
    if styled.replace(" ", "") != gap.text.replace(" ", ""):
        corrector.put(gap, styled)


def _with_one_mark(corrector: Corrector, values: list[Span]) -> None:
    marks = [
        value.part(*found.span())
        for value in values
        for found in re.finditer(r"(?<=\d)[.,](?=\d\d?(?!\d))", value.text)
    ]
    usual = mode(mark.text for mark in marks) if len(marks) > 2 else None
    for mark in marks:
        if usual and corrector.text(mark) == mark.text != usual and mark.confidence < 0.99:
            corrector.put(mark, usual)

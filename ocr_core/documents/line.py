"""One cropped field. What is nearly a date, as an ink jet prints them, is read again as one."""

import re
import string
from collections.abc import Iterator
from math import prod

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.reading import Field, Kind
from ocr_core.recognition.row import Row
from ocr_core.values.dates import numeric_meanings
from ocr_core.values.span import DIGITS, Grammar, Span

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DAY, _YEAR = r"(?:0[1-9]|[12]\d|3[01])", r"(?:20[0-4]\d|\d\d)"
_NAMED = re.compile(rf"{_DAY}([-./ ]?){_MONTH}\1{_YEAR}|{_MONTH}([-./ ]?){_DAY}\2{_YEAR}")
_IN_FIGURES = re.compile(r"\d{2,4}([-./ ])\d\d\1\d{2,4}")
_LEAD = re.compile(r"(?:[A-Z]{1,3}[:.])?")
_SHAPE = re.compile(r"[^a-z':]{7,11}")  # a time, or a date in another style, stays as it is
_LIKELY = 0.6


def _as_date(text: str) -> dict[str, float]:
    is_date = _NAMED.fullmatch(text) or (_IN_FIGURES.fullmatch(text) and numeric_meanings(text))
    return {text.upper(): 1.0} if is_date else {}


_DATE = Grammar(DIGITS + string.ascii_lowercase + "-./ ", _as_date)


def read_line(page: PageText) -> Findings:
    rows, allowed = page.rows, page.options.allow
    findings = Findings(Kind.LINE, rows)
    for row in rows:
        _correct_date(findings, row, allowed)
    if rows:
        lines = findings.corrector.lines(rows)
        text, raw = (" ".join(one.text for one in each) for each in (lines, rows))
        sure = prod(line.confidence for line in lines)
        box = rows[0].box() if len(rows) == 1 else None
        findings.fields["text"] = Field(text, sure, raw if raw != text else None, box)
    return findings


def _correct_date(findings: Findings, row: Row, allowed: str | None) -> None:
    spans = list(_shaped_like_dates(row))
    if not spans or any(_as_date(span.text.lower()) for span in spans):
        return
    for span in spans:
        # Many ink jets print O and 0 alike, so the pixels cannot tell.
        lettered = span.text.replace("0CT", "OCT").replace("N0V", "NOV")
        if _as_date(lettered.lower()) and (not allowed or "O" in allowed):
            findings.corrector.put(span, lettered)
            return
    reread = max((span.read(_DATE) for span in spans), key=lambda one: one.distribution.confidence)
    distribution = reread.distribution
    if distribution.confidence > _LIKELY and (
        not allowed or set(distribution.best) <= set(allowed)
    ):
        findings.corrector.put(reread.span, distribution.best)


def _shaped_like_dates(row: Row) -> Iterator[Span]:
    words = list(re.finditer(r"\S+", row.text))
    for index, first in enumerate(words):
        start = first.start() + len(_LEAD.findall(first[0])[0])
        for last in words[index : index + 3]:
            span = Span(row, start, last.end())
            if _SHAPE.fullmatch(span.text) and sum(map(str.isdigit, span.text)) >= 4:
                yield span

"""Pages that are no document: blank, or the back of a slip. A faint front is never one."""

import re

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Mark
from ocr_core.layout.segment import Layout
from ocr_core.page import Attempt, Page
from ocr_core.reading import Kind
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.row import Row, legible_count

_FRONT_FIELDS = {"total", "subtotal", "given", "change", "volume", "totaliser_before", "ticket_id"}
_PLAIN_PAPER = 0.004  # the share of a page that dust and creases may mark
_BLANK = Reason(ReasonCode.BLANK, "The page is blank.")
_BACK = Reason(ReasonCode.BACK, "The page is the back of a slip: it has no amounts.")
_SENTENCE = 30  # letters
_RUNNING_TEXT = re.compile(r"(?:[^\W\d_]{2,},? ){3}[^\W\d_]{2}")
_LIKELY = 0.5
# A price ends its row, but for a currency or a tax code. A date, a time or a rate is none.
_PRICED = re.compile(
    r"(?<![\d.,:/-])\d+(?:[.,']\d{3})*[.,] ?\d\d-? ?(?:[A-Z€£₹$*]{1,3}|\d)?\W?$(?<!%)"
)
_FEW = 12  # characters, as many as dust and a torn edge can pass for


def why_skip(findings: Findings, page: Page) -> Reason | Attempt | None:
    """Return why the page is no document, None if it is one, or the attempt that would tell."""
    if page.is_bare:
        return _BLANK
    rows = findings.rows
    is_priced = any(_PRICED.search(row.text) and row.legibility > _LIKELY for row in rows)
    if is_priced or _has_proved_total(findings):
        return None
    if page.number % 2 == 0 and _is_small_print(findings):  # a duplex scanner puts backs there
        return _BACK
    if page.form or findings.fields.keys() & _FRONT_FIELDS or len(findings.items) > 1:
        return None
    characters = sum(len(row.text) for row in rows)
    if characters < _FEW and _marked_share(page.original.picture) < _PLAIN_PAPER:
        return _BLANK
    if "time" in findings.fields and "date" in findings.fields:
        return None
    if _is_prose(rows, page.layout) and (page.number % 2 == 0 or _has_sentences(rows)):
        return _BACK
    if page.is_typeset:
        return None
    if not page.mirrored:
        return Attempt.MIRRORED
    # Print that reads better in a mirror is on the other side of the paper.
    return _BACK if legible_count(page.mirrored.rows) > max(20, 1.8 * legible_count(rows)) else None


def _has_proved_total(findings: Findings) -> bool:
    """Whether it has one. A phone number that small print repeats has no label and no decimals."""
    total = findings.fields.get("total")
    if not total or not findings.proofs or total.confidence <= _LIKELY:
        return False
    is_called = any(one.mark is Mark.TOTAL for one in findings.landmarks)
    return is_called or "." in total.value or len(findings.items) > 1


def is_illegible(rows: list[Row]) -> bool:
    return not any(row.legibility > 0.8 and len(row.text) > 3 for row in rows)


def _is_small_print(findings: Findings) -> bool:
    """Whether the page is mostly sentences. A phone number on it may pass for an amount."""
    texts = [row.text for row in findings.rows]
    sentences = [text for text in texts if len(re.findall(r"[^\W\d_]", text)) > _SENTENCE]
    is_front = "time" in findings.fields or findings.kind is Kind.TICKET
    is_prose = sum(map(len, sentences)) > max(100, 0.6 * sum(map(len, texts)))
    return is_prose and not is_front


def _marked_share(picture: Grey) -> float:
    """Return the share of the page that has marks the size of print, however faint or blurred."""
    scale = min(1.0, (150_000 / picture.size) ** 0.5)
    size = [max(8, round(side * scale)) for side in picture.shape[::-1]]
    small = cv2.resize(picture, size, interpolation=cv2.INTER_AREA)
    smooth = cv2.GaussianBlur(small, (0, 0), 0.8)
    marks = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, np.ones((9, 9), np.uint8))
    # Paper edges and scanner lines run a long way; print does not.
    for shape in ((41, 1), (1, 121)):
        lines = cv2.morphologyEx(marks, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        marks = cv2.subtract(marks, cv2.dilate(lines, np.ones((3, 3), np.uint8)))
    return float((marks > 5).mean())


def _has_sentences(rows: list[Row]) -> bool:
    return sum(bool(_RUNNING_TEXT.search(row.text)) for row in rows) > 1


def _is_prose(rows: list[Row], layout: Layout | None) -> bool:
    """Whether the page has many legible words, and little that is illegible or could be a price."""
    legible = [row for row in rows if row.legibility > 0.85]
    words = sum(len(re.findall(r"[^\W\d_]{3,}", row.text)) for row in legible)
    read = sum(segment.length for row in legible for segment in row.segments)
    found = sum(segment.length for row in layout.rows for segment in row) if layout else read
    priced = sum(
        bool(re.search(r"\d[.,: ] ?\d\d\W*\w?\W*$|(?:^|[: *#€£₹$¥])\d{3,}\w?$", row.text))
        for row in rows
    )
    return words >= 6 and read > 0.55 * found and priced <= max(1, len(rows) // 10)

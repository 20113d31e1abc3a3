"""Pages that are no document: blank, or the back of a slip. A faint front is never one."""

import re

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.documents.findings import Findings
from ocr_core.layout.deskew import deskew
from ocr_core.layout.segment import Layout, segment
from ocr_core.reading import Kind, Reason
from ocr_core.recognition.classify import classify, legible_count
from ocr_core.recognition.model import Model
from ocr_core.recognition.row import Row
from ocr_core.recognition.strips import Pyramid

_FRONT_FIELDS = {"total", "subtotal", "given", "change", "volume", "totaliser_before", "ticket_id"}
_PLAIN_PAPER = 0.004  # the share of a page that dust and creases may mark
_BACK = Reason("back", "The page is the back of a slip: it has no amounts.")
_SENTENCE = 30  # letters
_FEW = 12  # characters, as many as dust and a torn edge can pass for


def why_skip(
    findings: Findings, picture: Grey, layout: Layout | None, model: Model
) -> Reason | None:
    rows = findings.rows
    if findings.fields.keys() & _FRONT_FIELDS or len(findings.items) > 1:
        return None
    characters = sum(len(row.text) for row in rows)
    if characters < _FEW and _marked_share(picture) < _PLAIN_PAPER:
        return Reason("blank", "The page is blank.")
    has_date_and_time = "time" in findings.fields and "date" in findings.fields
    if not has_date_and_time and (_is_prose(rows, layout) or _shows_through(picture, rows, model)):
        return _BACK
    return None


def why_skip_back(findings: Findings) -> Reason | None:
    """For a file's even pages, where a duplex scanner puts backs: it is mostly sentences.

    Its phone numbers may pass for amounts, but none has cents.
    """
    texts = [row.text for row in findings.rows]
    sentences = [text for text in texts if len(re.findall(r"[^\W\d_]", text)) > _SENTENCE]
    priced = any(re.search(r"(?<![\d.,])\d+[.,]\d\d\W*\w?$", text) for text in texts)
    is_front = priced or "time" in findings.fields or findings.kind is Kind.TICKET
    is_prose = sum(map(len, sentences)) > max(100, 0.6 * sum(map(len, texts)))
    return _BACK if is_prose and not is_front else None


def _marked_share(picture: Grey) -> float:
    """How much of the page has marks the size of print, however faint or blurred."""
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


def _is_prose(rows: list[Row], layout: Layout | None) -> bool:
    """Plenty of legible words, and little that is illegible or could be a price."""
    legible = [row for row in rows if row.legibility > 0.85]
    words = sum(len(re.findall(r"[^\W\d_]{3,}", row.text)) for row in legible)
    read = sum(text_segment.length for row in legible for text_segment in row.segments)
    found = (
        sum(text_segment.length for row in layout.rows for text_segment in row) if layout else read
    )
    priced = sum(
        bool(re.search(r"\d[.,: ] ?\d\d\W*\w?\W*$|(?:^|[: *#€£$¥])\d{3,}\w?$", row.text))
        for row in rows
    )
    return words >= 6 and read > 0.55 * found and priced <= max(1, len(rows) // 10)


def _shows_through(picture: Grey, rows: list[Row], model: Model) -> bool:
    """Print that reads better in a mirror is on the other side of the paper."""
    mirror = Pyramid(cv2.flip(picture, 1))
    mirrored = legible_count(
        classify(segment(deskew(mirror, model.detector), model.detector), model)
    )
    return mirrored > 20 and mirrored > 1.8 * legible_count(rows)

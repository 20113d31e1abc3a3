"""The template stage: from a page's rows of text to its reading."""

import re
from dataclasses import replace

from ocr_core.documents.blank import is_illegible, why_skip
from ocr_core.documents.fields import Required
from ocr_core.documents.findings import Findings
from ocr_core.documents.furniture import form_words, meter_figures, page_number
from ocr_core.documents.identify import extract
from ocr_core.documents.kinds import KINDS
from ocr_core.documents.landmarks import Paper
from ocr_core.documents.notices import why_no_sale
from ocr_core.documents.page_text import PageText
from ocr_core.documents.user_fields.read import needs_whole_form, read_user_fields
from ocr_core.options import Options
from ocr_core.page import Attempt, Page
from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.correction import Corrector

_UNREADABLE = Reason(
    ReasonCode.UNREADABLE, "The print is too faint or blurred to read. Scan it again."
)
_MOST_FIGURES = 1500  # the search for an account takes far longer with each one more
_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")
_TOO_DENSE = Reason(
    ReasonCode.TOO_DENSE, "The page has far more print than a slip. Split it, if it holds slips."
)


def apply_templates(page: Page, catalogue: Catalogue, options: Options) -> Paper | Attempt:
    """Return the page's reading, or the attempt that is needed first."""
    figures = sum(len(_FIGURE.findall(row.text)) for row in page.rows)
    if figures > _MOST_FIGURES or (page.layout and page.layout.is_too_dense):
        return _too_dense(page)
    text = PageText(page, catalogue, options)
    findings = Attempt.WHOLE_PAGE if needs_whole_form(text) else extract(text)
    if isinstance(findings, Attempt):
        return findings
    is_slip = KINDS[findings.kind].is_slip
    no_sale = why_no_sale(findings, text) if is_slip else None
    may_skip = is_slip and not (no_sale or page.arrangement.is_document)
    skip = why_skip(findings, page) if may_skip else None
    if isinstance(skip, Attempt):
        return skip
    if skip:
        lines = findings.corrector.lines(findings.rows)
        reading = Reading(page.source, page.number, None, Status.SKIPPED, (skip,), lines=lines)
    else:
        read_user_fields(findings, text)
        required = _required(findings, options)
        reading = findings.decide(page.source, page.number, required, options.min_confidence)
        reading = reading.doubted(no_sale) if no_sale else reading
        if is_slip and is_illegible(findings.rows):
            reading = replace(reading, status=Status.REVIEW, reasons=(_UNREADABLE,))
    reading = replace(reading, picture_size=page.original.picture.shape[::-1])
    others = meter_figures(text) if findings.kind is Kind.RECEIPT else []
    landmarks = (*findings.landmarks, *form_words(text), *others)
    return Paper(page, reading, landmarks, page_number(text))


def _too_dense(page: Page) -> Paper:
    kind, size = page.kind or Kind.RECEIPT, page.original.picture.shape[::-1]
    lines = Corrector().lines(list(page.rows))
    reading = Reading(page.source, page.number, kind, Status.REVIEW, (_TOO_DENSE,), lines=lines)
    return Paper(page, replace(reading, picture_size=size), (), None)


def _required(findings: Findings, options: Options) -> list[str]:
    """Return the fields that must be sure for this page to be accepted."""
    kind = KINDS[findings.kind]
    printed = (
        name
        for name in sorted({*findings.fields, *findings.field_doubts})
        if (spec := kind.field(name)) and spec.required is Required.IF_PRINTED
    )
    requested = dict(options.required).get(kind.kind, kind.required_by_default)
    return list(dict.fromkeys((*requested, *printed)))

"""The template stage: from a page's rows of text to its reading."""

from dataclasses import replace

from ocr_core.documents.blank import is_illegible, why_skip
from ocr_core.documents.fields import Required
from ocr_core.documents.findings import Findings
from ocr_core.documents.furniture import form_words, page_number
from ocr_core.documents.identify import extract
from ocr_core.documents.kinds import KINDS
from ocr_core.documents.landmarks import Paper
from ocr_core.documents.notices import why_no_sale
from ocr_core.documents.page_text import PageText
from ocr_core.documents.user_fields.read import needs_whole_form, read_user_fields
from ocr_core.options import Options
from ocr_core.page import Attempt, Page
from ocr_core.reading import Reading, Status
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.templates.catalogue import Catalogue

_UNREADABLE = Reason(
    ReasonCode.UNREADABLE, "The print is too faint or blurred to read. Scan it again."
)


def apply_templates(page: Page, catalogue: Catalogue, options: Options) -> Paper | Attempt:
    """Return the page's reading, or the attempt that is needed first."""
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
    return Paper(page, reading, (*findings.landmarks, *form_words(text)), page_number(text))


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

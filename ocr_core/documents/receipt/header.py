"""Who sold it, and under which numbers: merchant, address, tax id, currency and references."""

import re

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.currency import read_currency
from ocr_core.documents.receipt.head import has, head_of, is_address
from ocr_core.documents.receipt.merchant import read_merchant
from ocr_core.documents.receipt.references import read_references
from ocr_core.reading import Field
from ocr_core.recognition.row import Row
from ocr_core.values.span import Span

_TAX_NUMBER = re.compile(r"(?:\b[A-Z]{2,3}[ -]?)?\d[\d ./-]{5,}\d(?: ?[A-Z]\d{0,2}\b)?")
_PRICED = re.compile(r" \d[\d.,]*[.,]\d{2,3}(?: [A-Z])?$")
_LEGIBLE = 0.8
# These are told by their layout or a label alone, so no reading of them is surer than this.
_BY_LAYOUT, _BY_LABEL = 0.8, 0.95


def read_header(findings: Findings, text: PageText) -> None:
    named = read_merchant(findings, text)
    _read_address(findings, text, named)
    _read_tax_id(findings, text)
    read_currency(findings, text)
    read_references(findings, text)


def _read_address(findings: Findings, text: PageText, named: list[Row]) -> None:
    lines: list[Row] = []
    for row, matches in text.parsed(head_of).items():
        if row.legibility <= _LEGIBLE:
            continue
        carries_on = bool(lines) and lines[-1].text.endswith(",") and not has(matches, "contact")
        is_free = row not in named and not _PRICED.search(row.text)
        if is_free and (is_address(row, matches) or carries_on):
            lines.append(row)
        elif lines:
            break
    if lines:
        address = ", ".join(row.text.strip(" ,*") for row in lines)
        confidence = min(_BY_LAYOUT, *(float(row.confidences.prod()) for row in lines))
        findings.fields["address"] = Field(address, confidence, box=lines[0].box())


def _read_tax_id(findings: Findings, text: PageText) -> None:
    for row in text.page.rows:
        if not _TAX_NUMBER.search(row.text):
            continue
        for match in text.catalogue.header.find(row.text, row.confidences):
            number = _TAX_NUMBER.search(row.text, match.end)
            if match.phrase.meaning == "tax_id" and number and number.start() - match.end < 8:
                span = Span(row, *number.span())
                confidence = min(span.confidence, _BY_LABEL)
                value = span.text.replace(" ", "")
                findings.fields["tax_id"] = Field(value, confidence, box=span.box)
                return

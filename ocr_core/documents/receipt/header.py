"""Who sold it: merchant, address, tax number and currency."""

import re
from collections import Counter
from statistics import median

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.entries import ReceiptLine, lines_of
from ocr_core.reading import Field
from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match
from ocr_core.values.span import Span

_HEADER_ROWS = 12
_POSTCODE = re.compile(
    r"(?<![\d/-])(?:[A-Z]-)?\d{4,5},? ?[A-Z][^\W\d_]|[A-Z]{2}[.,]? \d{5}\b"
    r"|\b[A-Z]{1,2}\d\w? \d[A-Z]{2}\b"
)
_STREET_NUMBER = re.compile(
    r"[^\W\d_]{4}\.? ?\d{1,3} ?[a-z]?(?: ?[-/] ?\d{1,3})?\b|^(?:no\.?:? ?)?\d{1,4}\w?[, ]", re.I
)
_REGISTRATION = re.compile(
    r"\s*\(?(?:co\.? ?(?:reg)?\.? ?no\W*)?[A-Z]{0,2}\d{5,}[- ]?[A-Z]?\)?.*$", re.I
)
_TAX_NUMBER = re.compile(r"(?:\b[A-Z]{2,3}[ -]?)?\d[\d ./-]{5,}\d(?: ?[A-Z]\d{0,2}\b)?")
# Which row is the name is a guess from the layout, so no reading of it is surer than this.
_BY_LAYOUT, _BY_LEGAL_FORM = 0.8, 0.95


def read_header(findings: Findings, text: PageText) -> None:
    entries, catalogue = text.parsed(lines_of), text.catalogue
    rows = findings.rows
    first_priced = next(
        (entry.index for entry in entries if entry.amounts and entry.index > 2), len(rows)
    )
    legible = [row for row in rows[:first_priced] if row.legibility > 0.8 and len(row.text) > 1]
    head = {row: catalogue.header.find(row.text, row.confidences) for row in legible[:_HEADER_ROWS]}
    name = _read_merchant(findings, head, catalogue)
    _read_address(findings, head, name)
    _read_tax_id(findings, catalogue)
    _read_currency(findings, entries, catalogue)


def _has(matches: list[Match], meaning: str) -> bool:
    return any(match.phrase.meaning == meaning for match in matches)


def _is_address(row: Row, matches: list[Match]) -> bool:
    if _has(matches, "contact") or _has(matches, "tax_id") or _has(matches, "company"):
        return False
    has_number = bool(re.search(r"\d", row.text))
    named_street = _has(matches, "street") and (has_number or "," in row.text)
    return named_street or bool(_POSTCODE.search(row.text) or _STREET_NUMBER.search(row.text))


def _read_merchant(
    findings: Findings, head: dict[Row, list[Match]], catalogue: Catalogue
) -> Row | None:
    rows = list(head)
    if not rows:
        return None
    usual = median(row.height for row in findings.rows)
    address_at = next((i for i, row in enumerate(rows) if _is_address(row, head[row])), len(rows))

    def score(index: int) -> float:
        row, matches = rows[index], head[rows[index]]
        name = _REGISTRATION.sub("", row.text)
        letters = sum(map(str.isalpha, name))
        if letters < 2 or letters < 0.6 * len(name.replace(" ", "").strip("*-=#")):
            return -9
        is_title = sum(m.length for m in matches if m.phrase.meaning == "title") > 0.3 * letters
        contact = any(
            m.phrase.meaning in ("contact", "tax_id") and m.start < len(name) for m in matches
        )
        return (
            4 * _has(matches, "company")
            + min(row.height / usual - 1, 1.0)
            + 10 * (row.legibility - 1)
            - 0.45 * index
            - 2 * (index > address_at)
            - 4 * (is_title + contact + _is_address(row, matches) + (":" in name) / 2)
            - 1.5 * (letters < 4)
        )

    index = max(range(len(rows)), key=score)
    if score(index) < -4:
        return None
    row, matches = rows[index], head[rows[index]]
    legal = [match for match in matches if match.phrase.meaning == "company"]
    for match in legal:
        findings.corrector.phrase(row, match)
    start = next((m.end for m in matches if m.phrase.meaning == "title" and m.start == 0), 0)
    span = Span(row, start, max(len(_REGISTRATION.sub("", row.text)), start)).trimmed(" *-=#:,")
    if not span.text:
        return None
    name = findings.corrector.text(span)
    name = name.replace(" ", "") if re.fullmatch(r"(?:\w ){2,}\w", name) else name
    # "SDN BHD" alone, or after one more word, is the end of a name that began on the row above.
    before_form = len(row.text[: legal[0].start].split()) if legal else 9
    above = rows[index - 1]
    alike = (
        before_form == 1
        and abs(above.height / row.height - 1) < 0.12
        and above.text not in row.text
    )
    if index and score(index - 1) > -2 and (before_form == 0 or row.text[0] in "&(" or alike):
        name = f"{above.text} {name}"
    sure = _BY_LEGAL_FORM if legal else _BY_LAYOUT
    findings.fields["merchant"] = Field(name, min(span.confidence, sure), box=span.box)
    return row


def _read_address(findings: Findings, head: dict[Row, list[Match]], name: Row | None) -> None:
    lines: list[Row] = []
    for row, matches in head.items():
        carries_on = bool(lines) and lines[-1].text.endswith(",") and not _has(matches, "contact")
        if row is not name and (_is_address(row, matches) or carries_on):
            lines.append(row)
        elif lines:
            break
    if lines:
        text = ", ".join(row.text.strip(" ,*") for row in lines)
        confidence = min(_BY_LAYOUT, *(float(row.confidences.prod()) for row in lines))
        findings.fields["address"] = Field(text, confidence, box=lines[0].box())


def _read_tax_id(findings: Findings, catalogue: Catalogue) -> None:
    for row in findings.rows:
        if not _TAX_NUMBER.search(row.text):
            continue
        for match in catalogue.header.find(row.text, row.confidences):
            number = _TAX_NUMBER.search(row.text, match.end)
            if match.phrase.meaning == "tax_id" and number and number.start() - match.end < 8:
                span = Span(row, *number.span())
                confidence = min(span.confidence, _BY_LEGAL_FORM)
                findings.fields["tax_id"] = Field(
                    span.text.replace(" ", ""), confidence, box=span.box
                )
                return


def _read_currency(findings: Findings, entries: list[ReceiptLine], catalogue: Catalogue) -> None:
    seen: dict[str, Span] = {}
    counts: Counter[str] = Counter()
    for entry in entries:
        row = entry.span.row
        for match in (
            catalogue.currencies.find(row.text) if entry.amounts or len(row.text) < 6 else ()
        ):
            word = Span(row, match.start, match.end)
            if match.edits == 0 and word.confidence > 0.5:
                counts[match.phrase.meaning] += 1
                seen.setdefault(match.phrase.meaning, word)
    named = [(code, count) for code, count in counts.most_common() if code != "XXX"]
    if named and named[0][1] * 3 >= counts["XXX"]:
        code, count = named[0]
        confidence = 0.995 if count > 1 and len(named) == 1 else 0.9
        findings.fields["currency"] = Field(code, confidence, box=seen[code].box)

"""From a receipt's rows to its fields."""

from dataclasses import replace
from decimal import Decimal

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.amounts import Money
from ocr_core.documents.receipt.date_time import read_date_and_time
from ocr_core.documents.receipt.entries import ReceiptLine, Role, lines_of
from ocr_core.documents.receipt.header import read_header
from ocr_core.documents.receipt.items import find_items, settle
from ocr_core.documents.receipt.several import holds_several
from ocr_core.documents.receipt.taxes import tax_rows
from ocr_core.documents.receipt.total import Totals, given_and_change
from ocr_core.reading import Field, Kind
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.values.numbers import write

_TELLING_ROLES = (Role.TOTAL, Role.SUBTOTAL, Role.PAYMENT, Role.CHANGE, Role.TAX, Role.TAX_TABLE)
# A row's role is read from its words, which is never as sure as arithmetic.
_UNPROVED, _DISPUTED = 0.97, 0.6
_FEW_ITEMS = 4


def receipt_evidence(text: PageText) -> float:
    """Score how much of a till's vocabulary the page uses, with amounts."""
    entries = text.parsed(lines_of)
    roles = {entry.role for entry in entries}
    items = sum(entry.role is Role.ITEM for entry in entries)
    return 1.5 * len(roles.intersection(_TELLING_ROLES)) + 0.5 * min(items, 4)


def read_receipt(text: PageText) -> Findings:
    rows, entries = text.rows, text.parsed(lines_of)
    findings = Findings(Kind.RECEIPT, rows)
    for entry in entries:
        if entry.role is not Role.TEXT:
            named = f"{entry.keywords[0].phrase.template}: " if entry.is_label else ""
            findings.corrector.note(entry.span.row, named + entry.role.value)
            for match in entry.keywords if entry.is_label else ():
                findings.corrector.phrase(entry.span.row, match)
    read_header(findings, text)
    read_date_and_time(findings, text)
    _read_sums(findings, entries)
    if rows and holds_several(rows, entries):
        message = "There seems to be more than one receipt on this page. Scan each by itself."
        findings.page_doubts.append(Reason(ReasonCode.SEVERAL_RECEIPTS, message))
    return findings


def _read_sums(findings: Findings, entries: list[ReceiptLine], may_look_again: bool = True) -> None:
    findings.taxes = tax_rows(entries)
    items = find_items(entries)
    totals = Totals(entries, items, findings.taxes)
    total = totals.choose()
    doubts = totals.doubts(total) if total else []
    disputed = any(reason.code != ReasonCode.UNPROVED_TOTAL for reason in doubts)
    if may_look_again and total and (disputed or total.distribution.confidence < _UNPROVED):
        _read_sums(findings, _with_more_care(entries), may_look_again=False)
        return
    if items:
        findings.items, findings.items_add_up = settle(
            items, entries, total.distribution if total else Money({})
        )
    for entry in entries:
        if entry.role is Role.SUBTOTAL and "subtotal" not in findings.fields:
            _set(findings, "subtotal", entry, entry.amount.distribution, _UNPROVED)
    _read_tax(findings, entries)
    if not total:
        return
    for reason in doubts:
        findings.doubt("total", reason)
    _set(
        findings,
        "total",
        total.entry,
        total.distribution,
        _DISPUTED if disputed else _UNPROVED if doubts else 1,
    )
    findings.proofs += [f"Total {total.value}: {w.proof.value}" for w in total.evidence_for]
    for name, (entry, distribution) in given_and_change(total, entries).items():
        _set(
            findings, name, entry, distribution, 0.998 if total.tender and not doubts else _UNPROVED
        )


def _with_more_care(entries: list[ReceiptLine]) -> list[ReceiptLine]:
    """Mark the amounts that may bear out the total for careful reading; items only if few."""
    is_short = sum(entry.role is Role.ITEM for entry in entries) <= _FEW_ITEMS
    return [
        replace(entry, amounts=[*entry.amounts[:-1], replace(entry.amount, is_crucial=True)])
        if entry.amounts and (is_short or entry.role is not Role.ITEM)
        else entry
        for entry in entries
    ]


def _set(
    findings: Findings, name: str, entry: ReceiptLine, distribution: Money, at_most: float
) -> None:
    amount = entry.amount
    as_read = any(abs(value) == abs(distribution.best) for value in amount.reread.at_first)
    raw = None if as_read else amount.span.text
    sure, others = min(distribution.confidence, at_most), tuple(map(write, distribution.runners_up))
    findings.fields[name] = Field(write(distribution.best), sure, raw, amount.span.box, others)
    if distribution.best in amount.reread.spellings:
        findings.corrector.value(amount.reread, distribution)


def _read_tax(findings: Findings, entries: list[ReceiptLine]) -> None:
    named = [entry for entry in entries if entry.role is Role.TAX]
    summed = [entry for entry in named if "total" in entry.concepts and entry.rate is None]
    table = [entry for entry in entries if entry.role is Role.TAX_TABLE]
    if findings.taxes and not summed:
        tax = sum((row.tax for row in findings.taxes), Decimal(0))
        confidence = min(entry.amount.distribution.confidence for entry in table or named)
        findings.fields["tax"] = Field(write(tax), min(confidence, _UNPROVED))
    elif named:
        entry = (summed or named)[0]
        _set(
            findings, "tax", entry, entry.amount.distribution, _UNPROVED if len(named) == 1 else 0.8
        )

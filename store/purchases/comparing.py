"""Storing a receipt as a purchase, with its likeness to those that are there."""

import hashlib
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection, Row, and_, bindparam, insert, or_, select

from ocr_core.reading import Kind, Status
from store.cases.queue import Topic
from store.ledger import json_codec
from store.ledger.documents import Document
from store.ledger.tables import decisions
from store.purchases.likeness import Likeness, Paper, imprint_of, likeness, swapped
from store.purchases.receipt import Receipt, amount_key
from store.purchases.tables import purchases, resemblances

_AT_FIRST = {
    "duplicate_of": None,
    "is_suspect": False,
    "is_settled": False,
    "claims": dict[str, str](),
}
_ADD = insert(purchases)
_DECISION = select(decisions.c.topic, decisions.c.changes).filter_by(number=bindparam("made"))
_own = purchases.c
_same_total = _own.total == bindparam("sum")
# Each branch has an index, so the work does not grow with the ledger.
_CANDIDATES = select(_own.document_id, _own.receipt, _own.imprint).where(
    or_(
        and_(_same_total, _own.day.in_([bindparam("date"), bindparam("swapped")])),
        and_(_same_total, _own.time == bindparam("at")),
        and_(_same_total, _own.receipt_number == bindparam("numbered")),
        and_(_own.day == bindparam("date"), _own.time == bindparam("at")),
    )
)
_SAME_SCAN = select(_own.document_id, _own.duplicate_of, _own.claims).filter_by(
    scan=bindparam("hash")
)


def is_purchase(row: Document) -> bool:
    is_read = row.content["status"] in (Status.ACCEPTED, Status.REVIEW)
    return is_read and row.content["kind"] == Kind.RECEIPT and not row.is_retired


def add_purchase(
    ledger: Connection, row: Document, before: Row[Any] | None
) -> Row[Any, Any, Any] | None:
    """Store a receipt with the standing that it had. Return the purchase whose very scan it is."""
    own, scan = row.document_id, _scan_of(row)
    values = {name: getattr(before, name, first) for name, first in _AT_FIRST.items()}
    values |= {"document_id": own, "arrival": row.number}
    if scan and (first := ledger.execute(_SAME_SCAN, {"hash": scan}).first()):
        # It is compared with nothing, so many saved copies of one picture cost little.
        values |= {"same_scan_as": first.document_id, "is_settled": False}
        ledger.execute(_ADD, {**values, "receipt": {}, "imprint": {}})
        return first
    receipt = _receipt_of(ledger, row, before)
    paper = Paper(receipt, imprint_of(row.content))
    total = receipt.total and amount_key(receipt.total)
    sought = {"sum": total, "at": receipt.time, "numbered": receipt.receipt_number}
    days = {"date": receipt.day, "swapped": receipt.day and swapped(receipt.day)}
    alike = [
        {"document_id": a, "other": b, "likeness": found}
        for other in ledger.execute(_CANDIDATES, sought | days)
        if (found := likeness(paper, Paper(Receipt(**other.receipt), other.imprint)))
        is not Likeness.DIFFERENT
        for a, b in ((own, other.document_id), (other.document_id, own))
    ]
    if alike:
        ledger.execute(insert(resemblances), alike)
    values |= {name: getattr(receipt, name) for name in ("day", "time", "receipt_number")}
    about = {"total": total, "scan": scan, "receipt": asdict(receipt), "imprint": paper.imprint}
    ledger.execute(_ADD, values | about)
    return None


def _scan_of(row: Document) -> str | None:
    """Return a hash of each row's place and confidence, which only the same picture gives again."""
    content = row.content
    # A PDF's own text has no noise, so two tickets without a number may be alike in all of it.
    is_marked = {"time", "receipt_number"} & content["fields"].keys() or any(
        line["confidence"] < 1 for line in content["lines"]
    )
    if row.decision or not (content["lines"] and is_marked):
        return None
    values = {name: field["value"] for name, field in content["fields"].items()}
    rows = [(line["text"], line["confidence"], line["box"]) for line in content["lines"]]
    read = (values | {"merchant": "merchant" in values}, content["reason_codes"], rows)
    return hashlib.sha256(json_codec.dumps(read).encode()).hexdigest()[:32]


def _receipt_of(ledger: Connection, row: Document, before: Row[Any] | None) -> Receipt:
    receipt = Receipt.of(row.content, bool(row.decision))
    if not (
        before and row.decision and (before.duplicate_of or before.receipt.get("is_contested"))
    ):
        return receipt
    made = ledger.execute(_DECISION, {"made": row.decision}).one()
    return replace(receipt, is_contested=made.topic == Topic.REOPENED and not made.changes)

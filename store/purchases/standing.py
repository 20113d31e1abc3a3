"""Giving a receipt's document the standing that its purchase now has."""

from sqlalchemy import Connection

from ocr_core.reading import Status
from ocr_core.reasons import Reason
from store.ledger.documents import Document, set_standing
from store.ledger.partitions import PartitionGroup, mark_stale


def restate(ledger: Connection, row: Document) -> None:
    reasons = tuple(map(Reason, row.content["reason_codes"], row.content["reasons"]))
    set_standing(ledger, row, Status(row.content["status"]), reasons)
    mark_stale(ledger, PartitionGroup.DOCUMENTS, row.number)

"""Track which Parquet partitions are behind the ledger.

A row's number decides its partition. So files stay few however small the batches are, and a row
never moves from one to another.
"""

import uuid
from enum import Enum

from sqlalchemy import Connection

from store.ledger.database import upsert
from store.ledger.tables import stale_parts


class PartitionGroup(Enum):
    """Data sets that are written together, and the number of rows in a partition."""

    DOCUMENTS = ("documents", 500)
    QUEUE = ("queue", 10_000)
    CONCLUSIONS = ("conclusions", 10_000)
    DECISIONS = ("decisions", 10_000)
    EVENTS = ("events", 50_000)
    MATCHES = ("matches", 10_000)
    ERASURES = ("erasures", 10_000)

    def __init__(self, label: str, size: int) -> None:
        self.label, self.size = label, size


def mark_stale(ledger: Connection, group: PartitionGroup, number: int) -> None:
    marked = ledger.info.setdefault("marked", (None, set()))
    if marked[0] is not ledger.get_transaction():
        marked = ledger.info["marked"] = (ledger.get_transaction(), set())
    if (key := (group.label, number // group.size)) not in marked[1]:
        marked[1].add(key)
        # An export clears only the mark that it saw, so a change during it is not forgotten.
        row = {"data_sets": key[0], "part": key[1], "mark": uuid.uuid4().hex}
        upsert(ledger, stale_parts, [row])

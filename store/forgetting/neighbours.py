"""What an erased part of a page left in the parts that stay, from before the page was split."""

from collections.abc import Collection

from sqlalchemy import Connection, delete, select, update

from ocr_core.reading import Reading, Status
from store.cases import queue
from store.ledger import dictionary
from store.ledger.documents import Document, present
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import cases, decisions, documents, labels, readings

NOTHING = Reading("", None, None, Status.SKIPPED).to_dict()


def erase_from_neighbours(ledger: Connection, ids: list[str], all_ids: Collection[str]) -> None:
    erased = documents.alias()
    beside = (erased.c.sha256 == documents.c.sha256) & (erased.c.page == documents.c.page)
    query = present().join(erased, beside).where(erased.c.document_id.in_(ids))
    rows = ledger.execute(query.where(documents.c.source != "", ~documents.c.is_retired))
    for row in {row.number: row for row in rows if row.document_id not in all_ids}.values():
        _erase_wider_readings(ledger, row)
    dictionary.drop_unseen(ledger)


def _erase_wider_readings(ledger: Connection, row: Document) -> None:
    """Empty what was read or decided of another region than the document now has."""
    own, region = row.document_id, row.content.get("region")
    read = select(readings).filter_by(document_id=own).order_by(readings.c.number)
    for at, one in enumerate(ledger.execute(read).all()):
        if one.number != row.reading and one.content.get("region") != region:
            dictionary.unlearn(ledger, None if at else Reading.from_dict(one.content), ())
            ledger.execute(delete(labels).filter_by(reading=one.number))
            ledger.execute(update(readings).filter_by(number=one.number).values(content=NOTHING))
    for one in ledger.execute(select(decisions).filter_by(document_id=own)).all():
        if one.number != row.decision and one.content and one.content.get("region") != region:
            approved = () if one.undone_at else [Reading.from_dict(one.content)]
            dictionary.unlearn(ledger, None, approved)
            this = update(decisions).filter_by(number=one.number)
            ledger.execute(this.values(note="", changes=[], content=NOTHING))
            mark_stale(ledger, PartitionGroup.DECISIONS, one.number)
    case = queue.Case.about(queue.Topic.READING, own, row.content, ())
    closed = update(cases).filter_by(document_id=own).where(cases.c.closed_at.is_not(None))
    emptied = {"words": "", "stake": 0.0, "amount": 0.0}
    ledger.execute(
        closed.where(cases.c.topic != queue.Topic.MATCH).values(title=case.title, **emptied)
    )

"""Erasing documents from the ledger's tables, within one transaction.

A document, its readings, its cases and its decisions stay as empty rows. Their numbers are what
programs resume from, and SQLite would give a deleted row's number out again.
"""

from sqlalchemy import Connection, delete, func, select, update

from ocr_core.reading import Reading, Status
from ocr_core.reasons import Reason
from schemas.settings import AcceptSettings
from store.cases import queue
from store.cases.tables import drafts, uploads
from store.forgetting.neighbours import NOTHING, erase_from_neighbours
from store.forgetting.returns import note_pages
from store.forgetting.tables import closed_deliveries
from store.intake.sightings import forget_files
from store.ledger import dictionary
from store.ledger.database import now, upsert
from store.ledger.documents import change
from store.ledger.events import EventType
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import (
    arrangements,
    cases,
    conclusions,
    decisions,
    documents,
    files,
    labels,
    passes,
    readings,
    rereads,
    scan_keys,
    unreconciled,
)
from store.matching.outcomes import MatchOutcome, match_case
from store.matching.tables import matches, payments
from store.purchases.claims import claim_case
from store.purchases.tables import purchases
from store.reconciliation import conclusions as kept
from store.reconciliation.gaps import GapStatus
from store.reconciliation.keys import own_key
from store.reconciliation.record import Snapshot, catch_up, reconcile_keys
from store.search import index

_ERASED = queue.stored([Reason(EventType.ERASED, "Its document has been erased.")])


def erase_documents(
    ledger: Connection, accept: AcceptSettings, ids: list[str], all_ids: set[str]
) -> None:
    """Erase some of the documents `all_ids`, and work out again what rested on them."""
    catch_up(ledger, accept)
    note_pages(ledger, ids)
    _unlearn(ledger, ids)
    erase_from_neighbours(ledger, ids, all_ids)
    shown_in = select(cases.c.case_id).where(cases.c.document_id.in_(ids))
    ledger.execute(delete(drafts).where(drafts.c.case_id.in_(shown_in)))
    _keep_payments_proved(ledger, ids, all_ids)
    heads = ledger.scalars(select(purchases.c.duplicate_of).where(purchases.c.document_id.in_(ids)))
    claims = list(map(claim_case, filter(None, heads)))  # they name the erased copies' tags
    keys = set(ledger.scalars(select(scan_keys.c.key).where(scan_keys.c.document_id.in_(ids))))
    closed = _close_deliveries(ledger, accept, ids, keys)
    for document_id in ids:
        change(ledger, document_id, is_retired=True)
    # A closed delivery keeps its place on the meter, or its volume would show as a gap.
    ledger.execute(delete(unreconciled).where(unreconciled.c.key.in_([*map(own_key, closed)])))
    anchors = select(conclusions.c.anchor).where(conclusions.c.anchor.in_(keys))
    if known := set(ledger.scalars(anchors)) - set(map(own_key, closed)):
        reconcile_keys(ledger, accept, known, entries_are_in=False)
    catch_up(ledger, accept)
    _blank_conclusions(ledger, ids, keys)
    _blank_cases(ledger, ids, claims)
    _blank_decisions(ledger, ids)
    for table in (labels, rereads):
        ledger.execute(delete(table).where(table.c.document_id.in_(ids)))
    own = update(readings).where(readings.c.document_id.in_(ids))
    ledger.execute(own.values(content=NOTHING, options={}))
    empty = dict.fromkeys(("kind", "date", "decision")) | {"status": Status.SKIPPED}
    own = update(documents).where(documents.c.document_id.in_(ids))
    ledger.execute(own.values(source="", reasons=[], **empty))


def erase_files(ledger: Connection, hashes: list[str]) -> None:
    """Erase what the ledger knows of files beside their documents. Only their hashes stay."""
    forget_files(ledger, hashes)
    for table in (files, uploads, arrangements):
        ledger.execute(delete(table).where(table.c.sha256.in_(hashes)))


def _unlearn(ledger: Connection, ids: list[str]) -> None:
    # A page that was read again from a file that had grown was retired at once, and taught nothing.
    is_arranged = select(arrangements.c.number).filter_by(sha256=documents.c.sha256).exists()
    taught = select(documents.c.document_id).where(~documents.c.is_retired | is_arranged)
    for document_id in ledger.scalars(taught.where(documents.c.document_id.in_(ids))).all():
        own = select(readings.c.content).filter_by(document_id=document_id)
        first = ledger.scalar(own.order_by(readings.c.number).limit(1))
        made = select(decisions.c.content).filter_by(document_id=document_id, undone_at=None)
        approved = map(Reading.from_dict, filter(None, ledger.scalars(made).all()))
        dictionary.unlearn(ledger, Reading.from_dict(first), approved)
    dictionary.drop_unseen(ledger)


def _keep_payments_proved(ledger: Connection, ids: list[str], all_ids: set[str]) -> None:
    """Note that a payment had its receipt, unless another copy stays to take its place."""
    paired = select(matches).filter_by(outcome=MatchOutcome.MATCHED.value)
    for row in ledger.execute(paired.where(matches.c.document_id.in_(ids))).all():
        copies = select(purchases.c.document_id).filter_by(duplicate_of=row.document_id)
        if all_ids.issuperset(ledger.scalars(copies).all()):
            this = update(payments).filter_by(payment_id=row.key)
            ledger.execute(this.values(is_receipt_erased=True))


def _close_deliveries(
    ledger: Connection, accept: AcceptSettings, ids: list[str], keys: set[str]
) -> list[str]:
    """Close the settled deliveries that stand on these tickets, and return those tickets."""
    latest, closed = ledger.scalar(select(func.max(documents.c.number))), []
    for one in Snapshot.load(ledger, accept, keys).conclusions() if keys else ():
        delivery = one.delivery
        recorded = select(conclusions.c.number).filter_by(case_id=delivery.case_id)
        if one.scan and one.scan.document_id in ids and not one.is_open and ledger.scalar(recorded):
            volumes = (one.billed_volume, *(entry.volume for entry in delivery.entries))
            row = {
                "case_id": delivery.case_id,
                "bill_key": delivery.bill_key,
                "volumes": [str(volume) for volume in volumes if volume is not None],
                "latest_document": latest,
            }
            upsert(ledger, closed_deliveries, [row])
            closed += [scan.document_id for scan in delivery.scans if scan.document_id in ids]
    return closed


def _blank_conclusions(ledger: Connection, ids: list[str], keys: set[str]) -> None:
    """Take the documents out of the deliveries that stay, and drop the open gaps before them."""
    for row in ledger.execute(select(conclusions).where(conclusions.c.anchor.in_(keys))).all():
        others = [one for one in row.content.get("other_scans", ()) if one not in ids]
        content = row.content | {"other_scans": others}
        if content.get("document_id") in ids:
            content |= {"document_id": None, "message": "Its ticket has been erased."}
        kept.keep(ledger, row.case_id, row.anchor, row.tally, row.litres, content)
        index.note_delivery(ledger, row.case_id)
    ledger.execute(update(passes).where(passes.c.document_id.in_(ids)).values(opened_at=None))
    gaps = [queue.case_id(queue.Topic.GAP, one) for one in ids]
    still_open = select(conclusions.c.case_id).filter_by(tally=GapStatus.OPEN.tally)
    for case_id in ledger.scalars(still_open.where(conclusions.c.case_id.in_(gaps))).all():
        kept.drop(ledger, case_id)


def _blank_cases(ledger: Connection, ids: list[str], claims: list[str]) -> None:
    is_past = cases.c.case_id.in_(claims) & cases.c.closed_at.is_not(None)
    own = select(cases.c.case_id).where(cases.c.document_id.in_(ids) | is_past)
    empty = dict.fromkeys(("title", "words", "basis"), "") | {
        "reasons": _ERASED,
        "stake": 0.0,
        "amount": 0.0,
    }
    for case_id in ledger.scalars(own).all():
        queue.close_case(ledger, case_id)
        queue.revise(ledger, case_id, document_id=None, ticket_id=None, **empty)


def _blank_decisions(ledger: Connection, ids: list[str]) -> None:
    own = select(
        decisions.c.number, decisions.c.case_id, decisions.c.topic, decisions.c.document_id
    )
    for row in ledger.execute(own.where(decisions.c.document_id.in_(ids))).all():
        this = update(decisions).filter_by(number=row.number).values(document_id=None)
        # What was decided of a payment stands, whichever receipt its case showed.
        if row.topic != queue.Topic.MATCH or row.case_id == match_case(row.document_id):
            this = this.values(note="", basis="", changes=[], content=None, undone_at=now())
            this = this.values(facts=None, delivery=None, volume=None)
        ledger.execute(this)
        mark_stale(ledger, PartitionGroup.DECISIONS, row.number)

"""An erasure from start to end. Each step may be repeated, so a killed one is simply run again.

The caller holds the run lock.
"""

from datetime import date, timedelta

from sqlalchemy import delete, insert, select, update

from store.export import parquet
from store.forgetting import traces
from store.forgetting.erase import erase_documents, erase_files
from store.forgetting.plan import Plan, Request, plan
from store.forgetting.tables import doomed_documents, doomed_files, erasures
from store.ledger.database import chunks, now, upsert
from store.ledger.events import EventType, publish
from store.ledger.partitions import PartitionGroup, mark_stale
from store.ledger.tables import documents
from store.purchases.record import complete_purchases
from store.workspace import Workspace, original_name

_UNFINISHED = select(erasures.c.number).filter_by(finished_at=None)


def planned(workspace: Workspace, request: Request) -> Plan:
    complete_purchases(workspace)
    with workspace.ledger.reading() as ledger:
        return plan(ledger, request)


def unknown_among(workspace: Workspace, ids: tuple[str, ...]) -> list[str]:
    """Return the ids that no document has ever had. An erased one's is known."""
    query = select(documents.c.document_id)
    query = query.where(documents.c.document_id.in_([*filter(str.isprintable, ids)]))
    with workspace.ledger.reading() as ledger:
        known = set(ledger.scalars(query))
    return [one for one in ids if one not in known]


def is_unfinished(workspace: Workspace) -> bool:
    with workspace.ledger.reading() as ledger:
        return bool(ledger.execute(_UNFINISHED).first())


def forget(workspace: Workspace, request: Request, doomed: Plan, who: str) -> None:
    """Log an erasure, note all that it must reach, and carry it out."""
    if doomed.documents or doomed.files:
        ids = [row.document_id for row in doomed.documents]
        counts = {"documents": len(doomed.shown), "files": len(doomed.files)}
        entry = {"erased_by": who, "chosen_by": request.chosen_by, "started_at": now(), **counts}
        with workspace.ledger.writing() as ledger:
            number = ledger.execute(
                insert(erasures).returning(erasures.c.number), entry
            ).scalar_one()
            mark_stale(ledger, PartitionGroup.ERASURES, number)
            upsert(
                ledger, doomed_documents, [{"document_id": one, "is_erased": False} for one in ids]
            )
            known = set(ledger.scalars(select(doomed_files.c.sha256)))
            if hashes := [{"sha256": sha256} for sha256 in doomed.files - known]:
                ledger.execute(insert(doomed_files), hashes)
            publish(ledger, EventType.FORGOTTEN, by=who, document_ids=ids, **counts)
    finish(workspace, rebuild=not request.is_retention)


def finish(workspace: Workspace, rebuild: bool = True) -> None:
    """Carry out the erasures that are logged and not finished, if there are any."""
    if not is_unfinished(workspace):
        return
    with workspace.ledger.reading() as ledger:
        states = {
            row.document_id: row.is_erased for row in ledger.execute(select(doomed_documents))
        }
        hashes = ledger.scalars(select(doomed_files.c.sha256)).all()
    ids = set(states)
    for some in chunks(sorted(one for one, is_erased in states.items() if not is_erased)):
        with workspace.ledger.writing() as ledger:
            sources = select(documents.c.source).where(documents.c.document_id.in_(some))
            traces.erase_faults(workspace, set(ledger.scalars(sources)))
            erase_documents(ledger, workspace.settings.accept, some, ids)
            these = update(doomed_documents).where(doomed_documents.c.document_id.in_(some))
            ledger.execute(these.values(is_erased=True))
    for some in chunks(hashes):
        with workspace.ledger.writing() as ledger:
            erase_files(ledger, some)
        for sha256 in some:
            workspace.originals.delete(original_name(sha256))
    traces.erase_events(workspace.ledger, ids)
    traces.erase_from_reports(workspace, ids)
    parquet.export(workspace, restore=True)
    traces.erase_partial_results(workspace)
    traces.compact(workspace.ledger, rebuild)
    with workspace.ledger.writing() as ledger:
        for number in ledger.scalars(_UNFINISHED).all():
            ledger.execute(update(erasures).filter_by(number=number).values(finished_at=now()))
            mark_stale(ledger, PartitionGroup.ERASURES, number)
        for table in (doomed_documents, doomed_files):
            ledger.execute(delete(table))
    parquet.export(workspace)


def apply_retention(workspace: Workspace, today: date) -> int:
    """Erase the documents that are older than the settings allow, and return how many."""
    finish(workspace)
    days = workspace.settings.retention.days
    if not days or days >= today.toordinal():
        return 0
    request = Request(before=today - timedelta(days), is_retention=True)
    forget(workspace, request, doomed := planned(workspace, request), "retention")
    return len(doomed.shown)

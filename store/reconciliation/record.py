"""Reconcile what has changed, and write back what follows."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from sqlalchemy import Connection, delete, select

from ocr_core.reading import Kind, Reading, Status
from schemas.settings import AcceptSettings
from store.cases import queue
from store.ledger.documents import Document, present, set_standing
from store.ledger.tables import conclusions, documents, entry_files, unreconciled
from store.reconciliation import conclusions as kept
from store.reconciliation.entries import current_entries
from store.reconciliation.gaps import renew_gaps
from store.reconciliation.keys import chunks, file_names, mark_changed, own_key, tied_to
from store.reconciliation.outcomes import Conclusion, DeliveryOutcome, conclude
from store.reconciliation.pairing import Scan, pair
from store.workspace import Workspace

_KEYS_AT_ONCE = 1_000
_ANY_ENTRIES = select(entry_files.c.number).limit(1)


def reconcile(workspace: Workspace) -> None:
    """Reconcile everything, now that the day's entries are in."""
    more = True
    while more:
        with workspace.ledger.writing() as ledger:
            more = _next_round(ledger, workspace.settings.accept, entries_are_in=True)


def catch_up(ledger: Connection, accept: AcceptSettings) -> None:
    """Reconcile tickets with the entries that are known. The other tickets wait for the night."""
    if ledger.execute(_ANY_ENTRIES).first():
        while _next_round(ledger, accept, entries_are_in=False):
            pass


def _next_round(ledger: Connection, accept: AcceptSettings, entries_are_in: bool) -> bool:
    due = select(unreconciled.c.key).limit(_KEYS_AT_ONCE)
    changed = ledger.scalars(due if entries_are_in else due.filter_by(awaits_entry=False)).all()
    if changed:
        reconcile_keys(ledger, accept, changed, entries_are_in)
    return bool(changed)


def reconcile_keys(
    ledger: Connection, accept: AcceptSettings, changed: Collection[str], entries_are_in: bool
) -> None:
    keys, document_ids = tied_to(ledger, changed)
    earlier = set[str]()
    for chunk in chunks(keys):
        ledger.execute(delete(unreconciled).where(unreconciled.c.key.in_(chunk)))
        anchored = select(conclusions.c.case_id).where(conclusions.c.anchor.in_(chunk))
        earlier.update(ledger.scalars(anchored))
    rows = _scans(ledger, document_ids, accept.min_confidence)
    found, waiting = [], []
    for one in conclude(pair(current_entries(ledger, keys), list(rows))):
        is_early = one.outcome is DeliveryOutcome.MISSING_ENTRY and one.case_id not in earlier
        if is_early and not entries_are_in:
            waiting.append(one)
        else:
            found.append(one.after(kept.ruling_on(ledger, one.case_id, one.basis)))
    mark_changed(ledger, (one.anchor for one in waiting), awaits_entry=True)
    for case_id in earlier - {one.case_id for one in found}:
        kept.drop(ledger, case_id)
    _record(ledger, rows, found)
    touched = {key.removeprefix(own_key("")) for key in keys if key.startswith(own_key(""))}
    renew_gaps(ledger, touched, found + waiting, accept.max_litres)


def _scans(ledger: Connection, ids: Collection[str], sure_from: float) -> dict[Scan, Document]:
    queries = (present().where(documents.c.document_id.in_(chunk)) for chunk in chunks(ids))
    rows = sorted((row for q in queries for row in ledger.execute(q)), key=lambda row: row.number)
    fronts = Counter(row.sha256 for row in rows if row.page)
    scans = {}
    for row in rows:
        names = file_names(ledger, row) if fronts[row.sha256] <= 1 else ()
        scans[Scan(row.document_id, Reading.from_dict(row.content), names, sure_from)] = row
    return scans


def _record(ledger: Connection, rows: dict[Scan, Document], found: list[Conclusion]) -> None:
    for one in found:
        tally = f"{kept.SETTLED}_{one.outcome}" if one.ruling else one.outcome.value
        kept.keep(ledger, one.case_id, one.anchor, tally, float(one.litres), one.to_record())
        if one.is_open:
            words = queue.words_of(rows[one.scan].content) if one.scan else ""
            queue.open_case(ledger, replace(_case(one), words=f"{one.message} {words}"))
        else:
            queue.close_case(ledger, one.case_id)
    about = {scan: one for one in found for scan in one.delivery.scans}
    for scan, row in rows.items():
        status, reasons, conclusion = scan.reading.status, scan.reading.reasons, about.get(scan)
        if conclusion and status is not Status.REFUSED:
            status, reasons = conclusion.standing_of(scan)
        set_standing(ledger, row, status, reasons, bool(conclusion and conclusion.is_open))


def _case(one: Conclusion) -> queue.Case:
    scan, ticket_id = one.scan, one.delivery.ticket_id
    doubts = [r for r in scan.reading.reasons if r.message not in one.message] if scan else []
    return queue.Case(
        queue.Topic.RECONCILIATION,
        one.key,
        (one.reason, *doubts),
        ticket_id or "Ticket without an id",
        float(one.litres),
        Kind.TICKET,
        scan.document_id if scan else None,
        ticket_id,
        basis=one.basis,
    )

"""Reconcile what has changed, and write back what follows."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from sqlalchemy import Connection, delete, select

from ocr_core.reading import Kind, Reading, Status
from schemas.settings import AcceptSettings
from store.billing import bills
from store.cases import queue
from store.forgetting.deliveries import spare_erased
from store.ledger import tables
from store.ledger.database import chunks
from store.ledger.documents import Document, present, set_standing
from store.ledger.tables import conclusions, documents, entry_files, unreconciled
from store.purchases.record import renew_purchases
from store.reconciliation import conclusions as kept
from store.reconciliation.entry_versions import current_entries
from store.reconciliation.gaps import renew_gaps
from store.reconciliation.keys import file_names, is_rejected, mark_changed, own_key, tied_to
from store.reconciliation.outcomes import Conclusion, DeliveryOutcome
from store.reconciliation.pairing import Delivery, pair
from store.reconciliation.rules import conclude
from store.reconciliation.rulings import Ruling, rulings_on
from store.reconciliation.scans import Scan
from store.workspace import Workspace

_KEYS_AT_ONCE = 1_000
_ANY_ENTRIES = select(entry_files.c.number).limit(1)


@dataclass(frozen=True)
class Snapshot:
    """The deliveries that some keys reach, with all that bears on their outcomes."""

    keys: set[str]
    rows: dict[Scan, Document]
    deliveries: list[Delivery]
    rulings: dict[Delivery, Ruling]
    first_billed_after: dict[Delivery, int]

    @classmethod
    def load(cls, ledger: Connection, accept: AcceptSettings, start: Collection[str]) -> "Snapshot":
        keys, document_ids = tied_to(ledger, start)
        rows = _scans(ledger, document_ids, accept.min_confidence)
        deliveries = pair(current_entries(ledger, keys), list(rows))
        by_key = {delivery.bill_key: delivery for delivery in deliveries}
        billed = bills.rows_by(ledger, tables.bills.c.key, by_key)
        since = {by_key[key]: row.first_billed_after for key, row in billed.items()}
        return cls(keys, rows, deliveries, rulings_on(ledger, deliveries), since)

    def conclusions(self, tried: Mapping[Delivery, Ruling] | None = None) -> list[Conclusion]:
        """Return the deliveries' conclusions, as they are or as these rulings would make them."""
        return conclude(self.deliveries, {**self.rulings, **(tried or {})}, self.first_billed_after)


def reconcile(workspace: Workspace, entries_are_in: bool = True) -> None:
    """Reconcile all that has changed. Once the day's entries are in, a ticket may lack one."""
    more = True
    while more:
        with workspace.ledger.writing() as ledger:
            more = _next_round(ledger, workspace.settings.accept, entries_are_in)


def catch_up(ledger: Connection, accept: AcceptSettings) -> None:
    """Reconcile tickets with the entries that are known. The other tickets wait for the night."""
    renew_purchases(ledger)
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
    snapshot, earlier = Snapshot.load(ledger, accept, changed), set[str]()
    for chunk in chunks(snapshot.keys):
        ledger.execute(delete(unreconciled).where(unreconciled.c.key.in_(chunk)))
        anchored = select(conclusions.c.case_id).where(conclusions.c.anchor.in_(chunk))
        earlier.update(ledger.scalars(anchored))
    found, waiting = list[Conclusion](), list[Conclusion]()
    concluded, earlier = spare_erased(ledger, snapshot.conclusions(), earlier)
    for one in concluded:
        is_known = one.ruling or one.delivery.case_id in earlier
        is_early = one.outcome is DeliveryOutcome.MISSING_ENTRY and not (is_known or entries_are_in)
        (waiting if is_early else found).append(one)
    mark_changed(ledger, (one.delivery.anchor for one in waiting), awaits_entry=True)
    for case_id in earlier - {one.delivery.case_id for one in found}:
        kept.drop(ledger, case_id)
    _record(ledger, snapshot.rows, found)
    bills.renew(ledger, earlier, {one.delivery.bill_key: one.billing for one in found + waiting})
    own = own_key("")
    touched = {key.removeprefix(own) for key in snapshot.keys if key.startswith(own)}
    renew_gaps(ledger, touched, found + waiting, accept.max_litres)


def _scans(ledger: Connection, ids: Collection[str], sure_from: float) -> dict[Scan, Document]:
    queries = (present().where(documents.c.document_id.in_(chunk)) for chunk in chunks(ids))
    rows = sorted((row for q in queries for row in ledger.execute(q)), key=lambda row: row.number)
    read = [(row, Reading.from_dict(row.content)) for row in rows]
    fronts = Counter(row.sha256 for row, reading in read if row.page and not is_rejected(reading))
    scans = {}
    for row, reading in read:
        names = file_names(ledger, row) if fronts[row.sha256] + is_rejected(reading) <= 1 else ()
        scans[Scan(row.document_id, row.number, reading, names, sure_from, row.decided_by)] = row
    return scans


def _record(ledger: Connection, rows: dict[Scan, Document], found: list[Conclusion]) -> None:
    for one in found:
        case_id, anchor = one.delivery.case_id, one.delivery.anchor
        tally = f"{kept.SETTLED}_{one.outcome}" if one.ruling else one.outcome.value
        kept.keep(ledger, case_id, anchor, tally, float(one.litres), one.to_record())
        if one.is_open:
            words = queue.words_of(rows[one.scan].content) if one.scan else ""
            queue.open_case(ledger, replace(_case(one), words=f"{one.message} {words}"))
        else:
            queue.close_case(ledger, case_id)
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
        one.delivery.key,
        (one.reason, *doubts),
        ticket_id or "Ticket without an id",
        float(one.litres),
        Kind.TICKET,
        scan.document_id if scan else None,
        ticket_id,
        basis=one.delivery.basis,
    )

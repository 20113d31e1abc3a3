"""The steps of the flows, without Prefect."""

import csv
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ocr_core.reading import Field, Reading, Status
from ocr_core.values.locale import Locale
from store.billing import batches
from store.cases import decisions, worklist
from store.intake import backlog
from store.intake.arrivals import take_in
from store.intake.sources import LocalFile, is_slip, list_sources
from store.ledger.documents import document
from store.ledger.events import events_after
from store.ledger.recorder import Recorder
from store.reconciliation.entries import take_in_entries
from store.reconciliation.record import reconcile
from store.reconciliation.report import write_report
from tests.support import saved, stated


def read_backlog(workspace):
    work = backlog.unread(workspace, 1_000)
    for batch in backlog.batches(workspace, work, workspace.options(), 1):
        Recorder(workspace).record(batch, batch.read())


def ingest(workspace, *places):
    for file in list_sources(list(map(str, places)), is_slip, workspace.managed_locations).files:
        take_in(workspace, file)
    read_backlog(workspace)


def enter(workspace, *rows, name="entries.csv", header="ticket_id,volume"):
    path = saved(workspace.folder / name, "\n".join((header, *rows)))
    intake = take_in_entries(workspace, [LocalFile(path)], Locale())
    reconcile(workspace)
    return write_report(workspace, date(2026, 1, 31), list(map(str, intake.refusals)))


def passing(id, before, after, source=None, **more):
    """A ticket with totalisers. Without an id, it has lost its code."""
    figures = {"totaliser_before": before, "totaliser_after": after, "volume": after - before}
    return stated(source or f"{id}.jpg", **figures | more, **({"ticket_id": id} if id else {}))


def as_approved(ledger, case, **typed):
    """The page as the desk would send it, with these fields typed."""
    if not case.document_id:
        return None
    read = Reading.from_dict(document(ledger, case.document_id).content)
    fields = {**read.fields, **{name: Field(str(v), 1.0, raw="") for name, v in typed.items()}}
    proved = Decimal(typed["volume"]) if "volume" in typed else read.proved_volume
    return replace(read, status=Status.ACCEPTED, reasons=(), fields=fields, proved_volume=proved)


def decide(workspace, action="approve", reading=None, *, typed=None, bill="", meant=(), **wanted):
    """Decide the first case that fits. `bill` is what is typed to be billed, such as "971 gal"."""
    volume, _, unit = bill.partition(" ")
    with workspace.ledger.writing() as ledger:
        case = worklist.next_case(ledger, worklist.Filter(**wanted), "p1")
        if action == "approve":
            reading = reading or as_approved(ledger, case, **typed or {})
        billed = (Decimal(volume) if volume else None, unit or None)
        decision = decisions.Decision("p1", action, "why", reading, *billed, meant)
        return decisions.decide(ledger, workspace.settings.accept, case, decision)


def undo(workspace):
    with workspace.ledger.writing() as ledger:
        return decisions.undo(ledger, workspace.settings.accept, "p1")


def feed(workspace, after=0):
    with workspace.ledger.reading() as ledger:
        return events_after(ledger, after, 100_000)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def handed_over(workspace, *columns):
    """The rows of the next batch; by default their change, id, volume and previous volume."""
    path = workspace.folder / "batch.csv"
    if not batches.hand_over(workspace, lambda _: str(path)):
        return []
    columns = columns or ("change", "ticket_id", "billed_volume", "previous_volume")
    return [tuple(row[name] for name in columns) for row in rows_of(path)]

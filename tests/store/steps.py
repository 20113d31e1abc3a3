"""The steps of the flows, without Prefect."""

from datetime import date

from ocr_core.values.locale import Locale
from store.intake import backlog
from store.intake.arrivals import take_in
from store.intake.sources import LocalFile, is_slip, list_sources
from store.ledger.recorder import Recorder
from store.reconciliation.entries import take_in_entries
from store.reconciliation.record import reconcile
from store.reconciliation.report import write_report
from tests.support import saved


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

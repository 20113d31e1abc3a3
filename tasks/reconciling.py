"""The steps of a reconciliation."""

from datetime import date

from ocr_core.values.locale import Locale
from store.intake.sources import is_table, list_sources
from store.reconciliation import entries, nights, record
from store.reconciliation.report import Summary, write_report
from store.workspace import Workspace
from tasks import step


@step
def take_in_entries(
    workspace: Workspace, locations: list[str], locale: str | None
) -> entries.EntryIntake:
    listing = list_sources(locations, is_table, workspace.managed_locations)
    convention = Locale.named(locale or workspace.settings.locale)
    intake = entries.take_in_entries(workspace, listing.files, convention)
    intake.refusals += listing.errors
    return intake


@step
def pair(workspace: Workspace) -> None:
    record.reconcile(workspace)


@step
def report(workspace: Workspace, day: date, intake: entries.EntryIntake) -> Summary:
    return write_report(workspace, day, [str(refusal) for refusal in intake.refusals])


@step
def record_nights(workspace: Workspace, days: list[date], summary: Summary) -> None:
    nights.record(workspace, days, summary)

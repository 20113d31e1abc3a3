"""The steps of a reconciliation."""

from datetime import date

from ocr_core.locale import Locale
from store import entries
from store.reconciliation import record
from store.reconciliation.report import Summary, write_report
from store.sources import is_table, list_sources
from store.workspace import Workspace
from tasks import step


@step
def take_in_entries(
    workspace: Workspace, places: list[str], locale: str | None
) -> entries.EntryIntake:
    listing = list_sources(places, is_table, workspace.own_places)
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

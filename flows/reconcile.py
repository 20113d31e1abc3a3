"""The reconcile flow: drivers' entries against tickets, by hand or as the night."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from prefect import State, flow
from prefect.states import Completed

from flows.night import close_the_day, failures_reported
from flows.run import Run, whole_run
from ocr_core.errors import UsageError
from store.reconciliation import nights
from store.reconciliation.entries import EntryIntake
from store.reconciliation.report import Summary
from tasks.matching import match_for_the_night
from tasks.reconciling import pair, record_nights, report, take_in_entries
from tasks.results import export


@dataclass(frozen=True)
class Reconciled:
    intake: EntryIntake
    summary: Summary


@flow(name="slipread-reconcile", persist_result=False)
def reconcile(
    entries: list[str] | None = None,
    locale: str | None = None,
    night: bool = False,
    workspace: str = "workspace",
) -> Reconciled | State[Any]:
    """Take in drivers' entries, pair them with tickets, and write the results and a report.

    Args:
        entries: Files, folders or s3:// addresses. Without them, those under [night].
        locale: Such as de_DE. It settles dates and numbers that could be either.
        night: Do all the work of the nights that are owed, and nothing if none is.
        workspace: The workspace's folder.
    """
    with whole_run(workspace, may_be_new=bool(entries), after_pickup=night) as run:
        locations = run.workspace.resolved(tuple(entries or run.workspace.settings.night.entries))
        if night:
            return _night(run, locations, locale)
        if not locations:
            raise UsageError("entries", "none are named", "Name some, here or under [night].")
        return _reconcile(run, locations, locale, date.today())


def _night(run: Run, locations: list[str], locale: str | None) -> Reconciled | State[Any]:
    # Asked under the run lock, so that no night runs twice, whoever starts it.
    days = nights.owed(run.workspace, datetime.now(UTC))
    run.counts["nights"] = len(days)
    if not days:
        return Completed(name="Skipped", message="No night is owed.")
    with failures_reported(run.workspace, days[-1]):
        run.counts.update(match_for_the_night(run.workspace))  # first, since the report has it
        done = _reconcile(run, locations, locale, days[-1])
        close_the_day(run)
        record_nights(run.workspace, days, done.summary)
    share, page = done.summary.share_confirmed, done.summary.report
    run.caller.on_news(f"night of {days[-1]}: {share} confirmed; {page}")
    return done


def _reconcile(run: Run, locations: list[str], locale: str | None, day: date) -> Reconciled:
    intake = take_in_entries(run.workspace, locations, locale)
    run.counts.update({"new entries": intake.new, "refused rows or files": len(intake.refusals)})
    pair(run.workspace)
    export(run.workspace, restore=True)
    summary = report(run.workspace, day, intake)
    run.counts.update({name.replace("_", " "): n for name, n in summary.outcomes.items()})
    run.links["Report"] = summary.report
    return Reconciled(intake, summary)

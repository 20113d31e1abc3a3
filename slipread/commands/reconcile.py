"""`slipread reconcile`: drivers' entries against a workspace's tickets."""

from argparse import Namespace

from flows.runtime import prefect_running
from ocr_core.errors import RefusedError
from ocr_core.locale import Locale
from slipread.terminal import console, counted, progress_bar, say, warn, warn_of_some
from store.entries import EntryIntake
from store.reconciliation.report import Summary
from store.sources import absolute, is_table, list_sources
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    places = list(map(absolute, arguments.entries))
    # A wrong call is refused before Prefect is woken.
    Locale.named(arguments.locale)
    if not list_sources(places, is_table).files:
        warn(f"There is no CSV, xlsx or Parquet file in {', '.join(places)}.")
    workspace = Workspace(arguments.workspace)
    with (
        workspace.exclusively(warn),
        progress_bar(transient=True) as progress,
        prefect_running(workspace.folder / ".prefect"),
    ):
        progress.add_task("Reconciling", total=None)
        from flows.reconcile import reconcile

        intake, summary = reconcile(str(workspace.folder), places, arguments.locale)
    _summarise(workspace, intake, summary)
    return RefusedError.exit_code if intake.refusals else 0


def _summarise(workspace: Workspace, intake: EntryIntake, summary: Summary) -> None:
    warn_of_some([f"refused {refusal}" for refusal in intake.refusals], "the report")
    out = console()
    say(out, f"{counted(intake.count, 'entry', 'entries')} read.")
    if intake.corrected_since:
        say(
            out, f"{intake.corrected_since:,} of them were corrected by a later file, which stands."
        )
    outcomes = (f"{n:,} {name.replace('_', ' ')}" for name, n in summary.outcomes.items() if n)
    deliveries = counted(summary.deliveries, "delivery", "deliveries")
    say(out, f"{summary.share_confirmed} of {deliveries} confirmed: {', '.join(outcomes)}", "bold")
    if summary.disputed_litres:
        say(out, f"{summary.disputed_litres:,.1f} L are in dispute.")
    if summary.gaps:
        gaps = counted(summary.gaps, "gap")
        say(out, f"{summary.unbilled_litres:,.1f} L were not billed, in {gaps} between tickets.")
    say(out, f"Report:  {summary.report}")
    say(out, f"Results: {workspace.results / 'reconciliation'}")

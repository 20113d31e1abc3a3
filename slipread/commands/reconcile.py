"""`slipread reconcile`: drivers' entries against a workspace's tickets."""

from argparse import Namespace

from flows.runtime import Prefect
from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from slipread.following import Terminal
from slipread.terminal import console, counted, progress_bar, say, warn, warn_of_some
from store.intake.sources import absolute, is_table, list_sources
from store.reconciliation.entries import EntryIntake
from store.reconciliation.report import Summary
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    locations, workspace = list(map(absolute, arguments.entries)), Workspace(arguments.workspace)
    # A wrong call is refused before Prefect starts.
    Locale.named(arguments.locale)
    if not list_sources(locations, is_table, workspace.managed_locations).files:
        warn(f"There is no CSV, workbook or Parquet file in {', '.join(locations)}.")
    with progress_bar(transient=True) as bars, Prefect(workspace.folder) as prefect:
        terminal = Terminal(bars, "Reconciling")
        from flows.reconcile import Reconciled, reconcile

        with terminal.following(prefect):
            done = reconcile(locations, arguments.locale, workspace=str(workspace.folder))
    assert isinstance(done, Reconciled)  # only a night is ever skipped
    _summarise(workspace, done.intake, done.summary)
    return RefusedError.exit_code if done.intake.refusals else 0


def _summarise(workspace: Workspace, intake: EntryIntake, summary: Summary) -> None:
    warn_of_some([f"refused {refusal}" for refusal in intake.refusals], "the report")
    out = console()
    say(out, f"{counted(intake.new, 'new entry', 'new entries')}, {intake.known:,} known already.")
    if intake.withdrawn:
        gone = counted(intake.withdrawn, "entry is", "entries are")
        say(out, f"{gone} withdrawn, having gone from a file that was saved again.", "yellow")
    if intake.corrected_since:
        say(out, f"A later file has corrected {intake.corrected_since:,} of them, and it stands.")
    outcomes = (f"{n:,} {name.replace('_', ' ')}" for name, n in summary.outcomes.items() if n)
    deliveries = counted(summary.deliveries, "delivery", "deliveries")
    say(out, f"{summary.share_confirmed} of {deliveries} confirmed: {', '.join(outcomes)}", "bold")
    if summary.disputed_litres:
        say(out, f"{summary.disputed_litres:,.1f} L are in dispute.")
    if summary.gaps:
        gaps = counted(summary.gaps, "gap")
        say(out, f"{summary.unbilled_litres:,.1f} L were not billed, in {gaps} between tickets.")
    say(out, f"Report:  {summary.report}")
    say(out, f"Results: {workspace.results.address('reconciliation')}")

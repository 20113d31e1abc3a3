"""`slipread match`: a card statement's payments against a workspace's receipts."""

from argparse import Namespace

from flows.runtime import Prefect
from ocr_core.errors import RefusedError, UsageError
from ocr_core.values.locale import Locale
from slipread.following import Terminal
from slipread.terminal import console, counted, progress_bar, say, warn_of_some
from store.intake.sources import absolute, list_sources
from store.matching.intake import is_statement
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    locations, workspace = list(map(absolute, arguments.statements)), Workspace(arguments.workspace)
    # A wrong call is refused before Prefect starts.
    Locale.named(arguments.locale)
    listing = list_sources(locations, is_statement, workspace.managed_locations)
    if not (listing.files or listing.errors):
        cause = "there is no CSV, workbook or camt.053 file here"
        raise UsageError(", ".join(locations), cause, "Name a statement, or a folder of them.")
    with progress_bar(transient=True) as bars, Prefect(workspace.folder) as prefect:
        terminal = Terminal(bars, "Matching")
        from flows.match import match

        with terminal.following(prefect):
            done = match(locations, arguments.locale, workspace=str(workspace.folder))
    intake, out = done.intake, console()
    warn_of_some([f"refused {refusal}" for refusal in intake.refusals], "the report")
    say(out, f"{counted(intake.new, 'new payment')}, {intake.known:,} known already.")
    outcomes = [f"{n:,} {name.replace('_', ' ')}" for name, n in done.outcomes.items() if n]
    if outcomes:
        say(out, f"Of all statements: {', '.join(outcomes)}", "bold")
    say(out, f"Report:  {done.report}")
    say(out, f"Results: {workspace.results.address('matches')}")
    return RefusedError.exit_code if intake.refusals else 0

"""`slipread reprocess`: read an archive again with the present model and templates."""

from argparse import Namespace
from collections import Counter
from dataclasses import fields

from flows.runtime import Prefect
from slipread.running import check_cluster
from slipread.terminal import Tally, console, counted, progress_bar, say, warn
from store.export import parquet
from store.ledger.rereading import Difference, Request, plan
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    workspace, dry_run = Workspace.existing(arguments.workspace), arguments.dry_run
    request = Request(**{field.name: getattr(arguments, field.name) for field in fields(Request)})
    workspace.options(None, request.locale)  # a faulty template or locale is refused first
    check_cluster(arguments.scheduler)
    out, counts, failures = console(), Counter[str](), Tally()
    with (
        workspace.exclusively(warn),
        progress_bar(True) as bars,
        Prefect(workspace.folder) as prefect,
    ):
        document_ids, resumed = plan(workspace, request, dry_run)
        if resumed:
            say(out, f"Resuming, with {counted(len(document_ids), 'page')} left.")
        bar = bars.add_task("Reading again", total=len(document_ids))

        def on_progress(differences: list[Difference]) -> None:
            for one in differences:
                if one.failed:
                    failures.add(one.failed)
                counts.update(changed=bool(one.changes), queued=one.is_queued)
                if one.changes or one.failed:
                    say(bars.console if out.is_terminal else out, _described(one))
            bars.advance(bar, len(differences))

        if document_ids:
            prefect.wake()
            from flows.fan_out import ProgressListener
            from flows.reprocess import run_reprocess

            prefect.wait()
            pool = arguments.workers, arguments.scheduler
            run_reprocess(
                workspace,
                document_ids,
                request.locale,
                dry_run,
                *pool,
                ProgressListener(on_progress),
            )
        if not dry_run:
            parquet.export(workspace, restore=True)
    changed, queued = ("would change", "would be") if dry_run else ("changed", "were")
    say(
        out,
        f"{counted(len(document_ids), 'page')} read again: {counts['changed']:,} {changed}, and "
        f"{counts['queued']:,} that had been accepted {queued} queued.",
        "bold",
    )
    failures.report_faults(workspace.fault_log)
    return failures.exit_code


def _described(one: Difference) -> str:
    place = one.source + f", page {one.page}" * bool(one.page)
    if one.failed:
        return f"{place}: left as it was. {one.failed.reasons[0].message}"
    return (
        f"{place}: {'; '.join(one.changes)}" + " (the planner's decision stands)" * one.is_overruled
    )

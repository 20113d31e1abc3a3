"""`slipread reprocess`: read an archive again with the present model and templates."""

from argparse import Namespace
from collections import Counter

from rich.progress import Progress

from flows.runtime import Prefect
from slipread.following import Terminal
from slipread.running import check_cluster
from slipread.terminal import Tally, console, counted, progress_bar, say
from store.ledger.rereading import Difference
from store.workspace import Workspace

_PARAMETERS = "since until kind status outdated locale dry_run workers scheduler".split()


class _Rereading(Terminal):
    def __init__(self, bars: Progress) -> None:
        super().__init__(bars, "Reading again")
        self.out, self.counts, self.failures = console(), Counter[str](), Tally()

    def on_backlog(self, pages: int, is_resumed: bool = False) -> None:
        self.counts["pages"] = pages
        if is_resumed:
            say(self.out, f"Resuming, with {counted(pages, 'page')} left.")
        self.bars.update(self.bar, total=pages)

    def on_reread(self, differences: list[Difference]) -> None:
        for one in differences:
            if one.failed:
                self.failures.add(one.failed)
            self.counts.update(changed=bool(one.changes), queued=one.is_queued)
            if one.changes or one.failed:
                say(self.bars.console if self.out.is_terminal else self.out, _described(one))
        self.bars.advance(self.bar, len(differences))


def run(arguments: Namespace) -> int:
    workspace = Workspace.existing(arguments.workspace)
    workspace.options(None, arguments.locale)  # a wrong call is refused before Prefect starts
    check_cluster(arguments.scheduler)
    with progress_bar(transient=True) as bars, Prefect(workspace.folder) as prefect:
        done = _Rereading(bars)
        from flows.reprocess import reprocess

        with done.following(prefect):
            given = {name: getattr(arguments, name) for name in _PARAMETERS}
            reprocess(workspace=str(workspace.folder), **given)
    changed, queued = ("would change", "would be") if arguments.dry_run else ("changed", "were")
    counts = done.counts
    say(
        done.out,
        f"{counted(counts['pages'], 'page')} read again: {counts['changed']:,} {changed}, and "
        f"{counts['queued']:,} that had been accepted {queued} queued.",
        "bold",
    )
    done.failures.report_faults(workspace.fault_log)
    return done.failures.exit_code


def _described(one: Difference) -> str:
    place = one.source + f", page {one.page}" * bool(one.page)
    if one.failed:
        return f"{place}: left as it was. {one.failed.reasons[0].message}"
    return (
        f"{place}: {'; '.join(one.changes)}" + " (the planner's decision stands)" * one.is_overruled
    )

"""What the commands share in showing things to people. Users' text is never markup."""

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ocr_core.command import is_debugging
from ocr_core.command import masked as masked
from ocr_core.reading import Reading, Reliability, Status
from ocr_core.reasons import ReasonCode

if TYPE_CHECKING:  # rich is slow to import, and JSON needs none of it
    from rich.console import Console
    from rich.progress import Progress
    from rich.text import Text

RELIABILITY_STYLES = {
    Reliability.HIGH: "green",
    Reliability.MEDIUM: "yellow",
    Reliability.LOW: "red",
    Reliability.CORRECTED: "cyan",
}
STATUS_STYLES = {
    Status.ACCEPTED: "bold green",
    Status.REVIEW: "bold yellow",
    Status.SKIPPED: "dim",
    Status.REFUSED: "bold red",
}
_WARNINGS_SHOWN = 20


def plain(text: object, style: str = "") -> "Text":
    from rich.text import Text

    return Text(masked(text), style)


def console() -> "Console":
    from rich.console import Console

    width = None if sys.stdout.isatty() else 120
    return Console(highlight=False, markup=False, emoji=False, width=width)


def say(out: "Console", text: object, style: str = "") -> None:
    """Print a line without wrapping it, so that a path in it can be copied."""
    out.print(plain(text, style), soft_wrap=True)


def warn(text: object) -> None:
    print(masked(text), file=sys.stderr)


def warn_of_some(warnings: list[str], full_list: str) -> None:
    for warning in warnings[:_WARNINGS_SHOWN]:
        warn(warning)
    if more := warnings[_WARNINGS_SHOWN:]:
        warn(f"and {len(more):,} more, which {full_list} lists.")


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


@contextmanager
def progress_bar(transient: bool = False) -> Iterator["Progress"]:
    """Show progress on a copy of standard error, which stays put while Prefect's goes to a log."""
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress,
        SpinnerColumn,
        TimeRemainingColumn,
    )

    with os.fdopen(os.dup(2), "w", errors="replace") as terminal:
        columns = SpinnerColumn(), "{task.description}", BarColumn(), MofNCompleteColumn()
        shown = Console(file=terminal, highlight=False)
        with Progress(
            *columns,
            TimeRemainingColumn(),
            console=shown,
            refresh_per_second=4,
            transient=transient,
            redirect_stderr=False,
            redirect_stdout=False,
        ) as progress:
            yield progress


class Tally:
    def __init__(self) -> None:
        self.statuses: Counter[Status] = Counter()
        self.reasons: Counter[str] = Counter()
        self._faults: list[Reading] = []

    def add(self, reading: Reading) -> None:
        self.statuses[reading.status] += 1
        self.reasons.update(reason.code for reason in reading.reasons)
        if reading.traceback:
            self._faults.append(reading)

    def report_faults(self, log: Path | None = None) -> None:
        """Name the pages on which slipread failed, and show or point to their tracebacks."""
        for reading in self._faults[:_WARNINGS_SHOWN]:
            warn(f"slipread failed on page {reading.page} of {reading.source}.")
            if is_debugging():
                print(reading.traceback, file=sys.stderr)
        if self._faults and log:
            warn(f"Please report it, with the tracebacks in {log}")
        elif self._faults and not is_debugging():
            warn("Please report it, with what SLIPREAD_DEBUG=1 shows.")

    @property
    def exit_code(self) -> int:
        return 1 if self.reasons[ReasonCode.FAULT] else 3 if self.statuses[Status.REFUSED] else 0

    def summary(self) -> "Text":
        words = {Status.REVIEW: "for review"}
        return plain(", ").join(
            plain(f"{self.statuses[s]:,} {words.get(s, s)}", style if self.statuses[s] else "")
            for s, style in STATUS_STYLES.items()
        )

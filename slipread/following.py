"""Following a flow run from a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.progress import Progress

from flows.caller import Caller
from flows.runtime import Prefect
from slipread.terminal import say


class Terminal(Caller):
    """It shows a progress bar. The command prints the outcome."""

    def __init__(self, bars: Progress, doing: str) -> None:
        super().__init__()
        self.bars, self.bar = bars, bars.add_task("Starting", total=None)
        self.doing = doing

    @contextmanager
    def following(self, prefect: Prefect) -> Iterator[None]:
        """Follow the flow that is called within the block. The command reports failed pages."""
        from tasks.reading import PagesFailedError

        prefect.wait()
        self.bars.update(self.bar, description=self.doing)
        with self.listening(), suppress(PagesFailedError):
            yield

    def on_news(self, text: str) -> None:
        pass

    def on_waiting(self, text: str) -> None:
        say(self.bars.console, text)

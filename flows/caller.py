"""Whoever started a flow run in this process, and wants to hear how it goes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from threading import Event

from ocr_core.command import masked
from ocr_core.errors import RefusedError
from ocr_core.reading import Reading
from store.intake.arrivals import Arrival
from store.intake.listing import list_slips
from store.intake.sources import Listing
from store.ledger.rereading import Difference
from store.workspace import Workspace


def log(text: str) -> None:
    print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {masked(text)}", flush=True)


class Caller:
    """This one writes `serve`'s log. It is no parameter of a flow, since Prefect stores those."""

    def __init__(self, stop: Event | None = None) -> None:
        self.stop = stop or Event()  # once it is set, no more batches are begun

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Be the caller of the flows that are called within the block."""
        before = _caller.set(self)
        try:
            yield
        finally:
            _caller.reset(before)

    def listed(self, workspace: Workspace, sources: list[str]) -> Listing:
        return list_slips(workspace, sources)

    def on_news(self, text: str) -> None:
        log(text)

    def on_waiting(self, text: str) -> None:
        log(text)

    def on_listed(self, listing: Listing) -> None:
        for error in listing.errors:
            log(f"refused {error}")

    def on_taken(self, arrivals: list[Arrival]) -> None:
        for arrival in arrivals:
            if isinstance(arrival.outcome, RefusedError):
                log(f"refused {arrival.outcome}")

    def on_backlog(self, pages: int, is_resumed: bool = False) -> None:
        """Hear how many pages are left to read."""

    def on_read(self, readings: list[Reading]) -> None:
        for failed in (reading for reading in readings if reading.traceback):
            log(f"slipread failed on {failed.source}; see the workspace's faults.log")

    def on_copies(self, count: int) -> None:
        """Hear how many documents turned out to be a second copy of a purchase."""

    def on_reread(self, differences: list[Difference]) -> None:
        self.on_read([one.failed for one in differences if one.failed])


_caller: ContextVar[Caller] = ContextVar("caller")


def current_caller() -> Caller:
    return _caller.get(Caller())

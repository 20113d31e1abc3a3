"""What every flow run has: a workspace, the run lock, and a summary in Prefect however it ends."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from uuid import UUID

from filelock import FileLock, Timeout
from prefect import State, get_client
from prefect.artifacts import create_markdown_artifact
from prefect.exceptions import Abort, ObjectNotFound
from prefect.runtime import flow_run
from prefect.states import Cancelled, Completed, Crashed

from flows.caller import Caller, current_caller
from flows.serving import home_of, serving
from store.cases import queue
from store.workspace import Workspace
from tasks.reading import PagesFailedError

PICKUP_LOCK = "pickup"  # held by `serve` while its sources have files that wait
_KILLED = "Its process ended without a word to Prefect. What it had finished is kept."


@dataclass
class Run:
    workspace: Workspace
    caller: Caller
    counts: Counter[str] = field(default_factory=Counter)
    links: dict[str, str] = field(default_factory=dict)  # a path or an address, by its title

    @property
    def summary(self) -> str:
        counts = (f"{count:,} {name}" for name, count in self.counts.items() if count)
        return ", ".join(counts) or "nothing new"

    def should_stop(self) -> bool:
        """Whether to begin no more batches."""
        return self.caller.stop.is_set() or _is_cancelled()


@contextmanager
def whole_run(folder: str, may_be_new: bool = False, after_pickup: bool = False) -> Iterator[Run]:
    """Open a workspace and hold its run lock. Call this within a flow."""
    workspace = Workspace(Path(folder)) if may_be_new else Workspace.existing(Path(folder))
    run = Run(workspace, current_caller())
    run.links["Results"] = workspace.results.address()
    if running := serving(workspace.folder):
        run.links["Review desk"] = running.desk
    with _seen_alive(workspace), _summarised(run):
        if after_pickup:
            with workspace.lock(PICKUP_LOCK):
                pass
        with workspace.exclusively(run.caller.on_waiting):
            yield run
        _end_if_cancelled()
    workspace.ledger.engine.dispose()


def ending(run: Run, faults: int) -> State[Any]:
    """Return the state of a run that read pages, or fail it if slipread failed on any of them."""
    run.caller.on_news(f"{flow_run.flow_name}: {run.summary}")
    if faults:
        run.links["Tracebacks"] = str(run.workspace.fault_log)
        raise PagesFailedError(f"Pages on which slipread failed: {faults}. The rest were read.")
    return Completed(message=run.summary)


def _is_cancelled() -> bool:
    """Whether someone cancelled this run in Prefect, which itself ends only a deployment's runs."""
    with get_client(sync_client=True) as client:
        state = client.read_flow_run(UUID(flow_run.id)).state
    return bool(state and (state.is_cancelling() or state.is_cancelled()))


def _end_if_cancelled() -> None:
    if _is_cancelled():
        with get_client(sync_client=True) as client:
            client.set_flow_run_state(UUID(flow_run.id), Cancelled(), force=True)
        raise Abort  # any other error would turn the state into Failed


@contextmanager
def _summarised(run: Run) -> Iterator[None]:
    try:
        yield
        with run.workspace.ledger.reading() as ledger:
            waiting = queue.open_count(ledger)
    except BaseException:
        with suppress(Exception):  # it must not hide why the run failed
            _leave_artifact(run, "The run did not end well; its state says why. It came this far.")
        raise
    _leave_artifact(run, f"Open cases in the queue: {waiting:,}.")


def _leave_artifact(run: Run, remark: str) -> None:
    counts = [f"| {name} | {count:,} |" for name, count in run.counts.items()]
    table = ["| | Count |", "|---|--:|", *counts, ""] if counts else []
    links = [f"- {title}: {_link(place)}" for title, place in run.links.items()]
    markdown = "\n".join([remark, "", *table, *links])
    create_markdown_artifact(markdown, key=flow_run.flow_name, description=run.summary)


def _link(place: str) -> str:
    address = place if "://" in place else Path(place).absolute().as_uri()
    text = re.sub(r"[\\`*_\[\]<>&~]", r"\\\g<0>", place.encode(errors="replace").decode())
    return f"[{text}](<{address}>)"


@contextmanager
def _seen_alive(workspace: Workspace) -> Iterator[None]:
    """Hold a lock in this run's name, which the system frees if the process is killed."""
    _mark_killed_runs(workspace)
    path = home_of(workspace.folder) / "running" / str(flow_run.id)
    with FileLock(path):
        yield
        path.unlink(missing_ok=True)  # after a failure it stays: Prefect may not have heard of that


def _mark_killed_runs(workspace: Workspace) -> None:
    """Mark as crashed the runs whose process is gone, which Prefect would show running for ever."""
    for path in (home_of(workspace.folder) / "running").glob("*-*"):
        with suppress(Timeout), FileLock(path, timeout=0), get_client(sync_client=True) as client:
            with suppress(ObjectNotFound, ValueError):
                state = client.read_flow_run(run_id := UUID(path.name)).state
                if state and not state.is_final():
                    client.set_flow_run_state(run_id, Crashed(message=_KILLED), force=True)
            path.unlink(missing_ok=True)

"""Where `slipread serve` listens, for the commands and runs that go on beside it."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from filelock import FileLock, Timeout

_NOTICE, _LOCK = "serving.json", "serving.lock"
_PATIENCE_SECONDS = 2  # a command holds the lock for a moment, to see whether it is free


@dataclass(frozen=True)
class Serving:
    desk: str
    api: str | None  # of its own Prefect server


def home_of(workspace: Path) -> Path:
    return workspace / ".prefect"


@contextmanager
def announced(workspace: Path, serving: Serving) -> Iterator[None]:
    """Leave a notice for the length of the block, unless another `serve` has left one."""
    home = home_of(workspace)
    with ExitStack() as stack:
        with suppress(Timeout):
            stack.enter_context(FileLock(home / _LOCK, timeout=_PATIENCE_SECONDS))
            (home / _NOTICE).write_text(json.dumps(asdict(serving)))
            stack.callback((home / _NOTICE).unlink, missing_ok=True)
        yield


def serving(workspace: Path) -> Serving | None:
    """Return the notice of a `serve` that still runs. A dead one's port may be another's now."""
    home = home_of(workspace)
    with suppress(FileNotFoundError, ValueError):
        notice = Serving(**json.loads((home / _NOTICE).read_text()))
        try:
            with FileLock(home / _LOCK, timeout=0):
                return None
        except Timeout:
            return notice
    return None

"""A workspace: the folder with the settings, the ledger, the originals and the results."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import Engine

from ocr_core.errors import UsageError
from schemas.settings import load_settings
from store.ledger import open_ledger

LEDGER = "ledger.sqlite"


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.results = self.folder / "results"
        self.reports = self.folder / "reports"
        self.templates = self.folder / "templates"
        self.originals = self.folder / "originals"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"the workspace cannot be made ({error.strerror})"
            raise UsageError(str(folder), cause, "Name another folder with --workspace.") from error
        self.settings_file = self.folder / "slipread.toml"
        self.settings = load_settings(self.settings_file)

    @classmethod
    def existing(cls, folder: Path) -> "Workspace":
        if not any((folder / name).exists() for name in (LEDGER, "slipread.toml")):
            remedy = "Run `slipread ingest` first, or name another with --workspace."
            raise UsageError(str(folder), "there is no workspace here", remedy)
        return cls(folder)

    @cached_property
    def ledger(self) -> Engine:
        return open_ledger(self.folder / LEDGER)

    @staticmethod
    def own_folders(folder: Path) -> list[Path]:
        """What a source that contains the workspace must not pick up."""
        return [folder / name for name in ("originals", "results", "reports", "templates")]

    def original(self, sha256: str) -> Path:
        return self.originals / sha256[:2] / sha256

    @contextmanager
    def exclusively(self, warn: Callable[[str], object]) -> Iterator[None]:
        """One writer at a time; a second waits its turn."""
        lock = FileLock(self.folder / ".lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            warn("Waiting for another run on this workspace to end.")
            lock.acquire()
        try:
            yield
        finally:
            lock.release()


def write_atomically(path: Path, content: bytes) -> None:
    """A reader sees the old file or the new one, and a power cut leaves one of them."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.stem}.partial")
    with partial.open("wb") as file:
        file.write(content)
        os.fsync(file.fileno())
    partial.replace(path)

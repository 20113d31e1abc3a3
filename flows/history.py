"""Prefect is slow to make its database, so an empty one is kept for the next workspace.

`python -m flows.history` makes it ahead of the first, as part of an installation.
"""

import asyncio
import os
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path


def prepare_history() -> None:
    """Create Prefect's database if there is none. If this fails, the server creates it itself."""
    import prefect
    from prefect.server.database import provide_database_interface

    database = provide_database_interface()
    kind, _, place = database.database_config.connection_url.partition(":///")
    if kind != "sqlite+aiosqlite" or not (own := Path(place)).is_absolute() or own.exists():
        return
    with suppress(OSError, RuntimeError, sqlite3.Error):
        caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        empty = caches / "slipread" / f"prefect-{prefect.__version__}.db"
        with suppress(OSError, sqlite3.Error):
            _copy(empty, own)
        if not own.exists():
            asyncio.run(database.create_db())
            empty.parent.mkdir(parents=True, exist_ok=True)
            empty.unlink(missing_ok=True)
            _copy(own, empty)


def _copy(source: Path, target: Path) -> None:
    """Copy a database atomically, and never over one that another server has made meanwhile."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        with (
            closing(sqlite3.connect(f"{source.as_uri()}?mode=rw", uri=True)) as original,
            closing(sqlite3.connect(whole := Path(folder, target.name))) as copy,
        ):
            original.backup(copy)
        target.hardlink_to(whole)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["PREFECT_HOME"] = home
        prepare_history()

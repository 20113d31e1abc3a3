"""Locks that span a run. The system frees them when their holder dies."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import func, select

from store.ledger.database import Ledger


@contextmanager
def file_lock(path: Path, on_wait: Callable[[], object]) -> Iterator[None]:
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def shared_lock(ledger: Ledger, name: str, on_wait: Callable[[], object]) -> Iterator[None]:
    """Hold a lock in PostgreSQL, where other machines see it."""
    key = zlib.crc32(name.encode())
    with ledger.reading() as connection:
        if not connection.scalar(select(func.pg_try_advisory_xact_lock(key))):
            on_wait()
            connection.execute(select(func.pg_advisory_xact_lock(key)))
        yield

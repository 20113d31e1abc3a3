"""Locks that span a run. The system frees them when their holder dies."""

import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import func, select
from sqlalchemy.exc import OperationalError

from store.ledger.database import Ledger

_POLL_SECONDS = 0.2
# Servers before PostgreSQL 14 have no such timeout.
_STAY_WHILE_IDLE = (
    "SELECT set_config(name, '0', false) FROM pg_settings WHERE name = 'idle_session_timeout'"
)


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
    """Hold a lock in PostgreSQL, where other machines see it.

    It belongs to a session: an open transaction, or a statement that waits, would hold back vacuum.
    """
    key = zlib.crc32(name.encode())
    take = select(func.pg_try_advisory_lock(key))
    with ledger.session() as session:
        session.exec_driver_sql(_STAY_WHILE_IDLE)
        if not session.scalar(take):
            on_wait()
            while not session.scalar(take):
                time.sleep(_POLL_SECONDS)
        try:
            yield
        finally:
            with suppress(OperationalError):  # a connection that was lost holds no lock
                session.execute(select(func.pg_advisory_unlock(key)))

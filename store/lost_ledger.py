"""Tell a ledger that was emptied or lost from a new one, before its results are overwritten."""

from contextlib import suppress
from pathlib import Path

from sqlalchemy import exists, or_, select

from ocr_core.errors import UsageError
from store.intake.tables import forgotten_files
from store.ledger.database import Ledger
from store.ledger.tables import conclusions, documents, stale_parts
from store.storage import Storage

# A ledger that has ever given results has rows in one of these.
_WAS_USED = select(
    or_(*(exists().select_from(t) for t in (documents, conclusions, stale_parts, forgotten_files)))
)
_DATA_SETS = ("documents", "reconciliation")


def opened_unless_lost(place: Path | str, results: Storage, originals: Storage) -> Ledger:
    # Before SQLite opens it, which would discard the write-ahead log of an empty file.
    if isinstance(place, Path) and not (place.exists() and place.stat().st_size):
        if _has_rows(results):
            raise _lost(str(place), results)
        if place.exists() and originals.names(""):
            raise _lost(str(place), originals)
    ledger = Ledger(place)
    # It is asked twice, since another process may be writing its first results just now.
    if not _was_used(ledger) and _has_rows(results) and not _was_used(ledger):
        ledger.engine.dispose()
        raise _lost(ledger.name, results)
    return ledger


def _was_used(ledger: Ledger) -> bool:
    with ledger.reading() as connection:
        return bool(connection.scalar(_WAS_USED))


def _has_rows(results: Storage) -> bool:
    for data_set in _DATA_SETS:
        for name in sorted(n for n in results.names(data_set) if n.endswith(".parquet")):
            import pyarrow as pa  # slow to import
            import pyarrow.parquet as pq

            with results.local(f"{data_set}/{name}") as path, suppress(pa.ArrowException, OSError):
                if pq.read_metadata(path).num_rows:
                    return True
    return False


def _lost(name: str, evidence: Storage) -> UsageError:
    cause = f"the ledger is empty or gone, but {evidence.address()} shows that it had documents"
    remedy = (
        "Restore it from a backup. To begin anew instead, move the results elsewhere and delete "
        "any empty ledger.sqlite."
    )
    return UsageError(name, cause, remedy)

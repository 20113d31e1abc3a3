"""The versions of drivers' entries in the ledger, and which of them stand.

A later file corrects an earlier one's entries of the same id. A file that is saved again corrects
only the rows that changed in it, and withdraws those that are gone.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, Select, delete, exists, func, insert, select, update

from schemas.entries import Entry, EntryTable
from store.ledger.database import chunks, now
from store.ledger.tables import entries, entry_files
from store.reconciliation.keys import id_key, mark_changed

_STANDING = select(entries).filter_by(withdrawn_at=None)


@dataclass(frozen=True)
class KeptFile:
    number: int
    is_new: bool
    withdrawn: int = 0


def latest_file(ledger: Connection, **which: str) -> Row[Any] | None:
    query = select(entry_files).filter_by(**which).order_by(entry_files.c.number.desc())
    return ledger.execute(query.limit(1)).first()


def keep_entries(
    ledger: Connection,
    source: str,
    content: bytes,
    table: EntryTable,
    stamp: str = "",
    withdraws: bool = False,
) -> KeptFile:
    """Store a file's entries. A known file keeps its place, so that it cannot undo a correction."""
    sha256 = hashlib.sha256(content).hexdigest()
    known = latest_file(ledger, source=source) or latest_file(ledger, sha256=sha256)
    values = {"count": len(table.entries), "stamp": "" if table.bad_rows else stamp}
    before = _by_key(ledger.execute(select(entries).filter_by(file=known.number)) if known else ())
    if known and known.sha256 == sha256:
        # A run that lacks the locale must not lose what one with it has read.
        if not table.bad_rows or len(table.entries) >= known._mapping["count"]:
            ledger.execute(update(entry_files).filter_by(number=known.number).values(values))
            _store_again(ledger, known.number, table, before)
        return KeptFile(known.number, is_new=False)
    listed = {id_key(entry.ticket_id) for entry in table.entries} | set(map(id_key, table.bad_ids))
    first = _first_version(ledger, known, listed) if known else None
    added = insert(entry_files).values(source=source, sha256=sha256, taken_at=now(), **values)
    added = added.values(first_version=first).returning(entry_files.c.number)
    number = ledger.execute(added).scalar_one()
    rows = _by_key_stored(number, table)
    for key, alike in rows.items():
        if _quantities(row._mapping for row in before.get(key, ())) == _quantities(alike):
            for row in alike:
                row["unchanged_since"] = _rank(before[key][0])
    _insert(ledger, rows)
    if first is None or not (withdraws and table.lists_all):
        return KeptFile(number, is_new=True)
    return KeptFile(number, is_new=True, withdrawn=_withdraw(ledger, source, first, listed))


def _first_version(ledger: Connection, previous: Row[Any], listed: set[str]) -> int | None:
    """Return the first version of a file that was saved again, or None if its name is reused.

    A file that has only other deliveries is the next day's export, and withdraws nothing. So is
    an empty one, under a name that has been reused before.
    """
    first = int(previous.first_version or previous.number)
    if listed:
        return first if listed & _keys_since(ledger, previous.source, first) else None
    uses = _versions(previous.source).filter_by(first_version=None).limit(2)
    return first if len(ledger.execute(uses).all()) == 1 else None


def _versions(source: str) -> Select[Any]:
    return select(entry_files.c.number).filter_by(source=source)


def _keys_since(ledger: Connection, source: str, first: int) -> set[str]:
    """Return the keys of the rows that stand in a file's versions from `first` on."""
    since = entries.c.file.in_(_versions(source).where(entry_files.c.number >= first))
    return set(ledger.scalars(_STANDING.with_only_columns(entries.c.key).where(since)))


def _by_key(rows: Iterable[Row[Any]]) -> dict[str, list[Row[Any]]]:
    found = defaultdict(list)
    for row in rows:
        found[row.key].append(row)
    return dict(found)


def _by_key_stored(file: int, table: EntryTable) -> dict[str, list[dict[str, Any]]]:
    found = defaultdict(list)
    for position, entry in enumerate(table.entries, 1):
        key = id_key(entry.ticket_id)
        found[key].append(
            asdict(entry)
            | {"file": file, "position": position, "key": key}
            | {"volume": f"{entry.volume:f}", "date": entry.date and entry.date.isoformat()}
            | {"unchanged_since": None, "withdrawn_at": None}
        )
    return found


def _quantities(rows: Iterable[Any]) -> list[tuple[Decimal, str]]:
    return sorted((Decimal(row["volume"]), row["unit"] or "") for row in rows)


def _rank(row: Row[Any]) -> int:
    return int(row.unchanged_since or row.file)


def _insert(ledger: Connection, rows: dict[str, list[dict[str, Any]]]) -> None:
    mark_changed(ledger, rows)
    if rows:
        ledger.execute(insert(entries), [row for alike in rows.values() for row in alike])


def _store_again(
    ledger: Connection, file: int, table: EntryTable, before: dict[str, list[Row[Any]]]
) -> None:
    """Replace the rows of a file that was read again, keeping each one's place and withdrawal."""
    rows = _by_key_stored(file, table)
    for key in rows.keys() & before.keys():
        for row in rows[key]:
            row |= {
                name: getattr(before[key][0], name) for name in ("unchanged_since", "withdrawn_at")
            }
    ledger.execute(delete(entries).filter_by(file=file))
    mark_changed(ledger, before)
    _insert(ledger, rows)


def _withdraw(ledger: Connection, source: str, first: int, listed: set[str]) -> int:
    """Withdraw what a file's versions since `first` had and the latest lacks, and count it."""
    gone, versions = _keys_since(ledger, source, first) - listed, _versions(source)
    for chunk in chunks(gone):
        rows = update(entries).where(entries.c.key.in_(chunk), entries.c.file.in_(versions))
        ledger.execute(rows.filter_by(withdrawn_at=None).values(withdrawn_at=now()))
    mark_changed(ledger, gone)
    return len(gone)


def corrected_since(ledger: Connection, file: int) -> int:
    """Count a file's entries that another file has given another volume since."""
    later = entries.alias()
    is_later = func.coalesce(later.c.unchanged_since, later.c.file) > func.coalesce(
        entries.c.unchanged_since, entries.c.file
    )
    corrected = exists().where(
        later.c.key == entries.c.key,
        is_later,
        later.c.volume != entries.c.volume,
        later.c.withdrawn_at.is_(None),
    )
    counted = select(func.count()).where(entries.c.file == file, corrected)
    return ledger.execute(counted).scalar_one()


def current_entries(ledger: Connection, keys: Iterable[str]) -> list[Entry]:
    """Return the entries that stand. A correction keeps the columns that it does not have."""
    found = []
    for chunk in chunks(sorted(keys)):
        query = _STANDING.where(entries.c.key.in_(chunk))
        query = query.order_by(entries.c.key, entries.c.file, entries.c.position)
        for rows in _by_key(ledger.execute(query)).values():
            last = max(rows, key=lambda row: (_rank(row), row.file))
            others = [row for row in rows if row.file != last.file]
            found += [_entry(row, others) for row in rows if row.file == last.file]
    return found


def _entry(row: Row[Any], others: list[Row[Any]]) -> Entry:
    columns: dict[str, str] = {}
    for version in sorted((*others, row), key=lambda version: version.file):
        columns |= version.other_columns or {}
    day = date.fromisoformat(row.date) if row.date else None
    return Entry(row.ticket_id, Decimal(row.volume), row.unit, day, row.driver, row.truck, columns)

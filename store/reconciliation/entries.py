"""Drivers' entries in the ledger. A later file corrects an earlier one's entries of the same id."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, delete, exists, func, insert, select, update

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.entries import Entry, EntryTable, read_entries
from store.intake.sources import SourceFile
from store.ledger.database import now
from store.ledger.tables import entries, entry_files
from store.reconciliation.keys import chunks, id_key, mark_changed
from store.workspace import Workspace


@dataclass
class EntryIntake:
    new: int = 0
    known: int = 0
    corrected_since: int = 0  # of a file that was named alone
    refusals: list[RefusedError] = field(default_factory=list)


def take_in_entries(workspace: Workspace, files: list[SourceFile], locale: Locale) -> EntryIntake:
    intake = EntryIntake()
    for file in sorted(files, key=lambda file: (file.modified, file.name)):
        try:
            number = _take_in(workspace, file, locale, intake)
        except RefusedError as error:
            intake.refusals.append(error)
            continue
        if len(files) == 1:
            with workspace.ledger.reading() as ledger:
                intake.corrected_since = _corrected_since(ledger, number)
    return intake


def _take_in(workspace: Workspace, file: SourceFile, locale: Locale, intake: EntryIntake) -> int:
    aliases = workspace.settings.entry_columns
    # Another locale or mapping may read the same file otherwise.
    stamp = (
        f"{file.fingerprint}/{hashlib.sha256(repr((locale, aliases)).encode()).hexdigest()[:12]}"
    )
    with workspace.ledger.reading() as ledger:
        known = _latest(ledger, entry_files.c.source == file.name)
    if known and known.stamp == stamp:
        intake.known += known._mapping["count"]
        return int(known.number)
    content = file.read()
    table = read_entries(content, file.name, aliases, locale)
    intake.refusals += table.bad_rows
    with workspace.ledger.writing() as ledger:
        number, is_new = keep_entries(ledger, file.name, content, table, stamp)
    intake.new += len(table.entries) * is_new
    intake.known += len(table.entries) * (not is_new)
    return number


def _latest(ledger: Connection, which: Any) -> Row[Any] | None:
    query = select(entry_files).where(which).order_by(entry_files.c.number.desc())
    return ledger.execute(query.limit(1)).first()


def keep_entries(
    ledger: Connection, source: str, content: bytes, table: EntryTable, stamp: str = ""
) -> tuple[int, bool]:
    """Store a file's entries. A known file keeps its place, so that it cannot undo a correction."""
    sha256 = hashlib.sha256(content).hexdigest()
    known = _latest(ledger, entry_files.c.source == source)
    known = known or _latest(ledger, entry_files.c.sha256 == sha256)
    values = {"count": len(table.entries), "stamp": "" if table.bad_rows else stamp}
    if known and known.sha256 == sha256:
        number, is_new = int(known.number), False
        # A run that lacks the locale must not lose what one with it has read.
        if len(table.entries) < known._mapping["count"]:
            return number, False
        ledger.execute(update(entry_files).where(entry_files.c.number == number).values(values))
    else:
        added = insert(entry_files).values(source=source, sha256=sha256, taken_at=now(), **values)
        number, is_new = ledger.execute(added.returning(entry_files.c.number)).scalar_one(), True
    rows = [
        asdict(entry)
        | {"file": number, "position": position, "key": id_key(entry.ticket_id)}
        | {"volume": f"{entry.volume:f}", "date": entry.date and entry.date.isoformat()}
        for position, entry in enumerate(table.entries, 1)
    ]
    replaced = delete(entries).where(entries.c.file == number).returning(entries.c.key)
    mark_changed(ledger, [*ledger.scalars(replaced), *(id_key(e.ticket_id) for e in table.entries)])
    if rows:
        ledger.execute(insert(entries), rows)
    return number, is_new


def _corrected_since(ledger: Connection, file: int) -> int:
    later = entries.alias()
    corrected = exists().where(
        later.c.key == entries.c.key, later.c.file > file, later.c.volume != entries.c.volume
    )
    return ledger.execute(
        select(func.count()).where(entries.c.file == file, corrected)
    ).scalar_one()


def current_entries(ledger: Connection, keys: Iterable[str]) -> list[Entry]:
    versions: dict[str, dict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for chunk in chunks(sorted(keys)):
        query = select(entries).where(entries.c.key.in_(chunk))
        for row in ledger.execute(
            query.order_by(entries.c.key, entries.c.file, entries.c.position)
        ):
            day = date.fromisoformat(row.date) if row.date else None
            entry = Entry(row.ticket_id, Decimal(row.volume), row.unit, day, row.driver, row.truck)
            versions[row.key][row.file].append(entry)
    return [entry for found in versions.values() for entry in found[max(found)]]

"""Drivers' entries in the ledger. A later file corrects an earlier one's entries of the same id."""

import hashlib
from collections import defaultdict
from dataclasses import asdict, dataclass, field
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection, delete, insert, select

from ocr_core.errors import RefusedError
from ocr_core.locale import Locale
from schemas.entries import Entry, read_entries
from store.ledger import now
from store.sources import SourceFile
from store.tables import entries, entry_files
from store.workspace import Workspace


@dataclass
class EntryIntake:
    count: int = 0
    corrected_since: int = 0  # entries that a file not named in this run has replaced
    refusals: list[RefusedError] = field(default_factory=list)


def id_key(ticket_id: str) -> str:
    """What is left of an id after a spreadsheet or a typist has had it."""
    return "".join(ticket_id.casefold().split()).lstrip("0")


def take_in_entries(workspace: Workspace, files: list[SourceFile], locale: Locale) -> EntryIntake:
    """Known files are read again, since a locale or a mapping may now let more rows through."""
    intake, numbers = EntryIntake(), set()
    for file in sorted(files, key=lambda file: (file.modified, file.name)):
        try:
            content = file.read()
            table = read_entries(content, file.name, workspace.settings.entry_columns, locale)
        except RefusedError as error:
            intake.refusals.append(error)
            continue
        intake.count += len(table.entries)
        intake.refusals += table.bad_rows
        with workspace.ledger.begin() as ledger:
            number = _file_number(ledger, file.name, hashlib.sha256(content).hexdigest())
            _keep(ledger, number, table.entries)
        numbers.add(number)
    with workspace.ledger.begin() as ledger:
        for versions in _versions(ledger).values():
            latest = versions[max(versions)]
            own = max(versions.keys() & numbers, default=None)
            intake.corrected_since += own is not None and versions[own] != latest
    return intake


def _file_number(ledger: Connection, source: str, sha256: str) -> int:
    """A file that was taken in before keeps its place, so that it cannot undo a correction."""
    newest = select(entry_files).order_by(entry_files.c.number.desc())
    known = (
        ledger.execute(newest.where(entry_files.c.source == source)).first()
        or ledger.execute(newest.where(entry_files.c.sha256 == sha256)).first()
    )
    if known and known.sha256 == sha256:
        return int(known.number)
    added = insert(entry_files).values(source=source, sha256=sha256, taken_at=now())
    return int(ledger.execute(added.returning(entry_files.c.number)).scalar_one())


def _keep(ledger: Connection, file: int, found: list[Entry]) -> None:
    rows = [
        asdict(entry)
        | {"file": file, "row": row, "volume": f"{entry.volume:f}"}
        | {"date": entry.date and entry.date.isoformat()}
        for row, entry in enumerate(found, 1)
    ]
    # Only as many as are known: a run that lacks the locale must not lose what one with it read.
    known = ledger.execute(select(entries.c.row).where(entries.c.file == file)).all()
    if rows and len(rows) >= len(known):
        ledger.execute(delete(entries).where(entries.c.file == file))
        ledger.execute(insert(entries), rows)


def _versions(ledger: Connection) -> dict[str, dict[int, list[Entry]]]:
    versions: dict[str, dict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for row in ledger.execute(select(entries).order_by(entries.c.file, entries.c.row)):
        day = date.fromisoformat(row.date) if row.date else None
        entry = Entry(row.ticket_id, Decimal(row.volume), row.unit, day, row.driver, row.truck)
        versions[id_key(row.ticket_id)][row.file].append(entry)
    return versions


def current_entries(ledger: Connection) -> list[Entry]:
    return [entry for found in _versions(ledger).values() for entry in found[max(found)]]

"""What ties scans and entries together, and which of those ties have changed."""

from collections.abc import Collection, Iterable
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, exists, insert, select

from ocr_core.reading import Kind, Reading, Status
from ocr_core.values.codes import possible_ids
from store.cases.queue import CaseReason
from store.ledger.database import chunks, upsert
from store.ledger.tables import entries, files, scan_keys, sightings, unreconciled

_NAMED_UP_TO = 4  # pages; a longer file is a stack, and its name is no ticket's
_TOTALISERS = ("totaliser_before", "totaliser_after")
_ALIKE = (
    ("ticket_number", "volume"),
    ("ticket_number", "date", "time"),
    ("date", "time", "volume"),
)
_UNFILE = delete(scan_keys).filter_by(document_id=bindparam("id")).returning(scan_keys.c.key)
_PAGES = select(files.c.pages).filter_by(sha256=bindparam("hash"))
_SOURCES = select(sightings.c.source).filter_by(sha256=bindparam("hash"))


def id_key(ticket_id: str) -> str:
    """Normalise an id to what is left after a spreadsheet or a typist has had it."""
    return "id:" + "".join(ticket_id.casefold().split()).lstrip("0")


def own_key(document_id: str) -> str:
    return f"scan:{document_id}"


def comparable(name: str, value: str) -> str:
    """Return a field's value in the form in which two scans of it are equal."""
    if name in _TOTALISERS or name == "volume":
        return f"{Decimal(value).normalize():f}"
    return id_key(value).removeprefix(id_key(""))


def print_keys(reading: Reading) -> dict[str, bool]:
    """Return the keys that another scan of this ticket would share, and whether each is proof.

    A meter passes each figure once in its life, so its totalisers identify a delivery.
    """
    values = {name: field.value for name, field in reading.fields.items() if name != "volume"}
    if reading.proved_volume is not None:
        values["volume"] = str(reading.proved_volume)
    before, after = (Decimal(values.get(name, 0)) for name in _TOTALISERS)
    return {
        "print:" + "/".join(f"{n}={comparable(n, values[n])}" for n in names): names is _TOTALISERS
        for names in (*_ALIKE, *([_TOTALISERS] if 0 < before < after else []))
        if values.keys() >= set(names)
    }


def is_rejected(reading: Reading) -> bool:
    return any(reason.code == CaseReason.REJECTED for reason in reading.reasons)


def mark_changed(ledger: Connection, keys: Iterable[str], awaits_entry: bool = False) -> None:
    upsert(ledger, unreconciled, [{"key": key, "awaits_entry": awaits_entry} for key in set(keys)])


def may_be_ticket(row: Row[Any], reading: Reading) -> bool:
    """Whether a document takes part in reconciliation: it is a ticket, or could not be read."""
    if row.is_retired:
        return False
    if reading.status is Status.SKIPPED:  # a rejected ticket still has its place on the meter
        return reading.kind is Kind.TICKET and is_rejected(reading)
    return reading.kind is Kind.TICKET or reading.status is not Status.ACCEPTED


def file_names(ledger: Connection, row: Row[Any]) -> tuple[str, ...]:
    """Return the names that a file has had, without suffix. A refused file has only its own."""
    this = {"hash": row.sha256}
    if (ledger.scalar(_PAGES, this) or 0) > _NAMED_UP_TO:
        return ()
    sources = (row.source, *(sorted(ledger.scalars(_SOURCES, this)) if row.page else ()))
    return tuple(dict.fromkeys(PurePath(source).stem for source in sources))


def file_under_keys(ledger: Connection, row: Row[Any], reading: Reading) -> None:
    changed = set(ledger.scalars(_UNFILE, {"id": row.document_id}))
    if may_be_ticket(row, reading):
        values = {name: field.value for name, field in reading.fields.items()}
        names = file_names(ledger, row)
        loose = (*names, values.get("ticket_number"), *possible_ids(values.get("ticket_id", "")))
        keys = {id_key(name): False for name in loose if name} | {own_key(row.document_id): True}
        if "ticket_id" in values:
            keys[id_key(values["ticket_id"])] = True
        if reading.kind is Kind.TICKET:
            keys |= dict.fromkeys(print_keys(reading), True)
        if row.page and names:  # a file's name pairs its page only if that is its one ticket
            keys[f"file:{row.sha256}"] = True
        rows = [{"key": k, "document_id": row.document_id, "binds": b} for k, b in keys.items()]
        ledger.execute(insert(scan_keys), rows)
        changed |= keys.keys()
    mark_changed(ledger, changed)


def tied_to(ledger: Connection, start: Collection[str]) -> tuple[set[str], set[str]]:
    """Return all keys and documents that these keys reach. Nothing else has a bearing on them."""
    ties = scan_keys.c.binds | exists().where(entries.c.key == scan_keys.c.key)

    def across(known: Any, values: Iterable[str], wanted: Any) -> set[str]:
        queries = (select(wanted).where(known.in_(chunk), ties) for chunk in chunks(values))
        return {value for query in queries for value in ledger.scalars(query)}

    keys, new_keys, document_ids = set(start), set(start), set[str]()
    while new_keys:
        new = across(scan_keys.c.key, new_keys, scan_keys.c.document_id) - document_ids
        new_keys = across(scan_keys.c.document_id, new, scan_keys.c.key) - keys
        document_ids |= new
        keys |= new_keys
    return keys, document_ids

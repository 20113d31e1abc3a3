"""Which files were seen under which names, and which must never be taken in again."""

import hashlib
from collections.abc import Collection, Iterable

from sqlalchemy import Connection, bindparam, delete, select

from ocr_core.load.files import suffix_of
from store.intake.tables import file_options, file_tags, forgotten_files, members, passed_over
from store.ledger.database import chunks, now, upsert
from store.ledger.tables import sightings

_LATER_FORMATS = {".zip", ".eml", ".msg", ".avif"}
_EMPTY = hashlib.sha256().hexdigest()
_SIGHTED = select(sightings).where(sightings.c.source.in_(bindparam("names")))
_FORGOTTEN = select(forgotten_files.c.sha256).where(
    forgotten_files.c.sha256.in_(bindparam("hashes"))
)


def _masked(name: str) -> str:
    """Return what stands for a forgotten file's name, which may itself tell of a person."""
    return f"forgotten:{hashlib.sha256(name.encode()).hexdigest()}"


def stamp_of(name: str, fingerprint: str) -> str:
    """Return a file's stamp. A format that an earlier release refused gets another look."""
    return f"{fingerprint}/2" if suffix_of(name) in _LATER_FORMATS else fingerprint


def sighted(ledger: Connection, names: Collection[str]) -> dict[tuple[str, str], str]:
    """Return the hash for each name and stamp that was seen. A forgotten file's is empty."""
    asked = {name: name for name in names} | {_masked(name): name for name in names}
    rows = ledger.execute(_SIGHTED, {"names": list(asked)})
    return {(asked[row.source], row.stamp): row.sha256 for row in rows}


def note(ledger: Connection, fingerprints: dict[tuple[str, str], str]) -> None:
    """Record a stamp for each name and hash, so that an unchanged file is not fetched again."""
    gone = forgotten_among(ledger, (sha256 for _, sha256 in fingerprints))
    keys = {
        (_masked(name), "") if sha256 in gone else (name, sha256): stamp_of(name, fingerprint)
        for (name, sha256), fingerprint in fingerprints.items()
    }
    rows = [{"source": key[0], "sha256": key[1], "stamp": stamp} for key, stamp in keys.items()]
    upsert(ledger, sightings, rows)


def forgotten_among(ledger: Connection, hashes: Iterable[str]) -> set[str]:
    return {one for some in chunks(hashes) for one in ledger.scalars(_FORGOTTEN, {"hashes": some})}


def forget_files(ledger: Connection, hashes: Iterable[str]) -> None:
    """Erase the files' names, tags and mail headers, and keep them from being taken in again.

    A container's name, and the names of what else it held, go with its last member.
    """
    for some in chunks(set(hashes)):
        holding = select(members.c.container_sha256, members.c.container).distinct()
        containers = ledger.execute(holding.where(members.c.sha256.in_(some))).all()
        for table in (file_tags, file_options, members):
            ledger.execute(delete(table).where(table.c.sha256.in_(some)))
        _mask(ledger, some)
        for sha256, name in containers:
            if not ledger.execute(holding.filter_by(container_sha256=sha256).limit(1)).first():
                ledger.execute(delete(passed_over).filter_by(container=name))
                _mask(ledger, [sha256])


def _mask(ledger: Connection, hashes: list[str]) -> None:
    seen = ledger.execute(
        delete(sightings).where(sightings.c.sha256.in_(hashes)).returning(sightings)
    )
    stamps = {_masked(row.source): row.stamp for row in seen}
    masked = [{"source": name, "sha256": "", "stamp": stamp} for name, stamp in stamps.items()]
    upsert(ledger, sightings, masked)
    # All empty files have one hash, and the next failed scan must still be reported.
    rows = [{"sha256": sha256, "at": now()} for sha256 in hashes if sha256 != _EMPTY]
    upsert(ledger, forgotten_files, rows)

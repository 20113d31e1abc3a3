"""Keeping an erased page out when its file comes again with other bytes, as a growing PDF does."""

import hashlib
import json
from typing import Any

from sqlalchemy import Connection, insert, select

from store.forgetting.tables import doomed_files, erasures
from store.intake.tables import forgotten_files
from store.ledger.database import now, upsert
from store.ledger.tables import documents, files, readings

_ANY = select(erasures.c.number).limit(1)


def as_scanned(content: dict[str, Any]) -> object:
    """Return what is equal only in the same scan: each line as first read, and its very pixels."""
    lines = [(line.get("raw", line["text"]), line["box"]) for line in content["lines"]]
    return json.loads(json.dumps(lines))


def _hash(content: dict[str, Any]) -> str:
    same = (content["source"], content["page"], as_scanned(content))
    return hashlib.sha256(json.dumps(same).encode()).hexdigest()


def note_pages(ledger: Connection, ids: list[str]) -> None:
    """Keep a hash of each page that is about to be erased, beside those of erased files."""
    read = ledger.scalars(select(readings.c.content).where(readings.c.document_id.in_(ids)))
    hashes = {_hash(content) for content in read if content["lines"]}
    upsert(ledger, forgotten_files, [{"sha256": one, "at": now()} for one in hashes])


def was_erased(ledger: Connection, content: dict[str, Any]) -> bool:
    if not ledger.execute(_ANY).first():
        return False
    return bool(ledger.execute(select(forgotten_files).filter_by(sha256=_hash(content))).first())


def drop_if_all_erased(ledger: Connection, sha256: str) -> None:
    """Have a file erased by the next run, if it has brought nothing but erased pages."""
    others = select(documents.c.number).filter_by(sha256=sha256).where(documents.c.source != "")
    is_read = ledger.scalar(select(files.c.is_read).filter_by(sha256=sha256))
    is_doomed = ledger.execute(select(doomed_files).filter_by(sha256=sha256)).first()
    if is_read and not (is_doomed or ledger.execute(others.limit(1)).first()):
        ledger.execute(insert(doomed_files).values(sha256=sha256))
        entry = {"erased_by": "ingest", "chosen_by": "returned", "documents": 0, "files": 1}
        ledger.execute(insert(erasures).values(**entry, started_at=now()))

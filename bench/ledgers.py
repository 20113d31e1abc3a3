"""Large ledgers, filled directly: one real ticket's reading, many times over."""

from datetime import timedelta
from pathlib import Path

from sqlalchemy import insert, select, update

from ocr_core.drawing.canvas import encoded
from store.intake import backlog
from store.intake.arrivals import take_in
from store.intake.sources import LocalFile
from store.ledger import tables
from store.ledger.database import now
from store.ledger.recorder import Recorder
from store.workspace import Workspace
from training.synth.chance import Chance
from training.synth.tickets import Condition, any_ticket

_AT_ONCE = 20_000


def filled(folder: Path, documents: int, open_cases: int) -> Workspace:
    """Each is a delivery that is confirmed and closed, but for the last `open_cases`.

    The copies share one row of `readings`, which is only ever fetched by its key.
    """
    workspace, scan = Workspace(folder), folder.with_suffix(".jpg")
    scan.write_bytes(encoded(any_ticket(Chance("ledger"), Condition(0.3), "emr4").picture, ".jpg"))
    take_in(workspace, LocalFile(scan))
    for batch in backlog.batches(workspace, backlog.unread(workspace, 1), workspace.options(), 1):
        Recorder(workspace).record(batch, batch.read())
    with workspace.ledger.writing() as ledger:
        first = ledger.execute(select(tables.documents)).one()
        ledger.execute(update(tables.files).values(pages=documents))  # a stack of tickets
        old = {"source": "old.csv", "sha256": "", "stamp": "", "count": documents}
        ledger.execute(insert(tables.entry_files).values(**old, taken_at=now()))
        ledger.execute(insert(tables.tallies).values(tally="confirmed", count=documents))
        for start in range(0, documents, _AT_ONCE):
            numbers = range(start, min(documents, start + _AT_ONCE))
            rows = [_rows(n, first, is_open=n >= documents - open_cases) for n in numbers]
            for name in rows[0]:
                ledger.execute(insert(getattr(tables, name)), [row[name] for row in rows])
    return workspace


def _rows(number: int, first, is_open: bool) -> dict[str, dict]:
    own, ticket, long_ago = f"{number:024x}-1", f"H{number}", now() - timedelta(400)
    file = {"sha256": f"{number:064x}", "source": f"old/{number}.jpg"}
    reasons = [{"code": "doubtful_volume", "message": "The volume is doubtful."}]
    about = {"document_id": own, "kind": "ticket", "reasons": reasons}
    return {
        "files": {**file, "pages": 1, "is_read": True, "taken_at": long_ago},
        "sightings": {**file, "stamp": "0"},
        "documents": {**file, **about, "page": 1, "reading": first.reading, "added_at": long_ago}
        | {"status": "review" if is_open else "accepted", "is_retired": False}
        | ({"sha256": first.sha256} if is_open else {}),
        "cases": {**about, "case_id": f"reading:{own}", "topic": "reading", "title": ticket}
        | {"code": "doubtful_volume", "stake": number * 7919 % 40_000, "revision": 1, "basis": ""}
        | {"codes": " doubtful_volume ", "amount": number * 7919 % 40_000}
        | {"opened_at": long_ago, "closed_at": None if is_open else long_ago, "words": ticket},
        "entries": {"file": 1, "position": number, "key": f"id:h{number}", "ticket_id": ticket}
        | {"volume": "100"},
        "scan_keys": {"key": f"id:h{number}", "document_id": own, "binds": True},
        "conclusions": {"case_id": f"reconciliation:entry:{ticket}", "anchor": f"id:h{number}"}
        | {"tally": "confirmed", "litres": 100, "content": {"outcome": "confirmed"}},
        "bills": {"key": f"ticket:{ticket}", "case_id": f"reconciliation:entry:{ticket}"}
        | {"first_billed_after": number, "is_pending": False},
        "events": {"type": "accepted", "at": long_ago, "content": {"document_id": own}},
        "passes": {"document_id": own, "meter": f"meter {number % 100}", "position": number}
        | {"has_serial": True},
    }

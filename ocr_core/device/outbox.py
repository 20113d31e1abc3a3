"""The checks made on a device, kept until they reach the back office.

Each ticket has its latest picture and one record of all that was typed for it.
"""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

from ocr_core import durable
from ocr_core.errors import RefusedError

RECORD_SUFFIX = ".check.json"
_FORMAT = 1
_SUFFIXES = {b"\xff\xd8": ".jpg", b"\x89P": ".png", b"%P": ".pdf", b"II": ".tif", b"MM": ".tif"}
_KEPT_ASIDE = ".earlier"  # hidden, so that the back office does not read a ticket twice


@dataclass(frozen=True)
class Check:
    checked_at: str  # ISO 8601 in UTC, to the microsecond
    entered_volume: Decimal
    answer: str
    message: str
    picture_sha256: str
    reader_version: str
    entered_unit: str | None = None


@dataclass(frozen=True)
class Record:
    ticket_id: str
    checks: tuple[Check, ...]

    @classmethod
    def parsed(cls, content: bytes, name: str) -> "Record":
        try:
            stored = json.loads(content)
            if stored["format"] > _FORMAT:
                raise RefusedError(name, "the record is of a later format", "Upgrade slipread.")
            checks = tuple(
                Check(**one | {"entered_volume": Decimal(one["entered_volume"])})
                for one in stored["checks"]
            )
            datetime.fromisoformat(checks[-1].checked_at)
            if not 0 <= checks[-1].entered_volume < 10**12 or not stored["ticket_id"].strip():
                raise ValueError
            if checks[-1].entered_unit not in (None, "L", "gal"):
                raise ValueError
            return cls(stored["ticket_id"], checks)
        except (ValueError, LookupError, TypeError, ArithmeticError, AttributeError) as error:
            cause = "the device's record is damaged or cut short"
            raise RefusedError(name, cause, "Copy it from the device again.") from error


def _stem(ticket_id: str) -> str:
    """Return a file name for a ticket: its id if possible, which pairs it without a QR code."""
    if re.fullmatch(r"[A-Za-z0-9][\w-]{0,79}", ticket_id, re.ASCII):
        return ticket_id
    return f"ticket-{hashlib.sha256(ticket_id.encode()).hexdigest()[:16]}"


def keep(outbox: Path, ticket_id: str | None, picture: bytes, check: Check) -> None:
    """Store a check and its picture. A failed scan of no known ticket is kept aside."""
    suffix = _SUFFIXES.get(picture[:2], ".picture")
    folder = outbox if ticket_id else outbox / _KEPT_ASIDE
    ticket_id = ticket_id or check.picture_sha256[:16]
    stem = _stem(ticket_id)
    path = folder / f"{stem}{RECORD_SUFFIX}"
    checks = Record.parsed(path.read_bytes(), str(path)).checks if path.exists() else ()
    if checks and check.checked_at <= checks[-1].checked_at:  # the clock was set back
        later = datetime.fromisoformat(checks[-1].checked_at) + timedelta(seconds=1)
        check = replace(check, checked_at=later.isoformat(timespec="microseconds"))
    earlier = {p: p.read_bytes() for p in folder.glob(f"{stem}.*") if p.stem == stem}
    for other, content in earlier.items():
        if content != picture:
            name = hashlib.sha256(content).hexdigest()[:16] + other.suffix
            durable.write(outbox / _KEPT_ASIDE / name, content)
    # The picture goes first, so that no record is ever without one.
    durable.write(current := folder / f"{stem}{suffix}", picture)
    # Without a unit, a record stays one that an earlier back office can open.
    made = [{k: v for k, v in asdict(one).items() if v is not None} for one in (*checks, check)]
    stored = {"format": _FORMAT, "ticket_id": ticket_id, "checks": made}
    durable.write(path, json.dumps(stored, default=str, indent=1).encode())
    for other in earlier.keys() - {current}:
        other.unlink()

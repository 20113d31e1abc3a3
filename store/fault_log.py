"""The tracebacks of pages on which slipread itself failed."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ocr_core.reading import Reading
from store.ledger.database import now


def log_faults(path: Path, readings: Iterable[Reading], version: str) -> None:
    """Append each traceback. A log that cannot be written must not cost the batch its readings."""
    for reading in readings:
        if reading.traceback:
            place = f"{reading.source!r}, page {reading.page}"
            with suppress(OSError), path.open("a", encoding="utf-8", errors="replace") as log:
                log.write(
                    f"{now():%Y-%m-%d %H:%M:%S} UTC  {version}  {place}\n{reading.traceback}\n"
                )

"""`python -m bench.purchases`: CPU time to judge and to match receipts, as a ledger grows.

The receipts are simulated, 300 a day, and one in ten is a copy. Amounts recur, as fuel's do.
"""

import random
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from sqlalchemy import insert

from ocr_core.options import Options
from ocr_core.reading import Field, Kind, Line, Reading, Status
from ocr_core.values.locale import Locale
from store.intake.backlog import Batch, FilePages
from store.intake.sources import LocalFile
from store.ledger.database import now
from store.ledger.recorder import Recorder
from store.ledger.tables import files
from store.matching.intake import take_in_statements
from store.workspace import Workspace

_A_DAY, _A_BATCH, _SAMPLE = 300, 100, 1_000


def receipt(number: int) -> Reading:
    own = number - (number % 10 == 9)
    chance = random.Random(own)
    cents = chance.choice((2000, 5000)) if chance.random() < 0.1 else chance.randrange(100, 15_000)
    values = {
        "merchant": chance.choice(("Harbour Fuel", "Quay Cafe", "Moorland Tyres", "Corner Market")),
        "receipt_number": str(100_000 + own),
        "total": f"{cents / 100:.2f}",
        "date": str(date(2020, 1, 1) + timedelta(own // _A_DAY)),
        "time": f"{chance.randrange(6, 22):02}:{chance.randrange(60):02}",
        "card_last4": str(1000 + own % 50),
    }
    texts = [*values.values(), *(f"Item {chance.randrange(999)} of the shop" for _ in range(14))]
    lines = tuple(Line(text, 1, ((0, 0),) * 4, (1,) * len(text), ()) for text in texts)
    fields = {name: Field(value, 1) for name, value in values.items()}
    return Reading(f"{number}.jpg", 1, Kind.RECEIPT, Status.ACCEPTED, fields=fields, lines=lines)


def record(workspace: Workspace, first: int, end: int) -> None:
    recorder = Recorder(workspace)
    for start in range(first, end, _A_BATCH):
        numbers = range(start, start + _A_BATCH)
        work = [
            FilePages(f"{number:024}".ljust(64, "0"), f"{number}.jpg", (1,)) for number in numbers
        ]
        with workspace.ledger.writing() as ledger:
            same = {"pages": 1, "is_read": False, "taken_at": now()}
            ledger.execute(
                insert(files), [same | {"sha256": w.sha256, "source": w.source} for w in work]
            )
        recorder.record(
            Batch(work, Options(), workspace.originals, 60), list(map(receipt, numbers))
        )


def match(workspace: Workspace, first: int, end: int) -> None:
    names, rows = ("date", "merchant", "total", "card_last4"), ["date,merchant,amount,card"]
    paid = (receipt(number).fields for number in range(first, end) if number % 10 != 9)
    rows += [",".join(fields[name].value for name in names) for fields in paid]
    (path := workspace.folder / "card.csv").write_text("\n".join(rows))
    take_in_statements(workspace, [LocalFile(path)], Locale())


def milliseconds_each(work: Callable[[], None]) -> float:
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start) / _SAMPLE


def main(sizes: list[int]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        workspace, held = Workspace(Path(folder)), 0
        for size in sizes:
            record(workspace, held, size)
            held = size + _SAMPLE
            times = (
                milliseconds_each(partial(step, workspace, size, held)) for step in (record, match)
            )
            print(
                "{:,} receipts: {:.1f} ms to record one, {:.1f} ms to match it".format(size, *times)
            )


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [1_000, 100_000])

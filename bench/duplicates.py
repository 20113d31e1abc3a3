"""What it costs to compare a new receipt with a small ledger's, and with a large one's.

    python -m bench.duplicates [--receipts 500000]

The ledger's purchases are filled in directly, with amounts as common as a shop's.
"""

import argparse
import random
import tempfile
import time
from dataclasses import asdict
from datetime import date, timedelta
from pathlib import Path

from sqlalchemy import insert

from ocr_core.reading import Field, Kind, Line, Reading, Status
from store.ledger import additions
from store.ledger.database import Ledger
from store.purchases.likeness import imprint_of
from store.purchases.receipt import Receipt, amount_key
from store.purchases.record import renew_purchases
from store.purchases.tables import purchases

_AT_ONCE, _FEW, _TIMED = 10_000, 1_000, 300
_FIRST_DAY, _DAYS = date(2019, 1, 1), 2_600


def _values(chance: random.Random) -> dict[str, str]:
    return {
        "total": amount_key(f"{chance.lognormvariate(3, 1):.2f}"),
        "day": str(_FIRST_DAY + timedelta(chance.randrange(_DAYS))),
        "time": f"{chance.randrange(7, 21):02}:{chance.randrange(60):02}",
        "receipt_number": f"{chance.randrange(10_000):04}",
    }


def _receipt(chance: random.Random) -> Reading:
    values, box = _values(chance), ((0, 0), (9, 0), (9, 9), (0, 9))
    values["date"] = values.pop("day")
    texts = (f"{name} {value}" for name, value in values.items())
    lines = tuple(Line(text, 1, box, (1,) * len(text), (0.5,) * len(text)) for text in texts)
    fields = {name: Field(value, 1) for name, value in values.items()}
    return Reading("made-up.jpg", 1, Kind.RECEIPT, Status.ACCEPTED, fields=fields, lines=lines)


def _fill(ledger: Ledger, numbers: range, chance: random.Random) -> None:
    content = _receipt(chance).to_dict()
    receipt = asdict(Receipt.of(content, is_decided=False))
    same = {"imprint": imprint_of(content), "claims": {}, "is_suspect": False, "is_settled": False}
    for start in range(0, len(numbers), _AT_ONCE):
        rows = [
            {"document_id": f"{number:024x}-1", "arrival": number, "receipt": receipt | own}
            | own
            | same
            for number in numbers[start : start + _AT_ONCE]
            for own in [_values(chance)]
        ]
        with ledger.writing() as writing:
            writing.execute(insert(purchases), rows)


def _milliseconds(ledger: Ledger, chance: random.Random) -> float:
    """Return the processor's time for each of some new receipts."""
    made = additions.Provenance("", {})
    with ledger.writing() as writing:
        for _ in range(_TIMED):
            sha256 = f"{chance.getrandbits(256):064x}"
            additions.add_page(writing, sha256, 1, _receipt(chance), made)
        began = time.process_time()
        renew_purchases(writing)
        spent = time.process_time() - began
    return 1000 * spent / _TIMED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--receipts", type=int, default=500_000)
    chance, filled, times = random.Random(0), 0, []
    with tempfile.TemporaryDirectory() as folder:
        ledger = Ledger(Path(folder, "ledger.sqlite"))
        for count in (_FEW, parser.parse_args().receipts):
            _fill(ledger, range(filled, count), chance)
            filled = count
            times.append(min(_milliseconds(ledger, chance) for _ in range(5)))
            print(f"among {count:>9,} receipts: {times[-1]:.2f} ms each", flush=True)
    print(f"that is {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    main()

"""How long the desk's search takes in a large archive of made-up receipts.

    python -m bench.search [--documents 1000000] [--ledger postgresql://.../an_empty_database]

The ledger is filled directly, with the terms that indexing gives such receipts.
"""

import argparse
import random
import tempfile
import time
from datetime import date, timedelta
from functools import cache
from itertools import accumulate
from pathlib import Path
from statistics import median

from sqlalchemy import insert

from ocr_core.reading import Kind, Reading, Status
from store.ledger import additions, tables
from store.ledger.database import Ledger, now
from store.search import finding
from store.search.query import Query
from store.search.tables import search_entries
from store.search.terms import day_facets, facet, terms_of

_AT_ONCE, _REPEATS = 10_000, 5
_FIRST_DAY, _DAYS = date(2019, 1, 1), 2_600
_ON_EVERY_RECEIPT = "Total Subtotal Tax Card Change Thank you Receipt Tel Street EUR"
_SOUGHT = "Café Müller 377,859.00 DT6018661"  # on one receipt, in the middle
_QUERIES = {
    "an amount on one receipt": Query("377.859,00"),
    "a merchant, without accents": Query("cafe muller"),
    "the start of an id": Query("DT60186"),
    "a word on every receipt": Query("total"),
    "that word and a common amount": Query("total 12,50"),
    "that word, among the few rejected": Query("total", status="rejected"),
    "a tag and a quarter": Query(tag="project=7", since=date(2020, 1, 1), until=date(2020, 3, 31)),
    "kind, status and an open span": Query(
        kind="receipt", status="accepted", until=date(2022, 6, 15)
    ),
    "a word on none": Query("zzyzx"),
    "no query": Query(),
}


def _fill(ledger: Ledger, count: int) -> None:
    chance = random.Random(0)
    syllables = [first + second for first in "bdfgklmnprstv" for second in "aeiou"]
    words = ["".join(chance.choices(syllables, k=chance.randint(2, 4))) for _ in range(50_000)]
    zipf = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
    terms = cache(lambda text: " ".join(terms_of(text)))
    term, dated = cache(facet), cache(lambda day: " ".join(day_facets("date", day)))
    blank = Reading("made-up.jpg", 1, Kind.RECEIPT, Status.ACCEPTED).to_dict()
    with ledger.writing() as writing:
        reading = additions.add_reading(writing, "", blank, additions.Provenance("", {}))
    same = {"page": 1, "reading": reading, "status": "accepted", "reasons": [], "is_retired": False}
    for start in range(0, count, _AT_ONCE):
        documents, entries = [], []
        for number in range(start, min(count, start + _AT_ONCE)):
            sha256, day = (
                f"{chance.getrandbits(256):064x}",
                _FIRST_DAY + timedelta(number * _DAYS // count),
            )
            amounts = (f"{chance.lognormvariate(2, 1):.2f}" for _ in range(8))
            texts = [_ON_EVERY_RECEIPT, *chance.choices(words, cum_weights=zipf, k=25), *amounts]
            texts += [_SOUGHT] * (number == count // 2)
            status = "rejected" if number % 20_000 == 0 else "accepted"
            facets = (
                term("kind", "receipt"),
                term("status", status),
                term("tag", "project", number % 40),
            )
            key = f"{sha256[:24]}-1"
            own = (sha256, sha256[:24], facet("id", key), dated(str(day)))
            entries.append({"key": key, "terms": " ".join((*map(terms, texts), *facets, *own))})
            documents.append(
                same | {"document_id": key, "sha256": sha256, "source": f"{number}.jpg"}
            )
        with ledger.writing() as writing:
            writing.execute(insert(tables.documents).values(added_at=now()), documents)
            writing.execute(insert(search_entries), entries)
    if ledger.is_shared:  # as autovacuum soon would
        with ledger.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql("VACUUM ANALYZE")


def _measure(ledger: Ledger) -> None:
    for name, query in _QUERIES.items():
        times = []
        for _ in range(_REPEATS):
            began = time.perf_counter()
            with ledger.reading() as reading:
                found = finding.search(reading, query)
            times.append(1000 * (time.perf_counter() - began))
        most = finding.COUNTED_UP_TO
        count = f"over {most:,}" if found.count > most else f"{found.count:,}"
        print(f"{name:<36}{count:>12} found {median(times):>7.0f} ms", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documents", type=int, default=1_000_000)
    parser.add_argument("--ledger", help="an empty PostgreSQL database; otherwise SQLite")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        ledger = Ledger(arguments.ledger or Path(folder, "ledger.sqlite"))
        _fill(ledger, arguments.documents)
        _measure(ledger)


if __name__ == "__main__":
    main()

"""Answering a query from the full-text index."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, Select, cast, column, func, literal_column, select, table
from sqlalchemy.dialects.postgresql import TSQUERY

from store.ledger.documents import present
from store.ledger.tables import conclusions, documents
from store.search.query import AllOf, Condition, Query, Term
from store.search.tables import search_entries

PAGE_SIZE = 50
COUNTED_UP_TO = 10_000  # counting a million would be most of the work
_WALKED = 3 * COUNTED_UP_TO  # entries

_FTS5 = table("search_fts", column("rowid"))


@dataclass(frozen=True)
class _Syntax:
    term: str
    prefix: str
    all_of: str
    any_of: str

    def spelt(self, condition: Condition) -> str:
        if isinstance(condition, Term):
            return (self.prefix if condition.is_prefix else self.term).format(condition.text)
        between = self.all_of if isinstance(condition, AllOf) else self.any_of
        return f"({between.join(map(self.spelt, condition.parts))})"


_SQLITE, _POSTGRESQL = (
    _Syntax('"{}"', '"{}"*', " AND ", " OR "),
    _Syntax("'{}'", "'{}':*", " & ", " | "),
)


@dataclass(frozen=True)
class Found:
    rows: list[Row[Any]]  # of `present()`, or of a delivery's conclusion
    count: int  # over `COUNTED_UP_TO` if there are more
    next_before: int | None  # gives the next page, if there is one


def _numbers(ledger: Connection, query: Query) -> Select[Any]:
    """Return a query for the numbers of the entries that fit."""
    condition = query.condition()
    if not condition.parts:
        return select(search_entries.c.number)
    if ledger.dialect.name == "sqlite":
        fits = literal_column(_FTS5.name).op("MATCH")(_SQLITE.spelt(condition))
        return select(_FTS5.c.rowid).where(fits)
    asked = cast(_POSTGRESQL.spelt(condition), TSQUERY)
    return select(search_entries.c.number).where(search_entries.c.terms.bool_op("@@")(asked))


def keys_of(ledger: Connection, query: Query) -> Select[Any]:
    """Return a query for the ids of all documents and deliveries that fit."""
    fitting = _numbers(ledger, query).correlate(None)
    return select(search_entries.c.key).where(search_entries.c.number.in_(fitting))


def _latest(ledger: Connection, query: Query, most: int, before: int | None = None) -> list[int]:
    """Return the highest numbers that fit, in falling order."""
    fitting = _numbers(ledger, query)
    number = fitting.selected_columns[0]
    fitting = (fitting.where(number < before) if before else fitting).limit(most)
    if ledger.dialect.name == "sqlite" or not query.condition().parts:
        return list(ledger.scalars(fitting.order_by(number.desc())))
    # GIN gives no order, and PostgreSQL guesses badly whether to use it or to walk the table from
    # its end. So walk a little, which answers common words, and then insist on the index.
    end = before or ledger.scalar(select(func.max(number))) or 0
    found = list(ledger.scalars(fitting.where(number > end - _WALKED).order_by(number.desc())))
    if len(found) == most or end <= _WALKED:
        return found
    ledger.exec_driver_sql("SET LOCAL enable_seqscan = off")
    found = list(ledger.scalars(fitting.order_by((number + 0).desc())))
    ledger.exec_driver_sql("SET LOCAL enable_seqscan TO DEFAULT")
    return found


def search(ledger: Connection, query: Query, before: int | None = None) -> Found:
    """Return a page of what fits, the latest first."""
    counted = _latest(ledger, query, COUNTED_UP_TO + 1)
    numbers = _latest(ledger, query, PAGE_SIZE + 1, before) if before else counted
    shown = select(search_entries.c.key).where(search_entries.c.number.in_(numbers[:PAGE_SIZE]))
    keys = ledger.scalars(shown.order_by(search_entries.c.number.desc())).all()
    papers = ledger.execute(present().where(documents.c.document_id.in_(keys)))
    rows = {row.document_id: row for row in papers}
    deliveries = ledger.execute(select(conclusions).where(conclusions.c.case_id.in_(keys)))
    rows |= {row.case_id: row for row in deliveries}
    next_before = numbers[PAGE_SIZE - 1] if len(numbers) > PAGE_SIZE else None
    return Found([rows[key] for key in keys if key in rows], len(counted), next_before)

"""Which documents and files a request would erase, and what it cannot reach."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time
from fnmatch import fnmatchcase
from typing import Any

from sqlalchemy import Connection, Row, intersect, select

from ocr_core.reading import Status
from ocr_core.reasons import ReasonCode
from store.intake.origins import Tag, tagged
from store.intake.tables import members
from store.ledger.database import chunks
from store.ledger.documents import document
from store.ledger.page_documents import head_of
from store.ledger.tables import documents, files, sightings
from store.purchases.tables import purchases

_NOT_ERASED = select(documents).where(documents.c.source != "")
_COMPANIONS = (ReasonCode.BLANK, ReasonCode.BACK, ReasonCode.CONTINUED)


@dataclass(frozen=True)
class Request:
    """One way of choosing documents."""

    document_ids: tuple[str, ...] = ()
    source: str = ""
    tags: tuple[Tag, ...] = ()
    before: date | None = None
    is_retention: bool = False  # nobody sees its plan

    @property
    def chosen_by(self) -> str:
        ways = {
            "retention": self.is_retention,
            "document": self.document_ids,
            "source": self.source,
        }
        return next((way for way, given in ways.items() if given), "tag" if self.tags else "date")


@dataclass
class Plan:
    documents: list[Row[Any]] = field(default_factory=list)
    files: set[str] = field(default_factory=set)  # by their hashes
    shared: list[str] = field(default_factory=list)  # the files that other documents keep
    copies: list[Row[Any]] = field(default_factory=list)  # of the same purchases, which stay

    @property
    def shown(self) -> list[Row[Any]]:
        """The documents that users know of: not those that others have replaced."""
        return [row for row in self.documents if not row.is_retired]


def plan(ledger: Connection, request: Request) -> Plan:
    whole = _whole_files(ledger, request)
    chosen = {row.document_id: row for row in _where_in(ledger, documents.c.sha256, whole)}
    for row in _chosen(ledger, request):
        chosen |= {one.document_id: one for one in _with_its_pages(ledger, row)}
    # An earlier reading of the page, or the same scan in a file that has grown since.
    places = {(row.source, row.page) for row in chosen.values()}
    for row in _where_in(ledger, documents.c.source, {source for source, _ in places}):
        if row.is_retired and (row.source, row.page) in places:
            chosen[row.document_id] = row
    found, by_file = Plan(files=set(whole)), defaultdict(list)
    for row in _where_in(ledger, documents.c.sha256, {r.sha256 for r in chosen.values()} - {""}):
        by_file[row.sha256].append(row)
    unread = set(ledger.scalars(select(files.c.sha256).filter_by(is_read=False))) - whole
    for sha256, rows in by_file.items():
        others = [row for row in rows if row.document_id not in chosen]
        if sha256 in unread or not all(row.is_retired or _is_companion(row) for row in others):
            found.shared.append(rows[0].source)
        else:
            found.files.add(sha256)
            chosen |= {row.document_id: row for row in others}
    found.documents = sorted(chosen.values(), key=lambda row: row.number)
    found.copies = _where_in(ledger, documents.c.document_id, _other_copies(ledger, chosen))
    return found


def _where_in(ledger: Connection, column: Any, values: Iterable[str]) -> list[Row[Any]]:
    queries = (_NOT_ERASED.where(column.in_(some)) for some in chunks(values))
    return [row for query in queries for row in ledger.execute(query)]


def _is_companion(row: Row[Any]) -> bool:
    """Whether a page is a back, blank, or the rest of another, and so no document of its own."""
    return row.status == Status.SKIPPED and all(r["code"] in _COMPANIONS for r in row.reasons)


def _whole_files(ledger: Connection, request: Request) -> set[str]:
    """Return the files that a source or a tag names, read or not."""
    if request.tags:
        queries = [tagged(*tag) for tag in request.tags]
        return set(ledger.scalars(intersect(*queries) if queries[1:] else queries[0]))
    if not request.source:
        return set()
    names = (select(table.c.source, table.c.sha256) for table in (files, sightings, members))
    named = {
        sha256
        for query in names
        for source, sha256 in ledger.execute(query)
        if _fits(source, request.source)
    }
    # A refused file is chosen by its name alone, since all empty files have one hash.
    pictures = (select(files.c.sha256).where(files.c.sha256.in_(some)) for some in chunks(named))
    return {sha256 for query in pictures for sha256 in ledger.scalars(query)}


def _fits(source: str, pattern: str) -> bool:
    """Whether a pattern names this path or its end, or a folder, archive or mail that holds it."""
    pattern = pattern.rstrip("/") or pattern
    forms = {pattern, os.path.abspath(pattern), f"*/{pattern}"}
    return source in forms or any(
        fnmatchcase(source, form) or fnmatchcase(source, f"{form}/*") for form in forms
    )


def _chosen(ledger: Connection, request: Request) -> list[Row[Any]]:
    if request.source:
        refused = ledger.execute(_NOT_ERASED.where(documents.c.page.is_(None)))
        return [row for row in refused if _fits(row.source, request.source)]
    if not request.before:
        return _where_in(
            ledger, documents.c.document_id, filter(str.isprintable, request.document_ids)
        )
    came_before = documents.c.added_at < datetime.combine(request.before, time())
    is_old = documents.c.date < str(request.before)
    if request.is_retention:  # a date that waits for a planner may be misread by years
        is_old &= (documents.c.status != Status.REVIEW) | came_before
    query = _NOT_ERASED.where(is_old | (documents.c.date.is_(None) & came_before))
    rows = ledger.execute(query.where(~documents.c.is_retired)).all()
    own = [row for row in rows if not _is_companion(row)]
    # A back goes with its front. A file of blank pages has none, and goes by its own age.
    hashes = {row.sha256 for row in rows} - {row.sha256 for row in own}
    beside = _where_in(ledger, documents.c.sha256, hashes)
    fronts = {row.sha256 for row in beside if not (_is_companion(row) or row.is_retired)}
    return own + [row for row in rows if row.sha256 in hashes - fronts]


def _with_its_pages(ledger: Connection, row: Row[Any]) -> list[Row[Any]]:
    head = head_of(ledger, document(ledger, row.document_id))
    if not (pages := head.content.get("pages")):
        return [row]
    return [
        one
        for one in _where_in(ledger, documents.c.sha256, [row.sha256])
        if one.document_id == head.document_id or (one.page in pages[1:] and _is_companion(one))
    ]


def _other_copies(ledger: Connection, ids: Collection[str]) -> set[str]:
    own, head = purchases.c.document_id, purchases.c.duplicate_of

    def across(known: Any, values: Iterable[str], wanted: Any) -> set[str]:
        queries = (
            select(wanted).where(known.in_(some), head.is_not(None)) for some in chunks(values)
        )
        return {value for query in queries for value in ledger.scalars(query)}

    heads = across(own, ids, head)
    return (heads | across(head, heads | set(ids), own)) - set(ids)

"""Reading an archive again. Earlier readings are kept, and a planner's decision stands."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

from sqlalchemy import Connection, Select, delete, insert, literal, select

from ocr_core.documents.joining import as_continued
from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import Reason
from ocr_core.version import reader_version
from store.cases.queue import CaseReason
from store.fault_log import log_faults
from store.intake.backlog import Batch, FilePages, batches
from store.ledger import additions
from store.ledger.dictionary import Dictionary
from store.ledger.documents import Document, change, document, is_erased, present_values
from store.ledger.page_documents import arrangements_of, documents_on, is_continued
from store.ledger.recorder import provenance
from store.ledger.tables import documents, files, readings, rereads
from store.reconciliation.record import catch_up
from store.workspace import Workspace

_NEW_PART = Reason(CaseReason.CHANGED, "The page was one document, and now has this one too.")
_GONE_PART = Reason(CaseReason.CHANGED, "This part of the page is no longer found by itself.")
_JOINED_TO_DECIDED = Reason(
    CaseReason.CHANGED, "It now runs on to a page that a planner has decided. Count it only once."
)


@dataclass(frozen=True)
class Request:
    since: date | None = None
    until: date | None = None
    kind: str | None = None
    status: str | None = None
    outdated: bool = False
    locale: str | None = None  # to read with, instead of the one that each was read with


@dataclass(frozen=True)
class Difference:
    source: str
    page: int | None
    changes: list[str]  # empty where nothing that users see differs
    is_queued: bool = False
    is_overruled: bool = False  # by a planner's decision
    failed: Reading | None = None  # the attempt, if it gave nothing


def _chosen(workspace: Workspace, request: Request) -> Select[Any]:
    query = (
        select(documents.c.document_id)
        .join(readings, readings.c.number == documents.c.reading)
        .join(files, files.c.sha256 == documents.c.sha256)
        .where(~documents.c.is_retired)
    )
    filters = (
        (request.since, documents.c.date >= str(request.since)),
        (request.until, documents.c.date <= str(request.until)),
        (request.kind, documents.c.kind == request.kind),
        (request.status, documents.c.status == request.status),
        (request.outdated, readings.c.version != reader_version(workspace.options())),
    )
    return query.where(*(condition for wanted, condition in filters if wanted))


def plan(workspace: Workspace, request: Request, dry_run: bool) -> tuple[list[str], bool]:
    """Return the documents to read, and whether they are what an interrupted run left."""
    chosen = _chosen(workspace, request)
    name = json.dumps([asdict(request), reader_version(workspace.options())], default=str)
    left = select(rereads.c.document_id).where(rereads.c.request == name)
    with workspace.ledger.writing() as ledger:
        if dry_run:
            return list(ledger.scalars(chosen.order_by(documents.c.number))), False
        resumed = ledger.execute(left).first() is not None
        if not resumed:
            ledger.execute(delete(rereads))
            rows = chosen.add_columns(literal(name))
            ledger.execute(insert(rereads).from_select(["document_id", "request"], rows))
        return list(ledger.scalars(left.order_by(rereads.c.document_id))), resumed


def batches_of(
    workspace: Workspace, document_ids: list[str], locale: str | None, workers: int
) -> list[Batch]:
    """Pack documents into batches, each with the kind and locale that it was read with before."""
    work: dict[tuple[Kind | None, str | None], list[FilePages]] = defaultdict(list)
    chosen: dict[tuple[Kind | None, str | None, str, str], set[int]] = defaultdict(set)
    with workspace.ledger.reading() as ledger:
        for row in (document(ledger, document_id) for document_id in document_ids):
            kind = row.options.get("kind") and Kind(row.options["kind"])
            if not is_erased(row):
                file = kind, locale or row.options.get("locale"), row.sha256, row.source
                chosen[file].add(additions.page_of(row.document_id))
        for (kind, its_locale, sha256, source), numbers in chosen.items():
            told = arrangements_of(ledger, sha256)
            pages = FilePages(sha256, source, tuple(sorted(numbers)), arrangements=told)
            work[kind, its_locale].append(pages)
    return [
        batch
        for way, pages in work.items()
        for batch in batches(workspace, pages, workspace.options(*way), workers)
    ]


class Rereader:
    def __init__(self, workspace: Workspace, dry_run: bool) -> None:
        self._workspace, self._dry_run = workspace, dry_run
        with workspace.ledger.reading() as ledger:
            self._dictionary = Dictionary(ledger)

    def record(self, batch: Batch, found: list[Reading]) -> list[Difference]:
        made, differences = provenance(batch.options), list[Difference]()
        log_faults(self._workspace.fault_log, found, made.version)
        with self._workspace.ledger.writing() as ledger:
            for place, parts in zip(batch.each_page(), additions.by_page(found), strict=True):
                before = documents_on(ledger, *place)
                parts = list(map(self._dictionary.correct, parts))
                differences += self._compare_page(ledger, place, before, parts, made)
                if not self._dry_run:
                    ledger.execute(delete(rereads).where(rereads.c.document_id.in_(before)))
            if not self._dry_run:
                catch_up(ledger, self._workspace.settings.accept)
        return differences

    def _compare_page(
        self,
        ledger: Connection,
        place: tuple[str, int],
        before: dict[str, Document],
        parts: list[Reading],
        made: additions.Provenance,
    ) -> Iterator[Difference]:
        """Compare each part with its document. No part vanishes, and none is counted twice."""
        new = {additions.document_id_of(*place, one.part): one for one in parts}
        standing = {id_: row for id_, row in before.items() if not row.is_retired}
        if parts[0].status is Status.REFUSED or parts[0].traceback:  # what was read before stands
            yield Difference(parts[0].source, parts[0].page, [], failed=parts[0])
            return
        if any(map(is_erased, before.values())) and new.keys() != before.keys():
            return  # what was erased could come back as another part
        was_relied_on = any(
            row.decision or row.status == Status.ACCEPTED for row in standing.values()
        )
        for id_, reading in new.items():
            if id_ in standing:
                yield self._compare(ledger, standing[id_], reading, made)
            elif id_ not in before or not is_erased(before[id_]):
                reading = reading.doubted(_NEW_PART) if was_relied_on else reading
                if not self._dry_run and id_ in before:
                    number = additions.add_reading(ledger, id_, reading.to_dict(), made)
                    change(ledger, id_, reading=number, decision=None, is_retired=False)
                elif not self._dry_run:
                    additions.add_document(ledger, id_, place[0], reading, made)
                changes = [f"part {reading.part} is new"]
                yield Difference(reading.source, reading.page, changes, was_relied_on)
        for row in (row for id_, row in standing.items() if id_ not in new and not row.decision):
            old = Reading.from_dict(row.content)
            if _GONE_PART not in old.reasons:
                yield self._compare(ledger, row, old.doubted(_GONE_PART), made)

    def _regrouped(
        self, ledger: Connection, row: Document, new: Reading, made: additions.Provenance
    ) -> Reading | None:
        """Return the reading to keep where pages are joined, or None if the old one stands.

        A page becomes a continuation only together with the first page of its document.
        """
        if is_continued(new.to_dict()):
            return new if is_continued(row.content) else None
        pages = (documents_on(ledger, row.sha256, page).values() for page in new.pages[1:])
        apart = [one for page in pages for one in page if not is_continued(one.content)]
        if any(one.decision or is_erased(one) for one in apart):
            return new.doubted(_JOINED_TO_DECIDED)
        for one in () if self._dry_run or row.decision else apart:
            later = as_continued(Reading.from_dict(one.content), new.pages[0])
            number = additions.add_reading(ledger, one.document_id, later.to_dict(), made)
            change(ledger, one.document_id, reading=number)
        return new

    def _compare(
        self, ledger: Connection, row: Document, found: Reading, made: additions.Provenance
    ) -> Difference:
        row, document_id = document(ledger, row.document_id), row.document_id
        if not (new := self._regrouped(ledger, row, found, made)):
            return Difference(row.source, row.page, [])
        old = ledger.execute(select(readings).where(readings.c.number == row.reading)).one()
        before, after = present_values(old.content), present_values(new.to_dict())
        changes = {
            name: f"{name} {before.get(name, 'none')} → {after.get(name, 'none')}"
            for name in {**before, **after}
            if before.get(name) != after.get(name)
        }
        required = self._workspace.settings.accept.required
        relied_on = {"ticket_id", "date", "volume", "total"}.union(*required.values())
        relied_on |= before.keys() if row.kind == Kind.PLATE else set()
        upsets = [text for name, text in changes.items() if name in relied_on & before.keys()]
        is_queued = bool(upsets) and row.status == Status.ACCEPTED and not row.decision
        # Until a planner has seen such a change, another reading does not settle it.
        unseen = [
            r
            for r in Reading.from_dict(old.content).reasons
            if r.code == CaseReason.CHANGED and r not in new.reasons
        ]
        if is_queued:
            unseen = [
                Reason(CaseReason.CHANGED, f"It was accepted, and now reads: {'; '.join(upsets)}.")
            ]
        if unseen:
            new = replace(new, status=Status.REVIEW, reasons=(*unseen, *new.reasons))
        if new.status != old.content["status"]:
            changes["status"] = f"{old.content['status']} → {new.status}"
        as_stored = json.loads(json.dumps((new.to_dict(), made.version, made.options)))
        if not self._dry_run and as_stored != [old.content, old.version, old.options]:
            number = additions.add_reading(ledger, document_id, new.to_dict(), made)
            change(ledger, document_id, reading=number, page=new.page)
        return Difference(row.source, new.page, [*changes.values()], is_queued, bool(row.decision))

"""Reading an archive again. Earlier readings are kept, and a planner's decision stands."""

import json
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

from sqlalchemy import Connection, Select, delete, insert, literal, select

from ocr_core.reading import Kind, Reading, Status
from ocr_core.reasons import Reason
from ocr_core.version import reader_version
from store.cases.queue import CaseReason
from store.fault_log import log_faults
from store.intake.backlog import Batch, FilePages, batches
from store.ledger import additions
from store.ledger.dictionary import Dictionary
from store.ledger.documents import change, document, present_values
from store.ledger.recorder import provenance
from store.ledger.tables import documents, files, readings, rereads
from store.reconciliation.record import catch_up
from store.workspace import Workspace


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
    with workspace.ledger.reading() as ledger:
        for row in (document(ledger, document_id) for document_id in document_ids):
            kind = row.options.get("kind") and Kind(row.options["kind"])
            pages = FilePages(row.sha256, row.source, (additions.page_of(row.document_id),))
            work[kind, locale or row.options.get("locale")].append(pages)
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
        made, differences = provenance(batch.options), []
        log_faults(self._workspace.fault_log, found, made.version)
        with self._workspace.ledger.writing() as ledger:
            for place, reading in zip(batch.each_page(), found, strict=True):
                document_id = additions.document_id_of(*place)
                corrected = self._dictionary.correct(reading)
                differences.append(self._compare(ledger, document_id, corrected, made))
                if not self._dry_run:
                    ledger.execute(delete(rereads).where(rereads.c.document_id == document_id))
            if not self._dry_run:
                catch_up(ledger, self._workspace.settings.accept)
        return differences

    def _compare(
        self, ledger: Connection, document_id: str, new: Reading, made: additions.Provenance
    ) -> Difference:
        row = document(ledger, document_id)
        old = ledger.execute(select(readings).where(readings.c.number == row.reading)).one()
        if new.status is Status.REFUSED or new.traceback:  # what was read before stands
            return Difference(row.source, row.page, [], failed=new)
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
        unseen = [r for r in Reading.from_dict(old.content).reasons if r.code == CaseReason.CHANGED]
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

"""A planner splits, joins or turns a page, or brings it back. It is then read again that way."""

from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, insert, select, update

from ocr_core.arrangement import AS_FOUND, Arrangement
from ocr_core.errors import SlipreadError
from ocr_core.reading import Kind, Reading, Status
from store.intake.backlog import FilePages, batches
from store.ledger import additions
from store.ledger.database import now
from store.ledger.dictionary import Dictionary
from store.ledger.documents import Document, change, document, is_erased
from store.ledger.page_documents import arrangements_of, documents_on, head_of, is_continued
from store.ledger.recorder import provenance
from store.ledger.tables import arrangements, files
from store.reconciliation.record import catch_up
from store.workspace import Workspace

_NEAR = 2  # pages; a document may go on across a blank back


class NotRearrangedError(SlipreadError):
    """The page stays as it was."""


@dataclass(frozen=True)
class Rearrangement:
    number: int  # to undo it by
    document_ids: list[str]  # that now stand for the page


def rearrange(
    workspace: Workspace, planner: str, document_id: str, arrangement: Arrangement
) -> Rearrangement:
    """Read a document's page as arranged. Decisions on the documents that this replaces lapse."""
    page = additions.page_of(document_id)
    with workspace.ledger.reading() as ledger:
        row = document(ledger, document_id)
        numbers = _pages_concerned(ledger, row, page)
        if arrangement.boxes and (size := row.content["picture_size"]):
            # A page whose own text was read has a smaller picture than it has when it is cut.
            known = arrangements_of(ledger, row.sha256).get(page, AS_FOUND)
            is_new = arrangement.boxes != known.boxes
            arrangement = replace(
                arrangement, picture_size=tuple(size) if is_new else known.picture_size
            )
        told = arrangements_of(ledger, row.sha256) | {page: arrangement}
    kind = row.options.get("kind")
    options = workspace.options(kind and Kind(kind), row.options.get("locale"))
    work = [FilePages(row.sha256, row.source, numbers, arrangements=told)]
    found = [one for batch in batches(workspace, work, options, 1) for one in batch.read()]
    pages = dict(zip(numbers, additions.by_page(found), strict=True))
    if failed := [one for one in pages[page] if one.status is Status.REFUSED or one.traceback]:
        raise NotRearrangedError(
            row.source, "the page cannot be read", failed[0].reasons[0].message
        )
    if arrangement.continues and not is_continued(pages[page][0].to_dict()):
        cause, remedy = "the page before it is not one document", "Join a page to a whole page."
        raise NotRearrangedError(row.source, cause, remedy)
    with workspace.ledger.writing() as ledger:
        replaced: list[dict[str, Any]] = []
        for number, parts in pages.items():
            before = documents_on(ledger, row.sha256, number)
            if number == page or _is_regrouped(before, parts[0]):
                replaced += _replace(ledger, row.sha256, before, parts, provenance(options))
        values = {"sha256": row.sha256, "page": page, "planner": planner, "made_at": now()}
        added = insert(arrangements).values(
            content=arrangement.to_dict(), replaced=replaced, **values
        )
        number = ledger.execute(added.returning(arrangements.c.number)).scalar_one()
        catch_up(ledger, workspace.settings.accept)
        standing = documents_on(ledger, row.sha256, page).values()
        ids = [head_of(ledger, one).document_id for one in standing if not one.is_retired]
    return Rearrangement(number, ids)


def _pages_concerned(ledger: Connection, row: Document, page: int) -> tuple[int, ...]:
    """Return the page with its neighbours, and all pages of the documents that they belong to."""
    count = ledger.scalar(select(files.c.pages).filter_by(sha256=row.sha256))
    if not count or not page:
        raise NotRearrangedError(row.source, "the file has no pages", "Scan the paper again.")
    numbers = {page}
    for near in range(max(1, page - _NEAR), min(count, page + _NEAR) + 1):
        for one in documents_on(ledger, row.sha256, near).values():
            if is_erased(one) and near == page:
                raise NotRearrangedError(
                    row.source, "part of the page was erased", "Type the rest."
                )
            if not is_erased(one):
                numbers |= {near, *(head_of(ledger, one).content.get("pages") or ())}
    return tuple(sorted(numbers))


def _is_regrouped(before: dict[str, Document], reading: Reading) -> bool:
    """Whether a page beside the arranged one now belongs to another document."""
    if not before or reading.status is Status.REFUSED or any(map(is_erased, before.values())):
        return False
    old, new = next(iter(before.values())).content, reading.to_dict()
    return (old.get("pages"), is_continued(old)) != (new["pages"], is_continued(new))


def _replace(
    ledger: Connection,
    sha256: str,
    before: dict[str, Document],
    parts: list[Reading],
    made: additions.Provenance,
) -> list[dict[str, Any]]:
    """Let these readings stand for a page, and return what it takes to undo that."""
    dictionary, left = Dictionary(ledger), dict(before)
    touched = []
    for reading in map(dictionary.correct, parts):
        touched.append(id_ := additions.document_id_of(sha256, reading.page or 1, reading.part))
        if left.pop(id_, None):
            number = additions.add_reading(ledger, id_, reading.to_dict(), made)
            change(ledger, id_, reading=number, decision=None, is_retired=False, page=reading.page)
        else:
            additions.add_document(ledger, id_, sha256, reading, made)
    for id_ in left:
        change(ledger, id_, is_retired=True)
    return [
        {
            "document_id": id_,
            "before": _state(before[id_]) if id_ in before else {"is_retired": True},
            "after": _state(document(ledger, id_)),
        }
        for id_ in (*touched, *left)
    ]


def _state(row: Document) -> dict[str, Any]:
    return {"reading": row.reading, "decision": row.decision, "is_retired": bool(row.is_retired)}


def undo_rearrangement(ledger: Connection, workspace: Workspace, number: int) -> str | None:
    """Put back what it replaced, unless that has changed since. Return the page's document."""
    act = ledger.execute(select(arrangements).filter_by(number=number, undone_at=None)).first()
    if not act or any(
        _state(document(ledger, one["document_id"])) != one["after"] for one in act.replaced
    ):
        return None
    ledger.execute(update(arrangements).filter_by(number=number).values(undone_at=now()))
    for one in act.replaced:
        change(ledger, one["document_id"], **one["before"])
    catch_up(ledger, workspace.settings.accept)
    return additions.document_id_of(act.sha256, act.page)

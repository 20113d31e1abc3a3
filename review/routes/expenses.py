"""Accepted receipts, summed; the receipts behind each sum; and both as downloads."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from tempfile import TemporaryFile
from typing import IO, Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import StreamingResponse

from review.desk import Planner, TheDesk, day_in, page, query_of, tidy, whole_number
from review.listing import Listed
from store.export import expenses
from store.export.expense_files import WRITERS
from store.export.receipt_files import SUFFIXES, write_receipts
from store.export.selection import Selection
from store.ledger import lookup

router = APIRouter(prefix="/expenses")
_A_PAGE = 200
_HEADINGS = (*expenses.HEADINGS, expenses.ITEM)


@dataclass(frozen=True)
class Period:
    """The page's filters, as its address has them."""

    since: date | None
    until: date | None
    tag: str  # as key=value

    @property
    def selection(self) -> Selection:
        key, _, value = self.tag.partition("=")
        return Selection(self.since, self.until, ((key.strip(), value.strip()),) * bool(self.tag))

    def attachment(self, stem: str, suffix: str) -> dict[str, str]:
        ends = (f"-{word}-{day}" for word, day in (("from", self.since), ("to", self.until)) if day)
        return {"Content-Disposition": f'attachment; filename="{stem}{"".join(ends)}{suffix}"'}


def _period(since: str = "", until: str = "", tag: str = "") -> Period:
    first, last = day_in(since), day_in(until)
    if first and last and first > last:
        first, last = last, first
    return Period(first, last, tidy(tag))


Chosen = Annotated[Period, Depends(_period)]


def _tables(found: expenses.Expenses) -> dict[str, list[expenses.Sum]]:
    has_tags = any(spent.tags for spent in found.spent)
    return found.tables([*_HEADINGS, *[expenses.TAG] * has_tags])


@router.get("")
def spent(request: Request, desk: TheDesk, _: Planner, period: Chosen) -> Response:
    found = expenses.gather(desk.workspace, period.selection)
    with desk.workspace.ledger.reading() as ledger:
        tags = lookup.tags(ledger)
    values = {"tables": _tables(found) if found.spent else {}, "found": found, "most": _A_PAGE}
    return page(request, "spent.html", period=period, tags=tags, **values)


@router.get("/behind")
def behind(
    request: Request,
    desk: TheDesk,
    _: Planner,
    period: Chosen,
    by: str = "",
    name: str = "",
    currency: str = "",
    after: str = "",
) -> Response:
    sums = expenses.gather(desk.workspace, period.selection).by(by)
    fitting = (one for one in sums if (one.name, one.currency) == (name, currency))
    start, ids = whole_number(after), [own for one in fitting for own in one.document_ids]
    with desk.workspace.ledger.reading() as ledger:
        rows = lookup.find_documents(ledger, ids[start : start + _A_PAGE])
    more = query_of(period, by=by, name=name, currency=currency, after=start + _A_PAGE)
    values = {
        "heading": f"{name}{currency and f', in {currency}'}",
        "count": len(ids),
        "listed": [Listed.of(row) for row in rows],
        "more": more if start + _A_PAGE < len(ids) else "",
    }
    return page(request, "behind.html", **values)


@router.get("/sums.{extension}")
def download_sums(desk: TheDesk, _: Planner, period: Chosen, extension: str) -> Response:
    if (suffix := f".{extension}") not in WRITERS:
        raise HTTPException(404)
    found = expenses.gather(desk.workspace, period.selection)
    content, headers = (
        WRITERS[suffix](_tables(found), found.notes),
        period.attachment("expenses", suffix),
    )
    return Response(content, headers=headers, media_type="application/octet-stream")


@router.get("/receipts.{extension}")
def download_receipts(desk: TheDesk, _: Planner, period: Chosen, extension: str) -> Response:
    if (suffix := f".{extension}") not in SUFFIXES:
        raise HTTPException(404)
    # With the originals, a year's receipts would not fit in memory.
    file = TemporaryFile()  # noqa: SIM115 (it is closed once it is sent)
    write_receipts(desk.workspace, period.selection, suffix, file)
    headers = period.attachment("receipts", suffix) | {"Content-Length": str(file.tell())}
    return StreamingResponse(_blocks(file), headers=headers, media_type="application/octet-stream")


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        yield from iter(lambda: file.read(1 << 20), b"")

"""A document or a delivery as one line of a list."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from sqlalchemy import Row

from ocr_core.values.typed import with_unit
from store.ledger.documents import Document, present_values
from store.search.index import DELIVERY, Standing, standing_of_delivery, standing_of_document


@dataclass(frozen=True)
class Listed:
    address: str  # of its page
    title: str
    kind: str
    date: str
    amount: str
    standing: Standing
    where: str  # its file and page, or a delivery's outcome
    why: str  # it is not accepted

    @classmethod
    def of(cls, row: Row[Any]) -> "Listed":
        return cls._delivery(row) if hasattr(row, "tally") else cls._document(row)

    @classmethod
    def _document(cls, row: Document) -> "Listed":
        said, name = present_values(row.content).get, PurePath(row.source).name
        amount, unit = (said("total"), "currency") if said("total") else (said("volume"), "unit")
        return cls(
            f"/document/{row.document_id}",
            said("ticket_id") or said("merchant") or said("serial_number") or name,
            row.kind or "file",
            row.date or "",
            with_unit(Decimal(amount), said(unit)) if amount else "",
            standing_of_document(row.status, row.reasons),
            ", ".join((name, *place_in_file(row.content))),
            row.reasons[0]["message"] if row.reasons else "",
        )

    @classmethod
    def _delivery(cls, row: Row[Any]) -> "Listed":
        said, standing = row.content.get, standing_of_delivery(row)
        volume, unit = said("billed_volume") or said("ticket_volume"), said("unit")
        if not volume:
            volume, unit = said("entered_volume"), said("entered_unit") or unit
        return cls(
            f"/delivery/{row.number}",
            said("ticket_id") or "Delivery without an id",
            DELIVERY,
            said("date") or "",
            with_unit(Decimal(volume), unit) if volume else "",
            standing,
            ", ".join(filter(None, (said("outcome", "").replace("_", " "), said("driver")))),
            "" if standing is Standing.ACCEPTED else said("message", ""),
        )


def place_in_file(content: dict[str, Any]) -> list[str]:
    """Return a document's pages and part in words, where its file has more than it."""
    pages, page, part = content.get("pages"), content["page"], content.get("part")
    if pages:
        return [f"pages {pages[0]}–{pages[-1]}"]
    return [f"page {page}"] * bool(page and page > 1) + [f"part {part}"] * bool(part)

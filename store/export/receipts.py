"""What an accountant is given: receipts, their taxes, the sums of those, and what is left to do."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, select

from ocr_core.reading import Status
from store.export.categories import category_of
from store.export.selection import Selection, selected
from store.export.spreadsheets import Cells
from store.ledger.database import chunks
from store.ledger.documents import Document, present_values
from store.matching.outcomes import MatchOutcome
from store.matching.tables import matches
from store.purchases.record import complete_purchases
from store.workspace import Workspace

Record = dict[str, Any]

_ROUNDING = Decimal("0.02")  # by which a tax table may miss its sum
_AMOUNTS = ("net", "tax", "gross")
_RECEIPTS = """date time merchant total currency tax net tip tax_rates category receipt_number
    tax_id card_last4 paid_on paid_amount paid_currency claimed_twice decided_by original source
    page part document_id""".split()
_TAXES = "date merchant currency rate net tax gross receipt_number document_id".split()
_TAX_SUMS = "currency rate receipts net tax gross".split()
_ATTENTION = "why message date merchant total currency source page document_id".split()


class Attention(StrEnum):
    IN_REVIEW = "in_review"
    NO_TAX = "no_tax"
    UNCLEAR_TAX = "unclear_tax"
    NO_CURRENCY = "no_currency"
    CLAIMED_TWICE = "claimed_twice"
    NO_ORIGINAL = "no_original"


@dataclass
class Books:
    receipts: list[Record] = field(default_factory=list)
    taxes: list[Record] = field(default_factory=list)
    attention: list[Record] = field(default_factory=list)

    def note(self, record: Record, why: Attention, message: str) -> None:
        self.attention.append(record | {"why": why.value, "message": message})

    def needing(self, what: Attention) -> list[Record]:
        return [record for record in self.attention if record["why"] == what]

    def tables(self) -> dict[str, list[Cells]]:
        """Return each table by its name, with its header as the first row."""
        tags = sorted({name for one in self.receipts for name in one if name.startswith("tag_")})
        order = list(Attention)
        attention = sorted(self.attention, key=lambda record: order.index(record["why"]))
        parts = {
            "receipts": ([*_RECEIPTS, *tags], self.receipts),
            "taxes": ([*_TAXES, *tags], self.taxes),
            "tax-sums": (_TAX_SUMS, self._tax_sums()),
            "attention": ([*_ATTENTION, *tags], attention),
        }
        return {
            name: [columns, *([record.get(column) for column in columns] for record in records)]
            for name, (columns, records) in parts.items()
        }

    def _tax_sums(self) -> list[Record]:
        groups = defaultdict(list)
        for row in self.taxes:
            alone = "" if row.get("currency") else row["document_id"]
            groups[alone, row.get("currency") or "", row["rate"] is None, row["rate"] or 0].append(
                row
            )
        return [
            {name: rows[0].get(name) for name in ("currency", "rate")}
            | {"receipts": len({row["document_id"] for row in rows})}
            | {name: _sum_of([row[name] for row in rows]) for name in _AMOUNTS}
            for _, rows in sorted(groups.items())
        ]


def _sum_of(amounts: list[Decimal | None]) -> Decimal | None:
    """Return the sum, or nothing if a part is unknown: a short sum would pass for the whole."""
    return None if None in amounts else sum(filter(None, amounts), Decimal(0))


def gather_books(workspace: Workspace, selection: Selection) -> Books:
    complete_purchases(workspace)
    books = Books()
    with workspace.ledger.reading() as ledger:
        for row, provenance in selected(ledger, selection):
            record = _record(row, provenance)
            if row.status == Status.ACCEPTED:
                category = category_of(record.get("merchant", ""), workspace.settings.categories)
                _add(books, record | {"category": category}, row.content["taxes"])
            elif row.status != Status.SKIPPED:
                why = " ".join(reason["message"] for reason in row.reasons)
                books.note(record, Attention.IN_REVIEW, why)
        _add_payments(ledger, books.receipts)
    for records in (books.receipts, books.taxes, books.attention):
        records.sort(key=lambda one: (one.get("date") or date.max, one.get("time", "")))
    return books


def _record(row: Document, provenance: dict[str, Any]) -> Record:
    values = present_values(row.content)
    record: Record = {name: values[name] for name in _RECEIPTS if name in values}
    record |= {name: Decimal(values[name]) for name in ("total", "tax", "tip") if name in values}
    return record | {
        "date": date.fromisoformat(values["date"]) if "date" in values else None,
        **{name: getattr(row, name) for name in ("source", "page", "document_id", "sha256")},
        "decided_by": row.decided_by,
        "part": row.content.get("part"),
        "pages": row.content.get("pages") or [row.page],
        "claimed_twice": "yes" if provenance["claimed_twice"] else None,
        **{f"tag_{key}": value for key, value in provenance["tags"].items()},
    }


def _add(books: Books, record: Record, printed: list[dict[str, Any]]) -> None:
    total, stated = record.get("total"), record.get("tax")
    rows = [_tax_row(one) for one in printed]
    summed = sum((row["tax"] for row in rows), Decimal(0))
    if rows and stated is not None and abs(abs(summed) - abs(stated)) > _ROUNDING:
        # A planner may have corrected the tax, which the table's rows do not follow.
        says = (
            f"Its rates come to {summed}, and its tax to {stated}, which is given without a rate."
        )
        books.note(record, Attention.UNCLEAR_TAX, says)
        rows = []
    if not rows and stated is not None:
        rows = [{"rate": None, "net": None, "tax": stated, "gross": None}]
    if total and total * sum(row["tax"] for row in rows) < 0:  # a refund's table has no signs
        rows = [row | {name: row[name] and -row[name] for name in _AMOUNTS} for row in rows]
    if rows:
        record["tax"] = sum((row["tax"] for row in rows), Decimal(0))
        record["net"] = None if total is None else total - record["tax"] - record.get("tip", 0)
        rates = (f"{row['rate']:f}%" for row in rows if row["rate"] is not None)
        record["tax_rates"] = " ".join(rates) or None
    else:
        books.note(record, Attention.NO_TAX, "No tax was found on it.")
    if len(rows) == 1 and rows[0]["net"] is None and _is_tax_on(rows[0], record["net"]):
        rows[0] |= {"net": record["net"], "gross": record["net"] + record["tax"]}
    if "currency" not in record:
        books.note(
            record, Attention.NO_CURRENCY, "Its currency is unknown, so no sum adds it to another."
        )
    if record["claimed_twice"]:
        books.note(record, Attention.CLAIMED_TWICE, "It is claimed twice, and listed once.")
    books.receipts.append(record)
    books.taxes += (record | row for row in rows)


def _is_tax_on(row: Record, net: Decimal | None) -> bool:
    """Whether a lone tax is on the whole receipt, as far as its rate can tell."""
    if net is None or row["rate"] is None:
        return net is not None
    return bool(abs(net * row["rate"] / 100 - row["tax"]) <= _ROUNDING)


def _tax_row(printed: dict[str, Any]) -> Record:
    net, tax, gross = (Decimal(printed[name]) if name in printed else None for name in _AMOUNTS)
    assert tax is not None
    return {
        "rate": Decimal(f"{Decimal(printed['rate']).normalize():f}"),
        "net": gross - tax if net is None and gross is not None else net,
        "tax": tax,
        "gross": net + tax if gross is None and net is not None else gross,
    }


def _add_payments(ledger: Connection, receipts: list[Record]) -> None:
    by_id = {record["document_id"]: record for record in receipts}
    paired = select(matches.c.content).filter_by(outcome=MatchOutcome.MATCHED.value)
    for some in chunks(by_id):
        for paid in ledger.scalars(paired.where(matches.c.document_id.in_(some))):
            by_id[paid["document_id"]] |= {
                "paid_on": date.fromisoformat(paid["date"]),
                "paid_amount": Decimal(paid["amount"]),
                "paid_currency": paid["currency"],
            }

"""Accepted receipts, summed. Different currencies are never added together."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ocr_core.documents.receipt.brands import trade_of
from ocr_core.reading import Kind, Status
from ocr_core.templates.phrases import key_of
from store.ledger.documents import present, present_values
from store.ledger.tables import documents
from store.workspace import Workspace

HEADINGS = ("month", "merchant", "category")
UNCATEGORISED = "uncategorised"


@dataclass(frozen=True)
class Spent:
    month: str
    merchant: str
    category: str
    currency: str
    total: Decimal


@dataclass(frozen=True)
class Sum:
    name: str
    currency: str
    receipts: int
    total: Decimal
    share: float  # of the largest sum in its currency


@dataclass
class Expenses:
    spent: list[Spent] = field(default_factory=list)
    in_review: int = 0
    repeated: int = 0

    def by(self, heading: str) -> list[Sum]:
        totals: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
        for spent in self.spent:
            totals[getattr(spent, heading), spent.currency].append(spent.total)
        summed = {key: sum(amounts, Decimal(0)) for key, amounts in totals.items()}
        largest: dict[str, Decimal] = defaultdict(lambda: Decimal("0.01"))
        for (_, currency), total in summed.items():
            largest[currency] = max(largest[currency], total)
        sums = [
            Sum(*key, len(totals[key]), total, max(0.0, float(total / largest[key[1]])))
            for key, total in summed.items()
        ]
        return sorted(sums, key=lambda s: (s.currency, s.name if heading == "month" else -s.total))

    @property
    def notes(self) -> list[str]:
        counts = {"waiting for review": self.in_review, "scanned twice": self.repeated}
        return [f"Not counted, {why}: {count:,}." for why, count in counts.items() if count]


def category_of(merchant: str, rules: Mapping[str, tuple[str, ...]]) -> str:
    """Return the first category with a word or phrase that stands whole in the merchant's name.

    Where no rule fits, the category is the trade of the merchant's brand.
    """

    def words(text: str) -> str:
        return " ".join(["", *map(key_of, re.findall(r"\w+", text)), ""])

    matching = (
        name for name, keys in rules.items() for key in keys if words(key) in words(merchant)
    )
    return next(matching, None) or trade_of(merchant) or UNCATEGORISED


def gather(workspace: Workspace) -> Expenses:
    receipts = present().where(documents.c.kind == Kind.RECEIPT, ~documents.c.is_retired)
    expenses, seen, spellings = Expenses(), set(), dict[str, str]()
    with workspace.ledger.reading() as ledger:
        for row in ledger.execute(receipts.order_by(documents.c.number)):
            values = present_values(row.content)
            expenses.in_review += row.status == Status.REVIEW
            if row.status != Status.ACCEPTED or "total" not in values:
                continue
            merchant = values.get("merchant", "unknown")
            merchant = spellings.setdefault(key_of(merchant), merchant)
            purchase = (merchant, *map(values.get, ("date", "time", "total")))
            if purchase in seen and all(purchase):
                expenses.repeated += 1
                continue
            seen.add(purchase)
            month, currency = values.get("date", "undated")[:7], values.get("currency", "")
            category = category_of(merchant, workspace.settings.categories)
            total = Decimal(values["total"])
            expenses.spent.append(Spent(month, merchant, category, currency, total))
    return expenses

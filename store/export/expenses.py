"""Accepted receipts, summed. Different currencies are never added together, nor unknown ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ocr_core.reading import Kind, Status
from ocr_core.templates.phrases import key_of
from schemas.settings import Settings
from store.export.categories import category_of, first_fitting
from store.export.selection import EVERYTHING, Selection, selected
from store.ledger.documents import present_values
from store.purchases.record import complete_purchases
from store.workspace import Workspace

HEADINGS = ("month", "merchant", "category")
ITEM, TAG = "item", "tag"  # further headings; "tag:driver" is one key, and "tag" each in turn
UNTAGGED, NOT_ITEMISED, BESIDE_ITEMS = "untagged", "not itemised", "tax, tips and discounts"


@dataclass(frozen=True)
class Spent:
    month: str
    merchant: str
    category: str
    currency: str  # empty if it is unknown
    total: Decimal
    document_id: str
    tags: dict[str, str]
    items: dict[str, Decimal]  # by their category; they come to the total

    def shares(self, heading: str) -> Iterable[tuple[str, Decimal]]:
        if heading == ITEM:
            return self.items.items()
        if heading in HEADINGS:
            return [(getattr(self, heading), self.total)]
        return [(self.tags.get(heading.removeprefix(f"{TAG}:"), UNTAGGED), self.total)]


@dataclass(frozen=True)
class Sum:
    name: str
    currency: str
    receipts: int
    total: Decimal
    share: float  # of the largest sum in its currency
    document_ids: tuple[str, ...]


@dataclass
class Expenses:
    spent: list[Spent] = field(default_factory=list)
    in_review: int = 0
    repeated: int = 0
    claimed_twice: int = 0

    def by(self, heading: str) -> list[Sum]:
        """Return the sums under one heading. A receipt without a currency is a sum of its own."""
        groups: dict[tuple[str, str, str], dict[str, Decimal]] = defaultdict(dict)
        for spent in self.spent:
            alone = "" if spent.currency else spent.document_id
            for name, amount in spent.shares(heading):
                groups[name, spent.currency, alone][spent.document_id] = amount
        summed = {key: sum(amounts.values(), Decimal(0)) for key, amounts in groups.items()}
        largest: dict[str, Decimal] = defaultdict(lambda: Decimal("0.01"))
        for (_, currency, _), total in summed.items():
            largest[currency] = max(largest[currency], total)
        sums = []
        for key, total in summed.items():
            share = max(0.0, float(total / largest[key[1]])) if key[1] else 0.0
            sums.append(Sum(key[0], key[1], len(groups[key]), total, share, tuple(groups[key])))
        return sorted(
            sums,
            key=lambda s: (not s.currency, s.currency, s.name if heading == "month" else -s.total),
        )

    def tables(self, headings: Iterable[str] = HEADINGS) -> dict[str, list[Sum]]:
        """Return the sums under each heading. Every table has each receipt's total once."""
        return {heading: self.by(heading) for heading in self._spelled_out(headings)}

    def _spelled_out(self, headings: Iterable[str]) -> Iterator[str]:
        keys = sorted({f"{TAG}:{key}" for spent in self.spent for key in spent.tags})
        for heading in headings:
            yield from keys if heading == TAG and keys else [heading]

    @property
    def notes(self) -> list[str]:
        counts = {
            "Not counted, waiting for review": self.in_review,
            "Not counted, scanned twice": self.repeated,
            "Counted once, but claimed twice": self.claimed_twice,
            "Listed one by one, since the currency is unknown": sum(
                not spent.currency for spent in self.spent
            ),
        }
        return [f"{what}: {count:,}." for what, count in counts.items() if count]


def _by_category(
    content: dict[str, Any], total: Decimal, category: str, settings: Settings
) -> dict[str, Decimal]:
    """Share a total among its items' categories, if the items are proved by their sum."""
    if not content["items_add_up"]:
        return {NOT_ITEMISED: total}
    shares: dict[str, Decimal] = defaultdict(Decimal)
    for item in content["items"]:
        rules = (settings.item_categories, settings.categories)
        own = next(filter(None, (first_fitting(item["name"], some) for some in rules)), category)
        shares[own] += Decimal(item["amount"])
    if total * sum(shares.values()) < 0:  # a refund lists its items without their sign
        shares = {name: -amount for name, amount in shares.items()}
    rest = total - sum(shares.values())
    return dict(shares) | ({BESIDE_ITEMS: rest} if rest or not shares else {})


def gather(workspace: Workspace, selection: Selection = EVERYTHING) -> Expenses:
    complete_purchases(workspace)
    expenses, spellings, settings = Expenses(), dict[str, str](), workspace.settings
    with workspace.ledger.reading() as ledger:
        for row, provenance in selected(ledger, selection):
            values = present_values(row.content)
            expenses.in_review += row.status == Status.REVIEW and row.kind == Kind.RECEIPT
            expenses.repeated += bool(row.duplicate_of)
            if row.status != Status.ACCEPTED or "total" not in values:
                continue
            expenses.claimed_twice += provenance["claimed_twice"]
            merchant = values.get("merchant", "unknown")
            merchant = spellings.setdefault(key_of(merchant), merchant)
            month, currency = values.get("date", "undated")[:7], values.get("currency", "")
            category, total = category_of(merchant, settings.categories), Decimal(values["total"])
            items = _by_category(row.content, total, category, settings)
            about = (row.document_id, provenance["tags"], items)
            expenses.spent.append(Spent(month, merchant, category, currency, total, *about))
    return expenses

"""Planners' decisions on deliveries, each of which holds as long as the facts that it rests on."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from sqlalchemy import Connection, select

from store.cases.queue import Action
from store.ledger.database import chunks
from store.ledger.tables import decisions
from store.reconciliation.pairing import Delivery
from store.reconciliation.scans import Scan


@dataclass(frozen=True)
class Facts:
    """A delivery as a planner left it."""

    entered: list[str]
    scans: list[str]
    kept: str | None  # the scan that stands for the delivery
    # The entries' units, and the kept scan's volume and unit. Ledger format 2 did not note them.
    details: list[str | None] | None

    @classmethod
    def of(cls, delivery: Delivery, kept: Scan | None) -> "Facts":
        details = [entry.unit for entry in delivery.entries]
        if kept and (volume := kept.reading.proved_volume) is not None:
            details += [f"{volume.normalize():f}", kept.unit]
        return cls(
            [f"{entry.volume.normalize():f}" for entry in delivery.entries],
            [scan.document_id for scan in delivery.scans],
            kept.document_id if kept else None,
            details,
        )

    def kept_scan(self, delivery: Delivery) -> Scan | None:
        return next((scan for scan in delivery.scans if scan.document_id == self.kept), None)

    def hold_for(self, delivery: Delivery) -> bool:
        """Whether nothing has changed since, but for further copies that agree."""
        kept = self.kept_scan(delivery)
        present = Facts.of(delivery, kept)
        if (present.entered, present.kept) != (self.entered, self.kept):
            return False
        if self.details not in (None, present.details):
            return False
        later = [scan for scan in delivery.scans if scan.document_id not in self.scans]
        if not kept:
            return not later
        if not kept.is_readable:
            return not any(scan.is_readable for scan in later)
        return not any(a.contradicts(b) for a, b in combinations((kept, *later), 2))


@dataclass(frozen=True)
class Ruling:
    """A decision on a delivery. An approval without a volume settles only which scan stands."""

    number: int
    planner: str
    action: Action
    facts: Facts
    volume: Decimal | None = None
    unit: str | None = None

    @property
    def settles(self) -> bool:
        return self.action is Action.REJECT or self.volume is not None


def rulings_on(ledger: Connection, deliveries: list[Delivery]) -> dict[Delivery, Ruling]:
    """Return the latest decision on each delivery that still holds."""
    by_case = defaultdict(list)
    names = ("delivery", "number", "planner", "action", "facts", "volume", "unit")
    standing = select(*(decisions.c[name] for name in names)).filter_by(undone_at=None)
    for chunk in chunks(delivery.case_id for delivery in deliveries):
        query = standing.where(decisions.c.delivery.in_(chunk)).order_by(decisions.c.number)
        for row in ledger.execute(query):
            made = (row.number, row.planner, Action(row.action), Facts(**row.facts))
            volume = Decimal(row.volume) if row.volume else None
            by_case[row.delivery].append(Ruling(*made, volume, row.unit))
    return {
        delivery: ruling
        for delivery in deliveries
        for ruling in by_case[delivery.case_id]
        if ruling.facts.hold_for(delivery)
    }

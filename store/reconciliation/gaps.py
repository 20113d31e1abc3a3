"""Fuel that went through a meter between two tickets, and that nobody billed."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from store.reconciliation.outcomes import Conclusion
from store.reconciliation.pairing import Scan

_SERIAL_FROM = 3  # characters; "meter 1" is on every truck


@dataclass(frozen=True)
class Gap:
    meter: str
    after_ticket_id: str | None
    before_ticket_id: str | None
    closed_at: Decimal
    opened_at: Decimal
    unit: str | None
    document_id: str

    @property
    def volume(self) -> Decimal:
        return self.opened_at - self.closed_at

    @property
    def message(self) -> str:
        return (
            f"{self.volume:f} {self.unit or 'L'} were not billed: {self.meter} closed ticket "
            f"{self.after_ticket_id} at {self.closed_at:f}, and opened ticket "
            f"{self.before_ticket_id} at {self.opened_at:f}."
        )

    def to_record(self) -> dict[str, Any]:
        record = asdict(self) | {"volume": self.volume}
        return {name: None if value is None else str(value) for name, value in record.items()}


def find_gaps(conclusions: list[Conclusion], tankful: Decimal) -> list[Gap]:
    by_meter: dict[tuple[str, bool], list[tuple[Scan, Conclusion]]] = defaultdict(list)
    for conclusion in conclusions:
        scan = conclusion.scan
        if scan and scan.reading.fields.keys() >= {"totaliser_before", "totaliser_after"}:
            by_meter[_meter(scan, conclusion)].append((scan, conclusion))
    gaps = []
    for (meter, has_serial), tickets in by_meter.items():
        # Doubtful tickets stay in the chain, so that they are not mistaken for a gap.
        tickets.sort(key=lambda pair: Decimal(pair[0].reading.fields["totaliser_before"].value))
        for (earlier, one), (later, other) in pairwise(tickets) if meter else ():
            closed, opened = earlier.sure("totaliser_after"), later.sure("totaliser_before")
            volume = Decimal(opened) - Decimal(closed) if opened and closed else 0
            # Without a serial number, a jump of more than a tankful is another meter.
            if closed and opened and volume > 0 and (has_serial or volume <= tankful):
                ids = one.delivery.ticket_id, other.delivery.ticket_id
                ends = Decimal(closed), Decimal(opened)
                gaps.append(Gap(meter, *ids, *ends, other.unit, later.document_id))
    return gaps


def _meter(scan: Scan, conclusion: Conclusion) -> tuple[str, bool]:
    """Its name, or nothing; and whether that is a serial number."""
    printed, entry = scan.reading.fields.get("meter_id"), conclusion.entry
    if printed and len(printed.value) >= _SERIAL_FROM:
        return f"meter {printed.value}", True
    parts = (entry and entry.truck and f"truck {entry.truck}", printed and f"meter {printed.value}")
    return " ".join(filter(None, parts)), False

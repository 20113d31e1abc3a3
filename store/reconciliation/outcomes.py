"""What became of each delivery."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from pathlib import PurePath
from typing import Any

from ocr_core.documents.ticket.verdict import judge
from ocr_core.reading import Status
from ocr_core.reasons import Reason, is_about
from ocr_core.values.typed import in_litres
from schemas.entries import Entry
from store.cases.queue import CaseReason, Topic, case_id
from store.reconciliation.conclusions import Ruling
from store.reconciliation.keys import id_key, own_key
from store.reconciliation.pairing import Delivery, Scan


class DeliveryOutcome(StrEnum):
    CONFIRMED = "confirmed"
    MISMATCH = "mismatch"
    UNREADABLE = "unreadable"
    DUPLICATE = "duplicate"
    MISSING_TICKET = "missing_ticket"
    MISSING_ENTRY = "missing_entry"


@dataclass(frozen=True)
class Conclusion:
    delivery: Delivery
    outcome: DeliveryOutcome
    message: str
    scan: Scan | None  # the one that was judged
    ruling: Ruling | None = None

    @property
    def entry(self) -> Entry | None:
        return next(iter(self.delivery.entries), None)

    @property
    def anchor(self) -> str:
        if self.entry:
            return id_key(self.entry.ticket_id)
        return own_key(next(iter(self.delivery.scans)).document_id)

    @property
    def key(self) -> str:
        return f"entry:{self.entry.ticket_id}" if self.entry else self.anchor

    @property
    def case_id(self) -> str:
        return case_id(Topic.RECONCILIATION, self.key)

    @property
    def basis(self) -> str:
        entered = (f"{entry.volume.normalize():f}" for entry in self.delivery.entries)
        return " ".join((*entered, *(scan.document_id for scan in self.delivery.scans)))

    @property
    def is_open(self) -> bool:
        return self.outcome is not DeliveryOutcome.CONFIRMED and not self.ruling

    @property
    def ticket_volume(self) -> Decimal | None:
        return self.scan.reading.proved_volume if self.scan else None

    @property
    def unit(self) -> str | None:
        if self.scan and (printed := self.scan.reading.fields.get("unit")):
            return printed.value
        return self.entry.unit if self.entry else None

    @property
    def litres(self) -> Decimal:
        """The litres at stake: the difference for a mismatch, and otherwise the whole delivery."""
        entry, unit = self.entry, self.unit
        entered = in_litres(entry.volume, entry.unit or unit) if entry else Decimal(0)
        printed = in_litres(self.ticket_volume or Decimal(0), unit)
        return (
            abs(entered - printed)
            if self.outcome is DeliveryOutcome.MISMATCH
            else entered or printed
        )

    def after(self, ruling: Ruling | None) -> "Conclusion":
        """Apply a planner's ruling.

        Approval confirms a delivery, but cannot supply its missing half.
        """
        if not ruling:
            return self
        is_whole = ruling.approves and self.entry and self.scan
        did = "approved it" if ruling.approves else "rejected it"
        message = f"{self.message} {ruling.planner} {did}."
        outcome = DeliveryOutcome.CONFIRMED if is_whole else self.outcome
        return replace(self, outcome=outcome, message=message, ruling=ruling)

    @property
    def reason(self) -> Reason:
        return Reason(self.outcome.value, self.message)

    def to_record(self) -> dict[str, Any]:
        entry, scan = self.entry, self.scan
        proved = self.ticket_volume if self.outcome is DeliveryOutcome.CONFIRMED else None
        return {
            "ticket_id": self.delivery.ticket_id,
            "outcome": self.outcome,
            "entered_volume": entry and entry.volume,
            "ticket_volume": self.ticket_volume,
            "unit": self.unit,
            "document_id": scan and scan.document_id,
            "paired_by": scan and self.delivery.scans[scan],
            "date": (entry and entry.date) or (scan and scan.sure("date")),
            "driver": entry and entry.driver,
            "truck": entry and entry.truck,
            "message": self.message,
            "billed_volume": self.ruling.volume if self.ruling else proved,
            "decided_by": self.ruling and self.ruling.planner,
        }

    def standing_of(self, scan: Scan) -> tuple[Status, tuple[Reason, ...]]:
        """Return the status and reasons that `documents/` shows for one of the delivery's scans."""
        reading = scan.reading
        if self.is_open and self.outcome is not DeliveryOutcome.MISSING_ENTRY:
            return Status.REVIEW, (self.reason, *reading.reasons)
        if scan is not self.scan and not self.is_open:
            return Status.SKIPPED, (
                Reason(CaseReason.RESCANNED, "Another scan stands for this delivery."),
            )
        if self.outcome is not DeliveryOutcome.CONFIRMED:
            return reading.status, reading.reasons
        printed = reading.fields.get("date")
        same_day = printed and self.entry and printed.value == str(self.entry.date)
        doubts = tuple(
            reason
            for reason in reading.reasons
            if not (is_about(reason, "volume") or (same_day and is_about(reason, "date")))
        )
        return Status.REVIEW if doubts else Status.ACCEPTED, doubts


def conclude(deliveries: list[Delivery]) -> list[Conclusion]:
    # A meter passes each figure once in its life, so its totalisers identify a delivery.
    by_totalisers: dict[tuple[Decimal, Decimal] | None, list[Scan]] = defaultdict(list)
    for scan in (scan for delivery in deliveries for scan in delivery.scans):
        if scan.totalisers and 0 < scan.totalisers[0] < scan.totalisers[1]:
            by_totalisers[scan.totalisers].append(scan)
    return [
        _conclude(delivery, [twin for s in delivery.scans for twin in by_totalisers[s.totalisers]])
        for delivery in deliveries
    ]


def _conclude(delivery: Delivery, twins: list[Scan]) -> Conclusion:
    entries = delivery.entries
    # Scanning again is what one does with an unreadable ticket, so those are no duplicates.
    readable = [scan for scan in delivery.scans if scan.reading.proved_volume is not None]
    scan = next(iter(readable or delivery.scans), None)
    copies = list(dict.fromkeys((*readable, *(t for t in twins if t not in delivery.scans))))
    if len(entries) > 1:
        volumes = " and ".join(f"{entry.volume:,f}" for entry in entries)
        message = f"The delivery was entered {len(entries)} times: {volumes}."
        return Conclusion(delivery, DeliveryOutcome.DUPLICATE, message, scan)
    if len(copies) > 1:
        message = f"The delivery was scanned {len(copies)} times: {_listed(copies)}."
        return Conclusion(delivery, DeliveryOutcome.DUPLICATE, message, scan)
    if not scan:
        message = f"The driver entered {entries[0].volume:,f}, and no ticket has come."
        return Conclusion(delivery, DeliveryOutcome.MISSING_TICKET, message, None)
    if not entries:
        message = f"No driver's entry has come for the ticket in {_listed([scan])}."
        return Conclusion(delivery, DeliveryOutcome.MISSING_ENTRY, message, scan)
    verdict = judge(entries[0].volume, scan.reading, entries[0].unit)
    return Conclusion(delivery, DeliveryOutcome(verdict.outcome), verdict.message, scan)


def _listed(scans: list[Scan]) -> str:
    return " and ".join(
        PurePath(reading.source).name + f" page {reading.page}" * ((reading.page or 1) > 1)
        for reading in (scan.reading for scan in scans)
    )

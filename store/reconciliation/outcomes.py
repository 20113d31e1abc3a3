"""What became of a delivery: its outcome, its bill, and its row of `reconciliation/`."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any

from ocr_core.reading import Status
from ocr_core.reasons import Reason, is_about
from ocr_core.values.typed import converted, in_litres, with_unit
from schemas.entries import Entry
from store.billing.bills import Bill, Billing
from store.cases.queue import Action, CaseReason
from store.reconciliation.pairing import Delivery, PairedBy
from store.reconciliation.rulings import Ruling
from store.reconciliation.scans import Scan


class DeliveryOutcome(StrEnum):
    CONFIRMED = "confirmed"
    MISMATCH = "mismatch"
    UNREADABLE = "unreadable"
    DUPLICATE = "duplicate"
    MISSING_TICKET = "missing_ticket"
    MISSING_ENTRY = "missing_entry"
    ZERO_VOLUME = "zero_volume"


@dataclass(frozen=True)
class Conclusion:
    delivery: Delivery
    scan: Scan | None  # the one that was judged
    entry: Entry | None
    finding: DeliveryOutcome  # of the paper and the entry alone
    explanation: str
    ruling: Ruling | None = None  # one that settles it
    twins: tuple[Delivery, ...] = ()  # other deliveries with the same ticket

    @property
    def outcome(self) -> DeliveryOutcome:
        """The finding, unless a planner approved. That cannot supply a missing half."""
        is_approved = self.ruling and self.ruling.action is Action.APPROVE
        is_whole = self.entry and self.scan
        return DeliveryOutcome.CONFIRMED if is_approved and is_whole else self.finding

    @property
    def is_open(self) -> bool:
        return self.finding is not DeliveryOutcome.CONFIRMED and not self.ruling

    @property
    def ticket_volume(self) -> Decimal | None:
        return self.scan.reading.proved_volume if self.scan else None

    @property
    def unit(self) -> str | None:
        """The unit of the ticket's volume and of the billed one."""
        return next(filter(None, (x.unit for x in (self.scan, self.entry, self.ruling) if x)), None)

    @property
    def billed_volume(self) -> Decimal | None:
        if ruling := self.ruling:
            return ruling.volume and converted(ruling.volume, ruling.unit, self.unit)
        return None if self.is_open else self.ticket_volume

    @property
    def decided_by(self) -> str | None:
        if self.ruling:
            return self.ruling.planner
        if self.scan and self.delivery.scans[self.scan] is PairedBy.PLANNER:
            return self.scan.decided_by
        return None

    @property
    def message(self) -> str:
        if not self.ruling:
            return self.explanation
        if (volume := self.billed_volume) is None:
            did = "rejected it"
        elif not (self.scan and self.entry):
            half = "ticket" if self.scan else "entry"
            did = f"billed {with_unit(volume, self.unit)} on the {half} alone"
        elif volume != self.ticket_volume or not volume:
            did = f"billed {with_unit(volume, self.unit)}"
        else:
            did = "approved it"
        return f"{self.explanation} {self.ruling.planner} {did}."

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

    @property
    def reason(self) -> Reason:
        return Reason(self.outcome.value, self.message)

    @property
    def billing(self) -> Billing:
        bill = None
        if (volume := self.billed_volume) is not None:
            columns = dict(self.entry.other_columns) if self.entry else {}
            document_id = self.scan.document_id if self.scan else None
            bill = Bill(self.delivery.ticket_id, f"{volume:f}", self.unit, document_id, columns)
        return Billing(self.delivery.case_id, bill, self.decided_by, self.message)

    def to_record(self) -> dict[str, Any]:
        entry, scan = self.entry, self.scan
        others = [one for delivery in (self.delivery, *self.twins) for one in delivery.scans]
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
            "billed_volume": self.billed_volume,
            "decided_by": self.decided_by,
            "entered_unit": entry and entry.unit,
            "other_scans": [one.document_id for one in others if one is not scan],
        }

    def standing_of(self, scan: Scan) -> tuple[Status, tuple[Reason, ...]]:
        """Return the status and reasons that `documents/` shows for one of the delivery's scans."""
        reading = scan.reading
        if self.is_open and self.outcome is not DeliveryOutcome.MISSING_ENTRY:
            return Status.REVIEW, (self.reason, *reading.reasons)
        if scan is not self.scan:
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

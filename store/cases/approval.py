"""What a planner's approval of a delivery bills, and what must be meant outright."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Any

from sqlalchemy import Row

from ocr_core.values.typed import in_litres, with_unit
from store.reconciliation.outcomes import Conclusion, DeliveryOutcome
from store.reconciliation.pairing import Delivery
from store.reconciliation.record import Snapshot
from store.reconciliation.rulings import Ruling

_SHOW_THE_ENTRY = (DeliveryOutcome.MISMATCH, DeliveryOutcome.UNREADABLE)


class Caution(StrEnum):
    """An act that an approval performs only when the planner says that it is meant."""

    TICKET_ALONE = "ticket_alone"
    ENTRY_ALONE = "entry_alone"
    ZERO = "zero"
    OVER_A_TANKFUL = "over_a_tankful"
    REPLACES_TICKET = "replaces_ticket"
    INCOMPLETE = "incomplete"  # it lacks a required value


class NotBillableError(Exception):
    """The approval cannot bill the delivery. The message says why."""


class NotMeantError(Exception):
    """The approval needs cautions confirmed. Each comes with a sentence that says the act."""

    def __init__(self, cautions: dict[Caution, str]) -> None:
        super().__init__(*cautions.values())
        self.cautions = cautions


@dataclass(frozen=True)
class Approval:
    """An approval of one delivery, as it stands after the planner's corrections."""

    case: Row[Any]
    snapshot: Snapshot
    delivery: Delivery

    def ruling(self, asked: Ruling, meant: Collection[Caution], tankful: Decimal) -> Ruling:
        """Return the ruling to store. It has no volume if a mismatch has yet to be seen."""
        judged = self._under(replace(asked, volume=None, unit=None))
        ruling = self._with_volume(asked, judged)
        one = self._under(ruling)
        if one.finding is DeliveryOutcome.DUPLICATE:
            raise NotBillableError(f"{one.explanation} That one is billed, so reject this one.")
        if (cautions := self._cautions(one, tankful)).keys() - set(meant):
            raise NotMeantError(cautions)
        return ruling

    def _under(self, ruling: Ruling) -> Conclusion:
        found = self.snapshot.conclusions({self.delivery: ruling})
        return next(one for one in found if one.delivery is self.delivery)

    @property
    def _is_the_cases_own(self) -> bool:
        return bool(self.case.case_id == self.delivery.case_id)

    def _with_volume(self, asked: Ruling, judged: Conclusion) -> Ruling:
        if judged.finding is DeliveryOutcome.MISMATCH:
            was_shown = self.case.code in _SHOW_THE_ENTRY and self.case.basis == self.delivery.basis
            if not (self._is_the_cases_own and (was_shown or asked.volume is not None)):
                return replace(asked, volume=None, unit=None)
        if asked.volume is not None:
            return replace(asked, unit=asked.unit or judged.unit)
        if judged.ticket_volume is None:
            raise NotBillableError("Type the volume to be billed, or reject it.")
        return replace(asked, volume=judged.ticket_volume, unit=judged.unit)

    def _cautions(self, one: Conclusion, tankful: Decimal) -> dict[Caution, str]:
        cautions, name = {}, self.delivery.ticket_id
        others = [scan for scan in self.delivery.scans if scan is not one.scan]
        if (
            one.scan
            and others
            and not (self._is_the_cases_own or any(map(one.scan.is_twin_of, others)))
        ):
            cautions[Caution.REPLACES_TICKET] = (
                f"{name} has a ticket already. Let this one stand in its place."
            )
        if (volume := one.billed_volume) is None:
            return cautions
        billed = with_unit(volume, one.unit)
        if not one.entry:
            code = one.scan and one.scan.sure("ticket_id")
            lacking = f"No entry has the id {code}." if code else "This ticket has no entry."
            cautions[Caution.TICKET_ALONE] = f"{lacking} Bill {billed} on the ticket alone."
        if not one.scan:
            cautions[Caution.ENTRY_ALONE] = f"There is no ticket. Bill {billed} on the entry alone."
        if not volume:
            cautions[Caution.ZERO] = f"Nothing was delivered. Bill {billed}."
        if in_litres(volume, one.unit) > tankful:
            cautions[Caution.OVER_A_TANKFUL] = f"It is more than a tanker holds. Bill {billed}."
        return cautions

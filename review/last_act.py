"""The act that the undo banner stands beside. It travels in the address of the next page."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from fastapi import Depends
from sqlalchemy import Connection

from review.desk import whole_number
from store.cases import decisions, history, worklist
from store.cases.queue import Action
from store.ledger.database import now
from store.purchases.questions import TOPICS


class Remark(StrEnum):
    """What there is to say beside the act."""

    DIFFERS = "differs"  # the ticket was saved, and its entry says otherwise
    HANDED_OVER = "handed_over"  # it changed what invoicing has
    UNDONE = "undone"
    TOO_LATE = "too_late"  # to undo it


@dataclass(frozen=True)
class Banner:
    says: str
    title: str  # of the case
    can_undo: bool


@dataclass(frozen=True)
class LastAct:
    decision: int = 0
    postponed: int = 0  # the case's number
    rearranged: int = 0
    remark: str = ""

    @classmethod
    def deciding(cls, ledger: Connection, case_id: str, remark: str = "") -> "LastAct":
        """Return the decision that was just made on a case."""
        made = decisions.last_decision(ledger, case_id=case_id)
        return cls(made.number if made else 0, remark=remark)

    def banner(self, ledger: Connection, planner: str) -> Banner | None:
        if self.postponed and (case := worklist.case(ledger, self.postponed)):
            is_asleep = case.postponed_until and case.postponed_until > now()
            return Banner("Postponed", case.title, True) if is_asleep else None
        if self.rearranged and (act := history.arrangement(ledger, self.rearranged, planner)):
            return Banner("Repaired", f"page {act.page}", True)
        made = decisions.numbered(ledger, self.decision) if self.decision else None
        if not made or made.undone_at or made.planner != planner:
            return None
        says = "Approved" if made.action == Action.APPROVE else "Rejected"
        says = "Answered" if made.topic in TOPICS else says
        case = worklist.by_id(ledger, made.case_id)
        return Banner(says, case.title if case else "", decisions.can_undo(ledger, made, planner))


def _last_act(
    decision: str = "", postponed: str = "", rearranged: str = "", remark: str = ""
) -> LastAct:
    known = next((one for one in Remark if one == remark), "")
    return LastAct(whole_number(decision), whole_number(postponed), whole_number(rearranged), known)


Last = Annotated[LastAct, Depends(_last_act)]

"""What planners have typed on cases, kept so that leaving a page loses none of it."""

from typing import Any

from sqlalchemy import Connection, Row, delete, select, update

from store.cases.tables import drafts
from store.ledger.database import now, upsert


def find(ledger: Connection, case_id: str, planner: str) -> Row[Any] | None:
    """Return the planner's own draft, or else the latest that another has left."""
    live = select(drafts).filter_by(case_id=case_id, decision=None)
    own_first = ((drafts.c.planner == planner).desc(), drafts.c.saved_at.desc())
    return ledger.execute(live.order_by(*own_first).limit(1)).first()


def keep(ledger: Connection, case_id: str, planner: str, typed: dict[str, Any]) -> None:
    row = {"case_id": case_id, "planner": planner, "typed": typed}
    upsert(ledger, drafts, [row | {"saved_at": now(), "decision": None}])


def discard(ledger: Connection, case_id: str) -> None:
    ledger.execute(delete(drafts).filter_by(case_id=case_id, decision=None))


def settle(ledger: Connection, case_id: str, planner: str, decision: int) -> None:
    """Put the planner's draft aside with the decision that was made of it, and drop others'."""
    own = update(drafts).filter_by(case_id=case_id, planner=planner, decision=None)
    ledger.execute(own.values(decision=decision))
    discard(ledger, case_id)


def revive(ledger: Connection, case_id: str, decision: int) -> None:
    this = update(drafts).filter_by(case_id=case_id, decision=decision)
    ledger.execute(this.values(decision=None))

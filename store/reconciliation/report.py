"""The page that each reconciliation leaves."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, func, select

from store.export.html import render
from store.ledger.tables import conclusions, nights, tallies
from store.matching.report import standing
from store.reconciliation.conclusions import SETTLED
from store.reconciliation.gaps import GapStatus
from store.reconciliation.outcomes import DeliveryOutcome
from store.storage import write_atomically
from store.workspace import Workspace

_SHOWN = 200
_UNBILLED = (GapStatus.OPEN.tally, GapStatus.APPROVED.tally)
_OPEN = [outcome.value for outcome in DeliveryOutcome if outcome is not DeliveryOutcome.CONFIRMED]


@dataclass(frozen=True)
class Summary:
    outcomes: dict[str, int]  # those that a planner decided count as "settled"
    gaps: int  # open or approved
    disputed_litres: float
    unproved_litres: float
    unbilled_litres: float
    report: str
    refusals: list[str] = field(default_factory=list)

    @property
    def deliveries(self) -> int:
        return sum(self.outcomes.values())

    @property
    def share_confirmed(self) -> str:
        """The share of confirmed deliveries, rounded down so that 100% means all."""
        return (
            f"{1000 * self.outcomes[DeliveryOutcome.CONFIRMED] // max(self.deliveries, 1) / 10:g}%"
        )


def _litres(ledger: Connection, *tally: str) -> float:
    total = select(func.sum(conclusions.c.litres)).where(conclusions.c.tally.in_(tally))
    return round(ledger.scalar(total) or 0.0, 3)


def _largest(ledger: Connection, tally: str) -> list[dict[str, Any]]:
    rows = select(conclusions.c.content).where(conclusions.c.tally == tally)
    order = (conclusions.c.litres.desc(), conclusions.c.number.desc())
    return list(ledger.scalars(rows.order_by(*order).limit(_SHOWN)))


def latest_report(
    workspace: Workspace, names: Iterable[str] = ("reconciliation", "matches")
) -> Path | None:
    reports = (path for name in names for path in workspace.reports.glob(f"{name}-*.html"))
    return max(reports, key=lambda path: path.stat().st_mtime_ns, default=None)


def write_report(workspace: Workspace, day: date, refusals: list[str]) -> Summary:
    """Write the day's report. Once that night has run, its own report is left as it is."""
    with workspace.ledger.reading() as ledger:
        has_run = ledger.scalar(select(nights.c.day).filter_by(day=str(day), error=None))
        path = workspace.reports / f"reconciliation-{day}{'-later' if has_run else ''}.html"
        counts = {row[0]: row[1] for row in ledger.execute(select(tallies))}
        settled = sum(counts.get(f"{SETTLED}_{outcome}", 0) for outcome in DeliveryOutcome)
        summary = Summary(
            {outcome.value: counts.get(outcome, 0) for outcome in DeliveryOutcome}
            | {SETTLED: settled},
            sum(counts.get(tally, 0) for tally in _UNBILLED),
            _litres(ledger, DeliveryOutcome.MISMATCH),
            _litres(ledger, *(tally for tally in _OPEN if tally != DeliveryOutcome.MISMATCH)),
            _litres(ledger, *_UNBILLED),
            str(path),
            refusals[:_SHOWN],
        )
        cases = [case for tally in _OPEN for case in _largest(ledger, tally)][:_SHOWN]
        gaps = [gap for tally in _UNBILLED for gap in _largest(ledger, tally)][:_SHOWN]
        cards = standing(ledger)
    waiting = {tally: counts[tally] for tally in _OPEN if counts.get(tally)}
    values = {"day": day, "summary": summary, "waiting": waiting, "cases": cases, "gaps": gaps}
    write_atomically(path, render("reconciliation.html", cards=cards, **values).encode())
    return summary

"""The page that each reconciliation leaves."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from ocr_core.values.typed import in_litres
from store.html import render
from store.reconciliation.outcomes import Conclusion, Outcome
from store.reconciliation.record import Reconciled
from store.workspace import Workspace, write_atomically

_CASES_SHOWN = 200


@dataclass(frozen=True)
class Summary:
    outcomes: dict[str, int]
    gaps: int
    disputed_litres: Decimal
    unproved_litres: Decimal
    unbilled_litres: Decimal
    report: Path

    @property
    def deliveries(self) -> int:
        return sum(self.outcomes.values())

    @property
    def share_confirmed(self) -> str:
        """Rounded down, so that 100% means all."""
        return f"{1000 * self.outcomes[Outcome.CONFIRMED] // max(self.deliveries, 1) / 10:g}%"


def at_stake(conclusion: Conclusion) -> Decimal:
    """In litres: the difference for a mismatch, and otherwise the whole delivery."""
    entry, unit = conclusion.entry, conclusion.unit
    entered = in_litres(entry.volume, entry.unit or unit) if entry else Decimal(0)
    printed = in_litres(conclusion.ticket_volume or Decimal(0), unit)
    return abs(entered - printed) if conclusion.outcome is Outcome.MISMATCH else entered or printed


def write_report(workspace: Workspace, reconciled: Reconciled, refusals: list[str]) -> Summary:
    today, counts = date.today(), Counter(one.outcome for one in reconciled.conclusions)
    cases = [one for one in reconciled.conclusions if one.outcome is not Outcome.CONFIRMED]
    cases.sort(key=lambda one: (list(Outcome).index(one.outcome), -at_stake(one)))
    disputed = sum((at_stake(one) for one in cases if one.outcome is Outcome.MISMATCH), Decimal(0))
    summary = Summary(
        {outcome.value: counts[outcome] for outcome in Outcome},
        len(reconciled.gaps),
        disputed,
        sum(map(at_stake, cases), -disputed),
        sum((in_litres(gap.volume, gap.unit) for gap in reconciled.gaps), Decimal(0)),
        workspace.reports / f"reconciliation-{today}.html",
    )
    page = render(
        "reconciliation.html",
        day=today,
        summary=summary,
        cases=cases,
        gaps=reconciled.gaps,
        refusals=refusals,
        shown=_CASES_SHOWN,
    )
    write_atomically(summary.report, page.encode())
    return summary

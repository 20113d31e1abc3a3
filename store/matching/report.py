"""How the card statements stand, as counts and as a page."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection, func, select

from store.export.html import render
from store.matching.outcomes import MatchOutcome
from store.matching.tables import matches
from store.storage import write_atomically
from store.workspace import Workspace

_SHOWN = 200  # of each outcome
DECIDED = "decided"  # by a planner, and left without a pair


@dataclass(frozen=True)
class Standing:
    counts: dict[str, int]  # by outcome
    open_rows: dict[str, list[dict[str, Any]]]


def standing(ledger: Connection) -> Standing:
    counts = dict.fromkeys((*(outcome.value for outcome in MatchOutcome), DECIDED), 0)
    sort = (matches.c.outcome, matches.c.is_open)
    for outcome, is_open, count in ledger.execute(select(*sort, func.count()).group_by(*sort)):
        counts[outcome if is_open or outcome == MatchOutcome.MATCHED else DECIDED] += count
    latest = select(matches.c.content).order_by(matches.c.day.desc(), matches.c.key).limit(_SHOWN)
    open_rows = {
        outcome.value: list(ledger.scalars(latest.filter_by(outcome=outcome.value, is_open=True)))
        for outcome in MatchOutcome
    }
    return Standing(counts, open_rows)


def write_report(workspace: Workspace, day: date, refusals: list[str]) -> tuple[Standing, str]:
    """Write the day's page, and return what it shows and its path."""
    with workspace.ledger.reading() as ledger:
        cards = standing(ledger)
    path = workspace.reports / f"matches-{day}.html"
    page = render("matches.html", day=day, cards=cards, refusals=refusals[:_SHOWN])
    write_atomically(path, page.encode(errors="replace"))
    return cards, str(path)

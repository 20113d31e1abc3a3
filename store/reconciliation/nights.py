"""Which nightly reconciliations have run, and which are owed."""

from dataclasses import asdict
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from sqlalchemy import func, select

from schemas.settings import NightSettings
from store.ledger.database import now, upsert
from store.ledger.tables import nights
from store.reconciliation.report import Summary
from store.workspace import Workspace

_RETRY_AFTER = timedelta(minutes=15)


def latest_due(night: NightSettings, moment: datetime) -> date:
    """Return the last night that is due. In UTC, an hour that the clocks repeat comes once."""
    zone = ZoneInfo(night.zone)
    today = moment.astimezone(zone).date()
    has_come = datetime.combine(today, night.at, zone).astimezone(UTC) <= moment
    return today if has_come else today - timedelta(1)


def due(workspace: Workspace, moment: datetime) -> list[date]:
    """Return the nights that are owed. One run makes them all up."""
    if not workspace.settings.night.has_work:
        return []
    last = latest_due(workspace.settings.night, moment)
    with workspace.ledger.reading() as ledger:
        done = ledger.scalar(select(func.max(nights.c.day)).where(nights.c.error.is_(None)))
        tried = ledger.scalar(select(nights.c.ran_at).where(nights.c.day == str(last)))
    if tried and moment - tried.replace(tzinfo=UTC) < _RETRY_AFTER:
        return []
    owed = (last - date.fromisoformat(done)).days if done else 1
    return [last - timedelta(back) for back in reversed(range(owed))]


def record(workspace: Workspace, days: list[date], summary: Summary) -> None:
    outcome = {"ran_at": now(), "error": None, "summary": asdict(summary)}
    with workspace.ledger.writing() as ledger:
        upsert(ledger, nights, [{"day": str(day), **outcome} for day in days])


def record_failure(workspace: Workspace, day: date, error: str) -> bool:
    """Whether it is that night's first."""
    with workspace.ledger.writing() as ledger:
        is_first = not ledger.scalar(select(nights.c.day).where(nights.c.day == str(day)))
        upsert(ledger, nights, [{"day": str(day), "ran_at": now(), "error": error, "summary": {}}])
    return is_first

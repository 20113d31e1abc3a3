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


def time_of(night: NightSettings, day: date) -> datetime:
    """Return when a day's night is due. In UTC, an hour that the clocks repeat comes once."""
    return datetime.combine(day, night.at, ZoneInfo(night.zone)).astimezone(UTC)


def latest_due(night: NightSettings, moment: datetime) -> date:
    today = moment.astimezone(ZoneInfo(night.zone)).date()
    return today if time_of(night, today) <= moment else today - timedelta(1)


def owed(workspace: Workspace, moment: datetime) -> list[date]:
    """Return the nights that have come and are not done. One run makes them all up."""
    if not workspace.settings.has_night_work:
        return []
    last = latest_due(workspace.settings.night, moment)
    with workspace.ledger.reading() as ledger:
        done = ledger.scalar(select(func.max(nights.c.day)).where(nights.c.error.is_(None)))
    count = (last - date.fromisoformat(done)).days if done else 1
    return [last - timedelta(back) for back in reversed(range(count))]


def due(workspace: Workspace, moment: datetime) -> list[date]:
    """Return the nights that are owed, unless the last of them has only just failed."""
    if not (days := owed(workspace, moment)):
        return []
    with workspace.ledger.reading() as ledger:
        tried = ledger.scalar(select(nights.c.ran_at).where(nights.c.day == str(days[-1])))
    return [] if tried and moment - tried.replace(tzinfo=UTC) < _RETRY_AFTER else days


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

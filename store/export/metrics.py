"""How a workspace is doing, for `slipread status` and the desk's overview."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, func, select

from ocr_core.documents.fields import Required
from ocr_core.documents.kinds import KINDS
from ocr_core.reading import Status
from store.billing import bills
from store.cases import queue
from store.export import webhook
from store.intake import backlog, passed_over
from store.ledger.database import now
from store.ledger.tables import cases, decisions, documents
from store.ledger.tables import nights as night_rows
from store.reconciliation import nights
from store.workspace import Workspace

_LATE_AFTER = timedelta(hours=1)
_CHECKED = {
    spec.name
    for kind in KINDS.values()
    for spec in kind.fields
    if spec.required is not Required.ON_REQUEST
}


@dataclass(frozen=True)
class Day:
    day: date
    accepted: int  # without a person
    documents: int


def days(ledger: Connection, count: int) -> list[Day]:
    """Count pages by the day, in UTC, on which they were read. Skipped pages do not count."""
    since = datetime.combine(now().date() - timedelta(count - 1), datetime.min.time())
    columns = (func.date(documents.c.added_at), documents.c.status, documents.c.decision.is_(None))
    query = select(*columns, func.count()).where(
        documents.c.added_at >= since, documents.c.status != Status.SKIPPED, ~documents.c.is_retired
    )
    tallies: dict[str, Counter[bool]] = defaultdict(Counter)
    for day, status, is_undecided, pages in ledger.execute(query.group_by(*columns)):
        tallies[str(day)][status == Status.ACCEPTED and bool(is_undecided)] += pages
    return [Day(date.fromisoformat(d), n[True], n.total()) for d, n in sorted(tallies.items())]


def audit(ledger: Connection) -> tuple[int, int]:
    """Return how many sampled pages planners have checked, and how many had a key field wrong."""
    checked = audited(ledger)
    return len(checked), sum(was_wrong for _, was_wrong in checked)


def audited(ledger: Connection) -> list[tuple[str, bool]]:
    """Return the sampled documents that were checked, latest first, and whether each was wrong."""
    query = select(decisions.c.document_id, decisions.c.action, decisions.c.changes).where(
        decisions.c.topic == queue.Topic.AUDIT, decisions.c.undone_at.is_(None)
    )
    return [
        (name, action != queue.Action.APPROVE or any(one["name"] in _CHECKED for one in changes))
        for name, action, changes in ledger.execute(query.order_by(decisions.c.number.desc()))
    ]


def _last_night(ledger: Connection, workspace: Workspace) -> dict[str, Any] | None:
    row = ledger.execute(select(night_rows).order_by(night_rows.c.day.desc()).limit(1)).first()
    if not row:
        return None
    settings = workspace.settings
    owed = nights.latest_due(settings.night, datetime.now(UTC) - _LATE_AFTER)
    is_overdue = settings.has_night_work and row.day < str(owed)
    return {
        "day": row.day,
        "state": "failed" if row.error else "overdue" if is_overdue else "done",
        "ran_at": row.ran_at.replace(tzinfo=UTC).isoformat(timespec="seconds"),
        "error": row.error,
        **{name: row.summary.get(name) for name in ("outcomes", "refusals", "report")},
    }


def status(workspace: Workspace) -> dict[str, Any]:
    """Return what `slipread status --json` prints."""
    with workspace.ledger.reading() as ledger:
        week = days(ledger, 7)
        read, accepted = sum(day.documents for day in week), sum(day.accepted for day in week)
        oldest = ledger.scalar(select(func.min(cases.c.opened_at)).filter_by(closed_at=None))
        return {
            "backlog_pages": backlog.unread_count(workspace),
            "open_cases": queue.open_count(ledger),
            "oldest_case_seconds": int((now() - oldest).total_seconds()) if oldest else None,
            "documents_this_week": read,
            "share_accepted": round(accepted / read, 4) if read else None,
            "last_night": _last_night(ledger, workspace),
            "passed_over": passed_over.count(ledger),
            "passed_over_examples": passed_over.examples(ledger),
            **_outlets(ledger, workspace),
        }


def _outlets(ledger: Connection, workspace: Workspace) -> dict[str, Any]:
    """Return what waits for invoicing and for the webhook, where each is in use."""
    found, latest = dict[str, Any](), bills.latest_batch(ledger)
    if latest or workspace.settings.night.batches:
        found["handover"] = {"last_batch": latest, "pending": bills.pending_count(ledger)}
    if workspace.settings.webhook.url:
        found["webhook"] = webhook.backlog(ledger)
    return found


def age(seconds: float) -> str:
    units = ((86_400, "day"), (3_600, "hour"), (60, "minute"))
    size, unit = next((pair for pair in units if seconds >= pair[0]), (1, "second"))
    count = max(0, int(seconds // size))
    return f"{count} {unit}{'s' * (count != 1)}"

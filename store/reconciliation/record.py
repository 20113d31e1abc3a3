"""Reconcile the ledger's entries and tickets, and write back what follows."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import PurePath

from sqlalchemy import Connection, delete, exists, insert, select

from ocr_core.reading import Kind, Reading, Reason, Status
from store import queue
from store.documents import set_standing
from store.entries import current_entries
from store.reconciliation.gaps import Gap, find_gaps
from store.reconciliation.outcomes import Conclusion, Outcome, conclude
from store.reconciliation.pairing import Scan, pair
from store.tables import conclusions, documents, entry_files, readings, sightings, stale_parts
from store.workspace import Workspace


@dataclass(frozen=True)
class Reconciled:
    conclusions: list[Conclusion]
    gaps: list[Gap]


def is_due(workspace: Workspace) -> bool:
    """Whether documents have changed in a workspace that has entries."""
    with workspace.ledger.begin() as ledger:
        return all(ledger.scalar(select(exists(t.select()))) for t in (entry_files, stale_parts))


def reconcile(workspace: Workspace) -> Reconciled:
    accept = workspace.settings.accept
    with workspace.ledger.begin() as ledger:
        scans = _scans(ledger, accept.min_confidence)
        found = conclude(pair(current_entries(ledger), scans))
        gaps = find_gaps(found, accept.max_litres)
        _record_standings(ledger, scans, found)
        open_ones = [_case(one) for one in found if one.outcome is not Outcome.CONFIRMED]
        queue.replace_topic(ledger, queue.Topic.RECONCILIATION, open_ones)
        queue.replace_topic(ledger, queue.Topic.GAP, [_gap_case(gap) for gap in gaps])
        ledger.execute(delete(conclusions))
        for data_set, results in (("reconciliation", found), ("gaps", gaps)):
            rows = [{"position": n, "content": one.to_record()} for n, one in enumerate(results)]
            if rows:
                ledger.execute(insert(conclusions).values(data_set=data_set), rows)
    return Reconciled(found, gaps)


def _scans(ledger: Connection, sure_from: float) -> list[Scan]:
    """Tickets, and whatever could not be read, since that may be a ticket too."""
    may_be = (documents.c.kind == Kind.TICKET) | documents.c.status.in_(
        (Status.REVIEW, Status.REFUSED)
    )
    query = (
        select(documents.c.document_id, documents.c.sha256, readings.c.content)
        .join(readings, readings.c.number == documents.c.reading)
        .where(may_be, ~documents.c.is_retired)
        .order_by(documents.c.number)
    )
    read = [(row, Reading.summary_from(row.content)) for row in ledger.execute(query)]
    fronts = Counter(row.sha256 for row, reading in read if reading.page)
    names = defaultdict(list)
    for sighting in ledger.execute(select(sightings).order_by(sightings.c.source)):
        names[sighting.sha256].append(sighting.source)
    scans = []
    for row, reading in read:
        # All empty files share one content, so a refused file has only its own name.
        others = names[row.sha256] if reading.page else []
        stems = dict.fromkeys(PurePath(source).stem for source in (reading.source, *others))
        alone = fronts[row.sha256] <= 1
        scans.append(Scan(row.document_id, reading, tuple(stems) if alone else (), sure_from))
    return scans


def _record_standings(ledger: Connection, scans: list[Scan], found: list[Conclusion]) -> None:
    about = {scan: conclusion for conclusion in found for scan in conclusion.delivery.scans}
    for scan in scans:
        reading, conclusion = scan.reading, about.get(scan)
        if reading.status is Status.REFUSED:
            continue
        status, reasons = (
            conclusion.standing_of(scan) if conclusion else (reading.status, reading.reasons)
        )
        set_standing(ledger, scan.document_id, status, reasons)
        # One case a problem: the delivery's own case carries its scan's doubts.
        case = queue.Case(queue.Topic.READING, scan.document_id, reasons, scan.document_id)
        if status is Status.REVIEW and (not conclusion or conclusion.outcome is Outcome.CONFIRMED):
            queue.open_case(ledger, case)
        else:
            queue.close_case(ledger, case.case_id)


def _case(conclusion: Conclusion) -> queue.Case:
    scan, ticket_id = conclusion.scan, conclusion.delivery.ticket_id
    document_id = scan and scan.document_id
    said = conclusion.message
    doubts = [r for r in scan.reading.reasons if r.message not in said] if scan else []
    key = f"entry:{ticket_id}" if conclusion.entry else f"scan:{document_id}"
    reasons = (conclusion.reason, *doubts)
    return queue.Case(queue.Topic.RECONCILIATION, key, reasons, document_id, ticket_id)


def _gap_case(gap: Gap) -> queue.Case:
    reasons = (Reason("totaliser_gap", gap.message),)
    key = gap.document_id
    return queue.Case(queue.Topic.GAP, key, reasons, gap.document_id, gap.before_ticket_id)

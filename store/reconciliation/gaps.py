"""Fuel that went through a meter between two tickets, and that nobody billed."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, tuple_

from ocr_core.reading import Kind
from ocr_core.reasons import Reason
from ocr_core.values.typed import in_litres
from store.cases import queue
from store.ledger.tables import decisions, passes
from store.reconciliation import conclusions
from store.reconciliation.outcomes import Conclusion

_SERIAL_FROM = 3  # characters; "meter 1" is on every truck
_ORDER = (passes.c.position, passes.c.document_id)


class GapStatus(StrEnum):
    OPEN = "open"
    APPROVED = "approved"  # a planner agrees that the fuel was not billed
    DISMISSED = "dismissed"

    @property
    def tally(self) -> str:
        return "gap" if self is GapStatus.OPEN else f"{self}_gap"


_STATUS_AFTER = {queue.Action.APPROVE: GapStatus.APPROVED, queue.Action.REJECT: GapStatus.DISMISSED}


def renew_gaps(
    ledger: Connection, document_ids: Iterable[str], found: list[Conclusion], tankful: Decimal
) -> None:
    """Work out again the gaps before these tickets, and before the tickets that follow them."""
    wanted = {row["document_id"]: row for row in map(_pass_of, found) if row}
    touched = set()
    for document_id in document_ids:
        old, new = _pass(ledger, document_id), wanted.get(document_id)
        if old or new:
            touched.add(document_id)
        if (old and old._asdict()) != new:
            ledger.execute(delete(passes).where(passes.c.document_id == document_id))
            if new:
                ledger.execute(insert(passes), new)
            places = filter(None, (old, _pass(ledger, document_id)))
            following = (_beside(ledger, place, after=True) for place in places)
            touched |= {row.document_id for row in following if row}
    for document_id in touched:
        _renew(ledger, document_id, tankful)


def _pass_of(conclusion: Conclusion) -> dict[str, Any] | None:
    """Return a delivery's place on its meter.

    A doubtful or rejected scan gives one too, as long as the litres are billed or in a case.
    """
    delivery, entry = conclusion.delivery, conclusion.entry
    totalisers = {"totaliser_before", "totaliser_after"}
    scans = filter(None, (conclusion.scan, *delivery.scans, *delivery.rejected))
    scan = next((one for one in scans if one.reading.fields.keys() >= totalisers), None)
    if not scan or (conclusion.ruling and conclusion.billed_volume is None):
        return None
    printed = scan.reading.fields["meter_id"].value if "meter_id" in scan.reading.fields else ""
    truck = entry.truck if entry and len(printed) < _SERIAL_FROM else None
    meter = f"{f'truck {truck}' if truck else ''} {f'meter {printed}' if printed else ''}".strip()
    row = {
        "document_id": scan.document_id,
        "meter": meter,
        "position": float(scan.reading.fields["totaliser_before"].value),
        "has_serial": len(printed) >= _SERIAL_FROM,
        "opened_at": scan.sure("totaliser_before"),
        "closed_at": scan.sure("totaliser_after"),
        "ticket_id": delivery.ticket_id,
        "unit": scan.unit or conclusion.unit,
    }
    return row if meter else None


def _pass(ledger: Connection, document_id: str) -> Row[Any] | None:
    return ledger.execute(select(passes).where(passes.c.document_id == document_id)).first()


def _beside(ledger: Connection, row: Row[Any], after: bool) -> Row[Any] | None:
    place, own = tuple_(*_ORDER), tuple_(row.position, row.document_id)
    query = select(passes).where(passes.c.meter == row.meter, place > own if after else place < own)
    order = (column if after else column.desc() for column in _ORDER)
    return ledger.execute(query.order_by(*order).limit(1)).first()


def _renew(ledger: Connection, document_id: str, tankful: Decimal) -> None:
    case_id = queue.case_id(queue.Topic.GAP, document_id)
    later = _pass(ledger, document_id)
    earlier = later and _beside(ledger, later, after=False)
    if not (later and earlier and earlier.closed_at and later.opened_at):
        return conclusions.drop(ledger, case_id)
    volume = Decimal(later.opened_at) - Decimal(earlier.closed_at)
    litres = in_litres(volume, later.unit)
    # Without a serial number, a jump of more than a tankful is another meter.
    if volume <= 0 or (litres > tankful and not later.has_serial):
        return conclusions.drop(ledger, case_id)
    basis = f"{earlier.closed_at}-{later.opened_at}"
    decided = select(decisions.c.planner, decisions.c.action).order_by(decisions.c.number.desc())
    ruling = ledger.execute(decided.filter_by(case_id=case_id, basis=basis, undone_at=None)).first()
    status = _STATUS_AFTER[ruling.action] if ruling else GapStatus.OPEN
    message = (
        f"{volume:,f} {later.unit or 'L'} were not billed: {later.meter} closed ticket "
        f"{earlier.ticket_id} at {earlier.closed_at}, and opened this one at {later.opened_at}."
    )
    record = {
        "meter": later.meter,
        "after_ticket_id": earlier.ticket_id,
        "before_ticket_id": later.ticket_id,
        "closed_at": earlier.closed_at,
        "opened_at": later.opened_at,
        "volume": volume,
        "unit": later.unit,
        "decided_by": ruling and ruling.planner,
        "status": status,
    }
    conclusions.keep(ledger, case_id, case_id, status.tally, float(litres), record)
    if ruling:
        return queue.close_case(ledger, case_id)
    reasons, ids = (
        (Reason(queue.CaseReason.TOTALISER_GAP, message),),
        (document_id, later.ticket_id),
    )
    about = (later.meter.capitalize(), float(litres), Kind.TICKET, *ids, message, basis)
    return queue.open_case(ledger, queue.Case(queue.Topic.GAP, document_id, reasons, *about))

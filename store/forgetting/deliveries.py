"""A delivery that was settled keeps its figures when its ticket is erased."""

from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, select

from store.forgetting.tables import closed_deliveries
from store.ledger.database import chunks
from store.reconciliation.outcomes import Conclusion
from store.reconciliation.pairing import Delivery

_ANY = select(closed_deliveries.c.case_id).limit(1)


def spare_erased(
    ledger: Connection, found: list[Conclusion], earlier: set[str]
) -> tuple[list[Conclusion], set[str]]:
    """Return new conclusions and earlier case ids, less the deliveries that an erasure closed.

    Without its ticket, such a delivery would lose its bill. A later scan, or an entry with another
    volume, opens it again.
    """
    if not ledger.execute(_ANY).first():
        return found, earlier
    wanted = (
        (closed_deliveries.c.case_id, earlier | {one.delivery.case_id for one in found}),
        (closed_deliveries.c.bill_key, {one.delivery.bill_key for one in found}),
    )
    rows = [
        row
        for column, values in wanted
        for some in chunks(values)
        for row in ledger.execute(select(closed_deliveries).where(column.in_(some)))
    ]
    by_key = {key: row for row in rows for key in (row.case_id, row.bill_key)}
    spared, live = {row.case_id for row in rows}, []
    for one in found:
        closed = by_key.get(one.delivery.case_id) or by_key.get(one.delivery.bill_key)
        if closed and _has_news(one.delivery, closed):
            ledger.execute(closed_deliveries.delete().filter_by(case_id=closed.case_id))
            spared.discard(closed.case_id)
            earlier = earlier | {closed.case_id}
        elif closed:
            continue
        live.append(one)
    return live, earlier - spared


def _has_news(delivery: Delivery, closed: Row[Any]) -> bool:
    volumes = set(map(Decimal, closed.volumes))
    return any(scan.number > closed.latest_document for scan in delivery.scans) or any(
        entry.volume not in volumes for entry in delivery.entries
    )

"""The rules that decide each delivery's outcome, and so what is billed. They touch no ledger.

1. A delivery is billed at most once. All its scans make one conclusion, and of deliveries that
   show the same ticket under several ids only the first that a planner approved is billed.
2. What the paper reads is never overwritten by what is billed. That is the ruling's own volume.
3. Without a ruling, only a volume above zero that both the ticket and the entry give is billed.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import combinations
from pathlib import PurePath

from ocr_core.documents.ticket.verdict import judge
from ocr_core.values.typed import with_unit
from store.reconciliation.outcomes import Conclusion, DeliveryOutcome
from store.reconciliation.pairing import Delivery, PairedBy, Twins
from store.reconciliation.rulings import Ruling
from store.reconciliation.scans import Scan


def conclude(
    deliveries: list[Delivery],
    rulings: Mapping[Delivery, Ruling],
    first_billed_after: Mapping[Delivery, int],
) -> list[Conclusion]:
    """Conclude deliveries. `first_billed_after` has the latest document when each was billed."""
    index = Twins()
    papers = {delivery: _papers(delivery, rulings.get(delivery)) for delivery in deliveries}
    for delivery, scans in papers.items():
        index.add(delivery, scans)
    found: dict[Delivery, Conclusion] = {}
    for delivery in sorted(
        deliveries, key=lambda one: rulings[one].number if one in rulings else 0
    ):
        ruling = rulings.get(delivery)
        twins = tuple(twin for twin in index.of(papers[delivery]) if twin is not delivery)
        one = replace(_judged(delivery, ruling), twins=twins)
        is_taken = any(twin in found and found[twin].billed_volume is not None for twin in twins)
        if ruling and not is_taken:
            found[delivery] = replace(one, ruling=ruling if ruling.settles else None)
        elif doubling := _doubling(one, first_billed_after.get(delivery)):
            found[delivery] = replace(one, finding=DeliveryOutcome.DUPLICATE, explanation=doubling)
        else:
            found[delivery] = one
    return [found[delivery] for delivery in deliveries]


def standing_scan(delivery: Delivery) -> Scan | None:
    """Return the first readable scan, with the delivery's own id if there is one."""
    scans = delivery.scans
    return min(scans, key=lambda s: (not s.is_readable, scans[s] is PairedBy.PRINT), default=None)


def _papers(delivery: Delivery, ruling: Ruling | None) -> list[Scan]:
    """Return a delivery's scans, without those that a planner set aside for another."""
    kept = ruling and ruling.facts.kept_scan(delivery)
    return [scan for scan in delivery.scans if not (kept and kept.differs_from(scan))]


def _judged(delivery: Delivery, ruling: Ruling | None) -> Conclusion:
    """Hold one scan against one entry. Of several entries, one that the ticket proves is taken."""
    scan = ruling.facts.kept_scan(delivery) if ruling else standing_scan(delivery)
    entries = delivery.entries
    if not scan:
        entered = with_unit(entries[0].volume, entries[0].unit)
        message = f"The driver entered {entered}, and no ticket has come."
        return Conclusion(delivery, None, entries[0], DeliveryOutcome.MISSING_TICKET, message)
    if not entries:
        message = f"No driver's entry has come for the ticket in {_listed(delivery.scans)}."
        return Conclusion(delivery, scan, None, DeliveryOutcome.MISSING_ENTRY, message)
    verdicts = [(judge(entry.volume, scan.reading, entry.unit), entry) for entry in entries]
    verdict, entry = max(verdicts, key=lambda pair: pair[0].confirmed)
    is_zero = verdict.confirmed and not entry.volume
    finding = DeliveryOutcome.ZERO_VOLUME if is_zero else DeliveryOutcome(verdict.outcome)
    return Conclusion(delivery, scan, entry, finding, verdict.message)


def _doubling(one: Conclusion, first_billed_after: int | None) -> str | None:
    """Say what a planner must see twice of a delivery, if anything."""
    entries, scans = one.delivery.entries, one.delivery.scans
    if one.twins:
        others = " and ".join(twin.ticket_id or "one without an id" for twin in one.twins)
        return f"The same ticket stands under another id: {others}. Only one can be billed."
    if len(entries) > 1:
        volumes = " and ".join(with_unit(entry.volume, entry.unit) for entry in entries)
        return f"The delivery was entered {len(entries)} times: {volumes}."
    scanned = f"The delivery was scanned {len(scans)} times: {_listed(scans)}."
    if any(a.contradicts(b) for a, b in combinations(scans, 2)):
        return f"{scanned} They differ. {one.explanation}"
    # A copy that agrees does not hold up a delivery that was billed before it came.
    unnamed = [
        scan
        for scan, how in scans.items()
        if how is PairedBy.PRINT
        and (first_billed_after is None or scan.number <= first_billed_after)
    ]
    if unnamed and one.finding is DeliveryOutcome.CONFIRMED:
        return f"{scanned} Only the print ties {_listed(unnamed)} to it. {one.explanation}"
    return None


def _listed(scans: Iterable[Scan]) -> str:
    return " and ".join(
        PurePath(reading.source).name + f" page {reading.page}" * ((reading.page or 1) > 1)
        for reading in (scan.reading for scan in scans)
    )

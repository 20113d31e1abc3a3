"""Which scans and which entries are about the same delivery."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from ocr_core.reading import Kind
from ocr_core.values.codes import possible_ids
from schemas.entries import Entry
from store.cases.queue import Topic, case_id
from store.reconciliation.keys import id_key, own_key
from store.reconciliation.scans import Scan


class PairedBy(StrEnum):
    QR = "qr"
    PLANNER = "planner"
    TICKET_NUMBER = "ticket_number"
    FILE_NAME = "file_name"
    PRINT = "print"  # it has no id of the delivery's, and prints what one of its scans does


@dataclass(eq=False)
class Delivery:
    entries: list[Entry] = field(default_factory=list)
    scans: dict[Scan, PairedBy | None] = field(default_factory=dict)  # in order of arrival
    rejected: list[Scan] = field(default_factory=list)

    @property
    def _own_id(self) -> str | None:
        """The id that no other delivery can have: its entry's, or its code."""
        codes = (scan.sure("ticket_id") for scan in self.scans)
        return self.entries[0].ticket_id if self.entries else next(filter(None, codes), None)

    @property
    def ticket_id(self) -> str | None:
        numbers = (scan.sure("ticket_number") for scan in self.scans)
        names = (name for scan in self.scans for name in scan.file_names)
        return self._own_id or next(filter(None, (*numbers, *names)), None)

    @property
    def anchor(self) -> str:
        if self.entries:
            return id_key(self.entries[0].ticket_id)
        return own_key(next(iter(self.scans)).document_id)

    @property
    def key(self) -> str:
        return f"entry:{self.ticket_id}" if self.entries else self.anchor

    @property
    def case_id(self) -> str:
        return case_id(Topic.RECONCILIATION, self.key)

    @property
    def bill_key(self) -> str:
        """The key of its bill, which stays the same when the other half comes."""
        return f"ticket:{self._own_id}" if self._own_id else self.anchor

    @property
    def basis(self) -> str:
        entered = (f"{entry.volume.normalize():f}" for entry in self.entries)
        return " ".join((*entered, *(scan.document_id for scan in self.scans)))


class Twins:
    """An index of deliveries by what their scans print."""

    def __init__(self) -> None:
        self._by_key: dict[str, list[tuple[Scan, Delivery]]] = defaultdict(list)

    def add(self, delivery: Delivery, scans: Iterable[Scan]) -> None:
        for scan in scans:
            for key in scan.print_keys:
                self._by_key[key].append((scan, delivery))

    def of(self, scans: Iterable[Scan]) -> list[Delivery]:
        """Return the deliveries that hold a twin of one of these scans, the earliest first."""
        found = {
            other: delivery
            for scan in scans
            for key in scan.print_keys
            for other, delivery in self._by_key[key]
            if scan.is_twin_of(other)
        }
        return list(dict.fromkeys(found[s] for s in sorted(found, key=lambda s: s.number)))


class _Entered:
    def __init__(self, entries: list[Entry]) -> None:
        self.exact: dict[str, Delivery] = {}
        self._loose: dict[str, list[Delivery]] = defaultdict(list)
        for entry in entries:
            if entry.ticket_id not in self.exact:
                self.exact[entry.ticket_id] = Delivery()
                self._loose[id_key(entry.ticket_id)].append(self.exact[entry.ticket_id])
            self.exact[entry.ticket_id].entries.append(entry)

    def find(self, ticket_id: str | None) -> Delivery | None:
        if not ticket_id:
            return None
        alike = self._loose.get(id_key(ticket_id), [])
        return self.exact.get(ticket_id) or (alike[0] if len(alike) == 1 else None)

    def named_by(self, code: str | None) -> Delivery | None:
        """Return the delivery whose id the code is, or the only one whose id it contains."""
        if delivery := self.find(code):
            return delivery
        found = {part: one for part in possible_ids(code or "") if (one := self.find(part))}
        longest = {
            one for part, one in found.items() if not any(part in p for p in found.keys() - {part})
        }
        return longest.pop() if len(longest) == 1 else None

    def of(self, scan: Scan) -> tuple[Delivery, PairedBy] | None:
        """Return the entered delivery that a scan names. Scans with a code must be paired first."""
        code = scan.sure("ticket_id")
        if delivery := self.named_by(code):
            is_typed = scan.reading.fields["ticket_id"].raw is not None
            return delivery, PairedBy.PLANNER if is_typed else PairedBy.QR
        if delivery := self.find(scan.sure("ticket_number")):
            # Meters count their tickets separately, so a number yields to another ticket's code.
            coded = [other for other in delivery.scans if self.named_by(other.sure("ticket_id"))]
            if not coded or any(map(scan.is_twin_of, coded)):
                return delivery, PairedBy.TICKET_NUMBER
        # A code names the delivery, whatever the file is called.
        named = None if code else next(filter(None, map(self.find, scan.file_names)), None)
        return (named, PairedBy.FILE_NAME) if named else None


def pair(entries: list[Entry], scans: list[Scan]) -> list[Delivery]:
    entered, unentered = _Entered(entries), defaultdict[str, list[Scan]](list)
    for scan in sorted(scans, key=lambda scan: not entered.named_by(scan.sure("ticket_id"))):
        found = entered.of(scan)
        if scan.is_rejected:
            if found:
                found[0].rejected.append(scan)
        elif found:
            found[0].scans[scan] = found[1]
        elif scan.reading.kind is Kind.TICKET:
            unentered[scan.sure("ticket_id") or scan.document_id].append(scan)
    deliveries, twins = list(entered.exact.values()), Twins()
    for delivery in deliveries:
        twins.add(delivery, delivery.scans)
    for group in unentered.values():
        if not (home := next(iter(twins.of(group)), None)):
            deliveries.append(home := Delivery())
        home.scans |= dict.fromkeys(group, PairedBy.PRINT if home.entries else None)
        twins.add(home, group)
    for delivery in deliveries:
        delivery.scans = dict(sorted(delivery.scans.items(), key=lambda item: item[0].number))
    return deliveries

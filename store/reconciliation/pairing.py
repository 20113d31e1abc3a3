"""Which scans and which entries are about the same delivery."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from ocr_core.reading import Kind, Reading
from schemas.entries import Entry
from store.reconciliation.keys import id_key


@dataclass(frozen=True, eq=False)
class Scan:
    document_id: str
    reading: Reading
    file_names: tuple[str, ...]  # without suffix; none if its file holds other documents too
    sure_from: float

    def sure(self, name: str) -> str | None:
        found = self.reading.fields.get(name)
        return found.value if found and found.confidence >= self.sure_from else None

    @property
    def totalisers(self) -> tuple[Decimal, Decimal] | None:
        before, after = self.sure("totaliser_before"), self.sure("totaliser_after")
        return (Decimal(before), Decimal(after)) if before and after else None


@dataclass(eq=False)
class Delivery:
    ticket_id: str | None
    entries: list[Entry] = field(default_factory=list)
    scans: dict[Scan, str | None] = field(default_factory=dict)  # with what paired each


class _Entered:
    def __init__(self, entries: list[Entry]) -> None:
        self.exact: dict[str, Delivery] = {}
        self._loose: dict[str, list[Delivery]] = defaultdict(list)
        for entry in entries:
            if entry.ticket_id not in self.exact:
                self.exact[entry.ticket_id] = Delivery(entry.ticket_id)
                self._loose[id_key(entry.ticket_id)].append(self.exact[entry.ticket_id])
            self.exact[entry.ticket_id].entries.append(entry)

    def find(self, ticket_id: str | None) -> Delivery | None:
        if not ticket_id:
            return None
        alike = self._loose.get(id_key(ticket_id), [])
        return self.exact.get(ticket_id) or (alike[0] if len(alike) == 1 else None)


def pair(entries: list[Entry], scans: list[Scan]) -> list[Delivery]:
    entered, by_code, left = _Entered(entries), set(), []
    for scan in scans:
        if delivery := entered.find(scan.sure("ticket_id")):
            delivery.scans[scan] = (
                "qr" if scan.reading.fields["ticket_id"].raw is None else "planner"
            )
            by_code.add(delivery)
        else:
            left.append(scan)
    unentered: dict[str, Delivery] = {}
    for scan in left:
        code, number = scan.sure("ticket_id"), scan.sure("ticket_number")
        numbered = entered.find(number)
        # A code names the delivery, whatever the file is called.
        named = None if code else next(filter(None, map(entered.find, scan.file_names)), None)
        # Meters count their tickets separately, so a number yields to a code.
        if numbered and numbered not in by_code:
            numbered.scans[scan] = "ticket_number"
        elif named:
            named.scans[scan] = "file_name"
        elif scan.reading.kind is Kind.TICKET:
            name = code or number or next(iter(scan.file_names), None)
            unentered.setdefault(code or scan.document_id, Delivery(name)).scans[scan] = None
    return [*entered.exact.values(), *unentered.values()]

"""A scan as reconciliation sees it, and whether two scans show one ticket."""

from dataclasses import dataclass
from functools import cached_property

from ocr_core.reading import Kind, Reading
from store.reconciliation.keys import comparable, is_rejected, print_keys

_OF_THE_DELIVERY = (
    "ticket_id",
    "ticket_number",
    "totaliser_before",
    "totaliser_after",
    "unit",
    "date",
)


@dataclass(frozen=True, eq=False)
class Scan:
    document_id: str
    number: int  # in order of arrival
    reading: Reading
    file_names: tuple[str, ...]  # without suffix; none if its file holds other documents too
    sure_from: float
    decided_by: str | None

    def sure(self, name: str) -> str | None:
        found = self.reading.fields.get(name)
        return found.value if found and found.confidence >= self.sure_from else None

    @property
    def is_readable(self) -> bool:
        return self.reading.proved_volume is not None

    @property
    def is_rejected(self) -> bool:
        return is_rejected(self.reading)

    @property
    def unit(self) -> str | None:
        printed = self.reading.fields.get("unit")
        return printed.value if printed else None

    @cached_property
    def print_keys(self) -> dict[str, bool]:
        return print_keys(self.reading) if self.reading.kind is Kind.TICKET else {}

    def _differs(self, other: "Scan", *names: str) -> bool:
        pairs = ((name, self.sure(name), other.sure(name)) for name in names)
        return any(a and b and comparable(name, a) != comparable(name, b) for name, a, b in pairs)

    def differs_from(self, other: "Scan") -> bool:
        """Whether what is surely read on both cannot be about one delivery."""
        volumes = {scan.reading.proved_volume for scan in (self, other)} - {None}
        return len(volumes) > 1 or self._differs(other, *_OF_THE_DELIVERY)

    def contradicts(self, other: "Scan") -> bool:
        """Whether both are readable and differ. An unreadable scan just gives way."""
        return self.is_readable and other.is_readable and self.differs_from(other)

    def is_twin_of(self, other: "Scan") -> bool:
        """Whether the print shows them to be one delivery, whatever ids they carry."""
        shared = [is_proof for key, is_proof in self.print_keys.items() if key in other.print_keys]
        if not shared or any(shared):
            return bool(shared)
        return not (self.differs_from(other) or self._differs(other, "meter_id", "time"))

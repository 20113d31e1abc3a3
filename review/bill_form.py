"""The part of a case's form that says what is billed, apart from what the paper reads."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from starlette.datastructures import FormData

from ocr_core.reading import Reading
from ocr_core.values.typed import split_unit
from review import typed_values
from store.cases.approval import Caution

BILL_INPUT = "billed_volume"


def as_typed(volume: str, unit: str | None) -> str:
    """Return a volume for the form, where three decimals would be taken for thousands."""
    figures = f"{volume}0" if len(volume.partition(".")[2]) == 3 else volume
    return f"{figures} {unit or ''}".strip()


@dataclass
class BillForm:
    text: str = ""  # empty to bill what the ticket reads
    meant: frozenset[Caution] = frozenset()
    asked: dict[Caution, str] = field(default_factory=dict)  # to be confirmed

    @classmethod
    def of(cls, form: FormData | None) -> "BillForm":
        if not form:
            return cls()
        text = " ".join(str(form.get(BILL_INPUT, "")).replace("\0", "").split())[:50]
        return cls(text, frozenset(one for one in Caution if one in form.getlist("meant")))

    def quantity(self) -> tuple[Decimal | None, str | None]:
        """Return the typed volume and its unit. Raises ValueError with the cause."""
        if not self.text:
            return None, None
        return typed_values.volume(self.text), split_unit(self.text)[1]


def without_guess(approved: Reading, base: Reading, billed: Decimal | None) -> Reading:
    """Drop a doubtful volume that the planner neither corrected nor billed.

    To bill another volume does not vouch for it.
    """
    read = base.fields.get("volume")
    is_guess = read and base.proved_volume is None and Decimal(read.value) == approved.proved_volume
    if not is_guess or billed in (None, approved.proved_volume):
        return approved
    fields = {name: found for name, found in approved.fields.items() if name != "volume"}
    return replace(approved, fields=fields, proved_volume=None)

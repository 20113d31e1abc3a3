"""The part of a case's form that says what is billed, apart from what the paper reads."""

from dataclasses import replace
from decimal import Decimal

from ocr_core.reading import Reading
from ocr_core.values.typed import split_unit
from review import typed_values

BILL_INPUT = "billed_volume"


def as_typed(volume: str, unit: str | None) -> str:
    """Return a volume for the form, where three decimals would be taken for thousands."""
    figures = f"{volume}0" if len(volume.partition(".")[2]) == 3 else volume
    return f"{figures} {unit or ''}".strip()


def to_bill(text: str) -> tuple[Decimal | None, str | None]:
    """Return the typed volume and its unit. Raises ValueError with the cause."""
    return (typed_values.volume(text), split_unit(text)[1]) if text else (None, None)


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

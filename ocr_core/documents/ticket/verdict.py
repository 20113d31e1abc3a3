"""The check of a driver's entry against a ticket.

A reading is complete before the entry is looked at, so an entry cannot pull a digit its way.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ocr_core.compat import StrEnum
from ocr_core.reading import Reading, Status
from ocr_core.reasons import is_about
from ocr_core.values.typed import with_unit


class Outcome(StrEnum):
    CONFIRMED = "confirmed"
    MISMATCH = "mismatch"
    UNREADABLE = "unreadable"


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    message: str
    entered: Decimal
    reading: Reading
    entered_unit: str | None = None

    @property
    def confirmed(self) -> bool:
        return self.outcome is Outcome.CONFIRMED

    def to_dict(self) -> dict[str, Any]:
        return {
            "outcome": self.outcome.value,
            "confirmed": self.confirmed,
            "message": self.message,
            "entered_volume": f"{self.entered:f}",
            "entered_unit": self.entered_unit,
            **self.reading.to_dict(),
        }


def judge(entered: Decimal, reading: Reading, entered_unit: str | None = None) -> Verdict:
    proved = reading.proved_volume
    unit = reading.fields["unit"].value if "unit" in reading.fields else None
    opening = f"The driver entered {with_unit(entered, entered_unit or unit)}"
    if proved is None:
        why = [reason.message for reason in reading.reasons if not is_about(reason, "date")]
        message = " ".join([f"{opening}; the ticket's volume cannot be read reliably.", *why])
        return Verdict(Outcome.UNREADABLE, message, entered, reading, entered_unit)
    read = reading.fields.get("volume")
    own_row = read is not None and Decimal(read.value) == proved
    shows = f"the {'ticket reads' if own_row else 'totalisers give'} {with_unit(proved, unit)}"
    gross = reading.fields.get("gross_volume")
    # Totalisers that count the gross volume say nothing of the net one.
    if own_row and reading.proofs and (not gross or Decimal(gross.value) == proved):
        shows += ", and the totalisers agree with the ticket"
    agrees = proved == entered and (entered_unit == unit or None in (entered_unit, unit))
    outcome = Outcome.CONFIRMED if agrees else Outcome.MISMATCH
    return Verdict(outcome, f"{opening}; {shows}.", entered, reading, entered_unit)


def judge_pages(entered: Decimal, pages: list[Reading], unit: str | None = None) -> Verdict:
    """Judge a file's pages. Several tickets confirm nothing: the entry would choose among them."""
    fronts = [page for page in pages if page.status is not Status.SKIPPED] or pages
    codes = {code.value for page in fronts if (code := page.fields.get("ticket_id"))}
    if len({page.proved_volume for page in fronts}) > 1 or len(codes) > 1:
        message = f"The file holds {len(fronts)} documents that differ. Check one ticket at a time."
        return Verdict(Outcome.UNREADABLE, message, entered, fronts[0], unit)
    return judge(entered, fronts[0], unit)

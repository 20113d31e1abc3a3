"""What a card's or a bank's statement says."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from ocr_core.errors import RefusedError

_MOMENT = re.compile(r"\b(20\d\d-\d\d-\d\d)T([0-2]\d:[0-5]\d)")  # as German banks write it
_LONGEST_LAG = timedelta(31)


@dataclass(frozen=True)
class Payment:
    day: date  # of the purchase, where the statement gives that
    amount: Decimal  # what was spent; money that came in is negative
    text: str = ""
    currency: str | None = None
    booked: date | None = None
    is_booking_day: bool = False  # `day` is known not to be the purchase's own
    time: str | None = None
    original_amount: Decimal | None = None  # of a foreign purchase, with the sign of `amount`
    original_currency: str | None = None
    card_last4: str | None = None
    account: str | None = None
    reference: str | None = None  # the bank's own, by which no two payments are alike

    @property
    def paid(self) -> tuple[Decimal, str | None]:
        """The amount and the currency that the receipt would show."""
        if self.original_amount is None:
            return self.amount, self.currency
        return self.original_amount, self.original_currency

    def directed(self, sign: int) -> "Payment":
        """Return it as money spent, for 1, or as money received, for -1."""
        original = self.original_amount and sign * abs(self.original_amount)
        return replace(self, amount=sign * abs(self.amount), original_amount=original)

    def as_its_text_dates_it(self) -> "Payment":
        """Return it with the moment of the purchase, if only its text gives that."""
        if self.is_booking_day and (found := _MOMENT.search(self.text)):
            with suppress(ValueError):
                day = date.fromisoformat(found[1])
                if timedelta(0) <= self.day - day <= _LONGEST_LAG:
                    time = None if found[2] == "00:00" else found[2]
                    return replace(self, day=day, time=time, is_booking_day=False)
        return self

    def to_dict(self) -> dict[str, Any]:
        return {
            name: str(value) if isinstance(value, date | Decimal) else value
            for name, value in vars(self).items()
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Payment":
        parsers: dict[str, Any] = dict.fromkeys(("day", "booked"), date.fromisoformat)
        parsers |= dict.fromkeys(("amount", "original_amount"), Decimal)
        return cls(**stored | {n: parse(stored[n]) for n, parse in parsers.items() if stored[n]})


@dataclass
class Statement:
    payments: list[Payment] = field(default_factory=list)
    stated_days: list[date] = field(default_factory=list)  # the bounds of its period, if it says
    is_sign_guessed: bool = False  # it does not say which sign is spending
    bad_rows: list[RefusedError] = field(default_factory=list)

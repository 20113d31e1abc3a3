"""How many, of what unit, at what price: "2 Stk x 0,89", "1,086 kg x 1,69 EUR/kg"."""

import re
from dataclasses import dataclass
from decimal import Decimal

_UNIT = r"(?:kg|k9|g|lbs?|oz|ltr|liter|litres?|l|gal|m|stk|stck|stück|st|pcs?|ea|unit|uds?|pz|kpl)"
_CURRENCY = r"(?:EUR|Euro|CHF|RM|Rp|kr|[€£₹$])\.?"
_COUNT = r"-?\d{1,4}(?:[.,] ?\d{1,3})?"
_PRICE = r"-?\d{1,6}(?:[.,]\d{3})?[.,] ?\d{2,3}|\d{3,7}"
_PER = rf"(?: ?{_CURRENCY})?(?: ?/ ?(?P<per>{_UNIT}|[1I|])(?![^\W\d]))?"
_TIMES = re.compile(
    rf"(?<![\w.,])(?P<count>{_COUNT}) ?(?P<unit>{_UNIT})?\.? ?(?:[x*@à]|x ?@| a ) ?"
    rf"(?:{_CURRENCY} ?)?(?P<price>{_PRICE})(?!\d){_PER}",
    re.I,
)
_PRICE_FIRST = re.compile(
    rf"(?<![\w.,])(?P<price>{_PRICE}){_PER} ?[x*] ?(?P<count>{_COUNT})(?!\d) ?(?P<unit>{_UNIT}\b)?",
    re.I,
)
# Fuel and weighed goods may go without a sign for "times".
_MEASURED = re.compile(
    rf"(?<![\w.,])(?P<count>\d{{1,4}}[.,] ?\d{{2,3}}) ?(?P<unit>{_UNIT}|[1I|](?= ))\.? +"
    rf"(?:\D{{1,12}} )?(?:{_CURRENCY} ?)?(?P<price>\d{{1,3}}[.,] ?\d{{2,3}})(?!\d){_PER}",
    re.I,
)
_IN_COLUMNS = re.compile(
    r"^(?P<count>\d{1,2}[.,]\d{3}) (?P<price>\d{1,3}[.,]\d\d)(?= )(?P<unit>)(?P<per>)"
)
_LITRE_SPELLINGS = {"1", "i", "|", "ltr", "liter", "litre", "litres"}


@dataclass(frozen=True)
class Quantity:
    count: Decimal
    unit: str | None
    price: Decimal
    start: int  # in the row's text
    end: int

    def gives(self, amount: Decimal) -> bool:
        """Whether count times price gives this amount, allowing for a weight rounded in print."""
        slack = Decimal("0.011") + (abs(self.price) / 190 if self.count % 1 else 0)
        return abs(abs(self.count * self.price) - abs(amount)) <= slack


def quantity_in(text: str, cents: bool) -> Quantity | None:
    for pattern in (_PRICE_FIRST, _TIMES, _MEASURED, _IN_COLUMNS):
        found = pattern.search(text)
        if not found or (pattern is _PRICE_FIRST and re.search(r"[.,] ?\d\d$", found["count"])):
            continue
        if cents and not re.search(r"[.,]", found["price"]):
            continue
        unit = (found["unit"] or found["per"] or "").lower().replace("k9", "kg")
        price = _number(found["price"]) if cents else Decimal(re.sub(r"\D", "", found["price"]))
        unit = "l" if unit in _LITRE_SPELLINGS else unit
        return Quantity(_number(found["count"]), unit or None, price, *found.span())
    return None


def _number(text: str) -> Decimal:
    *groups, last = re.split(r"[.,] ?", text)
    return Decimal(f"{''.join(groups)}.{last}" if groups else last)

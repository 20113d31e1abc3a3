"""The two things that a locale settles: the order of a date, and the decimal mark."""

import re
from dataclasses import dataclass

from ocr_core.compat import StrEnum
from ocr_core.errors import UsageError


class Order(StrEnum):
    DAY_FIRST = "day first"
    MONTH_FIRST = "month first"
    YEAR_FIRST = "year first"


_NAME = re.compile(r"([a-z]{2,3})(?:[_-]([a-z]{2}))?(?:[.@].*)?", re.I)
_MONTH_FIRST = {"US", "PH", "PR", "GU"}
_YEAR_FIRST = {"sv", "ja", "zh", "ko", "hu", "lt"}
_POINT_LANGUAGES = {"en", "ms", "ja", "zh", "ko", "th", "he", "hi", "ga", "mt"}
_POINT_REGIONS = {"CH", "LI", "MX", "US", "PR", "PE"}


@dataclass(frozen=True)
class Locale:
    order: Order | None = None
    decimal_mark: str | None = None

    @classmethod
    def named(cls, name: str | None) -> "Locale":
        if not name:
            return cls()
        parts = _NAME.fullmatch(name)
        if not parts:
            remedy = "Give a language and a country, such as de_DE or en_US."
            raise UsageError(name, "this is not a locale", remedy)
        language, region = parts[1].lower(), (parts[2] or "").upper()
        order: Order | None = Order.DAY_FIRST
        if region in _MONTH_FIRST:
            order = Order.MONTH_FIRST
        elif region == "CA" or (language, region) == ("en", ""):
            order = None  # every order is in use
        elif region == "SE" or (language in _YEAR_FIRST and region != "FI"):
            order = Order.YEAR_FIRST
        point = language in _POINT_LANGUAGES or region in _POINT_REGIONS
        return cls(order, "." if point else ",")

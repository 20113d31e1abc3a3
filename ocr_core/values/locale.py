"""What a locale settles: the order of a date, the decimal mark, the language and the country."""

import re
from dataclasses import dataclass

from ocr_core.compat import StrEnum
from ocr_core.errors import UsageError
from ocr_core.values import cldr


class Order(StrEnum):
    DAY_FIRST = "day first"
    MONTH_FIRST = "month first"
    YEAR_FIRST = "year first"


_NAME = re.compile(r"([a-z]{2,3})(?:[_-]([a-z]{2}))?(?:[.@].*)?", re.I)
# Where tills keep to the country's order, whatever the language. In Canada every order is in use.
_ORDER_IN: dict[str, Order | None] = {
    **dict.fromkeys(("US", "PH", "PR", "GU"), Order.MONTH_FIRST),
    "SE": Order.YEAR_FIRST,
    "CA": None,
}


@dataclass(frozen=True)
class Locale:
    order: Order | None = None
    decimal_mark: str | None = None
    language: str = ""
    country: str = ""

    @classmethod
    def named(cls, name: str | None) -> "Locale":
        if not name:
            return cls()
        parts = _NAME.fullmatch(name)
        if not parts:
            remedy = "Give a language and a country, such as de_DE or en_US."
            raise UsageError(name, "this is not a locale", remedy)
        language, region = parts[1].lower(), (parts[2] or "").upper()
        if (language, region) == ("en", ""):
            return cls(None, ".", language)
        country = region or cldr.home_of(language)
        order, mark = cldr.conventions(language, country) or (Order.DAY_FIRST, ",")
        # Tills print a point in English and in Switzerland, even where prose has a comma.
        mark = "." if language == "en" or country == "CH" else mark
        return cls(_ORDER_IN.get(country, Order(order)), mark, language, country)

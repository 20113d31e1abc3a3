"""Amounts, volumes, dates and times, as planners type them. Each raises ValueError with a cause."""

import re
from collections.abc import Callable, Iterable
from datetime import time
from decimal import Decimal

from ocr_core.documents.fields import FieldSpec
from ocr_core.documents.plate.figures import counts_whole, rating_grammar
from ocr_core.templates.catalogue import shipped_months
from ocr_core.values.dates import Calendar
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale
from ocr_core.values.typed import AmbiguousNumberError, meanings, split_unit, unit_named, volume_of

# A letter typed into a field of these types may be one of the desk's keys instead.
IN_FIGURES = {
    FieldType.NUMBER,
    FieldType.AMOUNT,
    FieldType.VOLUME,
    FieldType.DATE,
    FieldType.TIME,
    FieldType.RATING,
    FieldType.YEAR,
}

_SIGN, _CURRENCY = r"[-−–(]?", r"(?:[€£$¥]|[^\W\d_]{1,4}\.?)?"
_MONEY = re.compile(rf"{_SIGN} ?{_CURRENCY} ?{_SIGN} ?([\d.,'’ ]+?) ?[-)]? ?{_CURRENCY}")
_TIME = re.compile(r"(\d\d?)(?:[:.h ]?(\d\d))(?::\d\d)? ?(?:([ap])\.?m\.?|uhr|h)?", re.I)


def _number(
    figures: str, text: str, choose: Callable[[Iterable[Decimal]], Decimal] = max
) -> Decimal:
    """Parse figures. 1.902 and 1,902 are both 1902: few tills print three decimals."""
    values = meanings(figures).values() if re.search(r"\d", figures) else ()
    if not values:
        raise ValueError(f"'{text}' is not a number")
    return choose(values)


def money(text: str, decimals: int = 2) -> Decimal:
    """Parse an amount. With three `decimals`, as dinars have, 1.902 is less than two."""
    if not text:
        raise ValueError("An amount is missing")
    parts = _MONEY.fullmatch(re.sub(r"(?<=\d[.,])-+$", "", text))  # 12,- is twelve
    amount = _number(parts[1].strip() if parts else "", text, min if decimals == 3 else max)
    if amount != round(amount, decimals):
        raise ValueError(f"'{text}' has more than {'three' if decimals == 3 else 'two'} decimals")
    is_negative = re.search(r"[-−–(]", re.sub(r"(?<=\d[.,])-+$", "", text))
    return round(0 - amount if is_negative else amount, decimals)


def volume(text: str) -> Decimal:
    return _number(split_unit(text)[0], text)


def number(text: str, locale: Locale) -> Decimal:
    """Parse a number of any precision. 1.234 is refused unless the locale says what it means."""
    if not (parts := re.fullmatch(r"([-−]?) ?([\d.,'’ ]*\d) ?[^\W\d_]{0,6}", text)):
        raise ValueError(f"'{text}' is not a number")
    try:
        value = volume_of(parts[2], locale.decimal_mark)
    except AmbiguousNumberError as error:
        raise ValueError(f"{error}; leave out the mark, or add a 0 at the end") from error
    return 0 - value if parts[1] else value


def quantity(text: str) -> Decimal:
    """Parse an item's quantity, in which 1.902 is a weight with three decimals."""
    values = meanings(text.removeprefix("-")).values() if re.search(r"\d", text) else ()
    if not values:
        raise ValueError(f"'{text}' is not a number")
    return min(values) * (-1 if text.startswith("-") else 1)


def day(text: str, locale: Locale) -> str:
    unmarked = re.fullmatch(r"(20\d\d)([01]\d)(\d\d)|(\d\d)(\d\d)(\d\d|20\d\d)", text)
    marked = "/".join(filter(None, unmarked.groups())) if unmarked else text
    found = sorted(Calendar(shipped_months(), locale.order).meanings(marked))
    if len(found) > 1:
        raise ValueError(f"'{text}' could be {found[0]} or {found[1]}; type one of those")
    if not found:
        raise ValueError(f"'{text}' is not a date like 2026-01-31 or 31 Jan 2026")
    return str(found[0])


def clock(text: str) -> str:
    parts = _TIME.fullmatch(text)
    if not parts or int(parts[1]) > 23 or int(parts[2]) > 59:
        raise ValueError(f"'{text}' is not a time like 14:05")
    hour = int(parts[1]) % 12 + 12 * (parts[3].lower() == "p") if parts[3] else int(parts[1])
    return f"{time(hour, int(parts[2])):%H:%M}"


def rating(text: str, thousands: bool) -> str:
    for value in rating_grammar(thousands).parse(text.replace("–", "-")):
        return value
    raise ValueError(f"'{text}' is not a figure like 5.5 or 230/400; the unit has its own field")


def value_of(spec: FieldSpec, text: str, locale: Locale, unit: str = "", decimals: int = 2) -> str:
    """Return a field's value as it is stored. `unit` is the one typed beside a plate's rating."""
    match spec.type:
        case FieldType.AMOUNT:
            return f"{money(text, decimals):f}"
        case FieldType.NUMBER:
            return f"{number(text, locale):f}"
        case FieldType.VOLUME:
            return f"{volume(text):f}"
        case FieldType.DATE:
            return day(text, locale)
        case FieldType.TIME:
            return clock(text)
        case FieldType.RATING:
            return rating(text, counts_whole(spec.name.rstrip("_0123456789"), unit))
        case FieldType.YEAR if not re.fullmatch(r"(18|19|20)\d\d", text):
            raise ValueError(f"'{text}' is not a year like 1998")
        case FieldType.VOLUME_UNIT:
            if not (named := unit_named(text)):
                raise ValueError(f"'{text}' is neither L nor gal")
            return named
        case FieldType.CURRENCY:
            return text.upper()
        case _:
            return text

"""Amounts, volumes, dates and times, as planners type them. Each raises ValueError with a cause."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import time
from decimal import Decimal
from functools import cache

from ocr_core.documents.fields import FieldSpec
from ocr_core.documents.plate.figures import counts_whole, rating_grammar
from ocr_core.documents.receipt.currency_words import SHARED_SIGN
from ocr_core.templates.catalogue import SHIPPED, shipped_months, templates_at
from ocr_core.templates.file import parse_template
from ocr_core.values import cldr
from ocr_core.values.dates import Calendar
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale
from ocr_core.values.typed import AmbiguousNumberError, meanings, split_unit, unit_named, volume_of

_SIGN, _CURRENCY = r"[-−–(]?", r"(?:[^\W\d_]{0,3}[$€£¥₹₩₺₫฿₱₦₪₴₽]|[^\W\d_]{1,6}\.?)?"
_MONEY = re.compile(
    rf"{_SIGN} ?(?P<before>{_CURRENCY}) ?{_SIGN} ?(?P<figures>[\d.,'’ ]+?)"
    rf" ?[-)]? ?(?P<after>{_CURRENCY})"
)
_NO_CENTS = re.compile(r"(?<=\d[.,])-+(?= ?\D*$)")  # 12,- is twelve
_MINUS = re.compile(r"[-−–(]")
_QUANTITY = re.compile(r"([-−]?)([\d.,'’ ]*\d) ?(?:[x×*]|([^\W\d_]{1,8})\.?)?", re.I)
_TIME = re.compile(
    r"(\d\d?)(?:[:.h ]?(\d\d)(?::\d\d)?|(?= ?[ap]))"  # 2 pm needs no minutes
    r" ?(?:([ap])\.?(?:m\.?)?|uhr|h)?",
    re.I,
)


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
    amount = _signed(text, min if decimals == 3 else max)
    if amount != round(amount, decimals):
        raise ValueError(f"'{text}' has more than {'three' if decimals == 3 else 'two'} decimals")
    return round(amount, decimals)


def _signed(text: str, choose: Callable[[Iterable[Decimal]], Decimal]) -> Decimal:
    parts = _MONEY.fullmatch(plain := _NO_CENTS.sub("", text))
    amount = _number(parts["figures"].strip() if parts else "", text, choose)
    return 0 - amount if _MINUS.search(plain) else amount


def unit_price(text: str, near: Decimal) -> Decimal:
    """Parse a price of any precision. Whether 1.859 has decimals is settled by what it is near."""

    def nearest(values: Iterable[Decimal]) -> Decimal:
        return min(values, key=lambda value: abs(value - abs(near)))

    return _signed(text.partition("/")[0].strip(), nearest)


def rate(text: str) -> Decimal:
    if not text:
        raise ValueError("A rate is missing")
    if (percent := _number(text.removesuffix("%").strip(), text, min)) > 100:
        raise ValueError(f"'{text}' is not a rate like 19 or 5.5")
    return percent


@cache
def _currencies_by_sign() -> dict[str, set[str]]:
    """Return what each code, sign and word may stand for. `£` is GBP, as on a receipt."""
    found = defaultdict(set)
    for country in cldr.countries().values():
        found[country.sign.casefold().rstrip(".")].add(country.currency)
    for template in templates_at([SHIPPED]):
        for phrase in parse_template(template).phrases.get("currencies", ()):
            if phrase.meaning != SHARED_SIGN:
                found[phrase.text.casefold()] = {phrase.meaning}
    return found | {one.currency.casefold(): {one.currency} for one in cldr.countries().values()}


def currencies(text: str, locale: Locale) -> set[str]:
    """Return the codes that a currency's sign or word may mean. At home, it means the home's."""
    sign, home = text.casefold().rstrip("."), cldr.countries().get(locale.country)
    codes = _currencies_by_sign().get(sign, set())
    return {home.currency} if home and home.currency in codes else codes


def currency(text: str, locale: Locale) -> str:
    codes = currencies(text, locale)
    if len(codes) == 1:
        return min(codes)
    if codes:
        raise ValueError(f"Several currencies have the sign '{text}'; type a code like USD or SEK")
    if not re.fullmatch(r"[A-Za-z]{3}", text):  # any code will do, such as a former currency's
        raise ValueError(f"'{text}' is not a currency like EUR or €")
    return text.upper()


def currency_beside(amount: str, locale: Locale) -> str | None:
    """Return the currency that was typed with an amount, if it can only be one."""
    parts = _MONEY.fullmatch(_NO_CENTS.sub("", amount))
    codes = (
        currencies(sign, locale) if parts and (sign := parts["before"] or parts["after"]) else ()
    )
    return min(codes) if len(codes) == 1 else None


def unit_beside(text: str) -> str | None:
    try:
        return split_unit(text)[1]
    except ValueError:
        return None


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


def quantity(text: str) -> tuple[Decimal, str | None]:
    """Parse an item's quantity and its unit. 1.902 is a weight with three decimals."""
    if not (parts := _QUANTITY.fullmatch(text)):
        raise ValueError(f"'{text}' is not a number")
    count = _number(parts[2], text, min)
    return 0 - count if parts[1] else count, parts[3] and parts[3].lower()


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
    if not parts or int(parts[1]) > 23 or int(parts[2] or 0) > 59:
        raise ValueError(f"'{text}' is not a time like 14:05")
    hour = int(parts[1]) % 12 + 12 * (parts[3].lower() == "p") if parts[3] else int(parts[1])
    return f"{time(hour, int(parts[2] or 0)):%H:%M}"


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
            return currency(text, locale)
        case _:
            return text

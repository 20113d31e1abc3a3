"""Amounts of money and meter readings, in any convention."""

import re
from decimal import Decimal
from functools import lru_cache, partial

from ocr_core.values.span import DIGITS, Grammar

THREE_DECIMALS = ("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND")  # by ISO 4217
_GROUPED = r"(?:[1-9]\d{0,2}(?:[.,' ] ?\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d+)"
_WITH_CENTS = re.compile(rf"({_GROUPED})?( ?[.,]{{1,2}} ?| )(\d\d|(?<=[.,])\d \d)")
_WHOLE = re.compile(rf"({_GROUPED})(?:[.,]00?)?")
_AROUND_MONEY = re.compile(r"([-€£₹$:. ]*?)(\.?\d.*?|,\d\d)[.,]?([-€£₹$ ]*)")
_DECIMALS = re.compile(r"([-€£₹$:. ]*)((?:\d{1,3},)?\d+) ?[.,] ?(\d{1,3})([-€£₹$., ]*)")
_METERED = re.compile(
    r"(\d[\d' ]*|[1-9]\d{0,2}(?:([.,])\d{3})(?:\2\d{3})*)(?: ?([.,]) ?(\d{1,3}))?"
)
_AFTER_A_POINT, _AFTER_A_GAP = 0.8, 0.4


def write(number: Decimal) -> str:
    return f"{number:f}"


def last_digit(number: Decimal) -> Decimal:
    """Return what one step of the last printed digit is worth."""
    exponent = number.as_tuple().exponent
    assert isinstance(exponent, int)
    return Decimal(1).scaleb(exponent)


def _digits(text: str | None) -> str:
    return re.sub(r"\D", "", text or "") or "0"


@lru_cache(4096)
def _signed(text: str, cents: bool) -> dict[Decimal, float]:
    around = _AROUND_MONEY.fullmatch(re.sub(r"(?<=\d[.,])-+$", "00", text) if cents else text)
    if not around:
        return {}
    sign = "-" if "-" in around[1] + around[3] else ""
    if not cents:
        whole = _WHOLE.fullmatch(around[2])
        return {Decimal(sign + _digits(whole[1])) + 0: 1.0} if whole else {}
    parts = _WITH_CENTS.fullmatch(around[2])
    if not parts:
        return {}
    # Adding zero turns -0.00 into 0.00.
    value = Decimal(f"{sign}{_digits(parts[1])}.{_digits(parts[3])}") + 0
    is_padded = re.match(r"0\d", parts[1] or "")  # few tills do that; a 6 or 8 often loses a stroke
    is_spaced = not parts[2].strip() or " " in parts[3]
    return {value: (0.3 if is_spaced else 1.0) * (0.03 if is_padded else 1.0)}


def _damaged(text: str) -> dict[Decimal, float]:
    """Bare digits among amounts with cents have lost their point, or are a whole amount."""
    if not (digits := text.strip(" €£₹$:")).isdigit():
        return _signed(text, cents=True)
    whole = {Decimal(f"{digits}.00"): 0.3}
    return whole | {Decimal(digits).scaleb(-2): 0.3} if len(digits) > 2 else whole


def _with_decimals(fewest: int, text: str) -> dict[Decimal, float]:
    parts = _DECIMALS.fullmatch(text)
    if not parts or len(parts[3]) < fewest:
        return {}
    return {Decimal(f"{'-' * ('-' in parts[1] + parts[4])}{_digits(parts[2])}.{parts[3]}") + 0: 1.0}


# Currency signs are allowed so that a € can be the runner-up of a 6, and a £ of a 2.
MONEY = Grammar(DIGITS + ".,' -€£₹$:", lambda text: _signed(text, cents=True))
WHOLE_MONEY = Grammar(DIGITS + ".,' -€£₹$:", lambda text: _signed(text, cents=False))
DAMAGED_MONEY = Grammar(MONEY.characters, _damaged)
MILLS_MONEY = Grammar(MONEY.characters, partial(_with_decimals, 3))
MEASURE = Grammar(DIGITS + "., €£₹$:", partial(_with_decimals, 1))  # a pump's volume or price


def _metered(text: str) -> dict[Decimal, float]:
    text = text.strip(" .,'")
    if unit := re.fullmatch(r"(.*\d)[ .,']*l| ?(.*\d) 1", text):
        number = unit[1] or unit[2]
        # A lone stroke at the end is the unit, or a tenth: after a point, or one that was lost.
        is_tenth = _AFTER_A_POINT * (text[-2] in ".,") if unit[1] else _AFTER_A_GAP
        whole = _metered(number.replace("l", "1"))
        if not is_tenth or not (tenths := _figures(f"{number}.1")):
            return whole
        meanings = {value: share * (1 - is_tenth) for value, share in whole.items()}
        return meanings | {value: share * is_tenth for value, share in tenths.items()}
    return _figures(text)


def _figures(text: str) -> dict[Decimal, float]:
    parts = _METERED.fullmatch(text.replace("l", "1"))
    if not parts:
        return {}
    whole, group_mark, point, fraction = parts.groups()
    if point and not group_mark and len(fraction) == 3 and re.fullmatch(r"[1-9]\d{0,2}", whole):
        return {Decimal(whole + fraction): 0.9, Decimal(f"{whole}.{fraction}"): 0.1}
    if point:
        return {Decimal(f"{_digits(whole)}.{fraction}"): 1.0} if point != group_mark else {}
    if gap := re.fullmatch(r"(.*\d)[ ']+(\d{1,2})", whole):
        return {Decimal(f"{_digits(gap[1])}.{gap[2]}"): 0.5, Decimal(_digits(whole)): 0.5}
    return {Decimal(_digits(whole)): 1.0}


# The l is the unit, which may touch the number and is easily taken for a 1.
METERED = Grammar(DIGITS + ".,' l", lambda text: _metered(text.lower()))
METERED_BEFORE_UNIT = Grammar(METERED.characters, lambda text: _figures(text.strip(" .,'")))

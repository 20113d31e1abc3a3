"""Volumes as people type them: "1902", "1 902,5", "1,902.5 L"."""

import re
from decimal import Decimal

from ocr_core.errors import UsageError
from ocr_core.values.locale import Locale

_US_GALLON = Decimal("3.785411784")  # litres
_UNITS = {
    "L": "l lt lts ltr ltrs lit liter liters litre litres litro litros",
    "gal": "gal gals gallon gallons usg galones",
}
_WITH_UNIT = re.compile(r"\+?([\d.,'’\s]*\d[.,]?)\s*([^\W\d_]*)\.?")


class AmbiguousNumberError(ValueError):
    """Figures such as 1.902, which a locale would settle."""


def unit_named(word: str) -> str | None:
    return next((unit for unit, names in _UNITS.items() if word.lower() in names.split()), None)


def in_litres(volume: Decimal, unit: str | None) -> Decimal:
    return volume * _US_GALLON if unit == "gal" else volume


def converted(volume: Decimal, unit: str | None, wanted: str | None) -> Decimal:
    """Return a volume in another unit, to three decimals. An unknown unit changes nothing."""
    if unit == wanted or None in (unit, wanted):
        return volume
    return round(in_litres(volume, unit) / in_litres(Decimal(1), wanted), 3)


def with_unit(volume: Decimal, unit: str | None) -> str:
    return f"{volume:,f} {unit or ''}".strip()


def split_unit(text: str) -> tuple[str, str | None]:
    """Return the figures, and "L" or "gal" if a unit follows. Raises ValueError with the cause."""
    parts = _WITH_UNIT.fullmatch(text.strip())
    if not parts:
        raise ValueError(f"'{text}' is not a volume")
    unit = unit_named(parts[2])
    if parts[2] and not unit:
        raise ValueError(f"'{text}' is not in litres or gallons")
    return parts[1].strip(), unit


def meanings(figures: str) -> dict[str, Decimal]:
    """Return what the figures come to under each decimal mark that makes sense of them."""
    found = {}
    for mark, other in (".,", ",."):
        grouped = rf"[1-9]\d{{0,2}}(?:[{other}'’\s]\d{{3}})+"
        if parts := re.fullmatch(rf"({grouped}|\d{{0,14}})(?:[{mark}](\d{{0,14}}))?", figures):
            whole = re.sub(r"\D", "", parts[1]) or "0"
            found[mark] = Decimal(f"{whole}.{parts[2]}" if parts[2] else whole)
    return found


def volume_of(figures: str, decimal_mark: str | None) -> Decimal:
    """Parse figures, with the decimal mark settling 1.902. Raises ValueError with the cause."""
    possible = meanings(figures)
    values = sorted(set(possible.values()))
    if len(values) == 1:
        return values[0]
    if not values:
        raise ValueError(f"'{figures}' is not a number")
    if decimal_mark is None:
        raise AmbiguousNumberError(f"'{figures}' could be {values[1]} or {values[0]}")
    return possible[decimal_mark]


def typed_with_unit(
    volume: Decimal | int | str, locale: str | None = None
) -> tuple[Decimal, str | None]:
    mark = Locale.named(locale).decimal_mark if isinstance(volume, str) else "."
    try:
        figures, unit = split_unit(str(volume))
        return volume_of(figures, mark), unit
    except ValueError as error:
        raise UsageError("the volume", str(error), "Write it like 1902 or 1902.5.") from error

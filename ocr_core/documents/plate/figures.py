"""Figures on a plate: 5,5 or 230/400 or 380-415."""

import re
from functools import cache, partial

from ocr_core.values.span import DIGITS, Grammar

_WHOLE_UNITS = ("V", "W", "VA", "kg", "kgs", "lb", "lbs")


def counts_whole(quantity: str, unit: str) -> bool:
    """Whether 1.450 is over a thousand. In amperes or kilowatts it may not be."""
    return quantity == "speed" or unit in _WHOLE_UNITS


def _figure(text: str, thousands: bool) -> str | None:
    if thousands and re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        return re.sub(r"\D", "", text)
    parts = re.fullmatch(r"(\d*)(?:[.,](\d+))?", text)
    return f"{parts[1] or 0}{'.' + parts[2] if parts[2] else ''}" if text and parts else None


def _meanings(thousands: bool, text: str) -> dict[str, float]:
    parts = re.split(r"([/-])", text.replace(" ", "").rstrip(".,"))
    figures = [part if part in ("/", "-") else _figure(part, thousands) for part in parts]
    return {"".join(filter(None, figures)): 1.0} if all(figures) else {}


@cache
def rating_grammar(thousands: bool) -> Grammar[str]:
    return Grammar(DIGITS + ".,/- ", partial(_meanings, thousands))

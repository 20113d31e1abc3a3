"""What the gross volume and the temperature say of the net volume."""

import math
import re
from decimal import Decimal

from ocr_core.values.distribution import Distribution
from ocr_core.values.numbers import last_digit
from ocr_core.values.span import DIGITS, Grammar

Number = Distribution[Decimal]

NET_TO_GROSS = Decimal("0.04")  # petrol 30 °C from its base; no fuel differs by more
_BASE = 15
# Expansion for each degree, its spread between grades, and how often it is met.
_FUELS = ((0.00084, 0.00003, 0.6), (0.0011, 0.0002, 0.3))
_OTHER_RULE = 0.1  # another fuel or base, or Fahrenheit
_MOST_SWAY = 40
_FAR = 1e-3
_DEGREES = re.compile(r"[ .,]*(-?) ?(\d{1,2})(?:[.,](\d{1,2}))?[ .,]*°? ?c?[ .,]*")


def _degrees(text: str) -> dict[Decimal, float]:
    parts = _DEGREES.fullmatch(text)
    return {Decimal(f"{parts[1]}{parts[2]}.{parts[3] or ''}"): 1.0} if parts else {}


TEMPERATURE = Grammar(DIGITS + "-.,° c", _degrees)


def is_near(net: Decimal, gross: Decimal) -> bool:
    return abs(net - gross) <= NET_TO_GROSS * gross + 1


def given_gross(net: Number, gross: Decimal, temperature: Number) -> Number:
    """Reweigh the net volume's readings by thermal expansion. This cannot settle its last digit."""
    return net.reweighed(
        lambda value: _sway(value, gross, temperature) if is_near(value, gross) else _FAR, 0.5
    )


def _sway(net: Decimal, gross: Decimal, temperature: Number) -> float:
    """Return how much likelier this net volume is than any other near the gross one."""
    shrunk, width = float(gross - net), float(2 * (NET_TO_GROSS * gross + 1))
    sway = temperature.rest
    for degrees, p in temperature.probabilities.items():
        warmth, fit = float((degrees - _BASE) * gross), _OTHER_RULE
        for rate, spread, share in _FUELS:
            rounding = float(last_digit(degrees) * gross) * rate
            error = math.hypot(spread * warmth, rounding, 3 * float(last_digit(gross)))
            density = math.exp(-(((shrunk - rate * warmth) / error) ** 2) / 2) / (2.507 * error)
            fit += share * density * width
        sway += p * min(fit, _MOST_SWAY)
    return sway

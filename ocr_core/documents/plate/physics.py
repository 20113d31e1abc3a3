"""Electrical ratings as evidence for each other."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product, starmap

from ocr_core.documents.plate.ratings import Rating
from ocr_core.documents.plate.weighing import weighed

_SCALES = {"kV": 1e3, "mA": 1e-3, "kA": 1e3, "kW": 1e3, "MW": 1e6, "kVA": 1e3, "MVA": 1e6}
_SCALES |= {"HP": 745.7, "H.P.": 745.7, "PS": 735.5, "CV": 735.5, "ch": 735.5}
_ROOT_OF_3 = 3**0.5
_POLES, _MOST_SLIP = range(2, 13, 2), 0.15
# Power over volts times amperes: from a small single-phase motor to a three-phase heater.
_LEAST_SHARE, _MOST_SHARE = 0.2, 1.06 * _ROOT_OF_3
_CLOSE = 0.04
_SLOWEST_MAINS = 16  # hertz, as on railways


@dataclass(frozen=True)
class _Strength:
    chance: float  # that a misread figure fits all the same
    exception: float  # that a sound plate does not


_Rule = Callable[[float, float, float], bool]
_LOOSE, _TIGHT = _Strength(0.4, 0.05), _Strength(0.1, 0.02)


def _figures(value: str, rating: Rating) -> list[float]:
    return [float(part) * _SCALES.get(rating.spelling, 1) for part in re.split("[/-]", value)]


def _all_figures(ratings: list[Rating]) -> list[float]:
    return [figure for one in ratings for figure in _figures(one.readings.best, one) if figure]


def _weigh(rating: Rating, fits: Callable[[list[float]], bool], strength: _Strength) -> bool:
    """Weigh the rating's readings, and return whether the best then fits."""

    def fit(value: str) -> bool:
        return fits(_figures(value, rating))

    rating.readings = weighed(rating.readings, fit, strength.chance, strength.exception)
    return fit(rating.readings.best)


def _may(rating: Rating, fits: Callable[[list[float]], bool]) -> bool:
    return any(fits(_figures(value, rating)) for value in rating.readings.probabilities)


def _is_close(one: float, other: float) -> bool:
    return abs(one - other) <= _CLOSE * other


def physical_proofs(ratings: list[Rating]) -> list[str]:
    """Weigh the ratings by each other, doubt those that do not fit, and say which do."""
    volts, amperes, powers, hertz, speeds = (
        [one for one in ratings if one.quantity == quantity and one.unit]
        for quantity in ("voltage", "current", "power", "frequency", "speed")
    )
    for power in powers if speeds else ():
        if power.spelling == "VA":
            power.doubt = f"The plate reads {power}, which may be volts and the sign for delta."
    for frequency in hertz:
        if max(_all_figures([frequency]), default=0) < _SLOWEST_MAINS:
            frequency.doubt = f"The frequency reads {frequency}, which is that of no supply."
    proofs = [*_speeds(speeds, _all_figures(hertz))] if hertz else []
    proofs += _windings(volts, amperes)
    if volts and amperes and powers:
        proofs += _powers(volts, amperes, powers)
    return proofs


def _speeds(speeds: list[Rating], hertz: list[float]) -> Iterator[str]:
    """A motor turns a little slower than its field: 120 times the frequency, over its poles."""
    fields = [120 * frequency / poles for frequency, poles in product(hertz, _POLES)]

    def fits(figures: list[float]) -> bool:
        return all(any(1 - _MOST_SLIP <= n / field <= 1 for field in fields) for n in figures)

    mains = "/".join(f"{frequency:g}" for frequency in dict.fromkeys(hertz))
    for speed in speeds:
        if _weigh(speed, fits, _LOOSE):
            yield f"{speed} is a motor's speed at {mains} Hz."
        else:
            speed.doubt = f"The speed reads {speed}, which is no usual one at {mains} Hz."


def _windings(volts: list[Rating], amperes: list[Rating]) -> Iterator[str]:
    """A machine for two voltages takes as much less current as the voltage is higher."""
    for voltage, current in product(volts, amperes):
        if not all(re.fullmatch("[^/-]+/[^/-]+", v.readings.best) for v in (voltage, current)):
            continue
        low, high = _figures(voltage.readings.best, voltage)

        def fits(figures: list[float], low: float = low, high: float = high) -> bool:
            return len(figures) == 2 and _is_close(figures[0] * low, figures[1] * high)

        if low != high and _may(current, fits) and _weigh(current, fits, _TIGHT):
            _weigh(voltage, _figures(voltage.readings.best, voltage).__eq__, _TIGHT)
            voltage.prove()
            current.prove()
            yield f"{current} is the same load at {voltage}."


def _is_exact(u: float, i: float, p: float) -> bool:
    return any(_is_close(phases * u * i, p) for phases in (1, _ROOT_OF_3))


def _is_possible(u: float, i: float, p: float) -> bool:
    return _LEAST_SHARE * u * i <= p <= _MOST_SHARE * u * i


def _meet(rule: _Rule, known: list[list[float]], at: int, figures: list[float]) -> bool:
    """Whether each figure, put in its place among volts, amperes and watts, meets the rule."""
    return all(
        any(starmap(rule, product(*known[:at], [figure], *known[at + 1 :]))) for figure in figures
    )


def _powers(volts: list[Rating], amperes: list[Rating], powers: list[Rating]) -> Iterator[str]:
    """Apparent power is volts times amperes. Real power is some share of that."""
    groups, fitting = (volts, amperes, powers), dict[int, Rating]()
    is_apparent = all(power.spelling.endswith("VA") for power in powers)
    for at, group in enumerate(groups):
        known = list(map(_all_figures, groups))
        exactly, possibly = (partial(_meet, rule, known, at) for rule in (_is_exact, _is_possible))
        for rating in group:
            if is_apparent and _may(rating, exactly) and _weigh(rating, exactly, _TIGHT):
                rating.prove()
                fitting.setdefault(at, rating)
            elif _weigh(rating, possibly, _LOOSE):
                fitting.setdefault(at, rating)
            elif group is not volts:  # a plate also names voltages at which nothing is drawn
                rating.doubt = f"{rating} does not fit the voltage, current and power together."
    if len(fitting) == len(groups):
        for rating in fitting.values():
            rating.is_unit_sure = True  # a prefix more or less would not fit
        yield f"{fitting[2]} fits {fitting[0]} and {fitting[1]}."

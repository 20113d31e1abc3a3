"""What the two totalisers say of the volume's readings, digit by digit.

A totaliser has eight digits or so, and on worn print one of them is often misread. Its other digits
still tell the volume's readings apart, since a misreading is mostly near to what was printed.
"""

from collections.abc import Callable
from decimal import Decimal
from functools import cache

from rapidfuzz.distance import Levenshtein

from ocr_core.documents.ticket.expansion import NET_TO_GROSS, Number

_ROUNDED = 0.03  # the totalisers give one last digit more, and as often one less
_READINGS = 4  # of each figure, that count
# If no reading is right, the chance of one given number that is 1, 2, 3 or more digits from one.
_BY_DISTANCE = (1e-2, 3e-4, 1e-5, 1e-6)
_TRULY_DIFFER = 1e-5  # the totalisers, read rightly, give one given other volume
_MOST_SWAY = 1e3  # however clear they are, a meter may have counted otherwise

Likelihood = Callable[[Decimal], float]


def roundings(step: Decimal) -> Number:
    """Return by how much the totalisers' difference may exceed the volume."""
    return Number({Decimal(0): 1 - 2 * _ROUNDED, step: _ROUNDED, -step: _ROUNDED})


def _likeliest(number: Number) -> list[Decimal]:
    return sorted(number.probabilities, key=number.__getitem__, reverse=True)[:_READINGS]


def _likelihood(number: Number) -> Likelihood:
    """Return the probability of any value: as it was read, or by its nearness to the readings."""
    listed = sum(number.probabilities.values())
    spellings = [(f"{one:f}", number[one] / listed) for one in _likeliest(number)]

    @cache
    def of(value: Decimal) -> float:
        near = 0.0
        for spelling, share in spellings:
            distance = Levenshtein.distance(spelling, f"{value:f}", score_cutoff=3)
            near += share * _BY_DISTANCE[distance - 1] * (distance > 0)
        return number[value] + number.rest * near

    return of


def given_totalisers(
    volume: Number, before: Number, after: Number, step: Decimal, may_count_gross: bool
) -> Number:
    """Return the volume's posterior. No value is added: the totalisers only choose among them."""
    if not volume:
        return volume
    as_volume, as_before, as_after = map(_likelihood, (volume, before, after))
    befores, afters = _likeliest(before), _likeliest(after)

    def fit(value: Decimal) -> float:
        total = 0.0
        for rounding, share in roundings(step).probabilities.items():
            counted = value + rounding
            for start in dict.fromkeys((*befores, *(end - counted for end in afters))):
                total += share * as_before(start) * as_after(start + counted)
        return total

    differences = dict.fromkeys(end - start for start in befores for end in afters if end > start)
    fits = {value: fit(value) for value in (*volume.probabilities, *differences)}
    # A gross volume lies near the net one, so it is one of that one's misreadings now and then.
    by_chance = may_count_gross * float(step / (8 * step + volume.best * NET_TO_GROSS))
    floor = (
        _TRULY_DIFFER + by_chance + max(map(fits.__getitem__, volume.probabilities)) / _MOST_SWAY
    )
    weights = {value: as_volume(value) * (one + floor) for value, one in fits.items()}
    unforeseen = volume.rest * (floor + _BY_DISTANCE[0] ** 2)  # a totaliser is misread to match
    total = sum(weights.values()) + unforeseen
    return Number({value: weights[value] / total for value in volume.probabilities})

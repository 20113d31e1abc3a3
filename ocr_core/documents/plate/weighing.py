"""Weigh a value's readings by a rule that the right one should meet."""

from collections.abc import Callable

from ocr_core.values.distribution import Distribution


def weighed(
    readings: Distribution[str], fit: Callable[[str], float], chance: float, exception: float
) -> Distribution[str]:
    """Return the posterior. No reading is added.

    `chance` is how often a misreading fits all the same, and `exception` how often the print
    itself does not.
    """
    weights = {value: p * (fit(value) + exception) for value, p in readings.probabilities.items()}
    total = sum(weights.values()) + readings.rest * (chance + exception)
    return Distribution.of((value, weight / total) for value, weight in weights.items())

"""The cascade: the fast network reads first, and the full one reads again what it doubts."""

from bisect import bisect
from collections.abc import Callable
from math import ceil

import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.network import Network
from ocr_core.recognition import strips
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.crops import GAP_STEPS, Band, Steps, read_band
from ocr_core.recognition.ctc import best_paths

SHARPNESS = 1.5  # where the fast recogniser is sure, it is surer than it says
_SURE, _DOUBT = 0.9, 0.2  # at one step; from the second, the fast recogniser asks the other
_HARD = 0.55  # with this share of the print in doubt, it is not trusted with the rest
_CONTEXT = 12  # steps beyond a stretch's ends that the full recogniser is shown
_SLACK = 1.4  # steps by which the two recognisers may differ on where a character stands
_SCRIBBLE = 0.5  # mean certainty

# A crop, and the steps of two sure characters in it, or of its ends. The two recognisers may put a
# character a step apart, so a seam elsewhere could lose or double one.
_Stretch = tuple[int, int, int]


def read_cascaded(
    crops: list[Grey],
    fast_network: Network,
    full_network: Network,
    space: int,
    unsqueezed: Callable[[int], Grey],
) -> list[Steps] | None:
    """Return each crop's probabilities, or None if the fast network doubts most of the print.

    The crops are squeezed for the fast network. The full one has them cut anew, by index.
    """
    if not crops:
        return None
    band = read_band(list(map(strips.standardise, crops)), fast_network, SHARPNESS)
    fast, stretches = band.per_crop(), _doubtful(band, space)
    shown = (fast[index][_around(left, right)] for index, left, right in stretches)
    if sum(map(len, shown)) > _HARD * sum(map(len, fast)):
        return None
    stretches = _without_scribbles(stretches, fast, space)
    inks = {index: strips.standardise(unsqueezed(index)) for index in {one[0] for one in stretches}}
    cutouts = [_Cutout(inks[index], fast[index], left, right) for index, left, right in stretches]
    seconds = read_band([cutout.ink for cutout in cutouts], full_network).per_crop()
    splices = [one.between_seams(again) for one, again in zip(cutouts, seconds, strict=True)]
    whole = sorted(
        {one[0] for one, splice in zip(stretches, splices, strict=True) if splice is None}
    )
    results = list(map(Steps.evenly, fast))
    # From the right, so that the steps of those still to come stay where they are.
    for (index, left, right), splice in zip(stretches[::-1], splices[::-1], strict=True):
        if splice is not None and index not in whole:
            results[index] = results[index].spliced(left + 1, right, splice)
    for index, again in zip(
        whole, read_band([inks[i] for i in whole], full_network).per_crop(), strict=True
    ):
        results[index] = Steps.evenly(again)
    return results


def _around(left: int, right: int, scale: float = 1.0) -> slice:
    return slice(max(0, round(left * scale) - _CONTEXT), round(right * scale) + 1 + _CONTEXT)


class _Cutout:
    """A doubtful stretch as the full network is shown it, with more steps than the fast one had."""

    def __init__(self, ink: Floats, fast: Floats, left: int, right: int) -> None:
        self._fast, self._seams = fast, (left, right)
        self._scale = ink.shape[1] / strips.STEP / len(fast)
        steps = _around(left, right, self._scale)
        self._first = steps.start
        self.ink = ink[:, steps.start * strips.STEP : steps.stop * strips.STEP]

    def between_seams(self, again: Floats) -> Floats | None:
        """Return the full network's steps between the seams, or None unless it finds both seams."""
        found = [-1, len(again)]
        for side, seam in enumerate(self._seams):
            if 0 <= seam < len(self._fast):
                character = self._fast[seam].argmax()
                place = (seam + 0.5) * self._scale - 0.5 - self._first
                near = range(max(0, ceil(place - _SLACK)), min(len(again), int(place + _SLACK) + 1))
                probabilities = {step: float(again[step, character]) for step in near}
                if sum(probabilities.values()) < 0.5:
                    return None
                found[side] = max(
                    probabilities, key=lambda step: probabilities[step] - 0.2 * abs(step - place)
                )
        # With no step between them, both seams may have settled on one of two like characters.
        return again[found[0] + 1 : found[1]] if found[1] - found[0] > 1 else None


def _without_scribbles(
    stretches: list[_Stretch], results: list[Floats], space: int
) -> list[_Stretch]:
    """Drop the crops that the fast network can make nothing of: handwriting or a stamp, as a rule.

    A lone digit gives it too little to go by, and costs little to read again.
    """
    crops = list({index for index, _, _ in stretches})
    legible = {
        index
        for index, path in zip(crops, best_paths([results[i] for i in crops], space), strict=True)
        if path.classes.size <= 2 or path.mean_certainty >= _SCRIBBLE
    }
    return [stretch for stretch in stretches if stretch[0] in legible]


def _doubtful(band: Band, space: int) -> list[_Stretch]:
    best = band.probabilities.argmax(axis=1)
    steps = np.arange(len(best))
    top = band.probabilities[steps, best]
    sure = np.where(top > _SURE, best, BLANK)
    # Doubt of where a character begins or ends is no doubt of the text, and the full recogniser
    # knows no better whether a narrow gap is a space.
    explained = np.maximum(top, band.probabilities[:, BLANK] + band.probabilities[:, space])
    framed = np.concatenate([[BLANK], sure, [BLANK]])
    for beside in (framed[:-2], framed[2:]):
        continues = (beside != BLANK) & ((best == beside) | (best == BLANK))
        either = band.probabilities[:, BLANK] + band.probabilities[steps, beside]
        explained = np.maximum(explained, either * continues)
    # Within a character, doubt is of whether it is one or two, as in "ll" and "11".
    is_within = (best == np.roll(best, 1)) & (best == np.roll(best, -1)) & (best != space)
    is_doubted = np.where(is_within & (best != BLANK), top, explained) < 1 - _DOUBT
    starts, ends, order = band.starts.tolist(), band.ends.tolist(), band.starts.argsort().tolist()
    # A space is no seam: the full network may have none, or the next character in its place.
    is_seam = (sure != BLANK) & (sure != space) & ~is_doubted
    seams = [-1, *is_seam.nonzero()[0].tolist(), len(best)]
    stretches: list[_Stretch] = []
    for step in is_doubted.nonzero()[0].tolist():
        index, after = order[bisect(order, step, key=starts.__getitem__) - 1], bisect(seams, step)
        if step < ends[index]:
            left = max(seams[after - 1] - starts[index], -1)
            right = min(seams[after], ends[index]) - starts[index]
            last = stretches[-1] if stretches else None
            if last and last[0] == index and left - last[2] <= 2 * _CONTEXT + GAP_STEPS:
                left = stretches.pop()[1]
            stretches.append((index, left, right))
    return stretches

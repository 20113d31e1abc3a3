"""The quick reader first, and the full one for what it doubts."""

from bisect import bisect

import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.vision import strips
from ocr_core.vision.alphabet import BLANK
from ocr_core.vision.crops import GAP_STEPS, Band, read_band, read_crops
from ocr_core.vision.ctc import best_paths
from ocr_core.vision.model import Model

SHARPNESS = 1.5  # where the quick reader is sure, it is surer than it says
_SURE, _DOUBT = 0.9, 0.35  # at one step; from the second, the quick reader asks the other
_HARD = 0.55  # with this share of the print in doubt, it is not trusted with the rest
_CONTEXT = 4  # steps beyond a stretch's ends that the full reader is shown
_SCRIBBLE = 0.5  # mean certainty

# A crop, and the steps of two sure characters in it, or of its ends. The two readers may put a
# character a step apart, so a seam elsewhere could lose or double one.
_Stretch = tuple[int, int, int]


def read_quickly(crops: list[Grey], model: Model) -> list[Floats] | None:
    """Each crop's probabilities. None if the full reader would be asked about most of them."""
    if not model.quick or not crops:
        return None
    inks = list(map(strips.standardise, crops))
    band = read_band(inks, model.quick, SHARPNESS)
    space = model.alphabet.classes[" "]
    results, stretches = band.apart(), _doubtful(band, space)
    if sum(_shown(inks, one).size for one in stretches) > _HARD * sum(ink.size for ink in inks):
        return None
    stretches = _without_scribbles(stretches, results, space)
    shown = [_shown(inks, one) for one in stretches]
    disputed = set()
    for (index, left, right), again in zip(
        stretches, read_band(shown, model.reader).apart(), strict=True
    ):
        quick, first = results[index], max(0, left - _CONTEXT)
        quick[left + 1 : right] = again[left + 1 - first : right - first]
        for end in (end for end in (left, right) if 0 <= end < len(quick)):
            seam = quick[end].argmax()
            near = again[max(0, end - first - 1) : end - first + 2, seam]
            # A space needs more context than a stretch has, and no character hangs on it.
            if near.sum() < 0.5 and seam != space:
                disputed.add(index)
    whole = sorted(disputed)
    for index, again in zip(
        whole, read_crops([crops[i] for i in whole], model.reader), strict=True
    ):
        results[index] = again
    return results


def _shown(inks: list[Floats], stretch: _Stretch) -> Floats:
    index, left, right = stretch
    first, last = max(0, left - _CONTEXT), right + 1 + _CONTEXT
    return inks[index][:, first * strips.STEP : last * strips.STEP]


def _without_scribbles(
    stretches: list[_Stretch], results: list[Floats], space: int
) -> list[_Stretch]:
    """On a clear page, what the quick reader can make nothing of is handwriting or a stamp.

    A lone digit gives it too little to go by, and costs little to read again.
    """
    crops = list({index for index, _, _ in stretches})
    legible = {
        index
        for index, path in zip(crops, best_paths([results[i] for i in crops], space), strict=True)
        if path.classes.size <= 2 or path.certainties.mean() >= _SCRIBBLE
    }
    return [stretch for stretch in stretches if stretch[0] in legible]


def _doubtful(band: Band, space: int) -> list[_Stretch]:
    best = band.odds.argmax(axis=1)
    steps = np.arange(len(best))
    top = band.odds[steps, best]
    sure = np.where(top > _SURE, best, BLANK)
    # Doubt of where a character begins or ends is no doubt of the text, and the full reader
    # knows no better whether a narrow gap is a space.
    explained = np.maximum(top, band.odds[:, BLANK] + band.odds[:, space])
    framed = np.concatenate([[BLANK], sure, [BLANK]])
    for beside in (framed[:-2], framed[2:]):
        continues = (beside != BLANK) & ((best == beside) | (best == BLANK))
        either = band.odds[:, BLANK] + band.odds[steps, beside]
        explained = np.maximum(explained, either * continues)
    is_doubted = explained < 1 - _DOUBT
    starts, ends, order = band.starts.tolist(), band.ends.tolist(), band.starts.argsort().tolist()
    seams = [-1, *((sure != BLANK) & ~is_doubted).nonzero()[0].tolist(), len(best)]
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

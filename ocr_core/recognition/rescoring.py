"""Rescore the confidences of a page's characters with the language prior."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.language_prior import GAP, joined
from ocr_core.recognition.row import Row


def rescored(rows: Sequence[Row]) -> list[Floats]:
    """Return each row's confidences, rescored if the page is clear: the prior fits no others."""
    clear = [row for row in rows if row.is_read_fast]
    if not clear or not (recogniser := clear[0].recogniser).language_prior:
        return [row.confidences for row in rows]
    text, before = joined(row.text for row in clear), _joined([row.confidences for row in clear])
    starts = list(accumulate((len(row.text) + len(GAP) for row in clear), initial=0))
    # Context is blind to case, and to whether a country writes a point or a comma.
    ceiling = np.maximum(before, recogniser.fast_curve(_against_twins(clear, text, starts)))
    after = np.minimum(recogniser.language_prior(text, before), ceiling)
    found = {row: after[at : at + len(row.text)] for row, at in zip(clear, starts, strict=False)}
    return [found.get(row, row.confidences) for row in rows]


def _joined(parts: list[Floats]) -> Floats:
    gap = np.ones(len(GAP))
    return np.concatenate([each for part in parts for each in (gap, part)][1:])


def _against_twins(rows: list[Row], text: str, starts: list[int]) -> Floats:
    """Return each character's probability against its other case or decimal mark alone."""
    alphabet = rows[0].recogniser.alphabet
    pairs, read = alphabet.twins.take(alphabet.encode(text), axis=1), np.ones((2, len(text)))
    for row, start in zip(rows, starts, strict=False):
        own = slice(start, start + len(row.text))
        read[:, own] = row.view.probabilities[row.view.xs.searchsorted(row.xs), pairs[:, own]]
    return np.asarray(read[0] / (read[0] + read[1] * (pairs[1] != BLANK) + 1e-30))

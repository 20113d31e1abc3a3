"""The alphabet that recognisers are trained on.

It only grows, and at its end, so that the classes of an earlier model keep their numbers.
"""

import string
import unicodedata

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.recognition.alphabet import BLANK, Alphabet

_WESTERN = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞŒŠŽ"
_EASTERN = "ĄĆČĎĘĚĞĹĽŁŃŇŐŔŘŚŞŤŮŰŹŻ"
ALPHABET = Alphabet(
    " "
    + string.digits
    + string.ascii_letters
    + string.punctuation
    + _WESTERN
    + _WESTERN.lower()
    + "ßÿ€£¥¢°§±²³µ½¿¡"
    + _EASTERN
    + _EASTERN.lower()
    + "İı₹"
)
_LOOKS_LIKE = {"Ł": "L", "ł": "l", "ı": "i", "₹": "7", "Ő": "Ö", "ő": "ö", "Ű": "Ü", "ű": "ü"}
_HANDICAP = 7.0  # in logits, of a class that has yet to be learned


def widened(values: Floats, is_logits: bool) -> Floats:
    """Extend an earlier recogniser's last weights, or its bias or logits, to the whole alphabet.

    Each character that it lacks starts as an unlikely copy of the one that it looks like.
    """
    lacking = ALPHABET.characters[values.shape[-1] - 1 :]
    like = [_LOOKS_LIKE.get(c) or unicodedata.normalize("NFD", c)[0] for c in lacking]
    added = values[..., ALPHABET.encode("".join(like))] - _HANDICAP * is_logits
    return np.concatenate([values, added], axis=-1)


def case_folding() -> Floats:
    """Return a matrix that adds each small letter's probability to its capital's."""
    folding = np.zeros((ALPHABET.size, ALPHABET.size), np.float32)
    folding[BLANK, BLANK] = 1
    for character, index in ALPHABET.classes.items():
        folding[index, ALPHABET.classes.get(character.upper(), index)] = 1
    return folding

"""A language prior: a character in a known word or a usual sequence is seldom misread.

It rescores confidences, and its words serve as the lexicon.
"""

import io
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ocr_core.arrays import Floats, Integers
from ocr_core.recognition.calibration import Curve, from_log_odds, log_odds

WORD = re.compile(r"([^\W\d_]{3,})")
_LENGTH = 4  # of a sequence
GAP = " " * (_LENGTH - 1)
_FOLDED = bytes(range(256)).upper().translate(bytes.maketrans(b"123456789,", b"000000000."))
# Letters, digits and marks each have weights of their own.
_KINDS = np.eye(3)[[0 if c.isalpha() else 1 if c.isdigit() else 2 for c in map(chr, range(256))]]


def joined(lines: Iterable[str]) -> str:
    """Join lines so far apart that no sequence spans two of them."""
    return GAP.join(lines)


def _codes(text: str) -> Integers:
    """Return a byte for each character, the same for either case and for all digits."""
    return np.frombuffer(text.encode("latin-1", "replace").translate(_FOLDED), np.uint8)


def sequence_keys(text: str) -> Integers:
    """Return the key of each sequence that overlaps the text."""
    keys = np.convolve(_codes(GAP + text + GAP), 256 ** np.arange(_LENGTH), "valid")
    return keys.astype(np.uint32)


def word_keys(words: Iterable[str]) -> Integers:
    return np.array([zlib.crc32(word.upper().encode()) for word in words], np.uint32)


def _among(keys: Integers, known: Integers) -> Floats:
    return np.asarray(known.take(known.searchsorted(keys), mode="clip") == keys, float)


@dataclass(frozen=True, eq=False)
class LanguagePrior:
    sequences: Integers  # their keys, in order
    words: Integers
    weights: Floats
    curve: Curve

    def knows(self, word: str) -> bool:
        return bool(_among(word_keys([word]), self.words)[0])

    def evidence(self, text: str, confidences: Floats) -> Floats:
        """Return each character's features: its confidence, its kind and its context."""
        kinds, parts = _KINDS[_codes(text)], WORD.split(text)
        usual = np.convolve(_among(sequence_keys(text), self.sequences), np.ones(_LENGTH), "valid")
        is_word = np.zeros(len(parts))
        is_word[1::2] = _among(word_keys(parts[1::2]), self.words)
        return np.column_stack(
            [
                log_odds(confidences).clip(-3, 12),
                kinds,
                kinds * usual[:, None] / _LENGTH,
                is_word.repeat(list(map(len, parts))),
            ]
        )

    def __call__(self, text: str, confidences: Floats) -> Floats:
        """Return the probability that each character is itself right, ignoring lost neighbours."""
        rescored = self.curve(from_log_odds(self.evidence(text, confidences) @ self.weights))
        return np.where(_codes(text) == ord(" "), confidences, rescored)

    def packed(self) -> bytes:
        curve, file = [self.curve.claimed, self.curve.observed], io.BytesIO()
        for array in (self.sequences, self.words, self.weights, curve):
            np.save(file, array)
        return file.getvalue()

    @classmethod
    def unpacked(cls, content: bytes) -> "LanguagePrior":
        file = io.BytesIO(content)
        sequences, words, weights, curve = (np.load(file) for _ in range(4))
        return cls(sequences, words, weights, Curve(*map(tuple, curve.tolist())))

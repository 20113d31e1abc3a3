"""From a path to its text. Many fonts print 0 and O, or 1 and l, alike; a word tells them apart."""

import re

from ocr_core.arrays import Floats
from ocr_core.vision.alphabet import Alphabet
from ocr_core.vision.ctc import Path

_LETTER = r"[^\W\d_]"
_DIGITS_IN_A_WORD = re.compile(rf"\b(?:{_LETTER}+(\d\d?){_LETTER}+|(0){_LETTER}{{3,}})\b")
_LOOKALIKES = {"0": "OoDQ", "1": "liI", "2": "zZ", "5": "Ss", "6": "Gb", "8": "Bß", "9": "gq"}
_PLAUSIBLE = 0.01
_AT_MOST = 0.9


def spelled(path: Path, probabilities: Floats, alphabet: Alphabet) -> tuple[str, Floats]:
    """The text, and each character's certainty."""
    text = [alphabet.character(index) for index in path.classes.tolist()]
    certainties = path.certainties.copy()
    for word in _DIGITS_IN_A_WORD.finditer("".join(text)):
        group = 1 if word[1] else 2
        is_code = (
            len(word[0]) - len(word[group]) < 3 or word[0][word.end(group) - word.start()] in "xX"
        )
        for place in () if is_code else range(*word.span(group)):
            odds = probabilities[round(path.steps[place])]
            letters = {c: odds[alphabet.classes[c]] for c in _LOOKALIKES.get(text[place], "")}
            if letters and max(letters.values()) > _PLAUSIBLE:
                text[place] = max(letters, key=letters.__getitem__)
                certainties[place] = _AT_MOST * letters[text[place]] / sum(letters.values())
    return "".join(text), certainties

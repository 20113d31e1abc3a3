"""From a path to its text. Many fonts print 0 and O, or 1 and l, alike; a word tells them apart."""

import re
from collections.abc import Iterator

from ocr_core.arrays import Floats
from ocr_core.recognition.alphabet import Alphabet
from ocr_core.recognition.ctc import Path

_LETTER = r"[^\W\d_]"
_DIGITS_IN_A_WORD = re.compile(rf"\b(?:{_LETTER}+(\d\d?){_LETTER}+|(0){_LETTER}{{3,}})\b")
_LOOKALIKES = {"0": "OoDQ", "1": "liI", "2": "zZ", "5": "Ss", "6": "Gb", "8": "Bß", "9": "gq"}
_WORD = re.compile(rf"\b{_LETTER}{{3,}}\b")
_ALIKE_IN_CASE = dict(zip("lcosuvwxzòöø", "ICOSUVWXZÒÖØ", strict=True))
_ALIKE_IN_CASE |= {capital: small for small, capital in _ALIKE_IN_CASE.items()}
_PLAUSIBLE = 0.01
_AT_MOST = 0.9


def spelled(path: Path, probabilities: Floats, alphabet: Alphabet) -> tuple[str, Floats]:
    """Return the path's text and certainties, with lookalikes fitted to their word."""
    text = [alphabet.character(index) for index in path.classes.tolist()]
    certainties = path.certainties.copy()
    for misfits in (_digits_in_words, _letters_out_of_case):
        for place, others in misfits("".join(text)):
            at_step = probabilities[round(path.steps[place])]
            letters = {c: at_step[alphabet.classes[c]] for c in others}
            if letters and max(letters.values()) > _PLAUSIBLE:
                text[place] = max(letters, key=letters.__getitem__)
                certainties[place] = _AT_MOST * letters[text[place]] / sum(letters.values())
    return "".join(text), certainties


def _digits_in_words(text: str) -> Iterator[tuple[int, str]]:
    for word in _DIGITS_IN_A_WORD.finditer(text):
        group = 1 if word[1] else 2
        is_code = len(word[0]) - len(word[group]) < 3 or text[word.end(group)] in "xX"
        for place in () if is_code else range(*word.span(group)):
            yield place, _LOOKALIKES.get(text[place], "")


def _letters_out_of_case(text: str) -> Iterator[tuple[int, str]]:
    """Yield the letters that look alike in either case, and whose case does not fit their word."""
    for word in _WORD.finditer(text):
        if word[0].isupper() or word[0][1:].islower():
            continue
        telling = "".join(c for c in word[0][1:] if c not in _ALIKE_IN_CASE)
        for place in range(word.start() + telling.islower(), word.end()):
            fits = text[place].isupper() == telling.isupper()
            if not fits and (telling.isupper() or telling.islower()):
                yield place, _ALIKE_IN_CASE.get(text[place], "")

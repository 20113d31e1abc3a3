"""Read a doubtful word that is no word as the known one that its pixels also allow."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import zip_longest

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.arrays import Floats
from ocr_core.recognition.alphabet import BLANK, Alphabet
from ocr_core.recognition.ctc import Path, joined_paths, likely_texts
from ocr_core.recognition.language_prior import LanguagePrior

# Letters, among which a misread one may be a digit.
_WORD = re.compile(r"(?<![^\W_])[^\W\d_]+(?:\d[^\W\d_]+)?(?![^\W_])")
_SHORTEST = 4  # below this, a month, a currency or a unit is too like another
_DOUBTED, _FAINT = 0.98, 1e-3  # a character's certainty, and an alternative's probability
_ODDS = 80  # of a known word, against an unknown one that reads as well
_SHORT_ODDS = 15  # many a name of four letters is one letter from a word
_AS_LETTERS = {"0": "O", "1": "I", "5": "S", "8": "B"}
_AT_MOST = 0.9  # how sure a character is that only its word speaks for


def with_known_words(
    path: Path, probabilities: Floats, alphabet: Alphabet, prior: LanguagePrior
) -> Path:
    text = "".join(map(alphabet.character, path.classes.tolist()))
    done = len(text)
    # From the right, so that the places of those still to come stay where they are.
    for start, end in reversed(list(_suspects(text, path.certainties, prior))):
        steps = _steps_of(path, start, end, len(probabilities))
        if end <= done and (known := _known(probabilities[steps], alphabet, prior)):
            word = _respelled(_part(path, start, end), steps, *known, alphabet)
            parts = _part(path, 0, start), word, _part(path, end, len(path.steps))
            path, done = joined_paths(parts), start
    return path


def _suspects(text: str, certainties: Floats, prior: LanguagePrior) -> Iterator[tuple[int, int]]:
    """Yield the doubtful words that are unknown, and the pairs that may be one word."""
    words = list(_WORD.finditer(text))
    for word, following in zip_longest(words, words[1:]):
        start, end = word.span()
        is_doubted = end - start >= _SHORTEST and certainties[start:end].min() < _DOUBTED
        if is_doubted and not prior.knows(word[0]):
            yield start, end
        if following and text[end : following.start()] == " " and certainties[end] < _DOUBTED:
            is_phrase = all(prior.knows(one[0]) for one in (word, following))
            if not is_phrase and prior.knows(word[0] + following[0]):
                yield start, following.end()


def _steps_of(path: Path, start: int, end: int, count: int) -> slice:
    """Return the steps that lie nearer to these characters than to their neighbours."""

    def border(place: int) -> int:
        return int((path.steps[place - 1] + path.steps[place]) / 2) + 1

    return slice(border(start) if start else 0, border(end) if end < len(path.steps) else count)


def _part(path: Path, start: int, end: int) -> Path:
    return Path(path.classes[start:end], path.steps[start:end], path.certainties[start:end])


def _known(
    probabilities: Floats, alphabet: Alphabet, prior: LanguagePrior
) -> tuple[str, float] | None:
    """Return the likeliest known reading in capitals, and its share against the likeliest."""
    letters, folding = _folding(alphabet)
    steps = (probabilities @ folding).astype(float)
    readings: dict[str, float] = defaultdict(float)
    for reading, share in likely_texts(steps * (steps > _FAINT), letters).items():
        readings[reading.strip()] += share
    best = max(readings.values(), default=0.0)
    for reading in sorted(readings, key=readings.__getitem__, reverse=True):
        weight = (_ODDS if len(reading) > _SHORTEST else _SHORT_ODDS) * readings[reading]
        if (
            weight > best
            and len(reading) >= _SHORTEST
            and all(map(prior.knows, reading.split(" ")))
        ):
            return reading, weight / (weight + best)
    return None


def _respelled(read: Path, within: slice, word: str, share: float, alphabet: Alphabet) -> Path:
    """Return the path of the word. Its letters that were read keep their case and their place."""
    text = "".join(map(alphabet.character, read.classes.tolist()))
    is_small = sum(map(str.islower, text[1:])) > sum(map(str.isupper, text[1:]))
    spelling = [
        c.lower() if is_small and (at or text[0].islower()) else c for at, c in enumerate(word)
    ]
    doubt = _AT_MOST * share
    steps, certainties = np.empty(len(word)), np.full(len(word), doubt)
    around = np.array([within.start, *read.steps, within.stop - 1])
    changes = Levenshtein.opcodes("".join(map(_capital, text)), word).as_list()
    for tag, left, right, start, end in changes:
        if tag == "equal":
            spelling[start:end], certainties[start:end] = (
                text[left:right],
                read.certainties[left:right],
            )
        if tag == "insert":
            steps[start:end] = np.linspace(around[left], around[left + 1], end - start + 2)[1:-1]
        elif tag != "delete":
            steps[start:end] = read.steps[left:right]
    for place in (min(start, len(word) - 1) for tag, _, _, start, _ in changes if tag == "delete"):
        certainties[place] = min(certainties[place], doubt)
    if not alphabet.covers(written := "".join(spelling)):
        return read
    return Path(np.array(alphabet.encode(written)), steps, certainties)


def _capital(character: str) -> str:
    return character.upper() if len(character.upper()) == 1 else character


@cache
def _folding(alphabet: Alphabet) -> tuple[str, Floats]:
    """Return the capitals and the space, and the matrix from the network's classes to them."""
    capitals = {
        character: _AS_LETTERS.get(character) or _capital(character)
        for character in alphabet.classes
        if character.isalpha() or character in (" ", *_AS_LETTERS)
    }
    letters = "".join(sorted(set(capitals.values())))
    folding = np.zeros((alphabet.size, len(letters) + 1), np.float32)
    folding[BLANK, 0] = 1
    for character, capital in capitals.items():
        folding[alphabet.classes[character], letters.index(capital) + 1] = 1
    return letters, folding

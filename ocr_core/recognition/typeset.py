"""Rows from a born-digital page's own text, in the form in which the recogniser gives them."""

import unicodedata
from functools import lru_cache
from itertools import pairwise
from statistics import median

import numpy as np

from ocr_core.layout.deskew import Upright
from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.layout.segment import Layout
from ocr_core.load.own_text import Glyph, OwnText
from ocr_core.recognition.alphabet import BLANK, Alphabet
from ocr_core.recognition.ctc import Path
from ocr_core.recognition.recogniser import Recogniser
from ocr_core.recognition.row import Row, View
from ocr_core.recognition.views import views_of

# In ems.
_SAME_BASELINE, _SPACE, _COLUMN_GAP, _CAPITALS = 0.4, 0.15, 1.5, 0.7
_SMALLER_TYPE = 0.8  # raised cents are set so, and are no further digits of the euros
_SURE = 1 - 1e-6
_SHAPE_STEPS = 200  # an em
_PLAIN = str.maketrans("‐‑‒–—−‘’‚“”„×⁄", "------'''\"\"\"x/")
_LOOK_ALIKES = str.maketrans("OoDIl|", "000111")

Word = list[Glyph]


def typeset_rows(text: OwnText, recogniser: Recogniser) -> tuple[Layout, list[Row]] | None:
    """Return the page's rows, or None if its fonts draw other digits than its text has."""
    page = Upright(Pyramid(text.picture), np.eye(2, 3), text.picture.shape[1::-1])
    lines = [_words(line) for line in _lines(text.glyphs)]
    if not _draws_what_it_says([word for line in lines for word in line], page, recogniser):
        return None
    rows = [_row(line, page, recogniser) for line in lines]
    return Layout(page, [row.segments for row in rows]), rows


def _lines(glyphs: list[Glyph]) -> list[list[Glyph]]:
    lines: list[list[Glyph]] = []
    for glyph in sorted(glyphs, key=lambda glyph: glyph.baseline):
        first = lines[-1][0] if lines else None
        if first and glyph.baseline - first.baseline < _SAME_BASELINE * max(first.size, glyph.size):
            lines[-1].append(glyph)
        else:
            lines.append([glyph])
    return [sorted(line, key=lambda glyph: glyph.start) for line in lines]


def _words(line: list[Glyph]) -> list[Word]:
    words = [[line[0]]]
    for before, glyph in pairwise(line):
        small, large = sorted((before.size, glyph.size))
        is_raised = small < _SMALLER_TYPE * large and (before.text + glyph.text).isdigit()
        if glyph.follows_space or glyph.start - before.end > _SPACE * large or is_raised:
            words.append([])
        words[-1].append(glyph)
    return words


def _segment(glyphs: list[Glyph]) -> TextSegment:
    capitals = [g.baseline - g.top for g in glyphs if g.text.isascii() and _is_tall(g.text)]
    height = max(median(capitals) if capitals else _CAPITALS * glyphs[0].size, 1.0)
    y = median(glyph.baseline for glyph in glyphs) - height / 2
    left = glyphs[0].left
    return TextSegment(np.array([(left, y), (max(glyphs[-1].right, left + 1), y)]), height)


def _is_tall(letter: str) -> bool:
    return letter.isupper() or letter.isdigit()


def _segments(words: list[Word]) -> list[TextSegment]:
    columns = [list(words[0])]
    for word in words[1:]:
        if word[0].start - columns[-1][-1].end > _COLUMN_GAP * word[0].size:
            columns.append([])
        columns[-1] += word
    return list(map(_segment, columns))


@lru_cache(4096)
def _spelled(text: str, alphabet: Alphabet) -> str:
    """Undo ligatures and typographers' marks, unless the alphabet has them."""
    return text if alphabet.covers(text) else unicodedata.normalize("NFKC", text).translate(_PLAIN)


@lru_cache(4096)
def _class_of(letter: str, alphabet: Alphabet) -> int:
    """Return the class of a letter, or else of that letter without its accent."""
    bare = unicodedata.normalize("NFD", letter)[0]
    return next(filter(None, map(alphabet.classes.get, (letter, bare, "?", " "))))


def _row(words: list[Word], page: Upright, recogniser: Recogniser) -> Row:
    alphabet, letters = recogniser.alphabet, list[tuple[str, float]]()
    for word in words:
        if letters:
            letters.append((" ", (letters[-1][1] + word[0].start) / 2))
        for glyph in word:
            spelled = _spelled(glyph.text, alphabet).replace(" ", "") or "'"
            width = (glyph.end - glyph.start) / len(spelled)
            letters += [(one, glyph.start + (at + 0.5) * width) for at, one in enumerate(spelled)]
    text, count = "".join(letter for letter, _ in letters), len(letters)
    xs = np.maximum.accumulate([x for _, x in letters]) + np.arange(count) * 1e-3
    classes, steps = np.array([_class_of(letter, alphabet) for letter in text]), np.arange(count)
    # Each letter is a certain step, and a blank after it keeps double letters apart.
    probabilities = np.zeros((2 * count, alphabet.size), np.float32)
    probabilities[2 * steps, classes] = probabilities[2 * steps + 1, BLANK] = 1
    path = Path(classes, 2 * steps, np.ones(count))
    view = View(probabilities, np.column_stack([xs, xs + 5e-4]).ravel(), known_path=path)
    sure = np.full(count, _SURE)
    return Row(text, sure, xs, _segments(words), view, lambda *_: [], page, recogniser)


def _draws_what_it_says(words: list[Word], page: Upright, recogniser: Recogniser) -> bool:
    """Recognise one sample of each digit's shape, since a font may map its glyphs to any text."""
    numbers = [word for word in words if any(glyph.text.isdigit() for glyph in word)]
    if not numbers:
        return False  # a slip has some; a font that has lost its mapping gives none
    shapes = [{_shape(glyph) for glyph in word if glyph.text.isdigit()} for word in numbers]
    unseen, samples = set().union(*shapes), []
    while unseen:
        best = max(range(len(numbers)), key=lambda at: len(shapes[at] & unseen))
        samples.append(numbers[best])
        unseen -= shapes[best]
    views = views_of(page, list(map(_segment, samples)), recogniser, [1.0] * len(samples))
    return all(
        _digits("".join(map(recogniser.alphabet.character, view.path.classes)))
        == _digits("".join(glyph.text for glyph in word))
        for word, view in zip(samples, views, strict=True)
    )


def _shape(glyph: Glyph) -> tuple[object, ...]:
    """Return what tells a font's glyphs apart, even two that claim the same text."""
    sides = (glyph.left - glyph.start, glyph.right - glyph.start)
    ends = (glyph.top - glyph.baseline, glyph.bottom - glyph.baseline)
    return glyph.font, glyph.text, *(round(_SHAPE_STEPS * at / glyph.size) for at in sides + ends)


def _digits(text: str) -> str:
    return "".join(filter(str.isdecimal, text.translate(_LOOK_ALIKES)))

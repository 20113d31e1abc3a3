"""Write what the templates settled back into a row's text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import prod

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.arrays import Floats
from ocr_core.reading import Line
from ocr_core.recognition.rescoring import rescored
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match, fold, key_of
from ocr_core.values.distribution import Distribution, T
from ocr_core.values.span import Reread, Span, as_digits

_BEYOND_DOUBT = 0.995  # a letter read this surely is not overruled by a phrase
_CORRECTED = 0.9


@dataclass
class _Draft:
    cells: list[str]  # what now stands for each character first read: none, one or several
    confidences: dict[int, float] = field(default_factory=dict)  # of the cells that were corrected
    templates: list[str] = field(default_factory=list)

    @property
    def is_one_for_one(self) -> bool:
        return all(self.cells) and len("".join(self.cells)) == len(self.cells)

    def spread(self, first_read: Floats) -> tuple[float, ...]:
        """Return a confidence for each character of the corrected text."""
        each: list[float] = first_read.tolist()
        for place, confidence in self.confidences.items():
            each[place] = confidence
        if self.is_one_for_one:
            return tuple(each)
        return tuple(one for cell, one in zip(self.cells, each, strict=True) for _ in cell)


class Corrector:
    def __init__(self) -> None:
        self._drafts: dict[Row, _Draft] = {}

    def _draft(self, row: Row) -> _Draft:
        if row not in self._drafts:
            self._drafts[row] = _Draft(list(row.text))
        return self._drafts[row]

    def note(self, row: Row, template: str) -> None:
        if template not in (templates := self._draft(row).templates):
            templates.append(template)

    def phrase(self, row: Row, match: Match) -> None:
        """Spell the matched words as the template does, keeping the case and the spacing."""
        draft = self._draft(row)
        places = [i for i in range(match.start, match.end) if fold(row.text[i])]
        read = [row.text[place] for place in places]
        known = [character for character in match.phrase.text if fold(character)]
        if sum(map(str.isupper, read)) > sum(map(str.islower, read)):
            known = [c if c == "ß" else c.upper() for c in known]
        elif not read[0].islower():
            known[0] = known[0].upper()
        word_starts = set(accumulate(len(key_of(word)) for word in match.phrase.text.split()))
        keys = ["".join(map(fold, characters)) for characters in (read, known)]
        for tag, left, right, start, end in Levenshtein.opcodes(*keys).as_list():
            if tag == "insert":
                missing = "".join(known[start:end])
                after = left == len(places) or (left > 0 and start not in word_starts)
                place = places[left - 1] if after else places[left]
                if row.confidences[max(0, place - 1) : place + 2].min() < _BEYOND_DOUBT:
                    cell = draft.cells[place]
                    draft.cells[place] = cell + missing if after else missing + cell
                continue
            for offset, place in enumerate(places[left:right]):
                wanted = "" if tag == "delete" else known[start + offset]
                lookalike = tag == "equal" and not row.text[place].isalpha()
                doubted = row.confidences[place] < _BEYOND_DOUBT
                if wanted.lower() != row.text[place].lower() and (lookalike or doubted):
                    draft.cells[place], draft.confidences[place] = wanted, _CORRECTED

    def value(self, reread: Reread[T], distribution: Distribution[T]) -> None:
        span = reread.span
        if not distribution or distribution.best in reread.at_first:
            return
        spelling = reread.spellings[distribution.best]
        self.put(span, spelling if span.text.islower() else spelling.upper())
        each = distribution.confidence ** (1 / max(len(spelling), 1))
        self._draft(span.row).confidences[span.start] = each

    def digits(self, span: Span) -> None:
        """Turn lookalikes into digits, in a span where only digits may stand."""
        self._draft(span.row).cells[span.start : span.end] = as_digits(span.text)

    def put(self, span: Span, text: str) -> None:
        draft = self._draft(span.row)
        draft.cells[span.start : span.end] = [text] + [""] * (span.end - span.start - 1)
        draft.confidences[span.start] = _CORRECTED

    def text(self, span: Span) -> str:
        return "".join(self._draft(span.row).cells[span.start : span.end])

    def lines(self, rows: Sequence[Row]) -> tuple[Line, ...]:
        return tuple(map(self._line, rows, rescored(rows)))

    def _line(self, row: Row, confidences: Floats) -> Line:
        draft = self._draft(row)
        text, each = "".join(draft.cells), draft.spread(confidences)
        # The recogniser's own confidences also allow for characters that it lost.
        whole = min((prod(draft.spread(row.confidences)), *each))
        raw = row.text if text != row.text else None
        templates = ", ".join(draft.templates) or None
        return Line(text, whole, row.box(), each, _places(row, draft), raw, templates)


def _places(row: Row, draft: _Draft) -> tuple[float, ...]:
    """Return each corrected character's place along its row, from 0 to 1."""
    shares = (row.xs - row.xs[0] + row.height / 2) / (row.xs[-1] - row.xs[0] + row.height)
    if draft.is_one_for_one:
        return tuple(shares.tolist())
    cells = draft.cells
    starts = [index for index, cell in enumerate(cells) if cell]
    indices: list[float] = []
    for start, end in pairwise([*starts, len(cells)]):
        count = len(cells[start])
        last = start if count == 1 else max(end - 1, start + 0.5)
        indices += [start + (last - start) * n / max(count - 1, 1) for n in range(count)]
    return tuple(np.interp(indices, np.arange(len(cells)), shares).tolist())

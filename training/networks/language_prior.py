"""Gather what shops print, and fit what that says about a character that was read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, product
from pathlib import Path

import numpy as np

from ocr_core.arrays import Integers
from ocr_core.documents.receipt import brands
from ocr_core.recognition.calibration import Curve, from_log_odds
from ocr_core.recognition.language_prior import (
    WORD,
    LanguagePrior,
    joined,
    sequence_keys,
    word_keys,
)
from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import SHIPPED, templates_at
from ocr_core.templates.file import parse_template
from ocr_core.values import cldr
from training.datasets import real
from training.datasets.harvest import text_layer
from training.datasets.page import Label
from training.networks.regression import Marks, fitted, regressed
from training.synth.wording import WORD_LISTS

_SHORT_NAME = 5  # letters; up to this, a misread word is too often some brand


def gathered(data: Path) -> LanguagePrior:
    """Collect the words and sequences of all but the left-out shops, still without weights."""
    labelled, scanned = defaultdict[str, str](str), defaultdict[str, str](str)
    for name in ("sroie", "cord-photos"):
        for record in real.records(data / name, left_out=False):
            lines = (" ".join(box["text"].split()) for box in record["boxes"])
            labelled[real.shop_of(record)] += joined([*lines, ""])
    # A scan's name, less its digits, tells its shop. Its text has too many faults for sequences.
    for path in (data / "unlabelled" / "images").glob("*.pdf"):
        scanned["".join(filter(str.isalpha, path.stem))] += f"{text_layer(path)}\n"
    printed = _in_two([*labelled.values(), *scanned.values()], lambda t: word_keys(WORD.findall(t)))
    english = (WORD_LISTS / "american-english").read_text("utf-8").split()
    # Nearly any three letters are some name or abbreviation.
    words = np.union1d(printed, word_keys(w for w in english if len(w) > 3 and w.isalpha()))
    words = np.union1d(words, word_keys(_own_words()))
    return LanguagePrior(_in_two(labelled.values(), sequence_keys), words, np.zeros(0), Curve())


def _own_words() -> Iterator[str]:
    """Yield the words of templates and dates, so that none is read as another, and of brands."""
    for template in templates_at([SHIPPED]):
        phrases = chain(*parse_template(template).phrases.values())
        yield from WORD.findall(" ".join(phrase.text for phrase in phrases))
    for language, table in product(cldr.widespread_languages(), ("months", "weekdays")):
        yield from (word for word, _ in cldr.words(language, table) if len(word) > 3)
    names = (line.split("\t")[1] for line in brands.lines() if line)
    yield from (word for name in names for word in WORD.findall(name) if len(word) > _SHORT_NAME)


def _in_two(shops: Iterable[str], keys_of: Callable[[str], Integers]) -> Integers:
    seen = np.concatenate([np.unique(keys_of(text)) for text in shops])
    keys, counts = np.unique(seen, return_counts=True)
    return keys[counts > 1]


def with_weights(
    known: LanguagePrior, read: list[tuple[Label, Row]]
) -> tuple[LanguagePrior, Marks]:
    """Fit the prior's weights and curve, and return it with the marks that they were fitted to."""
    parts, right = [], []
    for label, row in read:
        wrong = {edit.src_pos for edit in real.misreadings(label, row.text) if edit.tag != "insert"}
        right += [at not in wrong for at in range(len(row.text.replace(" ", "")))]
        parts.append(known.evidence(row.text, row.confidences)[[c != " " for c in row.text]])
    evidence = np.vstack(parts)
    unit = np.eye(evidence.shape[1])
    weights = regressed(evidence, np.array(right), unit[0], unit).round(3)
    marks = list(zip(from_log_odds(evidence @ weights).tolist(), right, strict=True))
    return replace(known, weights=weights, curve=fitted(marks)), marks

"""What each amount may be, judged from its words, its place and its neighbours."""

import math
import re
from collections import Counter
from enum import IntEnum
from itertools import accumulate
from statistics import median

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.amounts import Amount, Convention
from ocr_core.documents.receipt.keywords import Words
from ocr_core.documents.receipt.quantities import quantity_in
from ocr_core.templates.vocabulary import TABLES

CONCEPTS = TABLES["receipt"].split()


class Role(IntEnum):
    """The columns of the role network's output."""

    ITEM = 0
    DISCOUNT = 1
    SUBTOTAL = 2  # any sum on the way to the total
    ADDED_TAX = 3
    INCLUDED_TAX = 4
    CHARGE = 5  # for service, delivery or a card
    TIP = 6
    ROUNDING = 7
    TOTAL = 8
    PAYMENT = 9
    CHANGE = 10
    OTHER = 11  # a unit price, a saving, a balance, a conversion


ADDENDS = [Role.ITEM, Role.DISCOUNT, Role.ADDED_TAX, Role.CHARGE, Role.TIP, Role.ROUNDING]
# Concepts that mark a stage of a receipt, for the features of the amounts around them.
_LANDMARKS = (
    {"subtotal"},
    {"total", "due"},
    {"tax"},
    {"cash", "card", "given"},
    {"change"},
    {"rounding", "discount"},
    {"tip", "service"},
)
_TABLE_WORDS = {"tax", "net", "gross", "summary", "including", "excluding", "amount"}
_MEASURE_AFTER = re.compile(r" ?(?:/|(?:kg|lbs?|oz|g|l|lt|ltr|gal|ml|m|ea|each)\b)", re.I)
_DATE_OR_TIME = re.compile(r"\d:\d\d|\d[/.-]\d\d[/.-]\d")


def role_features(amounts: list[Amount], page: list[Words]) -> Floats:
    """Return a row of features for each amount."""
    landmarks = np.array(
        [[a.words.is_label and bool(a.words.concepts & m) for m in _LANDMARKS] for a in amounts]
    )
    none, seen = np.zeros_like(landmarks[:1]), landmarks.cumsum(axis=0)
    return np.hstack(
        [
            [_of_words(amount) for amount in amounts],
            np.vstack([none, landmarks[:-1]]),
            np.vstack([landmarks[1:], none]),
            seen - landmarks > 0,
            seen[-1] - seen > 0,
            _of_places(amounts, page),
            _of_sizes(amounts),
        ],
        dtype=np.float32,
    )


def first_of_repeats(amounts: list[Amount]) -> list[int]:
    """Return whose role each amount has: an item that is rung up again has that of the first."""
    firsts: list[int] = []
    for at, amount in enumerate(amounts):
        words, before = amount.words, amounts[at - 1]
        is_again = amount.row == before.row + 1 and amount.span.row.text == before.span.row.text
        firsts.append(firsts[-1] if is_again and not (words.is_label or words.is_bare) else at)
    return firsts


def _of_words(amount: Amount) -> list[float]:
    words, span, concepts = amount.words, amount.span, amount.words.concepts
    text, is_label = span.row.text, words.is_label
    quantity = quantity_in(text, amount.convention is not Convention.WHOLE)
    return [
        *((1.0 if is_label else 0.4) * (concept in concepts) for concept in CONCEPTS),
        is_label,
        words.is_bare,
        min(words.unknown_letters, 24) / 12,
        any(match.edits for match in words.keywords),
        words.row is not span.row,
        bool(words.currencies),
        bool(words.keywords) and words.keywords[0].start > span.start,
        amount.rate is not None,
        bool(quantity),
        bool(quantity and span.start < quantity.end),
        bool(re.match(r"\d{1,2} ?[xX]? [^\W\d]", text)),
        bool(_MEASURE_AFTER.match(text, span.end)),
        bool(_DATE_OR_TIME.search(text)),
        min(len(text) - span.end, 12) / 6,
        amount.value < 0,
        amount.is_bracketed,
        amount.is_damaged,
        amount.convention is not Convention.CENTS,
        span.text.isdigit(),
    ]


def _of_places(amounts: list[Amount], page: list[Words]) -> list[list[float]]:
    in_row = Counter(amount.row for amount in amounts)
    lasts = {amount.row: amount for amount in amounts}
    column = median(amount.right_edge for amount in lasts.values())
    height = median(words.row.height for words in page)
    currencies = [{match.phrase.meaning for match in a.words.currencies} for a in amounts]
    usual = {code for code, _ in Counter(c for some in currencies for c in some).most_common(1)}
    found = []
    for at, amount in enumerate(amounts):
        above = [page[i] for i in range(max(0, amount.row - 4), amount.row) if i not in in_row]
        before = amount.row - amounts[at - 1].row if at else 0
        after = amounts[at + 1].row - amount.row if at + 1 < len(amounts) else 6
        found.append(
            [
                at / len(amounts),
                at == 0,
                at == len(amounts) - 1,
                min(before, 6) / 3,
                min(after, 6) / 3,
                min(in_row[amount.row], 4) / 2,
                lasts[amount.row] is amount,
                min(abs(amount.right_edge - column) / height, 12) / 6,
                min(max(amount.span.row.height / height - 1.15, 0), 1) * 2,
                any(len(words.concepts & _TABLE_WORDS) > 1 for words in above),
                any(words.concepts & {"tip", "other"} for words in above),
                any("conversion" in words.concepts for words in above),
                bool(currencies[at] - usual),
            ]
        )
    return found


def _of_sizes(amounts: list[Amount]) -> list[list[float]]:
    sizes = [amount.size for amount in amounts]
    largest, counts, seen = max(sizes), Counter(sizes), Counter[int]()
    lasts = {amount.row: at for at, amount in enumerate(amounts)}.values()
    column = [amounts[at].size * (-1 if amounts[at].value < 0 else 1) for at in lasts]
    running = dict(zip(lasts, accumulate(column, initial=0), strict=False))
    found = []
    for at, size in enumerate(sizes):
        before, after = sizes[max(0, at - 3) : at], sizes[at + 1 : at + 4]
        found.append(
            [
                size == 0,
                size == largest,
                max(math.log10((size + 1) / (largest + 1)), -3) / 2,
                size % (500 if amounts[at].convention is Convention.CENTS else 1000) == 0,
                size < 10,
                min(seen[size], 2),
                min(counts[size] - seen[size] - 1, 2),
                size in before[-1:],
                size in after[:1],
                size > 0 and size == abs(running.get(at, 0)),
                size > 0 and len(before) > 1 and size in (sum(before[-2:]), sum(before)),
                size > 0 and len(before) > 1 and size == before[-1] - before[-2],
                size > 0 and len(before) > 1 and size == before[-2] - before[-1],
                size > 0
                and bool(after)
                and 0 < size - after[0] != size
                and size - after[0] in before,
                size > 0 and bool(before) and before[-1] + size in after,
            ]
        )
        seen[size] += 1
    return found

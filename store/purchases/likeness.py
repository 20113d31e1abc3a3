"""Whether two receipts are copies of one, judged by their fields and their whole text.

Two purchases at one till may differ in a single digit, and two copies in many misread ones. So
only digits that are read beyond doubt on both tell receipts apart.
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any

from rapidfuzz import fuzz
from rapidfuzz.distance import Indel

from ocr_core.reading import MEDIUM_FROM
from ocr_core.templates.phrases import key_of
from store.purchases.receipt import Receipt

_UNSURE = "?"  # stands for a digit that may be misread
_ALIKE_FROM = 0.6  # the share of the shorter text's trigrams that the longer has
_SAME_ROW_FROM = 0.85  # likeness of two rows, with their digits left out of account
_LONGER_BY = 1.3
_SHORTEST_ROW = 4  # characters; a shorter one may be anywhere
_SAME_MERCHANT_FROM = 80
_SHORTEST_NUMBER = 3  # characters, for a receipt's number to identify it
_SALES_A_MINUTE = 20
_MINUTES_AT_THE_TILL = 10  # between a bill and its card slip
_DIGIT_OR_UNSURE = re.compile(r"[\d?]")
# Digits strewn among letters, as in a till's signature, where 0, O and Q are guesses.
_SIGNATURE = re.compile(r"(?:[\d?]+[a-z]+){8}")
_TIME = re.compile(r"(?<!\d)([0-2]?\d) ?[:h] ?([0-5]\d)(?!\d)")


class Likeness(StrEnum):
    SAME = "same"
    UNCLEAR = "unclear"
    DIFFERENT = "different"


def imprint_of(content: dict[str, Any]) -> dict[str, list[str]]:
    """Return a reading's rows as letters and digits alone, and the times that they print."""
    lines = content["lines"]
    times = {f"{int(h) % 12}:{m}" for line in lines for h, m in _TIME.findall(line["text"])}
    return {
        "read": [_plain(line["text"]) for line in lines],
        "sure": [_plain(_with_doubts(line)) for line in lines],
        "times": sorted(times),
    }


def _with_doubts(line: dict[str, Any]) -> str:
    text = line["text"].replace(_UNSURE, " ")
    rated = zip(text, [*line["character_confidences"], *[0.0] * len(text)], strict=False)
    return "".join("\0" if c.isdigit() and p < MEDIUM_FROM else c for c, p in rated)


def _plain(text: str) -> str:
    return re.sub(r"[^\w\0]|_", "", text.casefold()).replace("\0", _UNSURE)


@dataclass(frozen=True)
class Paper:
    receipt: Receipt
    imprint: dict[str, list[str]]

    @cached_property
    def text(self) -> str:
        return key_of("".join(self.imprint["read"]))

    @cached_property
    def trigrams(self) -> set[str]:
        return {self.text[at : at + 3] for at in range(len(self.text) - 2)}

    def prints(self, name: str, value: str) -> bool:
        """Whether it has this value, though its own field may be taken from another row."""
        own = getattr(self.receipt, name)
        if name == "time":
            hour, minute = value.split(":")[:2]
            return own == value or f"{int(hour) % 12}:{minute}" in self.imprint["times"]
        key = key_of(value)
        return key == key_of(own or "") or (len(key) > _SHORTEST_NUMBER and key in self.text)


def likeness(one: Paper, other: Paper) -> Likeness:
    found = _by_print(one, other)
    may_hold_more = _may_hold_more(one, other) or _may_hold_more(other, one)
    is_contested = one.receipt.is_contested or other.receipt.is_contested
    return Likeness.UNCLEAR if found is Likeness.SAME and (may_hold_more or is_contested) else found


def _may_hold_more(one: Paper, other: Paper) -> bool:
    """Whether a page in review may show something beside the copy, such as a second receipt."""
    is_longer = len(one.text) > _LONGER_BY * len(other.text)
    return not one.receipt.is_accepted and (one.receipt.doubted is None or is_longer)


@dataclass(frozen=True)
class _Comparison:
    """What two receipts agree and surely differ in. Where one is silent, neither holds."""

    same_sale: bool  # the total and the date
    same_number: bool
    same_time: bool
    other_number: bool
    other_time: bool
    other_card: bool

    @classmethod
    def of(cls, one: Paper, other: Paper) -> "_Comparison":
        a, b = one.receipt, other.receipt
        totals_agree = bool(a.total and b.total and Decimal(a.total) == Decimal(b.total))
        return cls(
            totals_agree and bool(a.day) and a.day == b.day,
            *(_agree(name, one, other) for name in ("receipt_number", "time")),
            *(_differ(name, one, other) for name in ("receipt_number", "time", "card_last4")),
        )

    @property
    def marks(self) -> int:
        """How many of the number and the time identify both as one purchase."""
        return self.same_number + self.same_time


def _by_print(one: Paper, other: Paper) -> Likeness:
    a, b, found = one.receipt, other.receipt, _Comparison.of(one, other)
    if a.total and b.total and Decimal(a.total) * Decimal(b.total) < 0:
        return Likeness.DIFFERENT  # a purchase and its refund
    if found.other_card:
        return Likeness.UNCLEAR if found.marks == 2 else Likeness.DIFFERENT
    if not _is_alike(one, other):
        return _of_other_papers(a, b, found)
    if found.other_number:
        # Within a minute, a till counts on by a few. A larger step may be a misread digit.
        may_be_misread = found.same_sale and found.same_time and not _are_consecutive(a, b)
        return Likeness.UNCLEAR if may_be_misread else Likeness.DIFFERENT
    if found.other_time and not found.same_number:  # with one number, it may be a reprint
        return Likeness.DIFFERENT
    contradictions = max(_contradictions(one, other), found.other_time)
    if not found.same_sale:
        return _of_incomplete(a, b, found, contradictions)
    is_in_doubt = any(
        getattr(a, name) and getattr(b, name) and not _agree(name, one, other, shortest=1)
        for name in ("receipt_number", "time")
    )
    if found.marks and not (contradictions or is_in_doubt):
        return Likeness.SAME
    is_disproved = not found.marks and contradictions + is_in_doubt > 1
    return Likeness.DIFFERENT if is_disproved else Likeness.UNCLEAR


def _of_other_papers(a: Receipt, b: Receipt, found: _Comparison) -> Likeness:
    """Judge unlike texts: a card slip and its bill, or a till's paper and the shop's mail."""
    is_near = found.same_number or not found.other_time or _is_soon_after(a, b)
    is_one_shop = _is_one_merchant(a, b) or (found.marks and not (a.merchant and b.merchant))
    if not (found.same_sale and is_near and (is_one_shop or found.same_number)):
        return Likeness.DIFFERENT
    return Likeness.SAME if is_one_shop and found.marks == 2 else Likeness.UNCLEAR


def _of_incomplete(a: Receipt, b: Receipt, found: _Comparison, contradictions: int) -> Likeness:
    """Judge receipts whose totals or dates differ, or are missing on one."""
    if contradictions > found.same_number or not found.marks:
        return Likeness.DIFFERENT
    are_accepted = a.is_accepted and b.is_accepted
    if are_accepted and not (found.same_number or _may_be_swapped(a.day, b.day)):
        return Likeness.DIFFERENT
    is_proved = found.marks == 2 and not contradictions and a.is_accepted != b.is_accepted
    return Likeness.SAME if is_proved else Likeness.UNCLEAR


def _are_consecutive(a: Receipt, b: Receipt) -> bool:
    first, second = (int(re.sub(r"\D", "", r.receipt_number or "") or 0) for r in (a, b))
    return abs(first - second) <= _SALES_A_MINUTE


def swapped(day: str) -> str:
    """Return a date as it is read with day and month the other way round."""
    return f"{day[:4]}-{day[8:]}-{day[5:7]}"


def _may_be_swapped(day: str | None, other: str | None) -> bool:
    return bool(day and day != other and swapped(day) == other)


def _agree(name: str, one: Paper, other: Paper, shortest: int = _SHORTEST_NUMBER) -> bool:
    """Whether one prints the other's value. A receipt may print several times and numbers."""
    pairs = ((getattr(a.receipt, name), b) for a, b in ((one, other), (other, one)))
    return any(len(value or "") >= shortest and paper.prints(name, value) for value, paper in pairs)


def _differ(name: str, one: Paper, other: Paper) -> bool:
    return all(
        name in a.receipt.sure and not b.prints(name, getattr(a.receipt, name))
        for a, b in ((one, other), (other, one))
    )


def _is_soon_after(a: Receipt, b: Receipt) -> bool:
    minutes = [60 * int(time[:2]) + int(time[3:5]) for time in (a.time, b.time) if time]
    return max(minutes, default=0) - min(minutes, default=0) <= _MINUTES_AT_THE_TILL


def _is_one_merchant(a: Receipt, b: Receipt) -> bool:
    names = [key_of(name) for name in (a.merchant, b.merchant) if name]
    return len(names) == 2 and fuzz.partial_ratio(*names) >= _SAME_MERCHANT_FROM


def _is_alike(one: Paper, other: Paper) -> bool:
    if not (fewest := min(len(one.trigrams), len(other.trigrams))):
        return _is_one_merchant(one.receipt, other.receipt)  # a planner typed it from the paper
    return len(one.trigrams & other.trigrams) >= _ALIKE_FROM * fewest


def _fit(row: str, other: str) -> bool:
    """Whether two rows may have the same digits."""
    # In a random code, what one reads as a digit the other may read as a letter.
    places = zip(row, other, strict=False)
    if len(row) == len(other) and all(a == b or not (a + b).isdigit() for a, b in places):
        return True
    digits, others = _DIGIT_OR_UNSURE.findall(row), _DIGIT_OR_UNSURE.findall(other)
    pairs = zip(digits, others, strict=False)
    return len(digits) == len(others) and all(a == b or _UNSURE in (a, b) for a, b in pairs)


def _contradictions(one: Paper, other: Paper) -> int:
    """Count the rows that both print with different digits, each read beyond doubt."""
    ours, theirs = (
        [
            (row, _DIGIT_OR_UNSURE.sub("0", row))
            for row in paper.imprint["sure"]
            if len(row) >= _SHORTEST_ROW and _DIGIT_OR_UNSURE.search(row)
            if not _SIGNATURE.search(row)
        ]
        for paper in (one, other)
    )
    counterparts = [
        (a, b)
        for a, shape in ours
        for b, other_shape in theirs
        if shape.count("0") == other_shape.count("0")
        and Indel.normalized_similarity(shape, other_shape, score_cutoff=_SAME_ROW_FROM)
    ]
    fitting = [(a, b) for a, b in counterparts if _fit(a, b)]
    explained = {a for a, _ in fitting}, {b for _, b in fitting}
    return len({a for a, b in counterparts if a not in explained[0] and b not in explained[1]})

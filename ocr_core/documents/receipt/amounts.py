"""The amounts of money on a receipt, under each decimal convention that it may use."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum
from functools import cached_property
from itertools import pairwise

from ocr_core.documents.receipt.keywords import Words
from ocr_core.recognition.glyphs import Glyphs
from ocr_core.recognition.row import Row
from ocr_core.values import numbers
from ocr_core.values.distribution import Distribution
from ocr_core.values.likeness import by_likeness
from ocr_core.values.span import Grammar, Reread, Span

Money = Distribution[Decimal]


class Convention(IntEnum):
    """How many decimals a currency has."""

    CENTS = 2
    WHOLE = 0  # as in 11.000 rupiah
    MILLS = 3  # as in 11.000 dinars


_START = r"(?=[-€£₹$\d.,O])(?<!\d)(?<!\d[.,/:'])(?<!\d-)(?:(?<![-\w])- ?|(?<=[^\W\d])-)?[€£₹$]?-?"
_END = r"(?!\d|(?:[SsBZIl][.,]\d|[.,/:-])\d| ?%|[.:]? 20\d\d\b|\. \d\d:)(?:-(?![-\d]|\w\w)| -$)?"
_GROUPS = r"\d{1,3}(?:[.,']\d{3})+|\d\d?(?:,\d\d)+,\d{3}"
_PATTERNS = {
    Convention.CENTS: re.compile(
        rf"{_START}(?:(?:{_GROUPS}|\d[\dO]{{0,6}}|(?<!\w)O) ?[.,] ?|(?<![^\s$€£₹M-])[.,])"
        rf"(?:[\dOo]{{2}}(?<![Oo]{{2}}(?=\w))|(?P<split>\d \d$)|(?<=\d[.,])-(?!\S)){_END}"
    ),
    Convention.WHOLE: re.compile(
        rf"{_START}(?:(?:\d\d?(?:,\d\d)+,\d{{3}}|[1-9]\d{{0,2}}(?: ?[.,] ?[\dOB]{{3}})+)(?:[.,]00)?"
        rf"|(?<![^\W\d_p])(?:[1-9]\d{{2,7}}|(?<=[ €£₹$¥-])\d{{1,3}}(?=\W*[^\W\d]{{0,3}}$))"
        rf"(?![^\W\d]{{4}})){_END}"
    ),
    Convention.MILLS: re.compile(rf"{_START}(?:\d{{1,3}},)?\d{{1,5}}[.,] ?\d{{3}}{_END}"),
}
_GRAMMARS = {
    Convention.CENTS: numbers.MONEY,
    Convention.WHOLE: numbers.WHOLE_MONEY,
    Convention.MILLS: numbers.MILLS_MONEY,
}
# What may be left of an amount at the end of a row.
_DAMAGED = re.compile(
    r"(?<![^\s:Mp])-?(?=\S*\d)(?:[€£₹$]?\d{1,3}[.,](?=\w{3}[.,]\d\d|\d[.,]\d\b))?"
    r"[\dOSsBZIl€£₹$]{1,5}[ .,:;]{0,2}[\dOSBZIl]{1,3}(?=\W*[^\W\d]{0,3}\W*$)"
)
_THOUSANDS_BEFORE = re.compile(r"(?<![\d.,/:xX*@#])-?[1-9]\d{0,2}(?: \d{3})? $")
_LOOKALIKE_BEFORE = re.compile(r"(?:(?<![^\W\d_])|(?<=R[sMp]))[lIZ],?$")  # of its first digit
_MINUS_BEFORE = re.compile(r"(?<![-\w])- ?(?:[A-Z][A-Za-z]{1,2}\.?|[€£₹$¥]) ?$")
_CREDIT_AFTER = re.compile(r" ?CR\b")
_RATE = re.compile(r"(?<![\d.,])(\d{1,2}(?:[.,] ?\d{1,4})?) ?%")
_DATE_OR_TIME = re.compile(r"\d:\d\d|\d/\d\d/")
_PROMISES_NO_AMOUNT = {"filler", "count", "other", "including", "summary", "fuel", "grade", "price"}
_WORTH_TRYING = 0.002  # the probability of a reading
# The currencies with three decimals. BHD ends a Malaysian firm's name too, so it needs a figure.
_CODES = "|".join(numbers.THREE_DECIMALS)
_DINARS = re.compile(rf"(?<![A-Z])(?!BHD(?!\W*\d+[.,]\d{{3}}))(?:{_CODES}|[BJK]D(?= ?\d))(?![A-Z])")
_BELOW_ONE = re.compile(r"(?<![\d.,])0[.,](?!000)\d{3}\W*$")  # so 11.000 beside it may be eleven
_SIGN = re.compile(r"[€£₹$]")
_SIGNS_ARE_USUAL = 40  # how much likelier an amount is to have one then


@dataclass(frozen=True, eq=False)
class Amount:
    span: Span
    row: int  # the index of its row
    convention: Convention
    grammar: Grammar[Decimal]
    words: Words  # its label
    thousands: Decimal = Decimal(0)  # a number before it, which a space may only have grouped
    is_careful: bool = False
    glyphs: Glyphs | None = None  # with which its digits are to be compared
    expects_sign: bool = False  # most amounts on its page have a currency sign

    @cached_property
    def reread(self) -> Reread[Decimal]:
        plain = self.span.read(self.grammar)
        reread = plain.carefully() if self.is_careful else plain
        return by_likeness(reread, self.glyphs) if self.glyphs else reread

    @cached_property
    def distribution(self) -> Money:
        text, read = self.span.row.text, self.reread.distribution
        if self.expects_sign:  # a $ is easily taken for a 5, a £ for a 2 and a € for a 6
            weighed = {
                value: p * (_SIGNS_ARE_USUAL if _SIGN.search(self.reread.spellings[value]) else 1)
                for value, p in read.probabilities.items()
            }
            scale = (1 - read.rest) / sum(weighed.values()) if weighed else 1
            read = Money.of((value, p * scale) for value, p in weighed.items())
        if self.thousands:
            is_usual = "." not in self.span.text  # a space groups where there is no point
            share = (
                (0.997 if is_usual else 0.9) if self.words.is_label else 0.8 if is_usual else 0.4
            )
            grouped = read.map(
                lambda v: (abs(self.thousands) + abs(v)).copy_sign(self.thousands * v)
            )
            read = Money.of(
                (value, p * weight)
                for part, weight in ((grouped, share), (read, 1 - share))
                for value, p in part.probabilities.items()
            )
        if _MINUS_BEFORE.search(text, 0, self.span.start) or _CREDIT_AFTER.match(
            text, self.span.end
        ):
            return read.map(lambda value: 0 - abs(value))
        return read

    @cached_property
    def value(self) -> Decimal:
        return self.distribution.best

    @cached_property
    def readings(self) -> dict[int, float]:
        """The sizes that it may have, in the currency's smallest unit, the likeliest first."""
        sizes = self.distribution.map(Decimal.copy_abs).probabilities.items()
        return {
            int(size.scaleb(self.convention)): p
            for rank, (size, p) in enumerate(sizes)
            if not rank or (rank < 3 and p > _WORTH_TRYING)
        }

    @cached_property
    def size(self) -> int:
        return next(iter(self.readings))

    @cached_property
    def rate(self) -> Decimal | None:
        """The percentage on its row, if there is one."""
        found = _RATE.search(self.span.row.text)
        return Decimal(re.sub(r"[.,] ?", ".", found[1])) if found else None

    @property
    def is_damaged(self) -> bool:
        return self.grammar is numbers.DAMAGED_MONEY

    @property
    def is_bracketed(self) -> bool:
        text = self.span.row.text
        is_opened = re.search(r"\( ?\W?\w{0,3} ?$", text[: self.span.start])
        return bool(is_opened) and text[self.span.end :].lstrip().startswith(")")

    @property
    def right_edge(self) -> float:
        return float(self.span.row.xs[self.span.end - 1])

    def money(self, size: int) -> Decimal:
        return Decimal(size).scaleb(-self.convention)


def conventions_of(page: list[Words]) -> list[Convention]:
    """Return the conventions that are worth searching, by the figures at the ends of the rows."""

    def count(convention: Convention, rows: list[Row]) -> int:
        found = ((row, m) for row in rows for m in _PATTERNS[convention].finditer(row.text))
        return sum(len(row.text) - match.end() <= 6 for row, match in found)

    rows = [words.row for words in page]
    labelled = [words.row for words in page if _promises_an_amount(words)]
    cents, three_digits = count(Convention.CENTS, rows), count(Convention.MILLS, rows)
    if three_digits >= max(1, cents) and any(_DINARS.search(row.text) for row in rows):
        return [Convention.MILLS]
    sums = count(Convention.CENTS, labelled)
    worth = {
        Convention.CENTS: cents > 0,
        Convention.WHOLE: (not sums and cents <= max(4, three_digits))
        or count(Convention.MILLS, labelled) >= max(sums, 1)
        or count(Convention.WHOLE, labelled) > 2 * sums + 1,
        Convention.MILLS: three_digits >= max(1, cents)
        and any(_BELOW_ONE.search(row.text) for row in rows),
    }
    return [convention for convention, is_worth in worth.items() if is_worth]


def find_amounts(page: list[Words], convention: Convention) -> list[Amount]:
    """Return the amounts in reading order, each with the words that are its label."""
    by_row = [_in_row(index, words, convention) for index, words in enumerate(page)]
    if convention is Convention.CENTS:
        by_row = [found or _damaged(index, page, by_row) for index, found in enumerate(by_row)]
    lenders = {i for i, words in enumerate(page) if not by_row[i] and _promises_an_amount(words)}
    for index, found in enumerate(by_row):
        if len(found) == 1 and found[0].words.is_bare:
            near = {i: _apart(page[i], page[index]) for i in (index - 1, index + 1) if i in lenders}
            near = {i: apart for i, apart in near.items() if apart < (3.5 if i < index else 1.5)}
            if near:
                lenders.remove(lender := min(near, key=near.__getitem__))
                found[0] = replace(found[0], words=page[lender])
    amounts = [amount for found in by_row for amount in found]
    signed = sum(bool(_SIGN.search(amount.span.text)) for amount in amounts)
    if signed >= max(2, len(amounts) / 2):
        return [replace(amount, expects_sign=True) for amount in amounts]
    return amounts


def _apart(one: Words, other: Words) -> float:
    return abs(one.row.y - other.row.y) / max(one.row.height, other.row.height)


def _promises_an_amount(words: Words) -> bool:
    return words.is_label and bool(words.concepts - _PROMISES_NO_AMOUNT)


def _spans(row: Row, convention: Convention) -> Iterator[tuple[Span, Decimal]]:
    """Yield each amount's span, and the thousands that may stand before it."""
    found = list(_PATTERNS[convention].finditer(row.text))
    for match in found:
        start, end = match.span()
        if match.lastgroup == "split" and not _is_evenly_set(row, end):
            continue
        if match[0].startswith("- ") and not _is_close(row, start, start + 2, 1.9):
            start += 2
        if (first := _LOOKALIKE_BEFORE.search(row.text, 0, start)) and match[0][0].isdigit():
            start = first.start()
        before = _THOUSANDS_BEFORE.search(row.text, 0, start)
        is_grouped = before and re.match(r"\d{3}(?!\d)", match[0])
        if before and is_grouped and _is_one_space(row, start):
            yield Span(row, start, end), Decimal(before[0].replace(" ", "")) * 1000
        elif not (re.match(r" \d{3}\b", row.text[end:]) and match[0].isdigit() and end - start < 4):
            yield Span(row, start, end), Decimal(0)


def _in_row(index: int, words: Words, convention: Convention) -> list[Amount]:
    """Return a row's amounts. They share its words, unless as in "Given 20.00 Change 5.00"."""
    spans = list(_spans(words.row, convention))
    cuts = [0]
    for (left, _), (right, _) in pairwise(spans):
        is_labelled = words.between(cuts[-1], left.start).keywords
        if is_labelled and words.between(left.end, right.start).concepts - {"filler"}:
            cuts.append(left.end)
    amounts = []
    for span, thousands in spans:
        start = max(cut for cut in cuts if cut <= span.start)
        end = min((cut for cut in cuts if cut > start), default=len(words.row.text))
        own = words.between(start, end) if len(cuts) > 1 else words
        amounts.append(Amount(span, index, convention, _GRAMMARS[convention], own, thousands))
    return [amount for amount in amounts if amount.distribution]


def _damaged(index: int, page: list[Words], by_row: list[list[Amount]]) -> list[Amount]:
    """Return figures that are no whole amount, where a label or the column around promises one."""
    words, row = page[index], page[index].row
    if not (match := _DAMAGED.search(row.text, 3)) or _DATE_OR_TIME.search(row.text):
        return []
    amount = Amount(Span(row, *match.span()), index, Convention.CENTS, numbers.DAMAGED_MONEY, words)
    near = [found[-1] for found in by_row[max(0, index - 2) : index + 3] if found]
    is_aligned = any(abs(amount.right_edge - one.right_edge) < 0.6 * row.height for one in near)
    is_promised = _promises_an_amount(words) and "count" not in words.concepts
    if _PATTERNS[Convention.MILLS].fullmatch(match[0]) and sum(map(bool, by_row)) < 3:
        return []  # too little says that this page has cents
    if match[0].isdigit():  # a card's or a transaction's number is no amount
        is_promised &= len(match[0]) < 6 and match[0][0] != "0" and "card" not in words.concepts
        is_between = 0 < index < len(page) - 1 and by_row[index - 1] and by_row[index + 1]
        is_aligned &= bool(is_between) and 2 < len(match[0]) < 6
    is_worth = len(match[0]) > 2 if is_promised else is_aligned
    if is_worth and words.is_label and words.concepts & {"total", "due"}:
        amount = replace(amount, is_careful=True)  # or a misread total would never be read again
    return [amount] if is_worth and amount.distribution.confidence > 0.05 else []


def _is_evenly_set(row: Row, end: int) -> bool:
    """Whether the cents of an amount read as "4.0 0" are in fact evenly spaced."""
    point, first, _, second = row.xs[end - 4 : end]
    return bool(second - first < 1.6 * (first - point))


def _is_one_space(row: Row, start: int) -> bool:
    """Whether no more than a space parts three digits from the one before them."""
    pitch = (row.xs[start + 2] - row.xs[start]) / 2
    return bool(row.xs[start] - row.xs[start - 2] < 2.6 * pitch)


def _is_close(row: Row, left: int, right: int, heights: float) -> bool:
    return bool(row.xs[right] - row.xs[left] < heights * row.height)

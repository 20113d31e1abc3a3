"""A receipt as entries: words and amounts, each with the role that its keywords give it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import auto
from itertools import pairwise

from ocr_core.compat import StrEnum
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.amounts import Amount, amounts_in, damaged_amount, has_cents
from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match
from ocr_core.values.span import Span

_RATE = re.compile(r"(?<![\d.,])(\d{1,2}(?:[.,] ?\d{1,4})?) ?%")
_DATE_OR_TIME = re.compile(r"\d:\d\d|\d/\d\d/")
_LETTERS = re.compile(r"[^\W\d_]{2,}")
_PLAINLY_A_LABEL = 0.62  # of its letters are keywords; a "Total Care" toothpaste has fewer
_PROSE_FROM = 45  # characters
_TABLE_WORDS = {"tax", "net", "gross", "summary", "including", "excluding"}


class Role(StrEnum):
    TEXT = auto()
    ITEM = auto()
    DISCOUNT = auto()
    SUBTOTAL = auto()
    NET = auto()  # before tax in some countries, the final sum in others
    TOTAL = auto()
    AMOUNT = auto()  # a bare "Amount", as on a card slip
    TAX = auto()
    TAX_TABLE = auto()
    ROUNDING = auto()
    SERVICE = auto()
    TIP = auto()
    PAYMENT = auto()
    CHANGE = auto()
    OTHER = auto()


SUMS = (Role.SUBTOTAL, Role.NET, Role.TOTAL)
_TENDER = (Role.PAYMENT, Role.CHANGE)


@dataclass(frozen=True, eq=False)
class ReceiptLine:
    index: int  # of its row
    span: Span
    amounts: list[Amount]
    keywords: list[Match]
    unknown_letters: int
    role: Role = Role.TEXT

    @property
    def concepts(self) -> set[str]:
        return {match.phrase.meaning for match in self.keywords}

    @property
    def is_label(self) -> bool:
        known = sum(match.length for match in self.keywords)
        return known > 0 and known >= _PLAINLY_A_LABEL * (known + self.unknown_letters)

    @property
    def is_bare(self) -> bool:
        return bool(self.amounts) and not self.keywords and self.unknown_letters <= 2

    @property
    def amount(self) -> Amount:
        return self.amounts[-1]

    @property
    def rate(self) -> Decimal | None:
        found = _RATE.search(self.span.text)
        return Decimal(re.sub(r"[.,] ?", ".", found[1])) if found else None


def receipt_lines(rows: list[Row], catalogue: Catalogue) -> list[ReceiptLine]:
    cents = has_cents(rows)
    amounts = [amounts_in(row, cents) for row in rows]
    keywords = _keywords(rows, amounts, catalogue)
    entries = [
        entry
        for index, row in enumerate(rows)
        for entry in _split(index, row, amounts[index], keywords[index], catalogue)
    ]
    entries = _with_damaged_prices(_with_stray_amounts(entries, cents), cents)
    result: list[ReceiptLine] = []
    table_until, summed, priced = -1, False, False
    for entry in entries:
        if not entry.amounts and _heads_a_tax_table(entry):
            table_until = entry.index + 4
        role = _role(entry, entry.index <= table_until and priced, summed)
        if role is Role.TAX_TABLE:
            table_until = entry.index + 2
        # Some tills print the payment before the sums.
        is_paid = role is Role.PAYMENT and entry.amount.value == _sum_of_items(result)
        summed |= (role in SUMS or is_paid) and priced
        priced |= bool(entry.amounts)
        result.append(replace(entry, role=role))
    return _with_unnamed_total(result)


def _sum_of_items(entries: list[ReceiptLine]) -> Decimal:
    return sum((entry.amount.value for entry in entries if entry.role is Role.ITEM), Decimal(0))


def _with_unnamed_total(entries: list[ReceiptLine]) -> list[ReceiptLine]:
    """Make the last "item" the total where the arithmetic says so: its label may be misread."""
    priced = [entry for entry in entries if entry.amounts]
    paid_at = next((i for i, e in enumerate(priced) if e.role is Role.PAYMENT), len(priced))
    items = [entry for entry in priced[:paid_at] if entry.role is Role.ITEM]
    if len(items) < 2 or any(entry.role is Role.TOTAL for entry in entries):
        return entries
    last, value = items[-1], items[-1].amount.value
    given, change = ([e.amount.value for e in priced if e.role is role] for role in _TENDER)
    paid = {abs(one) - abs(back) for one in given for back in change or [Decimal(0)]}
    adds_up = value == _sum_of_items(items[:-1]) and len(items) > 2
    if not (value in paid or adds_up or "total" in last.concepts):
        return entries
    role = Role.TOTAL if "total" in last.concepts and value in paid else Role.AMOUNT
    return [replace(entry, role=role) if entry is last else entry for entry in entries]


def _masked(row: Row, amounts: list[Amount]) -> str:
    masked = row.text
    for amount in amounts:
        start, end = amount.span.start, amount.span.end
        masked = masked[:start] + "9" * (end - start) + masked[end:]
    return masked


def _keywords(
    rows: list[Row], amounts: list[list[Amount]], catalogue: Catalogue
) -> list[list[Match]]:
    """Find each row's keywords.

    A short or damaged one counts only beside others of its language.
    """
    found = [
        catalogue.receipt.find(_masked(row, priced), row.confidences)
        if priced or len(row.text) < _PROSE_FROM
        else []
        for row, priced in zip(rows, amounts, strict=True)
    ]
    spoken = Counter(phrase.language for phrase in {m.phrase for matches in found for m in matches})

    def counts(match: Match) -> bool:
        language = match.phrase.language
        is_plain = match.length > 4 and match.edits <= match.length // 6
        return is_plain or language in ("en", None) or spoken[language] > 1

    return [list(filter(counts, matches)) for matches in found]


def _split(
    index: int, row: Row, amounts: list[Amount], keywords: list[Match], catalogue: Catalogue
) -> list[ReceiptLine]:
    """Split a row into its entries: one as a rule, and two for "Given 20.00 Change 5.00"."""
    masked = _masked(row, amounts)
    for match in (*keywords, *catalogue.currencies.find(masked, row.confidences)):
        masked = masked[: match.start] + " " * (match.end - match.start) + masked[match.end :]
    cuts = [0]
    for left, right in pairwise(amounts):
        between = [m for m in keywords if left.span.end <= m.start < right.span.start]
        before = [m for m in keywords if cuts[-1] <= m.start < left.span.start]
        if before and any(match.phrase.meaning != "filler" for match in between):
            cuts.append(left.span.end)
    return [
        ReceiptLine(
            index,
            Span(row, start, end),
            [amount for amount in amounts if start <= amount.span.start < end],
            [match for match in keywords if start <= match.start < end],
            sum(map(len, _LETTERS.findall(masked[start:end]))),
        )
        for start, end in zip(cuts, [*cuts[1:], len(row.text)], strict=True)
    ]


def _with_stray_amounts(entries: list[ReceiptLine], cents: bool) -> list[ReceiptLine]:
    """Give a label without an amount the bare one below or above it, or a damaged one."""
    result, taken = list(entries), set()
    for place, entry in enumerate(entries):
        if entry.amounts or not entry.is_label or _heads_a_tax_table(entry):
            continue
        if not entry.concepts - {"filler", "count", "other", "including", "amount", "tax"}:
            continue
        if damaged := damaged_amount(entry.span.row, entry.keywords[-1].end, cents):
            result[place] = replace(entry, amounts=damaged)
            continue
        near = [i for i in (place + 1, place - 1) if 0 <= i < len(entries) and i not in taken]
        for other in sorted(near, key=lambda i: _apart(entry, entries[i]) + (i < place)):
            reach = 3.5 if other > place else 1.3
            bare = entries[other].is_bare and len(entries[other].amounts) == 1
            if bare and _apart(entry, entries[other]) < reach:
                result[place] = replace(entry, amounts=entries[other].amounts)
                taken.add(other)
                break
    return [entry for place, entry in enumerate(result) if place not in taken]


def _with_damaged_prices(entries: list[ReceiptLine], cents: bool) -> list[ReceiptLine]:
    """Take damaged figures for an amount where they line up with the amounts around them."""

    def right_edge(amount: Amount) -> float:
        return float(amount.span.row.xs[amount.span.end - 1])

    result = list(entries)
    for place, entry in enumerate(entries):
        near = [other.amount for other in entries[max(0, place - 2) : place + 3] if other.amounts]
        is_named = entry.unknown_letters >= 3 and not _DATE_OR_TIME.search(entry.span.text)
        if near and not entry.amounts and is_named and cents:
            for amount in damaged_amount(entry.span.row, 3, cents):
                apart = min(abs(right_edge(amount) - right_edge(other)) for other in near)
                if apart < 0.5 * entry.span.row.height and not amount.span.text.isdigit():
                    result[place] = replace(entry, amounts=[amount])
    return result


def _apart(one: ReceiptLine, other: ReceiptLine) -> float:
    first, second = one.span.row, other.span.row
    return abs(first.y - second.y) / max(first.height, second.height)


def _heads_a_tax_table(entry: ReceiptLine) -> bool:
    words = entry.concepts & _TABLE_WORDS if "count" not in entry.concepts else set()
    if "tax" in words and "amount" in entry.concepts and "total" not in entry.concepts:
        return True
    return len(words - {"including", "excluding"}) >= 2 or len(words) >= 3


def _role(entry: ReceiptLine, in_table: bool, summed: bool) -> Role:
    """Give an entry its role. Before a sum is passed (`summed`), keywords may be in item names."""
    if not entry.amounts:
        return Role.TEXT
    concepts = entry.concepts if entry.is_label or summed else entry.concepts & {"discount"}
    several = len(entry.amounts) > 1
    if not concepts & {"cash", "card", "given", "change"}:
        tabular = in_table and (entry.is_label or entry.unknown_letters <= 8)
        taxed = "tax" in concepts or (
            entry.rate is not None and entry.unknown_letters <= 3 and summed
        )
        if several and (tabular or taxed or (len(entry.amounts) > 2 and "total" in concepts)):
            return Role.TAX_TABLE
    role = _role_by_words(concepts)
    if role is Role.AMOUNT and concepts >= {"including", "tax"}:
        return Role.TOTAL if entry.rate is None else Role.TAX
    if role is Role.ROUNDING and abs(entry.amount.value) >= (1 if entry.amount.has_cents else 1000):
        return Role.TOTAL  # too much for a rounding, so the rounded sum
    return role or (Role.OTHER if summed else Role.ITEM)


def _role_by_words(concepts: set[str]) -> Role | None:
    is_sum = bool(concepts & {"total", "due"})
    is_final = is_sum and bool(concepts & {"grand", "including"})
    rules = (
        (concepts & {"other", "saved"}, Role.OTHER),
        ("change" in concepts, Role.CHANGE),
        ("rounding" in concepts and not is_final, Role.ROUNDING),
        ("discount" in concepts and not is_final, Role.DISCOUNT),
        ("tip" in concepts and not is_final, Role.TIP),
        ("service" in concepts and not is_final, Role.SERVICE),
        ("subtotal" in concepts, Role.SUBTOTAL),
        ("excluding" in concepts, Role.NET),
        ("tax" in concepts and not is_final and not concepts >= {"amount", "including"}, Role.TAX),
        ("count" in concepts and is_sum, Role.AMOUNT),
        ("given" in concepts and "due" not in concepts, Role.PAYMENT),
        ("net" in concepts and "due" not in concepts, Role.NET),
        (is_sum, Role.TOTAL),
        (concepts & {"cash", "card"}, Role.PAYMENT),
        (concepts & {"amount", "gross"}, Role.AMOUNT),
        ("count" in concepts, Role.OTHER),
    )
    return next((role for applies, role in rules if applies), None)


def lines_of(text: PageText) -> list[ReceiptLine]:
    return receipt_lines(text.rows, text.catalogue)

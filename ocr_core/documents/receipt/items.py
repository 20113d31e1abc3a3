"""The items' names and quantities: beside the amount, on a row above or below it, or wrapped."""

import re
from dataclasses import replace
from decimal import Decimal

from ocr_core.documents.receipt.amounts import Amount, Convention
from ocr_core.documents.receipt.keywords import Words
from ocr_core.documents.receipt.quantities import Quantity, quantity_in
from ocr_core.reading import Item
from ocr_core.values.span import Span

_NAME_WORD = re.compile(r"[^\W\d_]{2,}")
_CURRENCY_AT_END = re.compile(r"(?:\b(?:EUR|Euro|CHF|RM|Rp|kr)\.?|[€£₹$@à])\s*$")
_NOT_A_NAME = re.compile(
    r"\b(?:EUR|Euro|CHF|RM|Rp|kr|SR|ZRL?|kg|Stk|pcs?|unit|ea|Zp|Preis)\b", re.I
)
_COUNT_FIRST = re.compile(r"([1-4]?\d)(?:[.,]0+)?(?: ?[xX*] | |[xX](?=[A-Z]))(?=\S*[^\W\d_])")
_COUNT_LAST = re.compile(r" [xX]?(\d{1,2})(?:[.,]0+)? ?[xX]?$")
_ARTICLE_FIRST = re.compile(r"^(?:[#*]?\d{3,}[ -]+(?=\D)|(?:[A-Z] )?(?:\d{5,} )+)")
_ARTICLE_LAST = re.compile(
    r"(?:(?<=\D{3})(?:\d{8,}| \d{4,}(?= ))|(?<=...) \d{6,}\w{0,2})(?:\W+\w{1,2})*$"
    r"| ?<[\w,]{0,3}\W*$"
)
_TAX_CODE = re.compile(r"\W*(?:EUR|Euro|€)?\W*([A-Z]{1,3}|\d)\b[\W\d]*$")
_LEADER = re.compile(r"(?: ?[._…]){3,} ?")
_ONLY_WORDS = re.compile(r"[^\W\d_]+(?: [^\W\d_]+){0,2}")
_COLUMN_GAP = 3  # characters: a space before the word, and two that part it from the next column
_SIZE = re.compile(r" ?(?:[lLgm]|kg|ml)\b|[^\W\d]")

Bought = tuple[Amount, Decimal, float]  # as the account reads it, and how sure that is


def name_items(bought: list[Bought], amounts: list[Amount], page: list[Words]) -> list[Item]:
    """Return the items. The rows between them hold the names and quantities that they lack."""
    if not bought:
        return []
    has_decimals = amounts[0].convention is not Convention.WHOLE
    quantities = [quantity_in(words.row.text, has_decimals) for words in page]
    by_row = [[one for one in amounts if one.row == index] for index in range(len(page))]
    rows, previous = {amount.row for amount, *_ in bought}, None
    items: list[Item] = []
    for amount, value, confidence in bought:
        index = amount.row
        between = range(max(0, index - 2) if previous is None else previous + 1, index)
        above = [name for i in between if (name := _name(page[i], by_row[i], quantities[i]))]
        own = _name(page[index], by_row[index], quantities[index])
        # Above the first item, the upper of two rows is a heading unless the name breaks there.
        has_two = len(above) == 2 and (items or above[1].text[0].islower())
        names = [own] if own else above[-2:] if has_two else above[-1:]
        if not own and (numbered := [name for name in above if _ARTICLE_FIRST.match(name.text)]):
            names = numbered[-1:] if len(above) > 1 else names  # the rest describes the article
        # A row that begins with a count opens an item, so one that lacks it carries on from above.
        is_wrapped = (
            own and above and above[-1].row is page[index - 1].row and not by_row[index - 1]
        )
        rest = None
        if (
            own
            and is_wrapped
            and _COUNT_FIRST.match(above[-1].text)
            and not _COUNT_FIRST.match(own.text)
        ):
            names = [above[-1], own]
        elif own and index + 1 < len(page) and _goes_on(own, page[index + 1], by_row[index + 1]):
            rest = Span(page[index + 1].row, 0, len(page[index + 1].row.text))
        near = (
            i for i in (index, index + 1, index - 1, index + 2, index - 2) if 0 <= i < len(page)
        )
        fitting = (
            q
            for i in near
            if (i == index or i not in rows) and (q := quantities[i]) and q.gives(value)
        )
        confidence *= min((span.confidence for span in (*names, rest) if span), default=1.0)
        item = _item(amount, value, confidence, names, next(fitting, None), by_row[index])
        # The rest stands below its row's count, so it is joined once that is gone.
        items.append(replace(item, name=f"{item.name} {rest.text}") if rest else item)
        previous = index
    return items


def _goes_on(name: Span, below: Words, amounts: list[Amount]) -> bool:
    """Whether the row below holds the rest of a name that had no room for its next word."""
    row, rest = name.row, below.row
    if amounts or below.keywords or not _ONLY_WORDS.fullmatch(rest.text) or len(name.text) < 4:
        return False
    if rest.text.isupper() != name.text.isupper():  # a department's heading
        return False
    count = _COUNT_LAST.search(name.text)
    end = name.start + count.start() if count else name.end
    column = len(row.text) - len(row.text[end:].lstrip())
    needed = (len(rest.text.split()[0]) + _COLUMN_GAP) * name.pitch
    is_flush = abs(rest.xs[0] - row.xs[name.start]) < name.pitch
    return bool(is_flush and column < len(row.text) and row.xs[end - 1] + needed > row.xs[column])


def _name(words: Words, amounts: list[Amount], quantity: Quantity | None) -> Span | None:
    """Return the words before a row's figures, or after its quantity if that comes first."""
    text, end = words.row.text, len(words.row.text)
    for amount in reversed(amounts):
        if not amount.span.start and _ARTICLE_FIRST.match(text):
            break  # in a currency without decimals, an article's number looks like an amount
        between = text[amount.span.end : end]
        # A size, or a deposit's value with a currency that the row's own amount goes without.
        in_name = _SIZE.match(between) or (
            "EUR" in between and "EUR" not in text[amounts[-1].span.end :]
        )
        if amount is amounts[-1] or (len(_NOT_A_NAME.sub("", between)) <= 6 and not in_name):
            end = amount.span.start
    start = 0
    if quantity and _NAME_WORD.search(_NOT_A_NAME.sub("", text[: quantity.start])):
        end = min(end, quantity.start)
    elif quantity:
        start = min(quantity.end, end)
    name = Span(words.row, start, end).trimmed(" #:=")
    return name if _NAME_WORD.search(_NOT_A_NAME.sub("", name.text)) else None


def _tidied(name: str) -> str:
    """Drop article numbers and stray marks. Stars on both sides are part of the name."""
    name = _ARTICLE_LAST.sub("", _ARTICLE_FIRST.sub("", name)).strip(" #:(,")
    return name if name[:1] == name[-1:] == "*" else name.strip(" *#:(,")


def _item(
    amount: Amount,
    value: Decimal,
    confidence: float,
    names: list[Span],
    quantity: Quantity | None,
    in_row: list[Amount],
) -> Item:
    name = _LEADER.sub(" ", " ".join(span.text for span in names)).strip()
    name = name if re.search(r"\d EURO?$", name) else _CURRENCY_AT_END.sub("", name).strip()
    count, price = (quantity.count, quantity.price) if quantity else (None, None)
    unit_prices = [other.value for other in in_row if other is not amount]
    for pattern in (_COUNT_FIRST.match, _COUNT_LAST.search):
        if not (found := pattern(name)):
            continue
        checks = count == int(found[1]) or value in (int(found[1]) * p for p in unit_prices)
        if checks or (count is None and (found.start() == 0 or found[1] == "1" or "x" in found[0])):
            count = Decimal(found[1])
            price = price or next((p for p in unit_prices if p * count == value), None)
            name = name[: found.start()] + name[found.end() :]
    code = _TAX_CODE.match(amount.span.row.text, amount.span.end)
    return Item(
        _tidied(name),
        value,
        confidence,
        count,
        quantity.unit if quantity and count == quantity.count else None,
        price,
        code[1] if code and code[1] not in ("EUR", "CR") else None,
    )

"""The items: a name and an amount, with a quantity row above or below, or a name that wraps."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from operator import add

from ocr_core.documents.receipt.amounts import Money
from ocr_core.documents.receipt.entries import SUMS, ReceiptLine, Role
from ocr_core.documents.receipt.quantities import Quantity, quantity_in
from ocr_core.reading import Item
from ocr_core.values.span import Span

_NAME_WORD = re.compile(r"[^\W\d_]{2,}")
_CURRENCY_AT_END = re.compile(r"(?:\b(?:EUR|Euro|CHF|RM|Rp|kr)\.?|[€£$@à])\s*$")
_NOT_A_NAME = re.compile(
    r"\b(?:EUR|Euro|CHF|RM|Rp|kr|SR|ZRL?|kg|Stk|pcs?|unit|ea|Zp|Preis)\b", re.I
)
_COUNT_FIRST = re.compile(r"(\d{1,2})(?:[.,]0+)?(?: ?[xX*] | |[xX](?=[A-Z]))(?=\S*[^\W\d_])")
_COUNT_LAST = re.compile(r" [xX]?(\d{1,2})(?:[.,]0+)? ?[xX]?$")
_ARTICLE_NUMBER = re.compile(
    r"^[#*]?\d{3,}[ -]+(?=\D)|(?<=\D{3})(?:\d{8,}| \d{6,}| \d{4,}(?= ))(?:\W+\w{1,2})*$"
)
_TAX_CODE = re.compile(r"\W*(?:EUR|Euro|€)?\W*([A-Z]{1,3}|\d)\b[\W\d]*$")
_ASIDE = re.compile(r"\)$| ?(?:lbs?|kg|oz)$")  # an included price, or a weight
_TIME = re.compile(r"\b\d\d?:\d\d\b")
_SUM_CHOOSES = 0.003


@dataclass(frozen=True, eq=False)
class Bought:
    entry: ReceiptLine  # the one with the amount
    name: list[Span]
    quantity: Quantity | None = None

    @property
    def distribution(self) -> Money:
        distribution = self.entry.amount.distribution
        if self.entry.role is Role.DISCOUNT:
            distribution = distribution.map(lambda value: 0 - abs(value))
        if self.quantity and (fitting := distribution.where(self.quantity.gives)):
            return distribution.given(
                Money(dict.fromkeys(fitting.probabilities, 1 / len(fitting.probabilities))), 0.01
            )
        return distribution


def sum_of(items: list[Bought]) -> Money:
    distributions = [item.distribution for item in items]
    return (
        reduce(lambda total, distribution: total.combine(distribution, add), distributions)
        if items
        else Money({})
    )


def find_items(entries: list[ReceiptLine]) -> list[Bought]:
    """Return every priced row before the payment, also between a subtotal and the total."""
    priced = [entry for entry in entries if entry.amounts]
    if not priced:
        return []
    cents = priced[0].amount.has_cents
    items: list[Bought] = []
    loose: list[tuple[ReceiptLine, Quantity]] = []
    names: list[ReceiptLine] = []  # rows of text since the last item
    closed = False
    for entry in entries:
        quantity = quantity_in(entry.span.text, cents)
        is_priced = bool(entry.amounts) and not (quantity and _is_within(entry, quantity))
        closed |= entry.role in (Role.TOTAL, Role.CHANGE) and bool(items)
        if closed:
            break
        if not is_priced:
            if quantity:
                loose.append((entry, quantity))
            if _name_in(entry, quantity) and not (quantity and names):
                names.append(entry)
        elif _is_item(entry, bool(items)):
            items.append(_bought(entry, quantity, names, items))
            names = []
        else:
            names = []
    return [_with_loose_quantity(item, loose) for item in _without_echoes(items)]


def _is_within(entry: ReceiptLine, quantity: Quantity) -> bool:
    return entry.amount.span.start - entry.span.start < quantity.end


def _is_item(entry: ReceiptLine, after_items: bool) -> bool:
    if entry.role is Role.DISCOUNT:
        return after_items and entry.amount.value != 0 and "total" not in entry.concepts
    tail = entry.span.row.text[entry.amount.span.end : entry.span.end]
    if _ASIDE.match(tail) or _TIME.search(entry.span.text):
        return False
    ends_the_row = len(_NOT_A_NAME.sub("", tail).strip(" *#")) <= 5
    return ends_the_row and (
        entry.role is Role.ITEM or (entry.role is Role.OTHER and not entry.is_label)
    )


def _name_in(entry: ReceiptLine, quantity: Quantity | None) -> Span | None:
    """Return an item's name: the words before its figures, or after a leading quantity."""
    span = entry.span
    end = len(span.text)
    for amount in reversed(entry.amounts):
        between = span.text[amount.span.end - span.start : end]
        is_last = amount is entry.amount
        if amount.span.row is span.row and (is_last or len(_NOT_A_NAME.sub("", between)) <= 6):
            # A size, or a deposit's value with a currency that the amount itself goes without.
            priced_alike = "EUR" in span.text[entry.amount.span.end - span.start :]
            in_name = re.match(r" ?(?:[lLgm]|kg|ml)\b", between) or (
                "EUR" in between and not priced_alike
            )
            if is_last or not in_name:
                end = amount.span.start - span.start
    start = 0
    if quantity and _NAME_WORD.search(_NOT_A_NAME.sub("", span.text[: quantity.start])):
        end = min(end, quantity.start)
    elif quantity:
        start = min(quantity.end, end)
    name = span.part(start, end).trimmed(" *#:=")
    return name if _NAME_WORD.search(_NOT_A_NAME.sub("", name.text)) else None


def _bought(
    entry: ReceiptLine, quantity: Quantity | None, names: list[ReceiptLine], items: list[Bought]
) -> Bought:
    own = _name_in(entry, quantity)
    above = [span for other in names if (span := _name_in(other, None))]
    if not own:
        return Bought(entry, above[-2:] if items and len(above) == 2 else above[-1:], quantity)
    # A row that begins with a count opens an item, so one that lacks it carries on from above.
    opens = above and _COUNT_FIRST.match(above[-1].text) and not _COUNT_FIRST.match(own.text)
    if opens and names[-1].index == entry.index - 1 and entry.role is Role.ITEM:
        return Bought(entry, [above[-1], own], quantity)
    return Bought(entry, [own], quantity)


def _without_echoes(items: list[Bought]) -> list[Bought]:
    """Drop nameless rows that repeat the amount above: they are that item's code or unit price."""
    kept = items[:1]
    for item in items[1:]:
        last, count = kept[-1], kept[-1].name and _COUNT_FIRST.match(kept[-1].name[0].text)
        if (
            not item.name
            and count
            and int(count[1]) * last.distribution.best == item.distribution.best
        ):
            kept[-1] = replace(item, name=last.name)  # the row above had the unit price
        elif item.name or item.distribution.best != last.distribution.best:
            kept.append(item)
    return kept


def _with_loose_quantity(item: Bought, loose: list[tuple[ReceiptLine, Quantity]]) -> Bought:
    for entry, quantity in loose if not item.quantity else ():
        near = abs(entry.index - item.entry.index) <= 2
        if near and item.distribution.where(quantity.gives).confidence > 0.02:
            loose.remove((entry, quantity))
            return replace(item, quantity=quantity)
    return item


def settle(
    items: list[Bought], entries: list[ReceiptLine], total: Money
) -> tuple[list[Item], bool]:
    """Return the items, with their sum choosing among readings, and whether they add up."""
    sums = [entry for entry in entries if entry.role in SUMS]
    cuts = sorted({entry.index for entry in sums if items and entry.index > items[0].entry.index})
    runs = [[item for item in items if item.entry.index < cut] for cut in cuts] or [items]
    targets = [target for target in (total, *(e.amount.distribution for e in sums)) if target]
    for target in targets:
        for run in runs:
            if sum_of(run)[target.best] > 1e-4:
                return _chosen(run, target), True
    # A number in the header, or a price "instead of", may have passed for an item.
    for target in targets[:2]:
        for run in runs:
            excess = sum((item.distribution.best for item in run), Decimal(0)) - target.best
            extra = [item for item in run if item.distribution.best == excess]
            if extra and (odd := next((i for i in extra if not i.name), None)):
                return _chosen([item for item in run if item is not odd], target), True
    return [_item(item, item.distribution) for item in runs[0] if item.name], False


def _chosen(items: list[Bought], target: Money) -> list[Item]:
    result = []
    for index, item in enumerate(items):
        others = items[:index] + items[index + 1 :]
        distribution = item.distribution
        if distribution.confidence < 0.999:
            implied = target.combine(sum_of(others), lambda a, b: a - b) if others else target
            distribution = distribution.given(implied, _SUM_CHOOSES)
        result.append(_item(item, distribution))
    return result


def _item(bought: Bought, distribution: Money) -> Item:
    amount, entry, quantity = distribution.best, bought.entry, bought.quantity
    name = " ".join(span.text for span in bought.name)
    name = name if re.search(r"\d EURO?$", name) else _CURRENCY_AT_END.sub("", name).strip()
    count = price = None
    if quantity and quantity.gives(amount):
        count, price = quantity.count, quantity.price
    for pattern in (_COUNT_FIRST.match, _COUNT_LAST.search):
        found = pattern(name)
        unit_prices = [other.value for other in entry.amounts[:-1]]
        checks = found and (
            count == int(found[1]) or amount in (int(found[1]) * p for p in unit_prices)
        )
        leads = (
            found and count is None and (found.start() == 0 or found[1] == "1" or "x" in found[0])
        )
        if found and (checks or leads):
            count = Decimal(found[1])
            price = price or next((p for p in unit_prices if p * count == amount), None)
            name = name[: found.start()] + name[found.end() :]
    name = _ARTICLE_NUMBER.sub("", name).strip(" *#:")
    code = _TAX_CODE.match(entry.amount.span.row.text, entry.amount.span.end)
    tax_code = code[1] if code and code[1] != "EUR" else None
    confidence = distribution.confidence * min(
        (span.confidence for span in bought.name), default=1.0
    )
    unit = quantity.unit if quantity and count == quantity.count else None
    return Item(name, amount, confidence, count, unit, price, tax_code)

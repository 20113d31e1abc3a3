"""Fuel from a pump: a volume and a unit price whose product is one of the receipt's amounts."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import permutations, product

from ocr_core.documents.receipt.amounts import Amount
from ocr_core.documents.receipt.keywords import Words
from ocr_core.values.distribution import Distribution
from ocr_core.values.numbers import MEASURE, last_digit
from ocr_core.values.span import Reread, Span

_NUMBER = re.compile(
    r"(?<![\d.,/:])[\dO]{1,4} ?[.,] ?[\dO]{1,3}(?:(?<=[.,]\d\d)[gq]$)?(?![.,/:]\d| ?%)"
)
_UNITS = {
    "L": re.compile(r"(?<![^\W\d_])(?:l|lt|ltrs?|lts|lit(?:re|er|ro)?[snz]?|litri)\b", re.I),
    "gal": re.compile(r"(?<![^\W\d_])(?:g|ga[l1I]s?|gallons?)\b", re.I),
}
_PER = re.compile(r" ?(?:[€£₹$pc¢]|[A-Za-z]{2,3})? ?/")
_BEFORE_A_PRICE = re.compile(r"(?:[€£₹$@àx*]|/ ?\w{1,6}:?|\b[A-Z]{3}) ?$")
_PUMP_AND_NUMBER = re.compile(
    r"^(?:[^:\d]{2,12}[#: ]+\d{1,2}\b[- :]*(?=[^\W\d])|[^:]{2,14}:|\W*\d{3,} )| \w+ ?# ?\d+$"
)
_NEAR = 4  # rows between the volume and the price
_MOST_NUMBERS = 14
_LEAST_SALE = 10  # in the smallest unit; one digit is a product by chance
_WORTH_TRYING = 0.002  # the probability of a reading


@dataclass(frozen=True, eq=False)
class Figure:
    reread: Reread[Decimal]
    row: int
    unit: str | None  # on its row
    as_price: int  # how many signs there are that it is the price, less those of the volume


@dataclass(frozen=True, eq=False)
class Fuel:
    volume: Figure
    price: Figure
    values: tuple[Decimal, Decimal]  # their readings that give the amount
    at: int | None  # the amount's place; None if no amount bears them out
    size: int = 0  # as the amount must be read
    probability: float = 1.0  # of those three readings


def find_fuel(page: list[Words], amounts: list[Amount]) -> Fuel | None:
    """Return the likeliest sale of fuel, on a receipt that speaks of fuel or prices a litre."""
    is_named = any(words.concepts & {"fuel", "grade"} for words in page)
    if not is_named and not any(re.search(r"[.,]\d{3}\b", words.row.text) for words in page):
        return None
    figures = _figures(page)
    pairs = [
        (volume, price)
        for volume, price in permutations(figures, 2)
        if abs(volume.row - price.row) <= _NEAR
        and (price.as_price, price.reread.span.start * (price.row == volume.row), price.row)
        > (volume.as_price, volume.reread.span.start * (price.row == volume.row), volume.row)
        and (is_named or (volume.unit and _decimals(price) == 3))
        and (volume.unit or price.unit or _decimals(price) == 3)
    ]
    proved = [fuel for pair in pairs for fuel in _products(*pair, amounts)]
    if proved:
        return max(proved, key=lambda fuel: (fuel.price.as_price - fuel.volume.as_price, fuel.size))
    for volume, price in pairs if is_named else ():
        if volume.as_price < 0 < price.as_price and 3 in (_decimals(volume), _decimals(price)):
            values = volume.reread.distribution.best, price.reread.distribution.best
            return Fuel(volume, price, values, None)
    return None


def _decimals(figure: Figure) -> int:
    return -last_digit(figure.reread.distribution.best).adjusted()


def _figures(page: list[Words]) -> list[Figure]:
    units = [_unit_in(words.row.text) for words in page]
    marked = [
        i for i, words in enumerate(page) if units[i] or words.concepts & {"fuel", "grade", "price"}
    ]
    found = []
    for index in sorted({i + step for i in marked for step in (-1, 0, 1)} & {*range(len(page))}):
        words, is_under_heading = (
            page[index],
            index and not re.search(r"\d", page[index - 1].row.text),
        )
        unit = units[index] or (units[index - 1] if is_under_heading else None)
        for match in _NUMBER.finditer(words.row.text):
            before, after = words.row.text[: match.start()], words.row.text[match.end() :]
            label = words.between(0, match.start()).concepts
            is_priced = _PER.match(after) or _BEFORE_A_PRICE.search(before) or "price" in label
            is_measured = any(pattern.match(after.lstrip()) for pattern in _UNITS.values())
            is_measured |= not is_priced and not re.search(r"\d", before) and bool(_unit_in(before))
            reread = Span(words.row, *match.span()).read(MEASURE)
            if reread.distribution and reread.distribution.best:
                found.append(Figure(reread, index, unit, bool(is_priced) - 2 * is_measured))
    return sorted(found, key=lambda figure: -_decimals(figure))[:_MOST_NUMBERS]


def _unit_in(text: str) -> str | None:
    return next((unit for unit, pattern in _UNITS.items() if pattern.search(text)), None)


def _likely(distribution: Distribution[Decimal]) -> list[tuple[Decimal, float]]:
    return [pair for pair in distribution.probabilities.items() if pair[1] > _WORTH_TRYING][:4]


def _products(volume: Figure, price: Figure, amounts: list[Amount]) -> list[Fuel]:
    """Return the likeliest readings that give an amount. A price may be in cents or pence."""
    spans, found = (volume.reread.span, price.reread.span), []
    near = [
        (at, amount)
        for at, amount in enumerate(amounts)
        if -_NEAR <= amount.row - volume.row <= 3 * _NEAR
        and not any(
            s.row is amount.span.row and amount.span.start < s.end <= amount.span.end for s in spans
        )
    ]
    readings = _likely(volume.reread.distribution), _likely(price.reread.distribution)
    for (litres, p), (printed, q) in product(*readings):
        for each in (printed, printed.scaleb(-2)) if printed > 50 else (printed,):
            for at, amount in near if litres != 1 else ():
                # The pump rounds the volume that it prints, and then the amount.
                slack = each * last_digit(litres) / 2 + amount.money(1) * Decimal("0.6")
                found += [
                    Fuel(volume, price, (litres, each), at, size, p * q * r)
                    for size, r in amount.readings.items()
                    if size >= _LEAST_SALE and abs(litres * each - amount.money(size)) <= slack
                ]
    return (
        [max(found, key=lambda fuel: (round(fuel.probability, 1), -(fuel.at or 0)))]
        if found
        else []
    )


def fuel_name(page: list[Words], row: int, amount_row: int) -> str:
    """Return the grade: the words near the volume that are no label of a pump's."""
    for index in (amount_row, row, row - 1, row - 2, row + 1, row - 3, row + 2):
        if not 0 <= index < len(page) or page[index].concepts & {"amount", "price"}:
            continue
        words = page[index]
        name = _PUMP_AND_NUMBER.sub("", _NUMBER.split(words.row.text)[0]).strip(" :*#-$€£₹@")
        name = re.sub(r" ?\(\d+\)$", "", name)  # the grade's number
        is_grade = "grade" in words.concepts or (index == row and not words.keywords)
        if is_grade and re.search(r"[^\W\d_]{3}|\b[BE]-?\d", name):
            return name
    return ""

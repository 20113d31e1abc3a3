"""Tax rows. Columns come in every order, so the rate's own arithmetic tells which is which."""

import re
from decimal import Decimal
from itertools import groupby, permutations
from math import prod

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.amounts import Amount
from ocr_core.documents.receipt.roles import Role
from ocr_core.reading import TaxRow
from ocr_core.values.numbers import last_digit

TAXES = [Role.ADDED_TAX, Role.INCLUDED_TAX]
_HIGHEST_RATE = 28
_PLAUSIBLE, _LIKELY = 0.03, 0.5  # that a row has a tax
_UNCHECKED = 0.9  # the most confidence in a row that no arithmetic bears out
_CHECK = 0.02  # the share of its doubt that is left once its figures have checked each other
# Two decimals at most, so that a per cent sign that was read as a digit is left out.
_BARE_RATE = re.compile(r"(?<![\d.,])\d{1,2}(?:[.,]\d{1,2}|(?![\d.,]))")


def tax_rows(amounts: list[Amount], roles: Floats) -> list[TaxRow]:
    """Return one tax row for each rate, the fuller where there are two."""
    by_rate: dict[Decimal, TaxRow] = {}
    is_tax = roles[:, TAXES].sum(axis=1)
    for _, places in groupby(range(len(amounts)), lambda at: amounts[at].row):
        own = list(places)[-4:]
        likeliest = max(own, key=lambda at: is_tax[at])
        amount, row = amounts[likeliest], None
        if len(own) > 1 and is_tax[likeliest] > _PLAUSIBLE:
            row = _solved([amounts[at] for at in own])
        if not row and is_tax[likeliest] > _LIKELY and amount.rate is not None:
            sure = min(_UNCHECKED, amount.distribution.confidence * float(is_tax[likeliest]))
            row = TaxRow(amount.rate, amount.value, confidence=sure)
        known = row and by_rate.get(row.rate)
        if row and row.rate < _HIGHEST_RATE and (not known or (row.gross and not known.gross)):
            by_rate[row.rate] = row
    return list(by_rate.values())


def fits(net: Decimal, tax: Decimal, rate: Decimal) -> bool:
    """Whether this is the tax on that, allowing for rounding item by item."""
    slack = last_digit(tax) * Decimal("1.6") + abs(tax) / 300
    return net != 0 and abs(net * rate / 100 - tax) <= slack


def _solved(amounts: list[Amount]) -> TaxRow | None:
    values, printed = [amount.value for amount in amounts], amounts[0].rate
    doubt = 1 - prod(amount.distribution.confidence for amount in amounts)
    bare = (
        Decimal(text.replace(",", ".")) for text in _BARE_RATE.findall(amounts[0].span.row.text)
    )
    for rate in [printed] if printed is not None else filter(None, bare):
        others = list(values)
        if printed is None and last_digit(rate) == Decimal("0.01") and rate in others:
            others.remove(rate)
        for net, tax, gross in permutations(others, 3):
            if net + tax == gross and fits(net, tax, rate):
                return TaxRow(rate, tax, net, gross, 1 - _CHECK * doubt)
        options = [
            (abs(net * rate / 100 - tax), TaxRow(rate, tax, net, net + tax, min(1 - doubt, 0.998)))
            for base, tax in permutations(others, 2)
            for net in (base, base - tax)
            if fits(net, tax, rate) and rate < _HIGHEST_RATE
        ]
        if options:
            return min(options, key=lambda option: option[0])[1]
    return None

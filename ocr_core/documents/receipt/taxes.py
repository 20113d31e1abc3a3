"""Tax rows. Columns come in every order, so the rate's own arithmetic tells which is which."""

import re
from decimal import Decimal
from itertools import permutations

from ocr_core.documents.receipt.amounts import Money
from ocr_core.documents.receipt.entries import ReceiptLine, Role
from ocr_core.reading import TaxRow
from ocr_core.values.numbers import last_digit

_HIGHEST_RATE = 28
_BARE_RATE = re.compile(r"(?<![\d.,])\d{1,2}(?:[.,]\d{1,3})?(?![\d.,])")


def tax_rows(entries: list[ReceiptLine]) -> list[TaxRow]:
    """Return one tax row for each rate, the fuller where there are two."""
    by_rate: dict[Decimal, TaxRow] = {}
    for entry in entries:
        row = None
        if entry.role is Role.TAX_TABLE:
            row = _solved(entry)
        elif entry.role is Role.TAX and entry.rate is not None:
            row = TaxRow(entry.rate, entry.amount.value)
        known = row and by_rate.get(row.rate)
        if row and (not known or (known.gross is None and row.gross is not None)):
            by_rate[row.rate] = row
    return list(by_rate.values())


def gross_of(rows: list[TaxRow]) -> Money:
    """Return the total that the tax table implies. Each row's figures have checked each other."""
    figures = [row.gross for row in rows if row.gross is not None]
    return Money({sum(figures, Decimal(0)): 0.99} if figures else {})


def _solved(entry: ReceiptLine) -> TaxRow | None:
    values = [amount.value for amount in entry.amounts][-4:]
    if entry.rate is not None:
        return _at_rate(entry.rate, values)
    for text in _BARE_RATE.findall(entry.span.text):
        rate = Decimal(text.replace(",", "."))
        others = list(values)
        if last_digit(rate) == Decimal("0.01") and rate in others:
            others.remove(rate)
        if 0 < rate < _HIGHEST_RATE and (row := _at_rate(rate, others)):
            return row
    return None


def _at_rate(rate: Decimal, values: list[Decimal]) -> TaxRow | None:
    def fits(net: Decimal, tax: Decimal) -> bool:
        slack = last_digit(tax) * Decimal("1.6") + abs(tax) / 300
        return net != 0 and abs(net * rate / 100 - tax) <= slack

    for net, tax, gross in permutations(values, 3):
        if net + tax == gross and fits(net, tax):
            return TaxRow(rate, tax, net, gross)
    options = [
        (abs(net * rate / 100 - tax), TaxRow(rate, tax, net, net + tax))
        for base, tax in permutations(values, 2)
        for net in (base, base - tax)
        if fits(net, tax)
    ]
    return min(options, key=lambda option: option[0])[1] if options else None

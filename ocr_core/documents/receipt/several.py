"""More than one receipt on a page."""

from statistics import median

import numpy as np

from ocr_core.documents.receipt.account import Account, Arithmetic
from ocr_core.documents.receipt.roles import Role

_GUTTER, _NARROWEST = 2.0, 14  # capital heights
_A_HEADER = 3  # rows without an amount


def holds_several(arithmetic: Arithmetic) -> bool:
    return _side_by_side(arithmetic) or _one_below_another(arithmetic)


def _side_by_side(arithmetic: Arithmetic) -> bool:
    """Whether a gutter runs down the page, with amounts and a total on both sides of it."""
    rows = [words.row for words in arithmetic.page]
    height = median(row.height for row in rows)
    amounts = np.array([amount.span.x for amount in arithmetic.amounts])
    totals = np.array(
        [
            amount.words.row.xs[match.start]
            for amount in arithmetic.amounts
            for match in amount.words.keywords
            if match.phrase.meaning in ("total", "due")
        ]
    )
    if len(totals) < 2 or np.ptp(totals) < _NARROWEST * height:
        return False
    lefts, rights = np.array(
        [one.centre_line[[0, -1], 0] for row in rows for one in row.segments]
    ).T
    for x in np.arange(totals.min() + _NARROWEST * height / 2, totals.max(), height):
        crossing = ((lefts < x + _GUTTER * height / 2) & (rights > x - _GUTTER * height / 2)).sum()
        if crossing <= len(rows) // 25 and min((amounts < x).sum(), (amounts > x).sum()) >= 2:
            return True
    return False


def _one_below_another(arithmetic: Arithmetic) -> bool:
    """Whether named rows below a total, and below a header, add up to a total of their own."""
    amounts = arithmetic.amounts
    totals = [one for one in arithmetic.accounts if _is_called_total(one)]
    for first in totals:
        run: list[int] = []
        for before, amount in zip(amounts[first.place :], amounts[first.place + 1 :], strict=False):
            is_sum = amount.words.is_label and amount.words.concepts & {"total", "subtotal", "due"}
            if is_sum and run and sum(run) == amount.size != first.size:
                # Unless they are seats at one table, and a last total has them both.
                return all(total.size < first.size + amount.size for total in totals)
            is_named = not amount.words.is_label and amount.words.unknown_letters > 2
            begins = amount.row - before.row > _A_HEADER
            run = (
                [amount.size]
                if is_named and begins
                else [*run, amount.size]
                if is_named and run
                else []
            )
    return False


def _is_called_total(account: Account) -> bool:
    words = account.amount.words
    return (
        words.is_label
        and bool(words.concepts & {"total", "due"})
        and account.roles[Role.TOTAL] > 0.1
    )

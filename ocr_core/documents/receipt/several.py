"""More than one receipt on a page."""

from statistics import median

import numpy as np

from ocr_core.documents.receipt.entries import ReceiptLine, Role
from ocr_core.recognition.row import Row

_GUTTER = 2.0  # capital heights
_NARROWEST = 14


def holds_several(rows: list[Row], entries: list[ReceiptLine]) -> bool:
    return _side_by_side(rows, entries) or _one_below_another(entries)


def _side_by_side(rows: list[Row], entries: list[ReceiptLine]) -> bool:
    """Whether a gutter runs down the page, with amounts and a total on both sides of it."""
    height = median(row.height for row in rows)
    amounts = np.array([amount.span.x for entry in entries for amount in entry.amounts])
    totals = np.array(
        [
            entry.span.row.xs[match.start]
            for entry in entries
            for match in entry.keywords
            if match.phrase.meaning in ("total", "due") and entry.amounts
        ]
    )
    if len(totals) < 2 or np.ptp(totals) < _NARROWEST * height:
        return False
    spans = np.array([segment.centre_line[[0, -1], 0] for row in rows for segment in row.segments])
    for x in np.arange(totals.min() + _NARROWEST * height / 2, totals.max(), height):
        crossing = (
            (spans[:, 0] < x + _GUTTER * height / 2) & (spans[:, 1] > x - _GUTTER * height / 2)
        ).sum()
        if crossing <= len(rows) // 25 and min((amounts < x).sum(), (amounts > x).sum()) >= 2:
            return True
    return False


def _one_below_another(entries: list[ReceiptLine]) -> bool:
    """Whether priced rows after the payment add up to a total of their own."""
    paid = next((e for e in entries if e.role is Role.TOTAL and e.is_label), None)
    run: list[ReceiptLine] = []
    for entry in entries if paid else ():
        if not paid or entry.index <= paid.index or entry.role is Role.TEXT:
            continue
        if entry.role in (Role.ITEM, Role.OTHER) and entry.unknown_letters > 2:
            run.append(entry)
            continue
        is_own_sum = run and sum(item.amount.value for item in run) == entry.amount.value
        is_new_sum = is_own_sum and entry.amount.value not in (0, paid.amount.value)
        if (
            is_new_sum
            and entry.role in (Role.TOTAL, Role.SUBTOTAL)
            and run[0].index > paid.index + 3
        ):
            return True
        run = []
    return False

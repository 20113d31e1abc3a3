"""How a column of a drivers' table spells its numbers and dates, as its own values show."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from ocr_core.templates.catalogue import shipped_months
from ocr_core.values.dates import Calendar, numeric_meanings
from ocr_core.values.locale import Locale, Order
from ocr_core.values.typed import meanings
from schemas.spreadsheet import Cell

_TWO_ORDERS = (Order.DAY_FIRST, Order.MONTH_FIRST)
_SERIAL_DAY_ZERO = date(1899, 12, 30)  # from which spreadsheets count days


def decimal_mark(cells: Iterable[Cell], locale: Locale) -> str | None:
    """Return the decimal mark that the column's values prove, or the locale's, or a likely one."""
    texts = (re.sub(r"[^\d.,]|\.$", "", cell) for cell in cells if isinstance(cell, str))
    read = {text: meanings(text) for text in texts if text}
    proved = {mark for values in read.values() if len(values) == 1 for mark in values}
    if proved or locale.decimal_mark:
        return proved.pop() if len(proved) == 1 else locale.decimal_mark
    # Marks on every large value and on no small one are thousands separators.
    marks = [text[-4] for text, values in read.items() if len(set(values.values())) == 2]
    plain = [text for text in read if text.isdigit()]
    if len(marks) >= 2 and len(set(marks)) == 1 and plain and max(map(len, plain)) <= 3:
        return "," if marks[0] == "." else "."
    return None


def _date_meanings(text: str) -> dict[Order, date]:
    found = numeric_meanings(re.sub(r"[ T]+\d\d?:\d\d.*", "", text))
    return {order: day for order, day in found.items() if len(found) == 1 or order in _TWO_ORDERS}


def date_order(cells: Iterable[Cell], locale: Locale) -> Order | None:
    read = (_date_meanings(cell) for cell in cells if isinstance(cell, str))
    proved = {order for found in read if len(found) == 1 for order in found}
    return proved.pop() if len(proved) == 1 else locale.order


def date_of(cell: Cell, order: Order | None) -> date | None:
    """Parse an entry's date. It is optional, so an unclear one is left out rather than guessed."""
    if re.fullmatch(r"[45]\d{4}", str(cell)):
        return _SERIAL_DAY_ZERO + timedelta(int(str(cell)))
    if isinstance(cell, datetime):
        return cell.date()
    if not isinstance(cell, str):
        return cell if isinstance(cell, date) else None
    if not (found := _date_meanings(cell)):
        return _only(Calendar(shipped_months()).meanings(cell))
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    order = order or (Order.DAY_FIRST if "." in cell[:3] else None)
    return found.get(order) if order else None


def _only(days: list[date]) -> date | None:
    return days[0] if len(days) == 1 else None

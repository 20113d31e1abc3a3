"""Drivers' entries, from tables as people export them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from ocr_core.errors import RefusedError
from ocr_core.templates.catalogue import shipped_months
from ocr_core.values.dates import Calendar, numeric_meanings
from ocr_core.values.locale import Locale, Order
from ocr_core.values.typed import AmbiguousNumberError, meanings, split_unit, volume_of
from schemas.entry_headings import Aliases, Columns, columns_of
from schemas.settings import EntryColumn
from schemas.spreadsheet import Cell, Sheet, sheets_of

_HEADER_WITHIN = 50  # rows
_TWO_ORDERS = (Order.DAY_FIRST, Order.MONTH_FIRST)
_LONGEST_ID = 200
_LARGEST = 10**12
_FOOTERS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "suma"}
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.+)""")  # how spreadsheets protect leading zeros
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+?0?\d")
_SERIAL_DAY_ZERO = date(1899, 12, 30)  # from which spreadsheets count days
_NAME_THEM = "Name its columns under [entry_columns] in slipread.toml, or rename them."


@dataclass(frozen=True)
class Entry:
    ticket_id: str
    volume: Decimal
    unit: str | None = None
    date: "date | None" = None
    driver: str | None = None
    truck: str | None = None


@dataclass
class EntryTable:
    entries: list[Entry] = field(default_factory=list)
    bad_rows: list[RefusedError] = field(default_factory=list)


def read_entries(content: bytes, name: str, aliases: Aliases, locale: Locale) -> EntryTable:
    table, found = EntryTable(), False
    for sheet in sheets_of(content, name):
        try:
            header = _header(sheet, aliases)
        except ValueError as error:
            raise RefusedError(name, str(error), _NAME_THEM) from error
        if header:
            found = True
            _read_rows(table, name, sheet, *header, locale)
            if not sheet.title:
                break
    if not found:
        raise RefusedError(name, "no header names a ticket_id and a volume column", _NAME_THEM)
    return table


def _header(sheet: Sheet, aliases: Aliases) -> tuple[int, Columns] | None:
    for place, (_, cells) in enumerate(sheet.rows[:_HEADER_WITHIN]):
        if columns := columns_of([str(cell) for cell in cells], aliases):
            return place, columns
    return None


def _read_rows(
    table: EntryTable, name: str, sheet: Sheet, header: int, columns: Columns, locale: Locale
) -> None:
    def named(cells: list[Cell]) -> dict[EntryColumn, Cell]:
        return {c: cells[at] if at < len(cells) else "" for c, at in columns.places.items()}

    rows = [
        (number, named(cells), cells[columns.width :])
        for number, cells in sheet.rows[header + 1 :]
        if any(cell != "" for cell in cells) and cells != sheet.rows[header][1]
    ]
    mark = _mark_shown(row["volume"] for _, row, _ in rows) or locale.decimal_mark
    order = _order_shown(row.get("date", "") for _, row, _ in rows) or locale.order
    for number, row, beyond in rows:
        if str(row["ticket_id"]).casefold().rstrip(":") in _FOOTERS:
            continue
        place = f"{name}, " + f"sheet {sheet.title}, " * bool(sheet.title) + f"row {number}"
        try:
            _check_not_split(row, beyond, sheet.separator)
            table.entries.append(_entry(row, columns.unit, mark, order))
        except ValueError as error:
            ambiguous = isinstance(error, AmbiguousNumberError)
            remedy = "Give --locale, such as de_DE." if ambiguous else "Mend it, and run again."
            table.bad_rows.append(RefusedError(place, str(error), remedy))


def _check_not_split(row: dict[EntryColumn, Cell], beyond: list[Cell], separator: str) -> None:
    """Refuse a row in which a comma split a value: 1902,5 without quotes would pass for 1902."""
    if separator == "," and (any(beyond) or re.fullmatch(r"\d{1,3}", str(row.get("date")))):
        raise ValueError("a comma in a value has split it into two cells")


def _entry(
    row: dict[EntryColumn, Cell], unit: str | None, mark: str | None, order: Order | None
) -> Entry:
    ticket_id, volume = _text(row["ticket_id"]), row["volume"]
    if not ticket_id or volume == "":
        raise ValueError(f"the {'volume' if ticket_id else 'ticket id'} is missing")
    if len(ticket_id) > _LONGEST_ID:
        raise ValueError(f"the ticket id is longer than {_LONGEST_ID} characters")
    if isinstance(volume, str) and _EXPONENT.fullmatch(volume):
        volume = Decimal(f"{Decimal(volume.replace(',', '.')):f}")
    if not isinstance(volume, Decimal):
        figures, own_unit = split_unit(_text(volume))
        volume, unit = volume_of(figures, mark), own_unit or unit
    if not 0 <= volume < _LARGEST:
        raise ValueError(f"{volume} is not a volume")
    driver, truck = _text(row.get("driver", "")), _text(row.get("truck", ""))
    day = _date(row.get("date", ""), order)
    return Entry(ticket_id, volume, unit, day, driver or None, truck or None)


def _text(cell: Cell) -> str:
    text = f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    protected = _KEPT_AS_TEXT.fullmatch(text)
    return (protected[1] or protected[2] or "") if protected else text


def _mark_shown(cells: Iterable[Cell]) -> str | None:
    """Return the decimal mark that the column's own values prove, if any."""
    texts = (re.sub(r"[^\d.,]|\.$", "", cell) for cell in cells if isinstance(cell, str))
    read = {text: meanings(text) for text in texts if text}
    proved = {mark for values in read.values() if len(values) == 1 for mark in values}
    if proved:
        return proved.pop() if len(proved) == 1 else None
    # Marks on every large value and on no small one are thousands separators.
    marks = [text[-4] for text, values in read.items() if len(set(values.values())) == 2]
    plain = [text for text in read if text.isdigit()]
    if len(marks) >= 2 and len(set(marks)) == 1 and plain and max(map(len, plain)) <= 3:
        return "," if marks[0] == "." else "."
    return None


def _date_meanings(text: str) -> dict[Order, date]:
    found = numeric_meanings(re.sub(r"[ T]+\d\d?:\d\d.*", "", text))
    return {order: day for order, day in found.items() if len(found) == 1 or order in _TWO_ORDERS}


def _order_shown(cells: Iterable[Cell]) -> Order | None:
    read = (_date_meanings(cell) for cell in cells if isinstance(cell, str))
    proved = {order for found in read if len(found) == 1 for order in found}
    return proved.pop() if len(proved) == 1 else None


def _date(cell: Cell, order: Order | None) -> date | None:
    """Parse an entry's date. It is optional, so an unclear one is left out rather than guessed."""
    if re.fullmatch(r"[45]\d{4}", str(cell)):
        return _SERIAL_DAY_ZERO + timedelta(int(str(cell)))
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

"""Drivers' entries, from tables as people export them."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from ocr_core.values.typed import AmbiguousNumberError, split_unit, unit_named, volume_of
from schemas.entry_conventions import date_of, date_order, decimal_mark
from schemas.entry_headings import Aliases, Columns, columns_of
from schemas.entry_sums import RunningSums, is_sum_label
from schemas.settings import EntryColumn
from schemas.spreadsheet import Cell, Sheet, is_rounded, sheets_of
from schemas.workbooks import Unusable

_HEADER_WITHIN = 50  # rows
_LONGEST_ID = 200
_LARGEST = 10**12
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.+)""")  # how spreadsheets protect leading zeros
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+?0?\d")
_ROUNDED_ID = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d")
_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?])")  # as a spreadsheet writes it to CSV
_OTHER_UNIT = re.compile(r"kg|t|to|tonnes?|lbs?|m3|m³|cbm|hl|bbl", re.I)
_NAME_THEM = "Name its columns under [entry_columns] in slipread.toml, or rename them."
_MEND = "Mend it, and run again."


@dataclass(frozen=True)
class Entry:
    ticket_id: str
    volume: Decimal
    unit: str | None = None
    date: "date | None" = None
    driver: str | None = None
    truck: str | None = None
    # By their own headings: all but the id, the volume and the unit. They go on to invoicing.
    other_columns: dict[str, str] = field(default_factory=dict, compare=False)


@dataclass
class EntryTable:
    entries: list[Entry] = field(default_factory=list)
    bad_rows: list[RefusedError] = field(default_factory=list)
    bad_ids: set[str] = field(default_factory=set)  # of the bad rows
    lists_all: bool = True  # no id in the file went unread


class _BadCell(ValueError):
    def __init__(self, cause: str, remedy: str = _MEND) -> None:
        super().__init__(cause)
        self.remedy = remedy


def read_entries(content: bytes, name: str, aliases: Aliases, locale: Locale) -> EntryTable:
    table, found, sheets = EntryTable(), False, sheets_of(content, name)
    for sheet in sheets:
        place = name + f", sheet {sheet.title}" * bool(sheet.title)
        cause = "no header names a ticket_id and a volume column"
        try:
            header = _header(sheet, aliases)
        except ValueError as error:
            if not sheet.title:
                raise RefusedError(name, str(error), _NAME_THEM) from error
            header, cause = None, str(error)
        if header:
            found = True
            _Rows(sheet, *header, locale).read_into(table, place)
            if not sheet.title:
                break
        elif sheet.title and _has_figures(sheet):
            remedy = f"{_NAME_THEM} If it holds no entries, hide the sheet."
            table.bad_rows.append(RefusedError(place, cause, remedy))
            table.lists_all = False
    if not (found or table.bad_rows):
        raise RefusedError(name, "no header names a ticket_id and a volume column", _NAME_THEM)
    return table


def _header(sheet: Sheet, aliases: Aliases) -> tuple[int, Columns] | None:
    for place, (_, cells) in enumerate(sheet.rows[:_HEADER_WITHIN]):
        if columns := columns_of([_text(cell) for cell in cells], aliases):
            return place, columns
    return None


def _has_figures(sheet: Sheet) -> bool:
    """Whether a sheet may hold entries: some row has a figure and another cell. Notes have none."""
    filled = ([cell for cell in cells if cell != ""] for _, cells in sheet.rows)
    return any(len(row) > 1 and any(map(_is_figure, row)) for row in filled)


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, Decimal | Unusable) or bool(re.fullmatch(r"\d[\d., ]*\w*", str(cell)))


class _Rows:
    """The rows below a sheet's header, and the conventions that they show."""

    def __init__(self, sheet: Sheet, header: int, columns: Columns, locale: Locale) -> None:
        self._columns, self._separator = columns, sheet.separator
        self._rows = [
            (number, cells)
            for number, cells in sheet.rows[header + 1 :]
            if any(cell != "" for cell in cells) and cells != sheet.rows[header][1]
        ]
        self._mark = decimal_mark(self._column("volume"), locale)
        self._order = date_order(self._column("date"), locale)
        words = {_text(cell).rstrip(".") for cell in self._column("unit")}
        if not any(unit_named(word) or _OTHER_UNIT.fullmatch(word) for word in words):
            self._columns = columns.without("unit")  # fleets call a truck a unit too

    def _cell(self, cells: list[Cell], column: EntryColumn) -> Cell:
        at = self._columns.places.get(column, len(cells))
        return cells[at] if at < len(cells) else ""

    def _column(self, column: EntryColumn) -> list[Cell]:
        return [self._cell(cells, column) for _, cells in self._rows]

    def read_into(self, table: EntryTable, place: str) -> None:
        sums = RunningSums()
        for number, cells in self._rows:
            ticket_id = None
            try:
                ticket_id = _ticket_id(self._cell(cells, "ticket_id"))
                if self._is_sum(ticket_id, cells, sums):
                    sums.end_group()
                    continue
                table.entries.append(entry := self._entry(ticket_id, cells))
                sums.add(entry.volume)
            except ValueError as error:
                table.bad_rows.append(RefusedError(f"{place}, row {number}", *_explained(error)))
                table.bad_ids |= {ticket_id} if ticket_id else set()
                table.lists_all &= ticket_id is not None

    def _is_sum(self, ticket_id: str, cells: list[Cell], sums: RunningSums) -> bool:
        if any(map(is_sum_label, [ticket_id] if ticket_id else map(_text, cells))):
            return True
        try:
            return sums.is_stated_by(ticket_id, self._quantity(cells)[0])
        except ValueError:
            return False

    def _entry(self, ticket_id: str, cells: list[Cell]) -> Entry:
        self._check_not_split(cells)
        if not ticket_id:
            raise ValueError("the ticket id is missing")
        driver, truck = (_text(self._cell(cells, column)) for column in ("driver", "truck"))
        day = date_of(self._cell(cells, "date"), self._order)
        others = self._other_columns(cells, day)
        return Entry(ticket_id, *self._quantity(cells), day, driver or None, truck or None, others)

    def _check_not_split(self, cells: list[Cell]) -> None:
        """Refuse a row in which a comma split a value: 1902,5 unquoted would pass for 1902."""
        beyond, day = cells[len(self._columns.headings) :], str(self._cell(cells, "date"))
        if self._separator == "," and (any(beyond) or re.fullmatch(r"\d{1,3}", day)):
            raise ValueError("a comma in a value has split it into two cells")

    def _quantity(self, cells: list[Cell]) -> tuple[Decimal, str | None]:
        volume, unit = _usable(self._cell(cells, "volume"), "volume"), None
        if volume == "":
            raise ValueError("the volume is missing")
        if isinstance(volume, str) and _EXPONENT.fullmatch(volume):
            volume = Decimal(f"{Decimal(volume.replace(',', '.')):f}")
        if not isinstance(volume, Decimal):
            figures, unit = split_unit(_text(volume))
            volume = volume_of(figures, self._mark)
        if not 0 <= volume < _LARGEST:
            raise ValueError(f"{volume} is not a volume")
        if word := _text(_usable(self._cell(cells, "unit"), "unit")):
            if not (named := unit_named(word.rstrip("."))):
                raise ValueError(f"the unit '{word}' is neither litres nor gallons")
            if unit not in (None, named):
                raise ValueError(f"the volume is in {unit}, and its unit column says {word}")
            unit = named
        return volume, unit or self._columns.unit

    def _other_columns(self, cells: list[Cell], day: date | None) -> dict[str, str]:
        places, found = self._columns.places, {}
        own = {places.get(column) for column in ("ticket_id", "volume", "unit")}
        for at, heading in enumerate(self._columns.headings):
            if heading and at not in own:
                cell = cells[at] if at < len(cells) else ""
                if cell is Unusable.UNCALCULATED:
                    _usable(cell, f"'{heading}'")
                found[heading] = str(day) if day and at == places.get("date") else _text(cell)
        return found


def _explained(error: ValueError) -> tuple[str, str]:
    if isinstance(error, AmbiguousNumberError):
        return str(error), "Give --locale, such as de_DE."
    return str(error), error.remedy if isinstance(error, _BadCell) else _MEND


def _usable(cell: Cell, what: str) -> Cell:
    if cell is Unusable.UNCALCULATED:
        remedy = "Open the workbook in a spreadsheet program, and save it again."
        raise _BadCell(f"the {what} is a formula whose value was not saved", remedy)
    if cell is Unusable.ERROR or _ERROR.fullmatch(str(cell)):
        raise _BadCell(f"the {what} is a formula that gives an error")
    return cell


def _ticket_id(cell: Cell) -> str:
    text = _text(_usable(cell, "ticket id"))
    if is_rounded(cell) if isinstance(cell, Decimal) else _ROUNDED_ID.fullmatch(text):
        remedy = "Format the column as text, and export it from the original again."
        raise _BadCell(f"a spreadsheet has rounded the ticket id to {cell}", remedy)
    if len(text) > _LONGEST_ID:
        raise ValueError(f"the ticket id is longer than {_LONGEST_ID} characters")
    return text


def _text(cell: Cell) -> str:
    if isinstance(cell, Unusable):
        return ""
    text = f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    protected = _KEPT_AS_TEXT.fullmatch(text)
    return (protected[1] or protected[2] or "") if protected else text

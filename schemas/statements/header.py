"""Finding a statement's header, and by their values the columns that it does not name."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ocr_core.errors import RefusedError
from schemas.spreadsheet import Cell, Sheet
from schemas.statements.headings import Aliases, Columns, columns_of
from schemas.statements.values import may_be_date, text_of

NAME_THEM = "Name its columns under [statement_columns] in slipread.toml, or rename them."
_HEADER_WITHIN = 60  # rows
_NUMBER = re.compile(r"[-−+(]?[$€£]?[-−]?\d[\d.,' ]*\)?")
_WITH_CENTS = re.compile(r"[.,]\d\d\)?$")

Rows = list[tuple[int, list[Cell]]]


class Sections(NamedTuple):
    preamble: Rows
    columns: Columns
    rows: Rows  # less the header and its repeats


def sections_of(sheet: Sheet, aliases: Aliases, place: str) -> Sections | None:
    filled = [(number, cells) for number, cells in sheet.rows if any(c != "" for c in cells)]
    best: tuple[int, Columns] | None = None
    # A preamble may itself have a row such as "Date; Total", so the fullest header is taken.
    for at, (_, cells) in enumerate(filled[:_HEADER_WITHIN]):
        try:
            columns = columns_of(list(map(text_of, cells)), aliases)
        except ValueError as error:
            raise RefusedError(place, str(error), NAME_THEM) from error
        if columns and (not best or len(columns.places) > len(best[1].places)):
            best = at, columns
    if not best:
        columns = _without_header(filled)
        return Sections([], _with_text(columns, filled), filled) if columns else None
    at, columns = best
    rows = [row for row in filled[at:] if row[1] != filled[at][1]]
    return Sections(filled[:at], _with_text(columns, rows), rows)


def _without_header(rows: Rows) -> Columns | None:
    """Return the columns of a bare table, if only one has dates and only one has numbers."""
    if len({len(cells) for _, cells in rows}) != 1:
        return None
    by_column = list(zip(*(cells for _, cells in rows), strict=True))
    dates = [at for at, cells in enumerate(by_column) if all(map(may_be_date, cells))]
    amounts = [at for at, cells in enumerate(by_column) if at not in dates and _has_money(cells)]
    if len(dates) != 1 or len(amounts) != 1 or "" in by_column[amounts[0]]:
        return None
    return Columns({"date": dates[0], "amount": amounts[0]}, [], None, True, len(by_column))


def _has_money(cells: tuple[Cell, ...]) -> bool:
    texts = [text for text in map(text_of, cells) if text]
    has_cents = any(map(_WITH_CENTS.search, texts)) or Decimal in map(type, cells)
    return has_cents and all(map(_NUMBER.fullmatch, texts))


def _with_text(columns: Columns, rows: Rows) -> Columns:
    """Where no heading names the merchant, take the column with the most different words."""

    def words_in(at: int) -> int:
        texts = (text_of(cells[at]) for _, cells in rows if at < len(cells))
        return len({word for text in texts for word in re.findall(r"[^\W\d_]{3,}", text)})

    free = [at for at in range(columns.width) if at not in columns.places.values()]
    if columns.texts or not any(map(words_in, free)):
        return columns
    return replace(columns, texts=[max(free, key=words_in)])

"""The form's two tables: a receipt's items, and its tax rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import partial
from itertools import zip_longest
from typing import TypeVar

from starlette.datastructures import FormData

from ocr_core.reading import Item, TaxRow
from review import typed_values
from review.desk import tidy

T = TypeVar("T")


@dataclass(frozen=True)
class Cells:
    """Parses what is typed, and notes each error under its input's id."""

    decimals: int
    errors: dict[str, str]

    def parsed(self, key: str, parse: Callable[[str], T], text: str) -> T | None:
        try:
            return parse(text)
        except ValueError as error:
            self.errors[key] = f"{error}."
            return None

    def money(self, key: str, text: str) -> Decimal | None:
        return self.parsed(key, partial(typed_values.money, decimals=self.decimals), text)


def _shown(*numbers: Decimal | None) -> list[str]:
    return ["" if number is None else f"{number:f}" for number in numbers]


def _origin(position: str, read: Sequence[T]) -> T | None:
    return {str(at): row for at, row in enumerate(read)}.get(position)


@dataclass(frozen=True)
class ItemRow:
    origin: str = ""  # its position in the reading, if it has one
    name: str = ""
    quantity: str = ""
    unit_price: str = ""
    amount: str = ""

    @classmethod
    def of(cls, position: int, item: Item) -> "ItemRow":
        count, price, amount = _shown(item.quantity, item.unit_price, item.amount)
        counted = f"{count} {item.unit or ''}".strip() if count else ""
        return cls(str(position), tidy(item.name), counted, price, amount)

    def item(self, at: int, read: Sequence[Item], cells: Cells) -> Item | None:
        old = _origin(self.origin, read)
        was = self.of(int(self.origin), old) if old else ItemRow(self.origin)
        if self == ItemRow(self.origin) or self == was:
            return old if self == was else None
        if (amount := cells.money(f"item_amount-{at}", self.amount)) is None:
            return None
        item = replace(old, amount=amount) if old else Item(self.name, amount, 1.0, raw_name="")
        if self.quantity != was.quantity:
            key = f"item_quantity-{at}"
            read_as = (
                cells.parsed(key, typed_values.quantity, self.quantity) if self.quantity else None
            )
            count, unit = read_as or (None, None)
            item = replace(item, quantity=count, unit=unit)
        if self.unit_price != was.unit_price:
            near = amount / item.quantity if item.quantity else amount
            price = partial(typed_values.unit_price, near=near)
            key = f"item_unit_price-{at}"
            typed = cells.parsed(key, price, self.unit_price) if self.unit_price else None
            item = replace(item, unit_price=typed)
        if old and self.name != was.name:
            item = replace(item, name=self.name, raw_name=old.name)
        return item if item == old else replace(item, confidence=1.0)


@dataclass(frozen=True)
class TaxLine:
    origin: str = ""
    rate: str = ""
    net: str = ""
    tax: str = ""
    gross: str = ""

    @classmethod
    def of(cls, position: int, row: TaxRow) -> "TaxLine":
        return cls(str(position), *_shown(row.rate, row.net, row.tax, row.gross))

    def tax_row(self, at: int, read: Sequence[TaxRow], cells: Cells) -> TaxRow | None:
        if self == TaxLine(self.origin):
            return None
        if (old := _origin(self.origin, read)) and self == self.of(int(self.origin), old):
            return old
        rate = cells.parsed(f"taxes_rate-{at}", typed_values.rate, self.rate)
        net = cells.money(f"taxes_net-{at}", self.net) if self.net else None
        tax = cells.money(f"taxes_tax-{at}", self.tax)
        gross = cells.money(f"taxes_gross-{at}", self.gross) if self.gross else None
        return None if rate is None or tax is None else TaxRow(rate, tax, net, gross, 1.0)


_Row = TypeVar("_Row", ItemRow, TaxLine)


def posted(form: FormData, table: str, row: type[_Row]) -> list[_Row]:
    columns = (form.getlist(f"{table}_{column.name}") for column in fields(row))
    return [row(*map(tidy, cells)) for cells in zip_longest(*columns, fillvalue="")]

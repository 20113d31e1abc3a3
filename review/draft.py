"""What a planner has in the form: the reading that it would make, and what looks wrong with it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import zip_longest
from typing import TypeVar

from starlette.datastructures import FormData

from ocr_core.documents.fields import FieldSpec
from ocr_core.documents.kinds import KINDS
from ocr_core.documents.schema import fields_of
from ocr_core.options import Template
from ocr_core.reading import Field, Item, Kind, Reading, Status
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale
from ocr_core.values.numbers import last_digit
from review import typed_values
from review.bill_form import BillForm
from store.ledger.documents import present_values

T = TypeVar("T")


def _specs(kind: Kind, base: Reading, templates: Sequence[Template]) -> dict[str, FieldSpec]:
    """Return the form's fields. One that was read stays, even if its template has since gone."""
    specs = {spec.name: spec for spec in fields_of(kind, templates)}
    for name in base.fields if kind is base.kind else ():
        specs.setdefault(name, KINDS[kind].field(name) or FieldSpec(name, FieldType.TEXT))
    return specs


def input_id(kind: Kind, name: str) -> str:
    """Return a field's id in the form. A user may call one `note`, as a control is called."""
    return name if KINDS[kind].field(name) else f"user_{name}"


@dataclass(frozen=True)
class ItemRow:
    origin: str  # its position in the reading, if it has one
    name: str
    quantity: str
    amount: str


@dataclass
class Draft:
    base: Reading
    kind: Kind
    specs: dict[str, FieldSpec]
    texts: dict[str, str]
    rows: list[ItemRow]
    errors: dict[str, str] = field(default_factory=dict)  # by the input's id
    bill: BillForm = field(default_factory=BillForm)

    @classmethod
    def of(
        cls, base: Reading, kind: Kind, templates: Sequence[Template], form: FormData | None = None
    ) -> "Draft":
        def tidy(text: object) -> str:
            return " ".join(str(text).replace("\0", "").split())[:500]

        specs, read = _specs(kind, base, templates), present_values(base.to_dict())
        texts = {
            name: tidy(form.get(input_id(kind, name), "") if form else read.get(name, ""))
            for name in specs
        }
        rows = [
            ItemRow(
                str(n), i.name, "" if i.quantity is None else f"{i.quantity:f}", f"{i.amount:f}"
            )
            for n, i in enumerate(base.items)
        ]
        if form:
            columns = (form.getlist(f"item_{name}") for name in ItemRow.__annotations__)
            rows = [ItemRow(*map(tidy, cells)) for cells in zip_longest(*columns, fillvalue="")]
        return cls(
            base, kind, specs, texts, rows if KINDS[kind].has_items else [], bill=BillForm.of(form)
        )

    def input_id(self, name: str) -> str:
        return input_id(self.kind, name)

    def approved(self, locale: Locale, vouched: Collection[str] = ()) -> Reading:
        """Return the reading to approve, and fill in `errors`.

        Typed and `vouched` values are certain.
        """
        before, fields = present_values(self.base.to_dict()), {}
        for name, text in self.texts.items():
            value: str | None = text
            if text and text != before.get(name):
                unit = self.texts.get(f"{name}_unit", "")
                parse = partial(typed_values.value_of, self.specs[name], locale=locale, unit=unit)
                value = self._parsed(self.input_id(name), parse, text)
            old = self.base.fields.get(name)
            if old and value == old.value:
                fields[name] = (
                    replace(old, confidence=1.0, runners_up=()) if name in vouched else old
                )
            elif value:
                fields[name] = Field(value, 1.0, old.value if old else "", old.box if old else None)
        items = tuple(filter(None, (self._item(n, row) for n, row in enumerate(self.rows))))
        sums = [Decimal(fields[name].value) for name in ("total", "subtotal") if name in fields]
        return replace(
            self.base,
            kind=self.kind,
            status=Status.ACCEPTED,
            reasons=(),
            fields=fields,
            items=items,
            items_add_up=sum(item.amount for item in items) in sums if items else None,
            proved_volume=Decimal(fields["volume"].value) if "volume" in fields else None,
            proofs=(),
        )

    def _parsed(self, key: str, parse: Callable[[str], T], text: str) -> T | None:
        try:
            return parse(text)
        except ValueError as error:
            self.errors[key] = f"{error}."
            return None

    def _item(self, position: int, row: ItemRow) -> Item | None:
        if not (row.name or row.amount):
            return None
        amount = self._parsed(f"amount-{position}", typed_values.money, row.amount)
        count = None
        if row.quantity:
            count = self._parsed(f"quantity-{position}", typed_values.quantity, row.quantity)
        if amount is None:
            return None
        old = {str(n): item for n, item in enumerate(self.base.items)}.get(row.origin)
        if not old:
            return Item(row.name, amount, 1.0, count, raw_name="")
        if (row.name, amount, count) == (old.name, old.amount, old.quantity):
            return old
        raw = old.name if row.name != old.name else old.raw_name
        return replace(
            old, name=row.name, amount=amount, quantity=count, confidence=1.0, raw_name=raw
        )


@dataclass(frozen=True)
class Crosscheck:
    holds: bool
    says: str


def checks(reading: Reading) -> list[Crosscheck]:
    """Check the reading's arithmetic. A failed check warns, and never blocks."""
    values = {name: found.value for name, found in reading.fields.items()}
    kind = KINDS[reading.kind or Kind.RECEIPT]
    n = {
        spec.name: Decimal(values[spec.name])
        for spec in kind.fields
        if spec.type in (FieldType.AMOUNT, FieldType.VOLUME) and spec.name in values
    }
    found = []
    if reading.items:
        bought = sum(item.amount for item in reading.items)
        off = f", {abs(bought - n['total']):,} off the total" if "total" in n else ""
        adds_up = bool(reading.items_add_up)
        found.append(
            Crosscheck(adds_up, f"The items add up to {bought:,}{'' if adds_up else off}.")
        )
    if n.keys() >= {"total", "given", "change"}:
        paid = n["given"] - n["change"]
        found.append(Crosscheck(abs(paid) == abs(n["total"]), f"Given less change is {paid:,}."))
    if n.keys() >= {"volume", "totaliser_before", "totaliser_after"}:
        passed = n["totaliser_after"] - n["totaliser_before"]
        volumes = (n["volume"], n.get("gross_volume", n["volume"]))
        agrees = any(abs(passed - volume) <= last_digit(passed) for volume in volumes)
        found.append(Crosscheck(agrees, f"The totalisers differ by {passed:,}."))
    if "date" in values and date.fromisoformat(values["date"]) > date.today() + timedelta(1):
        found.append(Crosscheck(False, "The date is in the future."))
    absent = (name for name in kind.required_by_default[:1] if name not in values)
    return found + [Crosscheck(False, f"There is no {name}.") for name in absent]

"""What a planner has in the form, and the reading that it would make."""

from collections.abc import Collection, Sequence
from dataclasses import astuple, dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import Any

from starlette.datastructures import FormData

from ocr_core.documents.fields import FieldSpec
from ocr_core.documents.kinds import KINDS
from ocr_core.documents.schema import fields_of
from ocr_core.options import Template
from ocr_core.reading import Field, Kind, Reading, Status
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale
from ocr_core.values.numbers import THREE_DECIMALS
from review import typed_values
from review.bill_form import BILL_INPUT
from review.desk import tidy
from review.rows import Cells, ItemRow, TaxLine, posted
from store.cases.approval import Caution
from store.ledger.documents import present_values

Edits = dict[str, Any]  # how a form differs from its reading, as a stored draft has it


def _specs(kind: Kind, base: Reading, templates: Sequence[Template]) -> dict[str, FieldSpec]:
    """Return the form's fields. One that was read stays, even if its template has since gone."""
    specs = {spec.name: spec for spec in fields_of(kind, templates)}
    for name in base.fields if kind is base.kind else ():
        specs.setdefault(name, KINDS[kind].field(name) or FieldSpec(name, FieldType.TEXT))
    return specs


@dataclass
class Draft:
    base: Reading
    kind: Kind
    specs: dict[str, FieldSpec]
    texts: dict[str, str]
    items: list[ItemRow]
    taxes: list[TaxLine]
    bill: str = ""  # empty to bill what the ticket reads
    note: str = ""  # for a rejection
    meant: frozenset[Caution] = frozenset()
    asked: dict[Caution, str] = field(default_factory=dict)  # to be confirmed
    errors: dict[str, str] = field(default_factory=dict)  # by the input's id

    @classmethod
    def of(cls, base: Reading, kind: Kind, templates: Sequence[Template]) -> "Draft":
        """Return the form as the reading fills it."""
        specs, read = _specs(kind, base, templates), present_values(base.to_dict())
        texts = {name: tidy(read.get(name, "")) for name in specs}
        if not KINDS[kind].has_items:
            return cls(base, kind, specs, texts, [], [])
        items = [ItemRow.of(at, item) for at, item in enumerate(base.items)]
        taxes = [TaxLine.of(at, row) for at, row in enumerate(base.taxes)]
        return cls(base, kind, specs, texts, items, taxes)

    def as_posted(self, form: FormData) -> "Draft":
        has_rows = KINDS[self.kind].has_items
        return replace(
            self,
            texts={name: tidy(form.get(self.input_id(name), "")) for name in self.specs},
            items=posted(form, "item", ItemRow) if has_rows else [],
            taxes=posted(form, "taxes", TaxLine) if has_rows else [],
            bill=tidy(form.get(BILL_INPUT, self.bill), 50),
            note=tidy(form.get("note", "")),
            meant=frozenset(one for one in Caution if one in form.getlist("meant")),
            errors={},
        )

    def edits(self, untouched: "Draft", earlier: Edits) -> Edits:
        """Return what was typed. Of `earlier` edits, those stay that this kind has no place for."""
        others = {n: text for n, text in earlier.get("fields", {}).items() if n not in self.specs}
        own = {name: text for name, text in self.texts.items() if text != untouched.texts[name]}
        found: Edits = {"fields": others | own} if others or own else {}
        for table in ("items", "taxes"):
            if (rows := getattr(self, table)) != getattr(untouched, table):
                found[table] = [astuple(row) for row in rows]
            elif table in earlier and not KINDS[self.kind].has_items:
                found[table] = earlier[table]
        if self.bill != untouched.bill:
            found["bill"] = self.bill
        return found | ({"note": self.note} if self.note else {})

    def with_edits(self, edits: Edits, is_same_reading: bool) -> "Draft":
        """Return the form with these edits. Rows typed over another reading count as new ones."""
        typed = {name: text for name, text in edits.get("fields", {}).items() if name in self.specs}
        draft = replace(self, texts=self.texts | typed, errors={})
        draft.bill, draft.note = edits.get("bill", self.bill), edits.get("note", "")
        for table, row in (("items", ItemRow), ("taxes", TaxLine)):
            if table in edits and KINDS[self.kind].has_items:
                rows = [row(at if is_same_reading else "", *cells) for at, *cells in edits[table]]
                setattr(draft, table, rows)
        return draft

    def input_id(self, name: str) -> str:
        """Return a field's id in the form. A user may call one `note`, as a control is called."""
        return name if KINDS[self.kind].field(name) else f"user_{name}"

    def _decimals(self, locale: Locale) -> int:
        """Those of its money: three, if the currency has them, or it was read so and has none."""
        if currency := self.texts.get("currency"):
            return 3 if typed_values.currencies(currency, locale) & set(THREE_DECIMALS) else 2
        total = self.base.fields.get("total")
        return 3 if total and len(total.value.partition(".")[2]) == 3 else 2

    def approved(self, locale: Locale, vouched: Collection[str] = ()) -> Reading:
        """Return the reading to approve, and fill in `errors`.

        Typed and `vouched` values are certain.
        """
        cells = Cells(self._decimals(locale), self.errors)
        fields = self._fields(cells, locale, vouched)
        items = [row.item(at, self.base.items, cells) for at, row in enumerate(self.items)]
        taxes = [row.tax_row(at, self.base.taxes, cells) for at, row in enumerate(self.taxes)]
        bought = tuple(filter(None, items))
        sums = [Decimal(fields[name].value) for name in ("total", "subtotal") if name in fields]
        return replace(
            self.base,
            kind=self.kind,
            status=Status.ACCEPTED,
            reasons=(),
            fields=fields,
            items=bought,
            items_add_up=sum(item.amount for item in bought) in sums if bought else None,
            taxes=tuple(filter(None, taxes)),
            proved_volume=Decimal(fields["volume"].value) if "volume" in fields else None,
            proofs=(),
        )

    def _fields(self, cells: Cells, locale: Locale, vouched: Collection[str]) -> dict[str, Field]:
        before, fields = present_values(self.base.to_dict()), {}
        for name, text in self._with_units_named(locale).items():
            value: str | None = text
            # An earlier release stored a typed `€` as it was.
            if text and (text != before.get(name) or name == "currency"):
                parse = partial(
                    typed_values.value_of,
                    self.specs[name],
                    locale=locale,
                    unit=self.texts.get(f"{name}_unit", ""),
                    decimals=cells.decimals,
                )
                value = cells.parsed(self.input_id(name), parse, text)
            old = self.base.fields.get(name)
            if old and value == old.value:
                fields[name] = (
                    replace(old, confidence=1.0, runners_up=()) if name in vouched else old
                )
            elif value:
                fields[name] = Field(value, 1.0, old.value if old else "", old.box if old else None)
        return fields

    def _with_units_named(self, locale: Locale) -> dict[str, str]:
        """Return the texts, with an empty currency or unit taken from `20 €` or `971 gal`."""
        named = {
            "currency": typed_values.currency_beside(self.texts.get("total", ""), locale),
            "unit": typed_values.unit_beside(self.texts.get("volume", "")),
            "fuel_unit": typed_values.unit_beside(self.texts.get("fuel_volume", "")),
        }
        return {name: text or named.get(name) or "" for name, text in self.texts.items()}

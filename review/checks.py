"""The arithmetic of a reading, as the form shows it. A failed check warns, and never blocks."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from ocr_core.documents.kinds import KINDS
from ocr_core.reading import Kind, Reading
from ocr_core.reasons import is_about
from ocr_core.values.field_type import FieldType
from ocr_core.values.locale import Locale
from ocr_core.values.numbers import last_digit
from review import typed_values
from review.draft import Draft

_TAX_ROUNDING = 3  # in the last digit: tills round tax item by item


@dataclass(frozen=True)
class Crosscheck:
    holds: bool
    says: str


def _figures(reading: Reading) -> dict[str, Decimal]:
    return {
        spec.name: Decimal(reading.fields[spec.name].value)
        for spec in KINDS[reading.kind or Kind.RECEIPT].fields
        if spec.type in (FieldType.AMOUNT, FieldType.VOLUME) and spec.name in reading.fields
    }


def checks(
    draft: Draft, reading: Reading, required: tuple[str, ...], locale: Locale
) -> list[Crosscheck]:
    """Check `reading`, which is what the draft would approve."""
    n, found = _figures(reading), []
    if reading.items:
        found.append(_items(reading, draft.base))
    if n.keys() >= {"total", "given", "change"}:
        paid = n["given"] - n["change"]
        found.append(Crosscheck(abs(paid) == abs(n["total"]), f"Given less change is {paid:,}."))
    if n.keys() >= {"volume", "totaliser_before", "totaliser_after"}:
        passed = n["totaliser_after"] - n["totaliser_before"]
        volumes = (n["volume"], n.get("gross_volume", n["volume"]))
        agrees = any(abs(passed - volume) <= last_digit(passed) for volume in volumes)
        found.append(Crosscheck(agrees, f"The totalisers differ by {passed:,}."))
    faults = [*_in_rows(reading), *_in_units(draft, reading, locale)]
    day = reading.fields.get("date")
    if day and date.fromisoformat(day.value) > date.today() + timedelta(1):
        faults.append("The date is in the future.")
    faults += [f"There is no {name}." for name in lacking(draft, required)]
    return found + [Crosscheck(False, fault) for fault in faults]


def lacking(draft: Draft, required: tuple[str, ...]) -> list[str]:
    """Return the labels of the required fields that are empty."""
    empty = (name for name, text in draft.texts.items() if name in required and not text)
    return [draft.specs[name].label.lower() for name in empty]


def _items(reading: Reading, as_read: Reading) -> Crosscheck:
    """Check that the items lead to the total. To match the subtotal is not enough."""
    n, bought = _figures(reading), sum((item.amount for item in reading.items), Decimal(0))
    says = f"The items add up to {bought:,}"
    if "total" not in n:
        return Crosscheck(False, f"{says}.")
    tax, tip = n.get("tax", sum(row.tax for row in reading.taxes)), n.get("tip", 0)
    ways = {"": 0, "tax": tax, "the tip": tip, "tax and the tip": tax + tip}
    for name, more in ways.items():
        if bought + more == n["total"]:
            return Crosscheck(True, f"{says}{name and f', and with {name} to the total'}.")
    # Discounts, service and rounding have no fields, but the account that was read has them.
    read = _figures(as_read)
    is_proved = as_read.proofs and not any(is_about(why, "total") for why in as_read.reasons)
    is_as_read = (
        bought == sum(item.amount for item in as_read.items) and read.get("total") == n["total"]
    )
    if is_proved and as_read.items_add_up and is_as_read:
        return Crosscheck(True, f"{says}, and the account leads on to the total.")
    subtotal = " as the subtotal does" if bought == n.get("subtotal") else ""
    return Crosscheck(False, f"{says}{subtotal}, {abs(bought - n['total']):,} off the total.")


def _in_rows(reading: Reading) -> Iterator[str]:
    for position, item in enumerate(reading.items, 1):
        if item.quantity is not None and item.unit_price is not None:
            product = item.quantity * item.unit_price
            if abs(abs(product) - abs(item.amount)) > last_digit(item.amount):
                yield f"Item {position}: quantity × price is {product.quantize(item.amount):,}."
    taxes, tax = sum(row.tax for row in reading.taxes), _figures(reading).get("tax")
    if reading.taxes and tax is not None and abs(taxes - tax) > _TAX_ROUNDING * last_digit(tax):
        yield f"The tax rows add up to {taxes:,}."
    for row in reading.taxes:
        net = row.net if row.gross is None or row.net is not None else row.gross - row.tax
        if net is None:
            continue
        if abs((due := net * row.rate / 100) - row.tax) > _TAX_ROUNDING * last_digit(row.tax):
            yield f"{row.rate:f}% of {net:,} is {due.quantize(row.tax):,}."
        elif row.gross is not None and abs(net + row.tax - row.gross) > last_digit(row.tax):
            yield f"At {row.rate:f}%, net and tax make {net + row.tax:,}."


def _in_units(draft: Draft, reading: Reading, locale: Locale) -> Iterator[str]:
    """Yield where the sign that was typed beside a value is not what its own field says."""
    typed = (
        ("total", "currency", typed_values.currency_beside(draft.texts.get("total", ""), locale)),
        ("volume", "unit", typed_values.unit_beside(draft.texts.get("volume", ""))),
    )
    for name, own, beside in typed:
        if beside and (field := reading.fields.get(own)) and field.value != beside:
            yield f"The {name} is typed in {beside}, but the {own} is {field.value}."

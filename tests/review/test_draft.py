from dataclasses import replace
from decimal import Decimal

import pytest

from ocr_core.reading import Item, Kind
from ocr_core.values.locale import Locale
from review.checks import checks
from review.draft import Draft
from review.rows import ItemRow, TaxLine
from tests.ocr_core.paper import read_text
from tests.support import stated

DINARS = "Cafe\n2026-01-31\nRice  2.250\nJuice  1.125\nTotal KWD  3.375\nCard  3.375"
WITH_SERVICE = (
    "Shop\n2026-01-31\nRice  4.00\nJuice  6.00\n"
    "Subtotal  10.00\nService  1.50\nTotal  11.50\nCard  11.50"
)


def typed(reading, **texts):
    draft = Draft.of(reading, reading.kind, ())
    draft.texts |= texts
    return draft


def checked(draft):
    return [(one.holds, one.says) for one in checks(draft, draft.approved(Locale()), (), Locale())]


def test_dinars_keep_their_three_decimals_when_a_planner_approves_them():
    approved = typed(read_text(DINARS), total="3.380").approved(Locale.named(None))
    assert approved.fields["total"].value == "3.380"
    assert [str(item.amount) for item in approved.items] == ["2.250", "1.125"]


@pytest.mark.parametrize(
    ("texts", "holds"),
    [({}, True), ({"total": "85.00"}, False), ({"total": "10.70", "tax": "0,70"}, True)],
)
def test_the_items_must_lead_to_the_total_and_not_only_to_the_subtotal(texts, holds):
    assert checked(typed(read_text(WITH_SERVICE), **texts))[0][0] is holds


def test_a_sign_beside_the_total_fills_an_empty_currency_and_doubts_another():
    bare = stated("a.jpg", Kind.RECEIPT)
    assert typed(bare, total="20 €").approved(Locale()).fields["currency"].value == "EUR"
    earlier = typed(stated("a.jpg", Kind.RECEIPT, currency="€"))
    assert earlier.approved(Locale()).fields["currency"].value == "EUR"
    assert checked(typed(bare, total="EUR 20", currency="£")) == [
        (False, "The total is typed in EUR, but the currency is GBP.")
    ]


def test_rows_are_typed_as_people_do_and_checked():
    fuel = Item("Diesel", Decimal("74.36"), 0.9, Decimal("40.00"), "l", tax_code="A")
    draft = typed(stated("a.jpg", Kind.RECEIPT, items=[fuel], total="75.36"))
    draft.items = [
        replace(draft.items[0], unit_price="1,859/l"),
        ItemRow("", "Figs", "0,5kg", "3", "1"),
    ]
    draft.taxes = [TaxLine("", "19%", "63,33", "2,03"), TaxLine()]
    approved = draft.approved(Locale())
    assert approved.items[0] == replace(fuel, unit_price=Decimal("1.859"), confidence=1.0)
    assert (approved.items[1].quantity, approved.items[1].unit) == (Decimal("0.5"), "kg")
    assert [says for holds, says in checked(draft) if not holds] == [
        "Item 2: quantity × price is 1.50.",
        "19% of 63.33 is 12.03.",
    ]

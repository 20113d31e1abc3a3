from dataclasses import replace
from decimal import Decimal

import pytest

from ocr_core.reading import Item, Kind, TaxRow
from store.cases.changes import changes_between
from tests.support import stated

A, B, C = (
    Item(name, Decimal(amount), 0.9, Decimal(2))
    for name, amount in (("Apples", "1.00"), ("Bread", "2.00"), ("Cheese", "3.00"))
)
READ = stated("a.jpg", Kind.RECEIPT, items=[A, B, C])


@pytest.mark.parametrize(
    ("changed", "logged"),
    [
        ({"items": (B, C)}, [("item 1", "Apples 1.00", None)]),
        ({"items": (A, replace(B, quantity=Decimal(3)), C)}, [("item 2 quantity", "2", "3")]),
        (
            {"items": (A, B, replace(C, unit_price=Decimal("1.50")))},
            [("item 3 unit_price", None, "1.50")],
        ),
        (
            {"items": (replace(B, amount=Decimal("2.10")), C)},
            [("item 1", "Apples 1.00", None), ("item 2", "Bread 2.00", "Bread 2.10")],
        ),
        ({"items": (A, replace(A, name="Bag"), B, C)}, [("item 2", None, "Bag 1.00")]),
        ({"items": (replace(A, confidence=1.0), B, C)}, []),
        ({"taxes": (TaxRow(Decimal(7), Decimal("0.39")),)}, [("tax 1", None, "7% 0.39")]),
    ],
)
def test_only_what_was_changed_is_logged(changed, logged):
    found = changes_between(READ.to_dict(), replace(READ, **changed).to_dict())
    assert [tuple(change.values()) for change in found] == logged

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.documents.kinds import RECEIPT, TICKET
from ocr_core.values.locale import Locale
from review import typed_values


def value_of(name, text, locale):
    return typed_values.value_of(RECEIPT.field(name) or TICKET.field(name), text, locale)


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("total", "12,5", "12.50"),
        ("total", "€ 1.234,50", "1234.50"),
        ("total", "1'234.50 CHF", "1234.50"),
        ("total", "11.000", "11000.00"),
        ("total", "12,-", "12.00"),
        ("total", "3,20-", "-3.20"),
        ("total", "(3.20)", "-3.20"),
        ("volume", "1,920", "1920"),
        ("volume", "1 902,5 litres", "1902.5"),
        ("date", "19.12.25", "2025-12-19"),
        ("date", "191225", "2025-12-19"),
        ("date", "20251219", "2025-12-19"),
        ("date", "Dec 19, 2025", "2025-12-19"),
        ("date", "3/4/2026", "2026-04-03"),
        ("time", "905", "09:05"),
        ("time", "2.05 pm", "14:05"),
        ("time", "2:30pm", "14:30"),
        ("time", "2pm", "14:00"),
        ("total", "Rp 20.000", "20000.00"),
        ("total", "R$ 12,-", "12.00"),
        ("total", "12,- €", "12.00"),
        ("currency", "€", "EUR"),
        ("currency", "Euro", "EUR"),
        ("currency", "Rp", "IDR"),
        ("currency", "chf", "CHF"),
        ("unit", "Litres", "L"),
    ],
)
def test_as_people_type(name, typed, value):
    assert value_of(name, typed, Locale.named("en_GB")) == value


@pytest.mark.parametrize(
    ("name", "typed"), [("total", "1,2,3"), ("total", "."), ("date", "31.2.26"), ("time", "25:00")]
)
def test_nonsense_is_not_taken(name, typed):
    with pytest.raises(ValueError, match=typed):
        value_of(name, typed, Locale())


def test_a_shared_sign_is_the_home_currency_or_is_asked_again():
    assert value_of("currency", "$", Locale.named("en_CA")) == "CAD"
    with pytest.raises(ValueError, match="Several currencies"):
        value_of("currency", "$", Locale.named("de_DE"))


@given(
    st.sampled_from(["total", "volume", "date", "time"]), st.text("0123456789.,-/: l€", min_size=1)
)
def test_what_is_understood_is_understood_again(name, typed):
    value = None
    with suppress(ValueError):
        value = value_of(name, typed, Locale())
    if value and name != "volume":
        assert value_of(name, value, Locale()) == value

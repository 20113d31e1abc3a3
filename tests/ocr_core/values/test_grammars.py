from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.documents.receipt.amounts import Convention, find_amounts
from ocr_core.documents.receipt.keywords import find_words
from ocr_core.templates.catalogue import Catalogue
from ocr_core.values.dates import Calendar
from ocr_core.values.distribution import Distribution
from ocr_core.values.locale import Order
from ocr_core.values.numbers import METERED, MONEY
from tests.ocr_core.paper import row_of_text


@given(
    st.decimals(-(10**7), 10**7, places=2), st.sampled_from([",.", ".,", "'.", " ,"]), st.booleans()
)
def test_money_in_any_convention(amount, marks, trails):
    figures = f"{abs(amount):,}".translate(str.maketrans(",.", marks))
    sign = "-" * (amount < 0)
    assert MONEY.parse(figures + sign if trails else sign + figures) == {amount: 1.0}


@given(st.decimals(0, 10**8, places=1), st.sampled_from(".,"))
def test_meter_readings_with_either_mark(number, mark):
    assert METERED.parse(f"{abs(number)}".replace(".", mark)) == {number: 1.0}


@given(st.text("0123456789.,' -l:€", max_size=12))
def test_no_text_breaks_a_grammar(text):
    for grammar in (MONEY, METERED):
        assert sum(grammar.parse(text).values()) <= 1 + 1e-9


@given(st.dates(date(1990, 1, 1), date(2049, 12, 31)))
def test_dates_in_each_order(day):
    assert Calendar({}, Order.DAY_FIRST).meanings(f"{day:%d/%m/%y}") == [day]
    assert Calendar({}, Order.MONTH_FIRST).meanings(f"{day:%m/%d/%Y}") == [day]
    assert Calendar({}).meanings(f"{day:%d.%m.%Y}") == Calendar({}).meanings(str(day)) == [day]


ODDS = st.dictionaries(st.integers(0, 5).map(Decimal), st.floats(0.001, 0.16), min_size=1)


@given(ODDS, ODDS)
def test_a_witness_adds_no_value(own, relevant):
    after = Distribution(own).given(Distribution(relevant), 0.01)
    assert after.probabilities.keys() == own.keys()
    assert sum(after.probabilities.values()) <= 1 + 1e-9


@pytest.mark.parametrize(("gap", "read"), [(9, ["4.00"]), (18, [])])
def test_a_space_between_cents_counts_only_where_the_paper_shows_one(gap, read):
    row = row_of_text("Total RM4.0 0", 100)
    row.xs[-2:] = row.xs[-3] + gap / 2, row.xs[-3] + gap
    row.view.xs[-4:] = np.repeat(row.xs[-2:], 2)
    amounts = find_amounts(find_words([row], Catalogue()), Convention.CENTS)
    assert [str(amount.value) for amount in amounts if not amount.is_damaged] == read

import itertools
from collections import Counter
from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from ocr_core.locale import Order
from ocr_core.receipt.amounts import amounts_in
from ocr_core.templates.phrases import Phrase, Phrases
from ocr_core.text import decode
from ocr_core.values.belief import Belief
from ocr_core.values.dates import Calendar
from ocr_core.values.numbers import METERED, MONEY
from ocr_core.vision.alphabet import Alphabet
from ocr_core.vision.ctc import best_path, best_paths, likely_texts
from ocr_core.vision.spelling import spelled
from tests.ocr_core.paper import row_of_text
from training.charset import ALPHABET


@given(st.lists(st.tuples(*[st.floats(0.2, 1)] * 3), min_size=1, max_size=4))
def test_the_beam_sums_the_same_paths_as_counting_them_all(steps):
    odds = np.array(steps) / np.sum(steps, axis=1, keepdims=True)
    counted = Counter()
    for path in itertools.product(range(3), repeat=len(odds)):
        text = "".join("_ab"[index] for index, _ in itertools.groupby(path)).replace("_", "")
        counted[text] += odds[range(len(odds)), path].prod()
    assert likely_texts(odds, "ab") == pytest.approx(dict(counted), abs=1e-4)


@given(st.lists(st.integers(0, 3), min_size=1, max_size=30))
def test_the_best_path_drops_repeats_and_blanks(classes):
    path = best_path(np.eye(4)[classes])
    assert path.classes.tolist() == [index for index, _ in itertools.groupby(classes) if index]
    assert path.certainties == pytest.approx(np.ones(len(path.classes)))


@given(st.lists(st.lists(st.tuples(*[st.floats(0.01, 1)] * 3), max_size=5), max_size=4))
def test_paths_decoded_together_are_those_decoded_alone(parts):
    odds = [np.reshape(steps, (-1, 3)) for steps in parts]
    odds = [part / part.sum(axis=1, keepdims=True) for part in odds]
    for together, alone in zip(best_paths(odds), map(best_path, odds), strict=True):
        for name, values in vars(alone).items():
            assert getattr(together, name) == pytest.approx(values)


def test_half_a_space_is_no_doubt_of_the_letters_beside_it_but_half_a_letter_is():
    odds = np.eye(5)[[2, 0, 3, 0, 2]]
    odds[1], odds[3] = (0.6, 0.4, 0, 0, 0), (0.6, 0, 0, 0, 0.4)
    assert best_paths([odds], space=1)[0].certainties.prod() == pytest.approx(0.6)
    assert best_path(odds).certainties.prod() == pytest.approx(0.6 * 0.6)


@pytest.mark.parametrize(("read", "meant"), [("G0ODS", "GOODS"), ("RM0", "RM0"), ("A0B", "A0B")])
def test_a_word_tells_a_letter_from_a_digit(read, meant):
    odds = np.eye(ALPHABET.size)[[index for c in ALPHABET.encode(read) for index in (c, 0)]]
    odds[:, ALPHABET.classes["O"]] += 0.3 * odds[:, ALPHABET.classes["0"]]
    assert spelled(best_path(odds), odds, ALPHABET)[0] == meant


def test_an_alphabet_holds_each_character_once():
    with pytest.raises(ValueError, match="once"):
        Alphabet(" aa")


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
def test_a_witness_adds_no_value(own, heard):
    after = Belief(own).given(Belief(heard), 0.01)
    assert after.odds.keys() == own.keys()
    assert sum(after.odds.values()) <= 1 + 1e-9


@given(
    st.text("abcäß€;\n", min_size=1), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
)
def test_text_in_common_encodings(text, encoding):
    text = f"id;{text}".replace("ß€", "ß €")
    assert decode(text.replace("\n", "\r\n").encode(encoding)) == text.replace("\r", "")


@pytest.mark.parametrize(
    ("read", "spelt"),
    [("AM{l|I}GO", "AMIGO"), ("Mi{I|l}k", "Milk"), ("{I|l}ndia", "India"), ("McD{O|o}", "McDO")],
)
def test_letters_that_look_alike_in_either_case_follow_their_word(read, spelt):
    row = row_of_text(read, 0)
    odds = row.view.probabilities
    assert spelled(best_path(odds), odds, row.model.alphabet)[0] == spelt


_KEYS = st.text("AENT", min_size=4, max_size=14)


@given(st.lists(_KEYS, min_size=1, max_size=12), _KEYS)
def test_the_index_of_phrases_loses_none_that_is_near_enough(known, word):
    fewest = min(Levenshtein.distance(word, key) for key in known)
    found = Phrases(Phrase(key, "total", "test") for key in known).find(word)
    is_near = fewest <= int(0.3 * len(word)) and len(word) <= max(map(len, known)) + 3
    assert [match.edits for match in found] == [fewest] * is_near


@pytest.mark.parametrize(("gap", "read"), [(9, ["4.00"]), (18, [])])
def test_a_space_between_cents_counts_only_where_the_paper_shows_one(gap, read):
    row = row_of_text("Total RM4.0 0", 100)
    row.xs[-2:] = row.xs[-3] + gap / 2, row.xs[-3] + gap
    row.view.xs[-4:] = np.repeat(row.xs[-2:], 2)
    assert [str(amount.value) for amount in amounts_in(row, cents=True)] == read

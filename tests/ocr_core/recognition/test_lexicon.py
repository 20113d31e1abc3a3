import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.recognition.ctc import best_path
from ocr_core.recognition.lexicon import with_known_words
from ocr_core.recognition.model import load_model

RECOGNISER = load_model().recogniser
ALPHABET = RECOGNISER.alphabet


def read(printed, other=0.2):
    """In "{F|P}" the first is read, and the second has this probability. "~" is no character."""
    cells = re.findall(r"\{(.)\|(.)\}|(.)", printed)
    probabilities = np.zeros((2 * len(cells), ALPHABET.size), np.float32)
    probabilities[1::2, 0] = 1
    for at, (first, second, sure) in enumerate(cells):
        for character, share in [(sure, 1)] if sure else [(first, 1 - other), (second, other)]:
            probabilities[2 * at, 0 if character == "~" else ALPHABET.classes[character]] += share
    path = best_path(probabilities)
    path = with_known_words(path, probabilities, ALPHABET, RECOGNISER.language_prior)
    return "".join(map(ALPHABET.character, path.classes)), path


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("{F|P}AYMENT: 4.20", "PAYMENT: 4.20"),
        ("1 Retu{~|r}nable", "1 Returnable"),
        ("FAM{N|~}ILY (RECEIP{L|T})", "FAMILY (RECEIPT)"),
        ("summ{o|a}ry", "summary"),
        ("DISC{0|O}UNT", "DISCOUNT"),
        ("SUMMAR{ |~}Y", "SUMMARY"),
        ("With{~| }Cheese", "With Cheese"),
    ],
)
def test_a_doubtful_word_becomes_the_known_one_and_stays_doubtful(printed, meant):
    text, path = read(printed)
    assert text == meant
    assert path.certainties.min() <= 0.9


@pytest.mark.parametrize(
    ("printed", "kept"),
    [
        ("FAYMENT", "FAYMENT"),
        ("CAS{H|E}", "CASH"),
        ("{X|J}UN 5", "XUN 5"),
        ("4471{F|P}AYMENT", "4471FAYMENT"),
        ("CASH{ |~}BACK", "CASH BACK"),
        ("STOR{N|M}{O|~}", "STORNO"),
    ],
)
def test_sure_print_known_words_short_words_and_codes_stay(printed, kept):
    assert read(printed)[0] == kept


def test_a_word_that_the_pixels_hardly_allow_is_not_invented():
    assert read("{F|P}A{V|Y}MENT", other=0.05)[0] == "FAVMENT"


def test_a_short_name_that_reads_well_does_not_become_a_word():
    assert read("RE{W|N}E", other=0.03)[0] == "REWE"
    assert read("{F|P}AYMENT", other=0.03)[0] == "PAYMENT"


_CELL = st.one_of(
    st.sampled_from("CASHtore 10ß."),
    st.builds("{{{}|{}}}".format, *[st.sampled_from("CASHtore ~0")] * 2),
)


@given(st.lists(_CELL, min_size=1, max_size=12))
def test_characters_stay_in_order_along_the_row(cells):
    text, path = read("".join(cells))
    assert len(text) == len(path.steps) == len(path.certainties)
    assert (np.diff(path.steps) >= 0).all()
    assert ((path.steps >= 0) & (path.steps < 2 * len(cells))).all()

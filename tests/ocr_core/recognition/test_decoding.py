import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.recognition.alphabet import Alphabet
from ocr_core.recognition.ctc import best_path, best_paths, likely_texts
from ocr_core.recognition.spelling import spelled
from tests.ocr_core.paper import row_of_text
from training.networks.charset import ALPHABET


@given(st.lists(st.tuples(*[st.floats(0.2, 1)] * 3), min_size=1, max_size=4))
def test_the_beam_sums_the_same_paths_as_counting_them_all(steps):
    probabilities = np.array(steps) / np.sum(steps, axis=1, keepdims=True)
    counted = Counter()
    for path in itertools.product(range(3), repeat=len(probabilities)):
        text = "".join("_ab"[index] for index, _ in itertools.groupby(path)).replace("_", "")
        counted[text] += probabilities[range(len(probabilities)), path].prod()
    assert likely_texts(probabilities, "ab") == pytest.approx(dict(counted), abs=1e-4)


@given(st.lists(st.integers(0, 3), min_size=1, max_size=30))
def test_the_best_path_drops_repeats_and_blanks(classes):
    path = best_path(np.eye(4)[classes])
    assert path.classes.tolist() == [index for index, _ in itertools.groupby(classes) if index]
    assert path.certainties == pytest.approx(np.ones(len(path.classes)))


@given(st.lists(st.lists(st.tuples(*[st.floats(0.01, 1)] * 3), max_size=5), max_size=4))
def test_paths_decoded_together_are_those_decoded_alone(parts):
    probabilities = [np.reshape(steps, (-1, 3)) for steps in parts]
    probabilities = [part / part.sum(axis=1, keepdims=True) for part in probabilities]
    for together, alone in zip(
        best_paths(probabilities), map(best_path, probabilities), strict=True
    ):
        for name, values in vars(alone).items():
            assert getattr(together, name) == pytest.approx(values)


def test_half_a_space_is_no_doubt_of_the_letters_beside_it_but_half_a_letter_is():
    probabilities = np.eye(5)[[2, 0, 3, 0, 2]]
    probabilities[1], probabilities[3] = (0.6, 0.4, 0, 0, 0), (0.6, 0, 0, 0, 0.4)
    assert best_paths([probabilities], space=1)[0].certainties.prod() == pytest.approx(0.6)
    assert best_path(probabilities).certainties.prod() == pytest.approx(0.6 * 0.6)


@pytest.mark.parametrize(("read", "meant"), [("G0ODS", "GOODS"), ("RM0", "RM0"), ("A0B", "A0B")])
def test_a_word_tells_a_letter_from_a_digit(read, meant):
    probabilities = np.eye(ALPHABET.size)[
        [index for c in ALPHABET.encode(read) for index in (c, 0)]
    ]
    probabilities[:, ALPHABET.classes["O"]] += 0.3 * probabilities[:, ALPHABET.classes["0"]]
    assert spelled(best_path(probabilities), probabilities, ALPHABET)[0] == meant


def test_an_alphabet_holds_each_character_once():
    with pytest.raises(ValueError, match="once"):
        Alphabet(" aa")


@pytest.mark.parametrize(
    ("read", "spelt"),
    [("AM{l|I}GO", "AMIGO"), ("Mi{I|l}k", "Milk"), ("{I|l}ndia", "India"), ("McD{O|o}", "McDO")],
)
def test_letters_that_look_alike_in_either_case_follow_their_word(read, spelt):
    row = row_of_text(read, 0)
    probabilities = row.view.probabilities
    assert spelled(best_path(probabilities), probabilities, row.recogniser.alphabet)[0] == spelt

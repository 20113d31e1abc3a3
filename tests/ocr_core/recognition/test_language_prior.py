from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocr_core.errors import UsageError
from ocr_core.reading import HIGH_FROM
from ocr_core.recognition.model import load_model, model_from
from ocr_core.recognition.model_files import LANGUAGE_PRIOR, ModelFiles, shipped
from ocr_core.templates.correction import Corrector
from tests.ocr_core.paper import row_of_text

MODEL = load_model()


def clear_row(text, confidence=0.995):
    row = row_of_text(text, 100)
    return replace(row, confidences=np.full(len(row.text), confidence), is_read_fast=True)


def test_a_known_word_is_surer_than_a_code_or_a_number_read_as_well():
    lines = Corrector().lines([clear_row(text) for text in ("THANK", "XQZWK", "90417")])
    word, code, number = (line.character_confidences for line in lines)
    assert min(word) >= HIGH_FROM > max(code + number)
    assert lines[0].confidence == pytest.approx(0.995**5)
    assert lines[1].confidence <= min(code)


@pytest.mark.parametrize("text", ["TOT{A|a}L", "112{.|,}50"])
def test_context_does_not_settle_a_letters_case_or_a_decimal_mark(text):
    [line] = Corrector().lines([clear_row(text)])
    assert line.character_confidences[3] <= 0.995


def test_a_hard_page_and_a_model_without_the_file_keep_the_networks_confidences():
    older = {name: part for name, part in shipped().contents.items() if name != LANGUAGE_PRIOR}
    without = replace(
        clear_row("THANK"), recogniser=model_from(ModelFiles.of("older", older)).recogniser
    )
    for row in (without, replace(clear_row("THANK"), is_read_fast=False)):
        assert Corrector().lines([row])[0].character_confidences == (0.995,) * 5


@pytest.mark.parametrize("kept", [3, 2_000])
def test_a_file_cut_short_is_named(kept):
    contents = shipped().contents | {LANGUAGE_PRIOR: shipped().contents[LANGUAGE_PRIOR][:kept]}
    with pytest.raises(UsageError, match="cannot be loaded"):
        model_from(ModelFiles.of("damaged", contents))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.text(MODEL.recogniser.alphabet.characters.replace("{", ""), min_size=1), max_size=4)
)
def test_a_row_is_weighed_the_same_whatever_stands_around_it(texts):
    rows = [clear_row(text.strip()) for text in texts if text.strip()]
    for row, line in zip(rows, Corrector().lines(rows), strict=True):
        assert line.text == row.text
        alone = Corrector().lines([row])[0].character_confidences
        assert line.character_confidences == pytest.approx(alone)

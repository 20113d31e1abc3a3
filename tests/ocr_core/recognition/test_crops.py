import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.layout.geometry import Pyramid, TextSegment
from ocr_core.recognition import strips
from ocr_core.recognition.crops import read_crops


@pytest.mark.parametrize("offset", [0, -40, -300, 30, 300])
def test_probabilities_do_not_depend_on_how_high_the_logits_lie(offset):
    logits = np.random.default_rng(0).normal(0, 4, (1, 12, 30)).astype(np.float32)
    [probabilities] = read_crops([np.zeros((32, 40), np.uint8)], lambda _: logits + offset)
    powers = np.exp(logits[0, :10].astype(float))
    assert probabilities == pytest.approx(
        powers / powers.sum(axis=1, keepdims=True), rel=1e-3, abs=1e-9
    )


@pytest.mark.parametrize("middle", [[], [(200, 39_009)]])
def test_a_line_is_cut_from_the_far_end_of_a_very_long_picture(middle):
    long = np.random.default_rng(0).integers(0, 255, (40_000, 500), np.uint8)
    centre_line = np.array([(30, 39_000), *middle, (450, 38_990)], float)
    far, near = (
        strips.cut(Pyramid(long[top:]), TextSegment(centre_line - (0, top), 18))
        for top in (0, 38_000)
    )
    assert np.abs(far.astype(int) - near).max() <= 2


@given(st.lists(st.integers(1, 900)))
def test_every_crop_has_a_place_of_its_own_in_the_strips(steps):
    def echo(strip):
        return np.stack([strip[0, ::4], -strip[0, ::4]], axis=1)[None]

    chance = np.random.default_rng(0)
    crops = [chance.integers(0, 255, (32, 4 * count), np.uint8) for count in steps]
    for crop, probabilities in zip(crops, read_crops(crops, echo), strict=True):
        ink = strips.standardise(crop)[0, ::4]
        assert probabilities[:, 0] == pytest.approx(1 / (1 + np.exp(-2 * ink)), abs=1e-4)

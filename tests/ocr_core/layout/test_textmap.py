import numpy as np
import pytest

from ocr_core.layout.textmap import Detector, even_contrast, find_text


@pytest.mark.parametrize("length", [16, 256, 272, 480, 496, 1_824])
def test_the_slices_of_a_long_picture_join_without_a_shift(length):
    def pointwise(picture):
        return picture[::4, ::4, None].repeat(9, axis=2)

    picture = np.random.default_rng(0).integers(0, 255, (length, 368), np.uint8)
    assert np.array_equal(
        find_text(Detector(pointwise), picture).axis[..., 0], even_contrast(picture)[::4, ::4]
    )

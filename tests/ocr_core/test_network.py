import numpy as np
import pytest

from ocr_core.recognition.model import load_model


def test_a_network_answers_alike_whatever_shapes_came_before():
    dice, used = np.random.default_rng(0), load_model().recogniser.fast
    for width in (64, 64, 64, 64, 32, 64, 48, 48, 48, 32, 64):
        strip = dice.normal(size=(32, width)).astype(np.float32)
        assert used(strip) == pytest.approx(load_model().recogniser.fast(strip), abs=1e-4)

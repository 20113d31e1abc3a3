import cv2
import numpy as np
import pytest

from ocr_core.layout.bare_paper import is_bare
from ocr_core.layout.geometry import Pyramid
from tests.ocr_core.paper import codes
from tests.support import receipt, ticket
from training.synth.blank import blank_page
from training.synth.chance import Chance


@pytest.mark.parametrize("seed", range(6))
def test_a_blank_back_is_skipped_without_a_network(pipeline, seed):
    page = blank_page(Chance(f"blank {seed}"))
    assert is_bare(Pyramid(page))
    assert codes(pipeline.read(page)) == ["blank"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("slip", "scale", "blur", "contrast"),
    [
        (receipt().picture, 1, 0.1, 0.05),
        (receipt().picture, 0.5, 0.1, 0.1),
        (receipt().picture, 1, 3, 0.15),
        (receipt().picture[:120], 1, 0.1, 0.1),
        (ticket(has_form=False).picture, 1, 0.1, 0.2),
    ],
    ids=["faint", "small", "blurred", "two rows", "carbon"],
)
def test_a_faint_front_is_never_bare(seed, slip, scale, blur, contrast):
    page = blank_page(Chance(f"blank {seed}"))
    ink = cv2.GaussianBlur(cv2.resize(255 - slip, None, fx=scale, fy=scale), (0, 0), blur)
    ink = cv2.subtract(ink, int(np.median(ink)))
    page[300 : 300 + len(ink), 300 : 300 + ink.shape[1]] -= np.uint8(ink * contrast)
    assert not is_bare(Pyramid(page))

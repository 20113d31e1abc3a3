import cv2
import numpy as np
import pytest

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.recognition.logo import read_logo
from training.synth.chance import Chance
from training.synth.fonts import font_face
from training.synth.printers import Head, Printer
from training.synth.receipts import printed

ROWS = [
    ("410 Alder Street", ""),
    ("Salem, OR 97301", ""),
    ("Bread", "$1.20"),
    ("Bananas", "$2.30"),
    ("Total", "$3.50"),
    ("Cash", "$3.50"),
]


def under_a_logo(name):
    slip, chance = printed(Chance("a"), ROWS), Chance("logo")
    letters = Printer(Head.SMOOTH, font_face(None, 120, False), 100, 0.85, 6).print(name, chance)
    ink = cv2.dilate(letters.ink, np.ones((7, 9), np.uint8))
    ink = np.pad(ink, ((30, 0), (30, slip.shape[1] - ink.shape[1] - 30)))
    return np.vstack([(255 * (0.97 - 0.8 * ink)).astype(np.uint8), slip])


@pytest.mark.parametrize(("logo", "merchant"), [("Safeway", "Safeway"), ("BIRCH", "BIRCH")])
def test_a_name_that_stands_only_in_a_large_heavy_logo_is_the_merchant(logo, merchant):
    field = Pipeline(Options()).read(under_a_logo(logo)).fields["merchant"]
    assert field.value == merchant
    assert max(y for _, y in field.box) < 260


def test_ordinary_print_is_no_logo():
    assert read_logo(Pipeline(Options()).recognise(printed(Chance("a"), ROWS)).rows) == []

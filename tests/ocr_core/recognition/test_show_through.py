import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from training.synth.chance import Chance
from training.synth.receipts import any_receipt, printed

PIPELINE = Pipeline(Options())
ADVERTISEMENT = [("Collect points with every purchase and", "save")] * 14


def texts(picture):
    return [row.text.replace(" ", "").upper() for row in PIPELINE.recognise(picture).rows]


def through_and_clear(seed):
    chance = Chance(f"thin paper {seed}")
    front = any_receipt(chance).picture
    back = cv2.resize(printed(chance, ADVERTISEMENT), front.shape[::-1])[:, ::-1]
    ghost = 1 - 0.35 * (1 - cv2.GaussianBlur(back, (0, 0), 1) / back.max())
    return zip(texts((front * ghost).astype(np.uint8)), texts(front), strict=True)


def test_a_back_that_shows_through_adds_no_row_and_spoils_few_characters():
    rows = [pair for seed in range(12) for pair in through_and_clear(seed)]
    edits = [Levenshtein.distance(*pair) for pair in rows]
    assert max(edits) <= 3
    assert sum(edits) < 0.02 * sum(len(clear) for _, clear in rows)


def test_print_that_has_faded_is_not_taken_for_the_back():
    receipt = any_receipt(Chance("faded"))
    items = [f"{name}{price}".replace(".", ",").upper() for name, price in receipt.items]
    picture, half = receipt.picture.copy(), len(receipt.picture) // 2
    picture[half:] = picture.max() - 0.2 * (picture.max() - picture[half:])
    faded, clear = texts(picture), texts(receipt.picture)
    assert [row for row in faded if row in clear or row in items] == faded
    assert len(faded) == len(clear)

"""Totals that a till or a pen has singled out, simulated."""

import cv2
import numpy as np
import pytest

from tests.ocr_core.paper import values
from training.synth.chance import Chance
from training.synth.receipts import printed

BILL = [("Harbour Inn", ""), ("25.03.2026", ""), ("Fish pie", "14.50"), ("Cider", "5.20")]
ROW = slice(195, 229)  # of the one after those
LABEL, FIGURE = slice(38, 122), slice(570, 660)


def bill(total="19.70"):
    return printed(Chance("a"), [*BILL, ("TOTAL", total)])


@pytest.mark.parametrize("areas", [[slice(38, 660)], [LABEL, FIGURE]])
def test_a_total_in_white_on_black_is_accepted(pipeline, areas):
    picture = bill()
    for columns in areas:
        picture[ROW, columns] = 290 - picture[ROW, columns].astype(int).clip(35)
    reading = pipeline.read(picture)
    assert (reading.lines[4].text, reading.status) == ("TOTAL 19.70", "accepted")


def test_a_circle_round_the_total_is_no_pair_of_parentheses(pipeline):
    picture = bill()
    cv2.ellipse(picture, (614, 212), (52, 21), -3, 0, 360, 80, 2, cv2.LINE_AA)
    reading = pipeline.read(picture)
    assert (reading.lines[4].text, reading.status) == ("TOTAL 19.70", "accepted")


def test_printed_parentheses_are_still_read(pipeline):
    assert pipeline.read(bill("(19.70)")).lines[4].text == "TOTAL (19.70)"


def test_a_total_that_is_tall_and_narrow_is_read(pipeline):
    picture = bill()
    tall = cv2.resize(picture[ROW], None, fx=1, fy=2.6)
    reading = pipeline.read(np.vstack([picture[: ROW.start], tall, picture[ROW.stop :]]))
    assert (reading.lines[4].text, values(reading)["total"]) == ("TOTAL 19.70", "19.70")

import numpy as np
import pytest

from ocr_core.layout.cleaning import cleaned, without_scanner_lines
from ocr_core.layout.form import find_form
from ocr_core.layout.geometry import Pyramid
from tests.support import ticket


def test_the_form_is_found_when_it_lies_slanting_on_a_large_bed():
    assert find_form(Pyramid(np.pad(ticket(turn=42).picture, 800, constant_values=255)))


@pytest.mark.parametrize("turn", [0, 10, 20])
def test_light_scanner_lines_do_not_hide_the_form_in_a_long_picture(turn):
    picture = np.pad(ticket(turn=turn).picture, ((600, 600), (0, 0)), constant_values=255)
    for left in range(150, picture.shape[1], 200):
        picture[:, left : left + 4] = 255
    assert find_form(Pyramid(picture))
    assert find_form(Pyramid(np.rot90(picture).copy()))


def test_a_thick_scanner_line_does_not_hide_the_form():
    picture = ticket(turn=0).picture.copy()
    picture[:, 600:604] = 20
    assert find_form(Pyramid(picture))


def test_a_scanner_line_goes_and_the_stroke_that_it_crosses_stays():
    clean = np.full((300, 100), 240, np.uint8)
    clean[150:153, 30:70] = 90
    lined = clean.copy()
    lined[:, 50:52] = 30
    assert np.array_equal(without_scanner_lines(lined), clean)


def test_a_wide_line_leaves_a_meters_print_but_the_gaps_between_its_columns_stay():
    clean = np.full((300, 400), 240, np.uint8)
    for left in range(20, 180, 16):
        clean[130:170, left : left + 13] = 90
    lined = clean.copy()
    lined[:, 200:208] = 30
    assert np.array_equal(cleaned(lined)[150], clean[150])

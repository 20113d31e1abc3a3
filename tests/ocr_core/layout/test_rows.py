import numpy as np

from ocr_core.layout.geometry import TextSegment
from ocr_core.layout.rows import join_rows


def segment(left, top, right, bottom):
    return TextSegment(np.array([(left, top), (right, bottom)], float), 10)


def test_a_scratch_between_labels_and_figures_does_not_tilt_their_rows():
    rows = [[segment(0, y, 80, y), segment(260, y, 320, y)] for y in (20, 36, 52, 68)]
    scratch = segment(140, 10, 200, 80)
    joined = join_rows([scratch, *(one for row in rows for one in row)])
    ends = {tuple(one.centre_line[0, 1] for one in row if one is not scratch) for row in joined}
    assert ends - {()} == {(20, 20), (36, 36), (52, 52), (68, 68)}

import cv2

from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from tests.support import shared_set


def test_a_jpegs_mottle_does_not_hide_the_gap_between_two_tickets():
    pipeline = Pipeline(Options())
    picture = cv2.imread(shared_set("traps") / "images/two-tickets-0.jpg", 0)
    readings = [paper.reading for paper in pipeline.papers(pipeline.start(picture))]
    assert [(one.kind, str(one.proved_volume)) for one in readings] == [
        ("ticket", "24634"),
        ("ticket", "2390"),
    ]

import numpy as np

from ocr_core.apart import STAGES, read_apart
from ocr_core.batch import Batch
from ocr_core.job import Job
from ocr_core.options import Options
from tests.support import encoded, receipt, saved


def test_pages_for_which_a_batch_has_no_room_are_left_over(tmp_path):
    page = np.full((100, 100), 255, np.uint8)
    stack = saved(tmp_path / "a.tif", encoded(page, page, page, format="TIFF"))
    jobs = [Job("gone", tmp_path / "gone", (1,)), Job("a", stack, (1, 2, 3)), Job("b", stack, (2,))]
    batch = Batch(jobs, most_pixels=15_000)
    assert [one.source for one in batch.readings()] == ["gone"]
    assert [one.number for one in batch.pages()] == [1, 2]
    assert batch.left_over == [Job("a", stack, (3,)), jobs[2]]


def test_large_pages_are_read_in_parts_and_come_back_in_order(tmp_path):
    def stages(reader):
        parts.append([reader.ask("apply", stage) for stage in STAGES])

    blank = saved(tmp_path / "blank.png", encoded(np.full((3_900, 3_900), 255, np.uint8)))
    last = Job("last", saved(tmp_path / "last.png", encoded(receipt(0).picture)), (1,))
    parts, jobs = [], [*(Job(str(n), blank, (1,)) for n in range(8)), last]
    readings = read_apart(jobs, Options(), stages=stages)
    assert [one.source for one in readings] == [job.source for job in jobs]
    assert readings[-1].fields["total"].value == str(receipt(0).total)
    assert len(parts) == 2

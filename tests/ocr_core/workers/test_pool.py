import numpy as np
import pytest

from ocr_core.options import Options
from ocr_core.stage import Stage
from ocr_core.workers.batch import LoadedBatch
from ocr_core.workers.job import Job
from ocr_core.workers.pool import count_pages, end_workers, read_in_worker
from tests.support import encoded, planted, receipt, saved


@pytest.fixture
def plant(tmp_path, monkeypatch):
    """Code for each new worker to run first."""
    end_workers()
    yield lambda code: monkeypatch.setenv("PYTHONPATH", planted(tmp_path, code)["PYTHONPATH"])
    end_workers()


def test_the_time_limit_is_for_each_page_and_not_for_its_batch(plant, tmp_path):
    plant("""import time
from ocr_core.pipeline import Pipeline
real = Pipeline.segment
Pipeline.segment = lambda pipeline, page: time.sleep(1) or real(pipeline, page)""")
    blank = saved(tmp_path / "blank.png", encoded(np.full((100, 100), 255, np.uint8)))
    parts = []

    def stages(worker):
        parts.append([worker.ask("advance", stage) for stage in Stage])

    readings = read_in_worker([Job("a", blank, (1,))] * 7, Options(), 6, stages)
    assert [one.status for one in readings] == ["skipped"] * 7
    assert len(parts) == 1  # none was tried again


def test_a_file_that_kills_the_count_is_refused_alone(plant, tmp_path):
    plant("""import os
from ocr_core.load import pictures as load
real = load.page_count
load.page_count = lambda path, source: os.abort() if source == "poison" else real(path, source)""")
    page = np.full((100, 100), 255, np.uint8)
    stack = saved(tmp_path / "a.tif", encoded(page, page, format="TIFF"))
    first, lost, last = count_pages([(stack, name) for name in ("a", "poison", "b")], float("inf"))
    assert (first, lost.subject, last) == (2, "poison", 2)


def test_pages_for_which_a_batch_has_no_room_are_left_over(pipeline, tmp_path):
    page = np.full((100, 100), 255, np.uint8)
    stack = saved(tmp_path / "a.tif", encoded(page, page, page, format="TIFF"))
    jobs = [Job("gone", tmp_path / "gone", (1,)), Job("a", stack, (1, 2, 3)), Job("b", stack, (2,))]
    batch = LoadedBatch(pipeline, jobs, most_pixels=15_000)
    readings = batch.advance(Stage.TEMPLATE).readings()
    assert [(one.source, one.page) for one in readings] == [("gone", 1), ("a", 1), ("a", 2)]
    assert batch.left_over == [Job("a", stack, (3,)), jobs[2]]


def test_large_pages_are_read_in_parts_and_come_back_in_order(tmp_path):
    def stages(worker):
        parts.append([worker.ask("advance", stage) for stage in Stage])

    blank = saved(tmp_path / "blank.png", encoded(np.full((3_900, 3_900), 255, np.uint8)))
    last = Job("last", saved(tmp_path / "last.png", encoded(receipt(0).picture)), (1,))
    parts, jobs = [], [*(Job(str(n), blank, (1,)) for n in range(8)), last]
    readings = read_in_worker(jobs, Options(), stages=stages)
    assert [one.source for one in readings] == [job.source for job in jobs]
    assert readings[-1].fields["total"].value == str(receipt(0).total)
    assert len(parts) == 2

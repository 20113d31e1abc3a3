"""One task a batch, with the four stages as its sub-tasks in the same process."""

from ocr_core.batch import Batch, Job, engine_for, keep_to_one_thread
from ocr_core.options import Options
from ocr_core.reading import Reading
from tasks import step


@step
def deskew(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).deskew)


@step
def segment(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).segment)


@step
def classify(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).classify)


@step
def template(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).template)


@step
def read_batch(jobs: list[Job], options: Options) -> list[Reading]:
    keep_to_one_thread()
    batch = Batch(jobs)
    for stage in (deskew, segment, classify, template):
        batch = stage(batch, options)
    return batch.readings()

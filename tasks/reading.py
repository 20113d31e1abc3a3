"""One task a batch, with the four stages as its sub-tasks in the same process."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from ocr_core.batch import Batch, Job, engine_for, keep_to_one_thread
from ocr_core.options import Options
from ocr_core.reading import Reading

# Pixels must never be pickled, hashed or stored.
stage = task(cache_policy=NO_CACHE, persist_result=False)


@stage
def deskew(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).deskew)


@stage
def segment(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).segment)


@stage
def classify(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).classify)


@stage
def template(batch: Batch, options: Options) -> Batch:
    return batch.apply(engine_for(options).template)


@stage
def read_batch(jobs: list[Job], options: Options) -> list[Reading]:
    keep_to_one_thread()
    batch = Batch(jobs)
    for step in (deskew, segment, classify, template):
        batch = step(batch, options)
    return batch.readings()

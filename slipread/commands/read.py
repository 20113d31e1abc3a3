"""`slipread read`: no Prefect, no workspace."""

import json
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from ocr_core.apart import read_apart
from ocr_core.batch import page_count, read_job
from ocr_core.errors import RefusedError, UsageError
from ocr_core.job import Job, in_runs
from ocr_core.options import Options
from ocr_core.process import dedicate
from ocr_core.reading import Reading, Status
from slipread.api import options_from
from slipread.reading_view import show
from slipread.terminal import Tally, console, counted, say, warn
from store.sources import Listing, LocalFile, is_picture, list_sources

_PARALLEL_FROM = 6  # pages; fewer are done before a second process has started
_PAGES_A_JOB = 2


def run(arguments: Namespace) -> int:
    dedicate()
    options = options_from(
        arguments.kind, arguments.locale, arguments.allow, arguments.templates, arguments.model
    )
    listing = list_sources(arguments.paths, is_picture)
    work = list(_work(listing))
    if arguments.explain:
        from slipread.explain import explained

        readings: Iterator[tuple[Reading, object]] = explained(work, options, arguments.pictures)
    else:
        readings = ((reading, None) for reading in _read(work, options, arguments.workers))
    out, tally = console(), Tally()
    for reading, picture in readings:
        tally.add(reading)
        if not arguments.json:
            show(out, reading, arguments.explain)
            if picture:
                say(out, f"  The stages are drawn in {picture}")
                out.print()
            continue
        print(
            json.dumps(reading.to_dict() | ({"picture": str(picture)} if picture else {})),
            flush=True,
        )
        if reading.status is Status.REFUSED:
            warn(f"{reading.source}: {reading.reasons[0].message}")
    if not arguments.json and tally.statuses.total() > 1:
        out.print(tally.summary())
    if listing.passed_over or not work:
        others = counted(len(listing.passed_over), "other file")
        warn(f"{counted(len(listing.files), 'picture')}; passed over {others}.")
    return tally.exit_code


def _work(listing: Listing) -> Iterator[Job | Reading]:
    yield from (Reading.refused(error.subject, error.advice) for error in listing.errors)
    for file in listing.files:
        if not isinstance(file, LocalFile):
            raise UsageError(file.name, "`read` takes local files", "Use `slipread ingest` for S3.")
        try:
            pages = range(1, page_count(file.path, file.name) + 1)
            yield from (Job(file.name, file.path, run) for run in in_runs(pages, _PAGES_A_JOB))
        except RefusedError as error:
            yield Reading.refused(file.name, error.advice)


def _read(work: list[Job | Reading], options: Options, workers: int) -> Iterator[Reading]:
    """In the order given, however many workers there are."""
    if workers == 1 or sum(len(u.pages) for u in work if isinstance(u, Job)) < _PARALLEL_FROM:
        for unit in work:
            yield from read_job(unit, options) if isinstance(unit, Job) else [unit]
        return
    threads = ThreadPoolExecutor(workers)
    try:
        for readings in threads.map(
            lambda unit: read_apart([unit], options) if isinstance(unit, Job) else [unit], work
        ):
            yield from readings
    finally:
        threads.shutdown(cancel_futures=True)

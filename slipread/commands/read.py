"""`slipread read`: no Prefect, no workspace."""

import json
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from math import ceil
from typing import TypeVar

from ocr_core.errors import RefusedError, UsageError
from ocr_core.load.containers.on_disk import Named, Opened, opened
from ocr_core.options import Options
from ocr_core.reading import Reading, Status
from ocr_core.workers.job import Job, in_runs
from ocr_core.workers.pool import count_pages, read_in_worker, warm_up
from slipread.api import options_from
from slipread.terminal import Tally, console, counted, say, warn
from store.intake.sources import LocalFile, SourceFile, is_picture, list_sources

_PARALLEL_FROM = 6  # pages; fewer are done before a second process has started
# A job may have to look at the page after its last, so a long file is shared out in long runs.
_PAGES_A_JOB, _JOBS_A_TURN = 16, 4
_COUNTED_AT_ONCE = 32  # files

T = TypeVar("T")
R = TypeVar("R")
Counts = list[int | RefusedError]
Pictured = Iterator[tuple[Reading, object]]  # with where its stages are drawn, if they are


def run(arguments: Namespace) -> int:
    options = options_from(
        arguments.kind, arguments.locale, arguments.allow, arguments.templates, arguments.model
    )
    listing = list_sources(arguments.paths, is_picture)
    with opened(map(_local, listing.files)) as found:
        found.errors[:0] = listing.errors
        found.passed_over += listing.passed_over
        return _read_files(found, options, arguments)


def _read_files(found: Opened, options: Options, arguments: Namespace) -> int:
    files = found.files
    # Each file has a page at least. With workers, this process needs no engine and no decoder.
    if _is_worth_workers(arguments.workers, len(files)) and not arguments.explain:
        counts = _counted_in_workers(files, min(arguments.workers, len(files)))
    else:
        counts = _counted_here(files)
    work, tally = list(_work(found.errors, files, counts, arguments.workers)), Tally()
    if arguments.explain:
        from slipread.explain import explained

        readings: Pictured = explained(work, options, arguments.pictures)
    else:
        readings = ((reading, None) for reading in _read(work, options, arguments.workers))
    if arguments.json:
        _as_json(readings, tally, found)
    else:
        _for_people(readings, tally, found, arguments.explain)
    if found.passed_over or not work:
        others = counted(len(found.passed_over), "other file")
        warn(f"{counted(len(files), 'picture')}; passed over {others}.")
    tally.report_faults()
    return tally.exit_code


def _is_worth_workers(workers: int, pages: int) -> bool:
    return workers > 1 and pages >= _PARALLEL_FROM


def _as_json(readings: Pictured, tally: Tally, found: Opened) -> None:
    for reading, picture in readings:
        tally.add(reading)
        drawn = {"picture": str(picture)} if picture else {}
        origin = found.origins.get(reading.source, {})
        print(json.dumps(reading.to_dict() | origin | drawn, check_circular=False), flush=True)
        if reading.status is Status.REFUSED:
            warn(f"{reading.source}: {reading.reasons[0].message}")


def _for_people(readings: Pictured, tally: Tally, found: Opened, explain: bool) -> None:
    from slipread.reading_view import show

    out = console()
    for reading, picture in readings:
        tally.add(reading)
        show(out, reading, explain, found.origins.get(reading.source, {}))
        if picture:
            say(out, f"  The stages are drawn in {picture}")
            out.print()
    if tally.statuses.total() > 1:
        out.print(tally.summary())


def _local(file: SourceFile) -> Named:
    if not isinstance(file, LocalFile):
        raise UsageError(file.name, "`read` takes local files", "Use `slipread ingest` for S3.")
    return file.path, file.name


def _counted_here(files: list[Named]) -> Counts:
    from ocr_core.load.pictures import page_count

    return [page_count(path, name) for path, name in files]


def _counted_in_workers(files: list[Named], pool_size: int) -> Counts:
    warm_up(pool_size)
    size = min(_COUNTED_AT_ONCE, ceil(len(files) / pool_size))
    shares = map(list, in_runs(files, size))
    return [count for share in _in_threads(count_pages, shares, pool_size) for count in share]


def _work(
    errors: list[RefusedError], files: list[Named], counts: Counts, workers: int
) -> Iterator[Job | Reading]:
    yield from (Reading.refused(error.subject, error.advice) for error in errors)
    for (path, name), count in zip(files, counts, strict=True):
        if isinstance(count, RefusedError):
            yield Reading.refused(name, count.advice)
        else:
            size = min(_PAGES_A_JOB, max(_PARALLEL_FROM // 2, ceil(count / workers)))
            yield from (Job(name, path, run) for run in in_runs(range(1, count + 1), size))


def _read(work: list[Job | Reading], options: Options, workers: int) -> Iterator[Reading]:
    """Yield the readings in the order of the work, however many workers there are."""
    if not _is_worth_workers(workers, sum(len(u.pages) for u in work if isinstance(u, Job))):
        from ocr_core.workers.batch import read_job
        from ocr_core.workers.neighbours import Neighbours
        from ocr_core.workers.process import dedicate

        dedicate()
        neighbours = Neighbours()
        for unit in work:
            yield from read_job(unit, options, neighbours) if isinstance(unit, Job) else [unit]
        return
    for readings in _in_threads(
        lambda turn: read_in_worker(turn, options) if isinstance(turn, list) else [turn],
        _turns(work, workers),
        workers,
    ):
        yield from readings


def _in_threads(do: Callable[[T], R], errands: Iterable[T], count: int) -> Iterator[R]:
    """Map in threads, in order. After an interruption, no further call is begun."""
    threads = ThreadPoolExecutor(count)
    try:
        yield from threads.map(do, errands)
    finally:
        threads.shutdown(cancel_futures=True)


def _turns(work: list[Job | Reading], workers: int) -> list[list[Job] | Reading]:
    """Group the work for the workers, in smaller shares towards the end so that all finish
    together.
    """
    turns: list[list[Job] | Reading] = []
    for done, unit in enumerate(work):
        last, most = turns[-1] if turns else None, (len(work) - done) // (2 * workers)
        if isinstance(unit, Job) and isinstance(last, list) and len(last) < min(most, _JOBS_A_TURN):
            last.append(unit)
        else:
            turns.append([unit] if isinstance(unit, Job) else unit)
    return turns

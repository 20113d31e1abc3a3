"""Pages that wait to be read, and reading them from the kept originals."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy import func, select

from ocr_core.arrangement import Arrangement
from ocr_core.errors import RefusedError
from ocr_core.options import Options
from ocr_core.reading import Kind, Reading, Status
from ocr_core.workers.job import Job, in_runs
from ocr_core.workers.pool import Worker, read_in_worker
from store.intake.originals import restore_lost
from store.intake.tables import file_options
from store.ledger.additions import IS_FIRST_PART, document_id_of
from store.ledger.tables import documents, files
from store.storage import Storage
from store.workspace import Workspace, original_name

UPLOADS = "upload:"  # begins the source of a file from the desk
FILES_A_RUN = 4_000
_PAGES_AT_THE_END = 4
_PAGES_A_BATCH = 48  # Prefect's work on a batch is about that of reading one page


@dataclass(frozen=True)
class FilePages:
    sha256: str
    source: str
    numbers: tuple[int, ...]
    arrangements: Mapping[int, Arrangement] = field(default_factory=dict)
    # As its source or its command asked. They outrank the options of the run that reads it.
    kind: Kind | None = None
    locale: str | None = None


@dataclass(frozen=True)
class Batch:
    """Pages to read, with all that a worker on any machine needs for them."""

    pages: list[FilePages]
    options: Options
    originals: Storage
    timeout: float

    def each_page(self) -> Iterator[tuple[str, int]]:
        return ((some.sha256, number) for some in self.pages for number in some.numbers)

    def read(self, stages: Callable[[Worker], None] | None = None) -> list[Reading]:
        paths, unavailable = {}, {}
        with ExitStack() as copies:
            for some in self.pages:
                try:
                    if some.sha256 not in paths:
                        paths[some.sha256] = self._original(some.sha256, copies)
                except RefusedError as error:
                    # The worker then refuses its pages in their places, and the rest are read.
                    paths[some.sha256] = Path(self.originals.address(original_name(some.sha256)))
                    unavailable[some.source] = _without_original(error)
            jobs = [
                Job(some.source, paths[some.sha256], some.numbers, some.arrangements)
                for some in self.pages
            ]
            readings = read_in_worker(jobs, self.options, self.timeout, stages)
        return [
            Reading.refused(one.source, unavailable[one.source], one.page)
            if one.status is Status.REFUSED and one.source in unavailable
            else one
            for one in readings
        ]

    def _original(self, sha256: str, copies: ExitStack) -> Path:
        path = copies.enter_context(self.originals.local(original_name(sha256)))
        if not path.exists():
            raise RefusedError(str(path), "it is lost", "Put it back, or ingest the file again.")
        return path


def _without_original(error: RefusedError) -> str:
    again = "`slipread reprocess` reads it once it is back."
    return f"Its original, {error.subject}, cannot be had: {error.cause}. {error.remedy} {again}"


def batches(
    workspace: Workspace,
    work: list[FilePages],
    options: Options,
    workers: int,
    taper: bool = True,
) -> list[Batch]:
    """Pack pages into batches that share their options, and restore any lost originals.

    With `taper`, they are smaller towards the end, so that all workers finish together.
    """
    restore_lost(workspace, {some.sha256 for some in work})
    alike: dict[tuple[Kind | None, str | None], list[FilePages]] = defaultdict(list)
    for some in work:
        alike[some.kind or options.kind, some.locale or options.locale].append(some)
    left = sum(len(some.numbers) for some in work)
    least = max(1, min(_PAGES_AT_THE_END, left // (2 * workers)))
    timeout, found = workspace.settings.page_seconds, []
    for (kind, locale), files_alike in alike.items():
        packed: list[list[FilePages]] = []
        for some in files_alike:
            share = max(least, left // (workers + 1))
            size = min(_PAGES_A_BATCH, share) if taper else _PAGES_A_BATCH
            for run in in_runs(some.numbers, size):
                if not packed or len(run) + sum(len(other.numbers) for other in packed[-1]) > size:
                    packed.append([])
                packed[-1].append(replace(some, numbers=run))
            left -= len(some.numbers)
        own = replace(options, kind=kind, locale=locale)
        found += [Batch(pages, own, workspace.originals, timeout) for pages in packed]
    return found


def unread(workspace: Workspace, most_files: int, only_from: str = "") -> list[FilePages]:
    """Return the pages that were taken in and have no document yet."""
    waiting = select(files).filter_by(is_read=False).order_by(files.c.taken_at).limit(most_files)
    waiting = waiting.where(files.c.source.startswith(only_from))
    hashes, found = waiting.with_only_columns(files.c.sha256), []
    with workspace.ledger.reading() as ledger:
        done = set(
            ledger.scalars(select(documents.c.document_id).where(documents.c.sha256.in_(hashes)))
        )
        with_options = waiting.add_columns(file_options.c.kind, file_options.c.locale).outerjoin(
            file_options, file_options.c.sha256 == files.c.sha256
        )
        for file in ledger.execute(with_options):
            pages = range(1, file.pages + 1)
            left = tuple(n for n in pages if document_id_of(file.sha256, n) not in done)
            kind = Kind(file.kind) if file.kind else None
            found.append(FilePages(file.sha256, file.source, left, {}, kind, file.locale))
    return found


def unread_count(workspace: Workspace) -> int:
    pages = select(func.sum(files.c.pages)).filter_by(is_read=False)
    waiting = select(files.c.sha256).filter_by(is_read=False)
    done = select(func.count()).where(
        documents.c.sha256.in_(waiting), documents.c.page > 0, IS_FIRST_PART
    )
    with workspace.ledger.reading() as ledger:
        return int(ledger.scalar(pages) or 0) - ledger.execute(done).scalar_one()

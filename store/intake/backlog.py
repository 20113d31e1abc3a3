"""Pages that wait to be read, and reading them from the kept originals."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sqlalchemy import func, select

from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.workers.job import Job, in_runs
from ocr_core.workers.pool import Worker, read_in_worker
from store.ledger.additions import document_id_of
from store.ledger.tables import documents, files
from store.storage import Storage
from store.workspace import Workspace, local_originals

UPLOADS = "upload:"  # begins the source of a file from the desk
FILES_A_RUN = 4_000
_PAGES_AT_THE_END = 4
_PAGES_A_BATCH = 48  # Prefect's work on a batch is about that of reading one page


@dataclass(frozen=True)
class FilePages:
    sha256: str
    source: str
    numbers: tuple[int, ...]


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
        with local_originals(self.originals, {some.sha256 for some in self.pages}) as paths:
            jobs = [Job(some.source, paths[some.sha256], some.numbers) for some in self.pages]
            return read_in_worker(jobs, self.options, self.timeout, stages)


def batches(
    workspace: Workspace,
    work: list[FilePages],
    options: Options,
    workers: int,
    most_pages: int = _PAGES_A_BATCH,
) -> list[Batch]:
    """Pack pages into batches, smaller towards the end so that all workers finish together."""
    left = sum(len(some.numbers) for some in work)
    least = max(1, min(most_pages, _PAGES_AT_THE_END, left // (2 * workers)))
    packed: list[list[FilePages]] = []
    for some in work:
        size = max(least, min(most_pages, left // (workers + 1)))
        for run in in_runs(some.numbers, size):
            if not packed or len(run) + sum(len(other.numbers) for other in packed[-1]) > size:
                packed.append([])
            packed[-1].append(FilePages(some.sha256, some.source, run))
        left -= len(some.numbers)
    timeout = workspace.settings.page_seconds
    return [Batch(pages, options, workspace.originals, timeout) for pages in packed]


def unread(workspace: Workspace, most_files: int, only_from: str = "") -> list[FilePages]:
    """Return the pages that were taken in and have no document yet."""
    waiting = select(files).filter_by(is_read=False).order_by(files.c.taken_at).limit(most_files)
    waiting = waiting.where(files.c.source.startswith(only_from))
    hashes, found = waiting.with_only_columns(files.c.sha256), []
    with workspace.ledger.reading() as ledger:
        done = set(
            ledger.scalars(select(documents.c.document_id).where(documents.c.sha256.in_(hashes)))
        )
        for file in ledger.execute(waiting):
            pages = range(1, file.pages + 1)
            left = tuple(n for n in pages if document_id_of(file.sha256, n) not in done)
            found.append(FilePages(file.sha256, file.source, left))
    return found


def unread_count(workspace: Workspace) -> int:
    pages = select(func.sum(files.c.pages)).filter_by(is_read=False)
    waiting = select(files.c.sha256).filter_by(is_read=False)
    done = select(func.count()).where(documents.c.sha256.in_(waiting), documents.c.page > 0)
    with workspace.ledger.reading() as ledger:
        return int(ledger.scalar(pages) or 0) - ledger.execute(done).scalar_one()

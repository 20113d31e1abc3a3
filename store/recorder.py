"""Puts a run's readings into the ledger, a batch to a transaction."""

from ocr_core.batch import Job, jobs_for
from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.version import reader_version
from store import documents
from store.dictionary import Dictionary
from store.workspace import Workspace


def unread_jobs(workspace: Workspace) -> list[Job]:
    with workspace.ledger.begin() as ledger:
        files = documents.unread(ledger)
    return [job for f in files for job in jobs_for(f.source, workspace.original(f.sha256), f.pages)]


class Recorder:
    def __init__(self, workspace: Workspace, options: Options) -> None:
        self._workspace = workspace
        chosen = {"kind": options.kind, "locale": options.locale}
        self._made = documents.Provenance(reader_version(options), chosen)
        with workspace.ledger.begin() as ledger:
            self._dictionary = Dictionary(ledger)

    def record(self, jobs: list[Job], readings: list[Reading]) -> None:
        audit_share = self._workspace.settings.accept.audit_share
        pages = [(job.path.name, page) for job in jobs for page in job.pages]
        with self._workspace.ledger.begin() as ledger:
            for (sha256, page), reading in zip(pages, readings, strict=True):
                self._dictionary.learn(ledger, reading)
                mended = self._dictionary.mend(reading)
                documents.record(ledger, sha256, page, mended, self._made, audit_share)

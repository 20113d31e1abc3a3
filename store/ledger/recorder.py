"""Puts a run's readings into the ledger, a batch to a transaction."""

from ocr_core.options import Options
from ocr_core.reading import Reading
from ocr_core.version import reader_version
from store.fault_log import log_faults
from store.intake.backlog import Batch
from store.ledger import additions
from store.ledger.dictionary import Dictionary
from store.reconciliation.record import catch_up
from store.workspace import Workspace


def provenance(options: Options) -> additions.Provenance:
    chosen = {"kind": options.kind, "locale": options.locale}
    return additions.Provenance(reader_version(options), chosen)


class Recorder:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        with workspace.ledger.reading() as ledger:
            self._dictionary = Dictionary(ledger)

    def record(self, batch: Batch, readings: list[Reading]) -> list[Reading]:
        accept, made = self._workspace.settings.accept, provenance(batch.options)
        log_faults(self._workspace.fault_log, readings, made.version)
        with self._workspace.ledger.writing() as ledger:
            pages = zip(batch.each_page(), additions.by_page(readings), strict=True)
            for (sha256, page), reading in ((at, one) for at, parts in pages for one in parts):
                corrected = self._dictionary.correct(reading)
                if document_id := additions.add_page(ledger, sha256, page, corrected, made):
                    self._dictionary.learn(ledger, reading)
                    additions.draw_for_audit(ledger, document_id, corrected, accept.audit_share)
            # In the same transaction, so that no ticket ever stands accepted against its entry.
            catch_up(ledger, accept)
        return readings

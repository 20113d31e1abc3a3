"""Taking files of drivers' entries into the ledger."""

import hashlib
from dataclasses import dataclass, field

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.entries import read_entries
from store.intake.sources import SourceFile
from store.reconciliation.entry_versions import corrected_since, keep_entries, latest_file
from store.workspace import Workspace

_READER = 2  # counted up when files that were taken in would now give more


@dataclass
class EntryIntake:
    new: int = 0
    known: int = 0
    withdrawn: int = 0
    corrected_since: int = 0  # of a file that was named alone
    refusals: list[RefusedError] = field(default_factory=list)


def take_in_entries(workspace: Workspace, files: list[SourceFile], locale: Locale) -> EntryIntake:
    intake = EntryIntake()
    for file in sorted(files, key=lambda file: (file.modified, file.name)):
        try:
            number = _take_in(workspace, file, locale, intake)
        except RefusedError as error:
            intake.refusals.append(error)
            continue
        if len(files) == 1:
            with workspace.ledger.reading() as ledger:
                intake.corrected_since = corrected_since(ledger, number)
    return intake


def _take_in(workspace: Workspace, file: SourceFile, locale: Locale, intake: EntryIntake) -> int:
    aliases = workspace.settings.entry_columns
    # Another locale or mapping may read the same file otherwise.
    way = hashlib.sha256(repr((locale, aliases, _READER)).encode()).hexdigest()[:12]
    stamp = f"{file.fingerprint}/{way}"
    with workspace.ledger.reading() as ledger:
        known = latest_file(ledger, source=file.name)
    if known and known.stamp == stamp:
        intake.known += known._mapping["count"]
        return int(known.number)
    content = file.read()
    table = read_entries(content, file.name, aliases, locale)
    intake.refusals += table.bad_rows
    withdraws = workspace.settings.entries.withdraw_removed_rows
    with workspace.ledger.writing() as ledger:
        kept = keep_entries(ledger, file.name, content, table, stamp, withdraws)
    intake.new += len(table.entries) * kept.is_new
    intake.known += len(table.entries) * (not kept.is_new)
    intake.withdrawn += kept.withdrawn
    return kept.number

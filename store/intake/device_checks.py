"""The entries that drivers typed on their devices. The device's verdict is not taken on trust."""

from sqlalchemy import func, select

from ocr_core.device.outbox import Record
from schemas.entries import Entry, EntryTable
from schemas.settings import AcceptSettings
from store.ledger.database import Ledger
from store.ledger.tables import entry_files
from store.reconciliation.entry_versions import keep_entries
from store.reconciliation.record import catch_up


def take_in_check(ledger: Ledger, accept: AcceptSettings, name: str, content: bytes) -> bool:
    """Whether it is news: an older copy of an outbox must not undo a driver's correction."""
    record = Record.parsed(content, name)
    source, last = f"device:{record.ticket_id}", record.checks[-1]
    with ledger.writing() as connection:
        known = connection.scalar(select(func.max(entry_files.c.stamp)).filter_by(source=source))
        if known and known >= last.checked_at:
            return False
        table = EntryTable([Entry(record.ticket_id, last.entered_volume, unit=last.entered_unit)])
        keep_entries(connection, source, content, table, last.checked_at)
        catch_up(connection, accept)  # so that no ticket ever stands accepted against its entry
    return True

"""The files in the sources that are no slips, so that `status` can tell of them."""

from collections.abc import Collection, Iterable

from sqlalchemy import Connection, delete, func, select

from store.intake.tables import passed_over
from store.ledger.database import Ledger, chunks, upsert

_EXAMPLES = 5


def note_listed(ledger: Ledger, locations: Collection[str], names: Iterable[str]) -> None:
    """Record what a listing passed over, in place of what earlier ones did in these locations."""
    folders, found = tuple(f"{place.rstrip('/')}/" for place in locations), set(names)
    with ledger.reading() as connection:
        loose = connection.scalars(select(passed_over.c.source).filter_by(container=None))
        before = {name for name in loose if name.startswith(folders) or name in locations}
    if before != found:
        with ledger.writing() as connection:
            for some in chunks(before - found):
                connection.execute(delete(passed_over).where(passed_over.c.source.in_(some)))
            rows = [{"source": name, "container": None} for name in found - before]
            upsert(connection, passed_over, rows)


def note_unpacked(ledger: Connection, container: str, names: Iterable[str]) -> None:
    """Record what an archive or a mail held beside slips, in place of what it held before."""
    ledger.execute(delete(passed_over).filter_by(container=container))
    upsert(ledger, passed_over, [{"source": name, "container": container} for name in set(names)])


def count(ledger: Connection) -> int:
    return ledger.execute(select(func.count()).select_from(passed_over)).scalar_one()


def examples(ledger: Connection) -> list[str]:
    names = select(passed_over.c.source)
    return list(ledger.scalars(names.order_by(passed_over.c.source).limit(_EXAMPLES)))

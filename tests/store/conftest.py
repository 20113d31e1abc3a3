import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from store.workspace import LEDGER, SETTINGS, Workspace
from tests.support import ROOT, configured


@pytest.fixture(params=["sqlite", "postgresql"])
def either(request, workspace):
    """A workspace on each kind of ledger."""
    settings = "[accept]\naudit_share = 0\n"
    if request.param == "postgresql":
        settings += f'[storage]\nledger = "{request.getfixturevalue("postgresql")}"'
    workspace = configured(workspace, settings)
    yield workspace
    workspace.ledger.engine.dispose()


@pytest.fixture(params=["sqlite", "postgresql"])
def restored(request):
    """Opens a folder as a workspace, with an earlier ledger's dump on each kind of database."""
    opened = []

    def restored(folder, dump):
        with closing(sqlite3.connect(folder / LEDGER)) as database:
            database.executescript(dump.read_text("utf-8"))
        if request.param == "postgresql":
            url = request.getfixturevalue("postgresql")
            _copy_to_postgresql(folder / LEDGER, url)
            (folder / LEDGER).unlink()
            before, _, after = (folder / SETTINGS).read_text().partition("[storage]")
            (folder / SETTINGS).write_text(f'{before}[storage]\nledger = "{url}"{after}')
        opened.append(Workspace(folder))
        return opened[-1]

    yield restored
    for workspace in opened:
        workspace.ledger.engine.dispose()


def _copy_to_postgresql(path, url):
    addresses = (f"sqlite:///{path}", url.replace("postgresql:", "postgresql+psycopg:"))
    source, target = (sa.create_engine(address, poolclass=sa.NullPool) for address in addresses)
    with source.connect() as old, target.begin() as new:
        config, tables = Config(attributes={"connection": new}), sa.MetaData()
        config.set_main_option("script_location", str(ROOT / "store/ledger/migrations"))
        command.upgrade(config, old.scalar(sa.text("SELECT version_num FROM alembic_version")))
        tables.reflect(old, only=lambda name, _: name != "alembic_version")
        for table in tables.tables.values():
            for row in old.execute(sa.select(table)):
                new.execute(
                    table.insert(), {k: v for k, v in row._asdict().items() if v is not None}
                )
            if "number" in table.c:
                sequence = sa.func.pg_get_serial_sequence(table.name, "number")
                new.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.number))))

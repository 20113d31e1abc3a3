import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from store.workspace import Workspace
from tests.support import configured


@pytest.fixture
def impatient(postgresql):
    """A connection to a database that ends whatever idles or waits for half a second."""
    import psycopg

    with psycopg.connect(postgresql, autocommit=True) as database:
        for limit in ("idle_in_transaction_session", "idle_session", "statement", "lock"):
            database.execute(f"ALTER DATABASE {database.info.dbname} SET {limit}_timeout = 500")
        yield database


@pytest.fixture
def shared(workspace, postgresql):
    workspace = configured(workspace, f'[storage]\nledger = "{postgresql}"')
    pair = workspace, Workspace(workspace.folder)
    for one in pair:
        one.ledger.engine.dispose()
    yield pair
    for one in pair:
        one.ledger.engine.dispose()


def test_the_run_lock_outlasts_timeouts_and_holds_back_no_vacuum(shared, impatient):
    first, second = shared
    waits = Event()

    def take_turn():
        with second.exclusively(lambda _: waits.set()):
            return True

    with ThreadPoolExecutor(1) as thread:
        with first.exclusively(pytest.fail):
            turn = thread.submit(take_turn)
            assert waits.wait(60)
            time.sleep(1.2)
            holder = impatient.execute(
                "SELECT state, backend_xmin FROM pg_stat_activity JOIN pg_locks USING (pid)"
                " WHERE locktype = 'advisory' AND datname = current_database()"
            )
            assert holder.fetchall() == [("idle", None)]
            assert not turn.done()
        assert turn.result()
    with first.exclusively(pytest.fail):  # the second has given it back
        pass

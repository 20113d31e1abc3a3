import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version

from tests.support import saved


def prepared(home, caches):
    home.mkdir(exist_ok=True)
    script = "from flows.history import prepare_history; prepare_history()"
    places = {"PREFECT_HOME": str(home), "XDG_CACHE_HOME": str(caches)}
    subprocess.run([sys.executable, "-c", script], env=os.environ | places, check=True)
    return home / "prefect.db"


def tables(path, *statements):
    with closing(sqlite3.connect(path)) as database:
        for statement in statements:
            database.execute(statement)
        return {name for (name,) in database.execute("SELECT tbl_name FROM sqlite_master")}


def test_an_empty_history_is_kept_and_copied_and_a_damaged_one_is_made_anew(tmp_path):
    kept = saved(tmp_path / "slipread" / f"prefect-{version('prefect')}.db", "no database")
    first = prepared(tmp_path / "first", tmp_path)
    assert "flow_run" in tables(first, "CREATE TABLE of_the_first (a)")
    tables(kept, "CREATE TABLE of_the_kept (a)")
    second = tables(prepared(tmp_path / "second", tmp_path))
    assert second >= {"flow_run", "of_the_kept"}
    assert "of_the_first" not in second
    assert "of_the_kept" not in tables(prepared(first.parent, tmp_path))


def test_an_installation_makes_the_empty_history_and_nothing_else(tmp_path):
    places = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "caches")}
    subprocess.run([sys.executable, "-m", "flows.history"], env=os.environ | places, check=True)
    [kept] = (path for path in tmp_path.rglob("*") if path.is_file())
    assert kept == tmp_path / "caches" / "slipread" / f"prefect-{version('prefect')}.db"
    assert "flow_run" in tables(kept)


def test_the_server_still_finds_the_parts_of_prefect_that_it_spares_work(tmp_path):
    script = """import inspect
from flows.server import _FOR_FLOWS, _server
_server(with_ui=False)
from prefect.server.api import server
assert "API_ROUTERS" in server.create_api_app.__code__.co_names
assert "background_worker(" in inspect.getsource(server.create_app)
assert {router.prefix for router in server.API_ROUTERS[:5]} <= set(_FOR_FLOWS)"""
    own = os.environ | {"PREFECT_HOME": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", script], env=own).returncode == 0

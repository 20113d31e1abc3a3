import importlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from ocr_core.errors import UsageError
from ocr_core.reading import Kind
from store.access import accounts
from store.cases import labels
from store.export import metrics, parquet
from store.ledger import json_codec
from store.ledger.columns import metadata
from store.ledger.partitions import PartitionGroup
from store.workspace import Workspace
from tests.store.steps import enter, handed_over
from tests.support import ROOT, configured, query, record, results, stated


def test_the_migrations_give_the_tables_as_they_are(either):
    for module in ROOT.glob("store/**/tables.py"):
        importlib.import_module(".".join(module.relative_to(ROOT).with_suffix("").parts))
    with either.ledger.reading() as ledger:
        # The full-text index differs between the databases, and is not declared.
        options = {"include_name": lambda name, *_: not str(name).startswith("search_fts")}
        assert compare_metadata(MigrationContext.configure(ledger, opts=options), metadata) == []


@pytest.mark.parametrize("text", ['Süß "€" 🙂\0', "a name in Latin-1: \udcfc"])
def test_its_json_is_the_standard_library_s(text):
    value = {"text": text, "shares": [0.9993, 1e-7, 1.0], "none": None}
    assert json.loads(json_codec.dumps(value)) == json_codec.loads(json.dumps(value)) == value


@pytest.mark.parametrize(
    "release", sorted((ROOT / "tests/store/released").iterdir()), ids=lambda p: p.name
)
def test_a_workspace_of_an_earlier_release_opens_whole(release, tmp_path, restored):
    folder = shutil.copytree(release, tmp_path / "old")
    workspace = restored(folder, folder / "ledger.sql")
    assert len(workspace.options().templates) == 1
    assert accounts.names(workspace.ledger) == ["p1"]
    with workspace.ledger.reading() as ledger:
        assert labels.count(ledger) == (release.name != "v1")
    enter(workspace, name="no more.csv")
    for data_set, then in json.loads((folder / "results.json").read_text("utf-8")).items():
        columns = ", ".join(f'"{name}"::text' for name in then["columns"])
        assert list(map(list, results(workspace, data_set, columns))) == then["rows"]
    assert handed_over(workspace) == [("new", "A", "100", ""), ("new", "B", "190", "")]


def test_a_ledger_of_a_later_release_is_refused(workspace):
    with workspace.ledger.writing() as ledger:
        ledger.exec_driver_sql("UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(UsageError, match="Upgrade slipread"):
        _ = Workspace(workspace.folder).ledger


@pytest.mark.parametrize(
    "theirs",
    [
        "CREATE TABLE alembic_version AS SELECT 'ae1027a6acf' AS version_num",
        "CREATE TABLE alembic_version AS SELECT '1' AS version_num",
        "CREATE TABLE alembic_version (version_num text)",
        "CREATE TABLE documents (title text)",
    ],
)
def test_another_programs_database_is_named_and_left_alone(workspace, postgresql, theirs):
    import psycopg

    workspace = configured(workspace, f'[storage]\nledger = "{postgresql}"')
    with psycopg.connect(postgresql, autocommit=True) as database:
        database.execute(theirs)
        with pytest.raises(UsageError, match=f"another program's .* table {theirs.split()[2]}"):
            _ = workspace.ledger
        tables = database.execute("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'")
        assert tables.fetchone() == (1,)


def test_status_does_not_wait_for_a_writer(either):
    record(either, stated("a.jpg", volume=100))
    with ThreadPoolExecutor(1) as thread, either.ledger.writing():
        status = thread.submit(metrics.status, Workspace(either.folder))
        assert status.result(timeout=60)["documents_this_week"] == 1


def test_small_batches_share_parts_and_lost_parts_come_back(workspace, monkeypatch):
    monkeypatch.setattr(PartitionGroup.DOCUMENTS, "size", 4)
    for number in range(9):
        record(workspace, stated(f"{number}.jpg", Kind.RECEIPT, total=number))
        parquet.export(workspace)
    parts = sorted((workspace.folder / "results" / "documents").iterdir())
    assert len(parts) == 3
    parts[1].unlink()
    parquet.export(workspace, restore=True)
    assert query(workspace, "documents", "total", "ORDER BY 1") == [(n,) for n in range(9)]

from dataclasses import replace

import duckdb
import pyarrow as pa
import pytest

from ocr_core.reading import Kind
from schemas import arrow
from store.export import parquet
from store.ledger.partitions import PartitionGroup
from tests.store.receipts import bought, in_one_file
from tests.support import ROOT, query, record, results, stated


def test_a_new_column_reaches_older_files_and_no_query_breaks_on_the_way(workspace, monkeypatch):
    monkeypatch.setattr(PartitionGroup.DOCUMENTS, "size", 2)
    record(workspace, *(stated(f"{n}.jpg", Kind.RECEIPT, total=n, mood=n) for n in range(5)))
    parquet.export(workspace)
    wider = arrow.DATA_SETS["documents"].append(pa.field("mood", pa.string()))
    monkeypatch.setitem(arrow.DATA_SETS, "documents", wider)
    monkeypatch.setitem(arrow.FIELD_COLUMNS, "mood", pa.string())
    write, written = parquet._write_partition, []

    def one_at_a_time(*arguments):
        if len(written) == stop:
            raise KeyboardInterrupt
        written.append(arguments[1:])
        return write(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(parquet, "_write_partition", one_at_a_time)
        for stop in (1, 2):  # noqa: B007
            written.clear()
            with pytest.raises(KeyboardInterrupt):
                parquet.export(workspace, restore=True)
            assert len(query(workspace, "documents")) == 5
    parquet.export(workspace, restore=True)
    assert query(workspace, "documents", "count(mood)") == [(5,)]


def test_the_readmes_query_has_each_purchase_once_and_no_unknown_currency(workspace, monkeypatch):
    record(
        workspace, bought("scan.jpg"), bought("photo.jpg"), bought("b.jpg", "1.00", time="12:00")
    )
    record(workspace, *(bought(f"{n}.jpg", f"{n}.00", currency=None, time=None) for n in (7, 80)))
    parquet.export(workspace)
    monkeypatch.chdir(workspace.folder.parent)
    sql = (ROOT / "README.md").read_text("utf-8").partition("```sql")[2].partition("```")[0]
    assert duckdb.sql(sql).select("currency, documents, spent").fetchall() == [
        ("EUR", 2, 13.5),
        (None, 2, None),
    ]


def test_an_empty_or_damaged_part_is_written_again(workspace, monkeypatch):
    monkeypatch.setattr(PartitionGroup.DOCUMENTS, "size", 2)
    record(workspace, *(stated(f"{n}.jpg", Kind.RECEIPT, total=n) for n in range(7)))
    parquet.export(workspace)
    parts = sorted((workspace.folder / "results" / "documents").iterdir())
    sound = [part.read_bytes() for part in parts]
    untouched = parts[0].stat().st_mtime_ns
    parts[1].write_bytes(b"")
    parts[2].write_bytes(sound[2][:-100])
    parts[3].write_bytes(sound[3][:50] + b"x" * 200 + sound[3][250:])
    parquet.export(workspace, restore=True)
    assert [part.read_bytes() for part in parts] == sound
    assert parts[0].stat().st_mtime_ns == untouched


def test_parts_and_pages_are_columns_of_documents_and_of_the_queue(workspace):
    doubtful = stated("", Kind.RECEIPT, "total", total=1)
    parts = [replace(doubtful, part=part) for part in (1, 2)]
    in_one_file(workspace, parts, replace(doubtful, pages=(2, 3)))
    assert results(workspace, "documents", "page, part, pages") == [
        (1, 1, None),
        (1, 2, None),
        (2, None, [2, 3]),
    ]
    assert results(workspace, "queue", "page, part") == [(1, 1), (1, 2), (2, None)]

import pyarrow as pa
import pytest

from ocr_core.reading import Kind
from schemas import arrow
from store.export import parquet
from store.ledger.partitions import PartitionGroup
from tests.support import query, record, stated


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
        write(*arguments)
        written.append(arguments[1:])

    with monkeypatch.context() as patch:
        patch.setattr(parquet, "_write_partition", one_at_a_time)
        for stop in (1, 2):  # noqa: B007
            written.clear()
            with pytest.raises(KeyboardInterrupt):
                parquet.export(workspace, restore=True)
            assert len(query(workspace, "documents")) == 5
    parquet.export(workspace, restore=True)
    assert query(workspace, "documents", "count(mood)") == [(5,)]

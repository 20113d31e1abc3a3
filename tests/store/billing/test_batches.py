import io
import signal
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pyarrow.parquet as pq
import pytest

from store.billing import batches
from store.ledger.database import StorageError
from tests.store.steps import enter, handed_over, rows_of
from tests.support import configured, planted, record, slipread, stated

HEADER = "id,volume,Customer"


def deliver(workspace, *ids):
    record(workspace, *(stated(f"{id}.jpg", ticket_id=id, volume=100) for id in ids))
    enter(workspace, *(f"{id},100,Acme" for id in ids), name=f"{ids[0]}.csv", header=HEADER)


def export(workspace, *flags, **how):
    return slipread("export", "deliveries", "--workspace", workspace.folder, *flags, **how)


def ids_in(*paths):
    return [row["ticket_id"] for path in paths if path.exists() for row in rows_of(path)]


def test_each_batch_has_what_changed_since_the_last(either, tmp_path):
    deliver(either, "A", "B", "C", "D")
    assert handed_over(either) == [("new", id, "100", "") for id in "ABCD"]
    first = (either.folder / "batch.csv").read_bytes()
    assert handed_over(either) == []
    enter(either, "A,100,Acme", "C,100,Other", "D,7,Acme", name="A.csv", header=HEADER)
    enter(either, "D,100", name="corrections.csv")  # so invoicing need never hear of it
    assert handed_over(either, "change", "ticket_id", "previous_volume", "Customer", "batch") == [
        ("withdrawn", "B", "100", "Acme", "2"),
        ("corrected", "C", "100", "Other", "2"),
    ]
    batches.write_again(either, 1, str(tmp_path / "again.csv"))
    assert (tmp_path / "again.csv").read_bytes() == first


def test_a_failed_write_loses_nothing_and_uses_no_number(either):
    deliver(either, "A")
    with pytest.raises(StorageError):
        batches.hand_over(either, lambda _: f"{either.settings_file}/a.csv")
    deliver(either, "B")
    assert handed_over(either, "ticket_id", "batch") == [("A", "1"), ("B", "1")]


def test_two_exports_at_once_share_no_row(either, tmp_path):
    deliver(either, "A", "B")
    paths = [tmp_path / f"{n}.csv" for n in range(4)]
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda path: batches.hand_over(either, lambda _: str(path)), paths))
    assert ids_in(*paths) == ["A", "B"]


KILLED = """import os
from ocr_core import durable
write = durable.write
def dying(path, content):
    if {is_written}:
        write(path, content)
    os.kill(os.getpid(), 9)
durable.write = dying"""


@pytest.mark.parametrize(
    ("is_written", "again"), [(False, "2.csv"), (True, "2.csv"), (True, "1.csv")]
)
def test_a_kill_around_the_write_loses_and_doubles_nothing(workspace, tmp_path, is_written, again):
    deliver(workspace, "A")
    env = planted(tmp_path, KILLED.format(is_written=is_written))
    export(workspace, "--new", "-o", tmp_path / "1.csv", env=env, code=-signal.SIGKILL)
    deliver(workspace, "B")
    for name in (again, "3.csv"):
        batches.hand_over(workspace, lambda _, name=name: str(tmp_path / name))
    assert ids_in(*(tmp_path / f"{n}.csv" for n in (1, 2, 3))) == ["A", "B"]


def test_text_stays_text_in_every_format(workspace, tmp_path):
    record(workspace, stated("a.jpg", ticket_id="007", volume="1902.5", unit="L"))
    enter(workspace, '007,1902.5,"=SUM(1,2)",5,+31 20 1', header="id,volume,Kunde,change,Phone")
    handed_over(workspace)
    for suffix in ("csv", "xlsx", "parquet"):
        batches.write_again(workspace, 1, str(tmp_path / f"1.{suffix}"))
    [as_csv] = rows_of(tmp_path / "1.csv")
    [as_parquet] = pq.read_table(tmp_path / "1.parquet").to_pylist()
    headings, cells = openpyxl.load_workbook(tmp_path / "1.xlsx").active.rows
    as_xlsx = {heading.value: cell for heading, cell in zip(headings, cells, strict=True)}
    wanted = ("change", "ticket_id", "billed_volume", "Kunde", "entry_change", "Phone")
    assert [as_csv[name] for name in wanted] == [
        "new",
        "007",
        "1902.5",
        "'=SUM(1,2)",
        "5",
        "+31 20 1",
    ]
    typed = ["new", "007", 1902.5, "=SUM(1,2)", "5", "+31 20 1"]
    assert (
        [as_parquet[name] for name in wanted] == [as_xlsx[name].value for name in wanted] == typed
    )
    assert as_xlsx["Kunde"].data_type == "s"


def test_the_command(workspace, tmp_path):
    deliver(workspace, "A")
    path = tmp_path / "out" / "batch.csv"
    assert "Use .csv" in export(workspace, "--new", "-o", "a.pdf", code=2).stderr
    assert "no such batch" in export(workspace, "--batch", 1, "-o", path, code=2).stderr
    assert "This is no batch" in export(workspace, "-o", path).stdout
    assert "Batch 1: 1 new" in export(workspace, "--new", "-o", path).stdout
    assert ids_in(path) == ["A"]
    assert "--batch 1" in export(workspace, "--new", "-o", path).stdout
    assert (ids_in(path), path.read_text()[:7]) == ([], "change,")


def test_the_night_drops_on_s3_and_makes_up_for_a_failure(workspace, bucket):
    def night(name):
        settings = f'[night]\nbatches = "s3://{name}/out/"\nbatch_format = "parquet"'
        return batches.drop_batches(configured(workspace, settings))

    deliver(workspace, "A")
    with pytest.raises(StorageError):
        night("no-such-bucket")
    deliver(workspace, "B")
    assert (len(night(bucket.name)), night(bucket.name)) == (2, [])
    dropped = {
        one.key: pq.read_table(io.BytesIO(one.get()["Body"].read()))["ticket_id"].to_pylist()
        for one in bucket.objects.all()
    }
    assert dropped == {
        "out/deliveries-000001.parquet": ["A"],
        "out/deliveries-000002.parquet": ["B"],
    }

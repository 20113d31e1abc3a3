import pyarrow as pa
import pyarrow.parquet as pq

from ocr_core.values.locale import Locale
from store.export import parquet
from store.intake.arrivals import Taken, take_in
from store.intake.s3 import S3Object
from store.intake.sources import is_picture, is_table, list_sources
from store.reconciliation.entries import take_in_entries
from tests.store.steps import ingest
from tests.support import configured, encoded, receipt

PICTURE = encoded(receipt(1).picture)


def test_paged_listings_odd_keys_and_folder_markers(bucket):
    odd = ["in/a b+c%20ü.png", "in/deep//x.png", "in/no suffix"]
    for key in (*odd, "in/", "in/sub/", "in/._x.png", "inner/not-ours.png"):
        bucket.put_object(Key=key, Body=PICTURE * (key[-1] != "/"))
    for number in range(1_001):
        bucket.put_object(Key=f"in/z{number}.jpg", Body=b"x")
    found = list_sources([f"s3://{bucket.name}/in"], is_picture).files
    assert len(found) == 1_004
    assert [(file.name.split("/", 3)[3], file.read()) for file in found[:3]] == [
        (k, PICTURE) for k in odd
    ]


def test_sources_entries_originals_and_results_on_s3(bucket, workspace, monkeypatch):
    root = f"s3://{bucket.name}"
    workspace = configured(
        workspace, f'[storage]\noriginals = "{root}/kept"\nresults = "{root}/out"'
    )
    bucket.put_object(Key="a.png", Body=PICTURE)
    bucket.put_object(Key="day.csv", Body=b"id,volume\nA,1")
    ingest(workspace, root)
    parquet.export(workspace, restore=True)
    stored = bucket.Object("out/documents/part-00000.parquet").get()["Body"].read()
    assert pq.read_table(pa.BufferReader(stored))["total"].to_pylist() == [receipt(1).total]
    tables = list_sources([root], is_table, workspace.managed_locations).files
    assert take_in_entries(workspace, tables, Locale()).new == 1
    monkeypatch.delattr(S3Object, "read")
    [file] = list_sources([root], is_picture, workspace.managed_locations).files
    assert take_in(workspace, file) is Taken.KNOWN

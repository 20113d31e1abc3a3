import re
from hashlib import sha256
from urllib.parse import parse_qs, urlsplit

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from ocr_core.errors import UsageError
from ocr_core.values.locale import Locale
from store.export import parquet
from store.intake import backlog
from store.intake.arrivals import Taken, take_in
from store.intake.s3 import S3Object
from store.intake.sources import is_picture, is_table, list_sources
from store.ledger.database import StorageError
from store.reconciliation.entries import take_in_entries
from store.storage import Bucket
from store.workspace import original_name
from tests.store.intake.steps import arrive, blank, refusals, waiting
from tests.store.steps import ingest, read_backlog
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


def filled(bucket, *names):
    for number, name in enumerate(names):
        bucket.put_object(Key=f"in/{name}", Body=blank(number))
    return f"s3://{bucket.name}/in"


@pytest.mark.parametrize("fault", ["drop", (503, "SlowDown"), (403, "AccessDenied")], ids=str)
def test_a_fault_in_mid_run_blames_no_file(bucket, s3_front, workspace, fault):
    source = filled(bucket, "a.png", "b.png", "c.png")
    s3_front.fault = lambda request: request.path.endswith(("b.png", "c.png")) and fault
    with pytest.raises(StorageError, match=r"b\.png: S3 failed") as failure:
        arrive(workspace, source)
    assert (failure.value.exit_code, refusals(workspace)) == (2, {})
    s3_front.fault = lambda _: fault
    with pytest.raises(StorageError):  # though another source can be listed
        arrive(workspace, source, workspace.folder)
    s3_front.fault = lambda _: None
    assert arrive(workspace, source) == {"a.png": "KNOWN", "b.png": "NEW", "c.png": "NEW"}


def test_one_forbidden_object_holds_up_no_other(bucket, s3_front, workspace):
    source = filled(bucket, "a", "b.png")
    s3_front.fault = lambda request: request.path.endswith("/a") and (403, "AccessDenied")
    with pytest.raises(StorageError, match="permissions"):
        arrive(workspace, source)
    assert (list(waiting(workspace)), refusals(workspace)) == (["b.png"], {})


def test_an_archived_source_or_original_is_refused_alone(bucket, workspace):
    workspace = configured(workspace, f'[storage]\noriginals = "s3://{bucket.name}/kept"')
    source = filled(bucket, "a.png", "b.png", "c.png")
    bucket.put_object(Key="in/d.png", Body=blank(3), StorageClass="GLACIER")
    arrive(workspace, source)
    archived, lost = (f"kept/{original_name(sha256(blank(n)).hexdigest())}" for n in (0, 1))
    bucket.put_object(Key=archived, Body=blank(0), StorageClass="DEEP_ARCHIVE")
    bucket.Object(lost).delete()
    read_backlog(workspace)
    told = {name: "restore-object" in why for name, why in refusals(workspace).items()}
    assert (told, backlog.unread_count(workspace)) == ({"a.png": True, "d.png": True}, 0)


def test_a_policy_that_allows_only_the_folder(bucket, s3_front, workspace):
    def policy(request):
        prefix = parse_qs(urlsplit(request.path).query).get("prefix")
        return prefix and not prefix[0].startswith("in/") and (403, "AccessDenied")

    source, s3_front.fault = filled(bucket, "a.png"), policy
    bucket.put_object(Key="b.png", Body=blank(1))
    assert arrive(workspace, source) == {"a.png": "NEW"}
    named = f"{source}/a.png", f"s3://{bucket.name}/b.png"
    assert arrive(workspace, *named) == {"a.png": "KNOWN", "b.png": "NEW"}
    with pytest.raises(UsageError, match="no such object or folder"):
        arrive(workspace, f"{source}/x")


def test_the_remedy_for_a_store_that_rejects_checksums_works(bucket, s3_front, monkeypatch):
    def old_store(request):
        is_summed = any("checksum" in name.lower() for name in request.headers)
        return is_summed and (400, "XAmzContentSHA256Mismatch")

    s3_front.fault, storage = old_store, Bucket(f"s3://{bucket.name}")
    with pytest.raises(StorageError, match="to when_required") as failure:
        storage.write("a", b"x")
    for name in re.findall(r"AWS_\w+", failure.value.remedy):
        monkeypatch.setenv(name, "when_required")
    storage.write("a", b"x")
    with storage.local("a") as path:
        assert path.read_bytes() == b"x"

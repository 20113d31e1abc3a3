"""Objects on S3, through boto3's usual credentials and endpoint settings."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, ParamValidationError

from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.load.files import check_size
from store.ledger.database import StorageError


@lru_cache(1)
def _client_for(_settings: tuple[tuple[str, str], ...]) -> Any:
    return boto3.Session().client("s3", config=Config(retries={"mode": "standard"}))


def _client() -> Any:
    return _client_for(tuple(item for item in os.environ.items() if item[0].startswith("AWS_")))


@contextmanager
def _failing_as(kind: type[SlipreadError], name: str) -> Iterator[None]:
    try:
        yield
    except (BotoCoreError, ClientError, ValueError) as error:
        remedy = "Check the address, your AWS credentials and AWS_ENDPOINT_URL."
        raise kind(name, f"S3 failed ({str(error).rstrip('.')})", remedy) from error


def _split(address: str) -> dict[str, str]:
    bucket, _, key = address.removeprefix("s3://").partition("/")
    return {"Bucket": bucket, "Key": key}


def _listing(address: str) -> Iterator[dict[str, Any]]:
    bucket, prefix = _split(address).values()
    for page in _client().get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix):
        yield from page.get("Contents", ())


def names_below(address: str) -> set[str]:
    with _failing_as(StorageError, address):
        return {entry["Key"][len(_split(address)["Key"]) :] for entry in _listing(address)}


def get(address: str, failure: type[SlipreadError] = StorageError, **part: str) -> bytes:
    with _failing_as(failure, address):
        return bytes(_client().get_object(**_split(address), **part)["Body"].read())


def get_if_there(address: str) -> bytes | None:
    """Return an object, or None if S3 answers that it has none or will not show it."""
    with _failing_as(StorageError, address):
        try:
            return bytes(_client().get_object(**_split(address))["Body"].read())
        except ParamValidationError:
            return None
        except ClientError as error:
            if error.response["ResponseMetadata"]["HTTPStatusCode"] >= 500:
                raise
            return None


def put(address: str, content: bytes) -> None:
    with _failing_as(StorageError, address):
        _client().put_object(**_split(address), Body=content)


@dataclass(frozen=True)
class S3Object:
    name: str
    size: int
    fingerprint: str
    modified: float

    def head(self) -> bytes:
        return _head(self)

    def read(self) -> bytes:
        check_size(self.name, self.size)
        return get(self.name, RefusedError)


@lru_cache(100_000)
def _head(found: S3Object) -> bytes:
    return get(found.name, RefusedError, Range="bytes=0-15") if found.size else b""


def objects_at(address: str) -> Iterator[tuple[str, S3Object]]:
    """Yield the object of this name, or those in this folder, each with its relative key."""
    bucket, prefix = _split(address).values()
    folder = prefix.rstrip("/") + "/" if prefix else ""
    exists = not prefix
    with _failing_as(RefusedError, address):
        for entry in _listing(address):
            key, size = entry["Key"], entry["Size"]
            if key == prefix or key.startswith(folder):
                exists = True
                if not key.endswith("/"):
                    fingerprint, modified = (
                        f"{size}/{entry['ETag']}",
                        entry["LastModified"].timestamp(),
                    )
                    yield (
                        key[len(folder) :],
                        S3Object(f"s3://{bucket}/{key}", size, fingerprint, modified),
                    )
    # A folder on S3 exists only while something is in it, so an empty one is no mistake.
    if not exists and not address.endswith("/"):
        raise RefusedError(address, "there is no such object or folder", "Check the address.")

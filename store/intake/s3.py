"""Objects on S3, through boto3's usual credentials and endpoint settings.

Only what is wrong with one object is a RefusedError. Whatever else fails is a StorageError.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import (
    BotoCoreError,
    ClientError,
    FlexibleChecksumError,
    HTTPClientError,
    ParamValidationError,
)
from botocore.exceptions import ConnectionError as UnreachableError

from ocr_core.errors import RefusedError, SlipreadError
from ocr_core.load.files import HEAD_BYTES, check_size
from store.ledger.database import StorageError
from store.storage import AccessDeniedError

# What stores answer when they do not know the checksums that boto3 sends since 1.36.
_CHECKSUM_CODES = {
    "XAmzContentSHA256Mismatch",
    "MissingContentLength",
    "NotImplemented",
    "InvalidArgument",
    "InvalidRequest",
    "InvalidDigest",
    "BadDigest",
}
_THROTTLING_CODES = {"SlowDown", "Throttling", "RequestTimeout", "TooManyRequests"}
_CHECK_SETTINGS = "Check the address, your AWS credentials and AWS_ENDPOINT_URL."
_WAIT = "Run it again when S3 answers; nothing is lost. If it never does, check AWS_ENDPOINT_URL."
_OLD_CHECKSUMS = (
    "If this store does not know AWS's newer checksums, set AWS_REQUEST_CHECKSUM_CALCULATION "
    "and AWS_RESPONSE_CHECKSUM_VALIDATION to when_required."
)


@lru_cache(1)
def _client_for(_settings: tuple[tuple[str, str], ...]) -> Any:
    return boto3.Session().client("s3", config=Config(retries={"mode": "standard"}))


def _client() -> Any:
    return _client_for(tuple(item for item in os.environ.items() if item[0].startswith("AWS_")))


def _code(error: Exception) -> str:
    return str(error.response["Error"].get("Code")) if isinstance(error, ClientError) else ""


def _status(error: Exception) -> int:
    answer = error.response if isinstance(error, ClientError) else {}
    return int(answer.get("ResponseMetadata", {}).get("HTTPStatusCode", 0))


def _is_passing(error: Exception) -> bool:
    is_busy = _status(error) == 429 or _status(error) >= 500 or _code(error) in _THROTTLING_CODES
    return is_busy or isinstance(error, UnreachableError | HTTPClientError)


def _explained(address: str, error: Exception) -> SlipreadError:
    cause = f"S3 failed ({str(error).rstrip('.')})"
    if _code(error) == "InvalidObjectState":
        remedy = "Restore it with `aws s3api restore-object`, then run it again."
        return RefusedError(address, "it is archived, as in Glacier", remedy)
    if _code(error) == "NoSuchKey":
        return RefusedError(address, "there is no such object", "Check that it was not moved.")
    if _code(error) in _CHECKSUM_CODES or isinstance(error, FlexibleChecksumError):
        return StorageError(address, cause, _OLD_CHECKSUMS)
    if _status(error) == 403:
        remedy = "Check your AWS credentials and their permissions, then run it again."
        return AccessDeniedError(address, cause, remedy)
    return StorageError(address, cause, _WAIT if _is_passing(error) else _CHECK_SETTINGS)


@contextmanager
def _explaining(address: str) -> Iterator[None]:
    try:
        yield
    except (BotoCoreError, ClientError, ValueError) as error:
        raise _explained(address, error) from error


def _split(address: str) -> dict[str, str]:
    bucket, _, key = address.removeprefix("s3://").partition("/")
    return {"Bucket": bucket, "Key": key}


def _listing(address: str) -> Iterator[dict[str, Any]]:
    bucket, prefix = _split(address).values()
    for page in _client().get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix):
        yield from page.get("Contents", ())


def stamps_below(address: str) -> dict[str, str]:
    """Return the ETag of each object whose address begins so, by the rest of its address."""
    with _explaining(address):
        start = len(_split(address)["Key"])
        return {entry["Key"][start:]: entry["ETag"] for entry in _listing(address)}


def get(address: str, **part: str) -> bytes:
    with _explaining(address):
        return bytes(_client().get_object(**_split(address), **part)["Body"].read())


def get_if_there(address: str) -> bytes | None:
    """Return an object, or None if S3 answers that it has none or will not show it."""
    with _explaining(address):
        try:
            return bytes(_client().get_object(**_split(address))["Body"].read())
        except ParamValidationError:
            return None
        except ClientError as error:
            if _is_passing(error):
                raise
            return None


def put(address: str, content: bytes) -> None:
    with _explaining(address):
        _client().put_object(**_split(address), Body=content)


def delete(address: str) -> None:
    with _explaining(address):
        _client().delete_object(**_split(address))


@dataclass(frozen=True)
class S3Object:
    name: str
    size: int
    fingerprint: str
    modified: float

    @classmethod
    def of(cls, address: str, size: int, entry: dict[str, Any]) -> "S3Object":
        return cls(address, size, f"{size}/{entry['ETag']}", entry["LastModified"].timestamp())

    def head(self) -> bytes:
        try:
            return _head(self)
        except AccessDeniedError as error:  # reading it will tell whether that is passing
            raise RefusedError(self.name, error.cause, error.remedy) from error

    def read(self) -> bytes:
        check_size(self.name, self.size)
        return get(self.name)


@lru_cache(100_000)
def _head(found: S3Object) -> bytes:
    return get(found.name, Range=f"bytes=0-{HEAD_BYTES - 1}") if found.size else b""


def objects_at(address: str) -> list[tuple[str, S3Object]]:
    """Return those in this folder, or else the object of this name, each with its relative key.

    A folder is listed with its slash, since policies commonly allow just the prefix `folder/*`.
    """
    folder = f"{address.rstrip('/')}/"
    bucket, prefix = _split(folder).values()
    may_be_object = bool(prefix) and not address.endswith("/")
    with _explaining(address):
        try:
            entries = list(_listing(folder))
        except ClientError as error:
            if _code(error) == "NoSuchBucket":
                raise RefusedError(address, "there is no such bucket", _CHECK_SETTINGS) from error
            if may_be_object and _status(error) == 403:  # one may get what one may not list
                with suppress(RefusedError):
                    return [("", _object_named(address))]
            raise
        # A folder on S3 exists only while something is in it, so an empty one is no mistake.
        if may_be_object and not entries:
            return [("", _object_named(address))]
    return [
        (key[len(prefix) :], S3Object.of(f"s3://{bucket}/{key}", entry["Size"], entry))
        for entry in entries
        if not (key := entry["Key"]).endswith("/")
    ]


def _object_named(address: str) -> S3Object:
    try:
        entry = _client().head_object(**_split(address))
    except ClientError as error:
        if _status(error) not in (403, 404):
            raise
        cause = "there is no such object or folder" + ", or none for you" * (_status(error) == 403)
        raise RefusedError(address, cause, "Check the address.") from error
    return S3Object.of(address, entry["ContentLength"], entry)

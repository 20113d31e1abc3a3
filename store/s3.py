"""Objects on S3, through boto3's usual credentials and endpoint settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from ocr_core.errors import RefusedError
from ocr_core.load import check_size


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    try:
        yield
    except (BotoCoreError, ClientError) as error:
        remedy = "Check the address, your AWS credentials and AWS_ENDPOINT_URL."
        raise RefusedError(
            name, f"S3 did not give it ({str(error).rstrip('.')})", remedy
        ) from error


@dataclass(frozen=True)
class S3Object:
    bucket: str
    key: str
    size: int
    stamp: str
    modified: float
    client: Any = field(compare=False)

    @property
    def name(self) -> str:
        return f"s3://{self.bucket}/{self.key}"

    def head(self) -> bytes:
        try:
            return self._get(Range="bytes=0-15")
        except RefusedError:
            return b""

    def read(self) -> bytes:
        check_size(self.name, self.size)
        return self._get()

    def _get(self, **part: str) -> bytes:
        with _refusing(self.name):
            answer = self.client.get_object(Bucket=self.bucket, Key=self.key, **part)
            return bytes(answer["Body"].read())


def objects_at(address: str) -> Iterator[tuple[str, S3Object]]:
    """The object of this name, or those in this folder, each with its key below the address."""
    bucket, _, prefix = address.removeprefix("s3://").partition("/")
    folder = prefix.rstrip("/") + "/" if prefix else ""
    exists = not prefix
    with _refusing(address):
        client = boto3.Session().client("s3", config=Config(retries={"mode": "standard"}))
        for page in client.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix):
            for entry in page.get("Contents", ()):
                key, size = entry["Key"], entry["Size"]
                if key == prefix or key.startswith(folder):
                    exists = True
                    if not key.endswith("/"):
                        modified = entry["LastModified"].timestamp()
                        found = S3Object(
                            bucket, key, size, f"{size}/{entry['ETag']}", modified, client
                        )
                        yield key[len(folder) :], found
    # A folder on S3 exists only while something is in it, so an empty one is no mistake.
    if not exists and not address.endswith("/"):
        raise RefusedError(address, "there is no such object or folder", "Check the address.")

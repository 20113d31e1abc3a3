"""A file that came over HTTP, as a source that intake takes like any other."""

import hashlib
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field

from starlette.datastructures import UploadFile
from starlette.requests import Request
from starlette.types import Message

from ocr_core.load.files import check_size
from store.intake.backlog import UPLOADS


def limited(request: Request, check: Callable[[int], None]) -> Request:
    """Return the request with its size checked as it arrives: a chunked one declares none."""
    length, received = request.headers.get("content-length", ""), 0
    check(int(length) if length.isdecimal() else 0)

    async def counting() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        check(received)
        return message

    return Request(request.scope, counting)


@dataclass(frozen=True)
class Uploaded:
    name: str
    size: int
    upload: UploadFile
    sha256: str
    fingerprint: str = field(default_factory=secrets.token_hex)
    modified: float = 0.0

    @classmethod
    def of(cls, file: UploadFile, sender: str) -> "Uploaded":
        name = (file.filename or "").replace("\\", "/").rpartition("/")[2].replace("\0", "")[-200:]
        digest = hashlib.sha256()
        while block := file.file.read(1 << 20):
            digest.update(block)
        # Phones and programs call every file the same, and a name that comes again would replace
        # an earlier file's refusal.
        source = f"{UPLOADS}{sender}/{digest.hexdigest()[:12]}/{name or 'unnamed'}"
        return cls(source, file.size or 0, file, digest.hexdigest())

    def head(self) -> bytes:
        return b""

    def read(self) -> bytes:
        check_size(self.name, self.size)
        self.upload.file.seek(0)
        return self.upload.file.read()

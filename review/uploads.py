"""A file that came over HTTP, as a source that intake takes like any other."""

import secrets
from dataclasses import dataclass, field

from starlette.datastructures import UploadFile

from ocr_core.load.files import check_size
from store.intake.backlog import UPLOADS


@dataclass(frozen=True)
class Uploaded:
    name: str
    size: int
    upload: UploadFile
    fingerprint: str = field(default_factory=secrets.token_hex)
    modified: float = 0.0

    @classmethod
    def of(cls, file: UploadFile, sender: str) -> "Uploaded":
        name = (file.filename or "").replace("\\", "/").rpartition("/")[2].replace("\0", "")[-200:]
        return cls(f"{UPLOADS}{sender}/{name or 'unnamed'}", file.size or 0, file)

    def head(self) -> bytes:
        return b""

    def read(self) -> bytes:
        check_size(self.name, self.size)
        self.upload.file.seek(0)
        return self.upload.file.read()

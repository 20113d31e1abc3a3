"""Where originals and results are kept: a folder, or a folder on S3."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from ocr_core import durable
from store.ledger.database import StorageError


class Storage(Protocol):
    def address(self, name: str = "") -> str: ...

    def has(self, name: str) -> bool: ...

    def names(self, folder: str) -> set[str]: ...

    def write(self, name: str, content: bytes) -> None:
        """Write a file atomically: a reader sees the old one or the new one."""

    def local(self, name: str, known: bytes | None = None) -> AbstractContextManager[Path]:
        """Provide a file on this machine. Its content, if `known`, is not fetched again."""


def is_local(address: str) -> bool:
    return not address.startswith("s3://")


def storage_at(address: str, base: Path) -> Storage:
    return Folder(base / address) if is_local(address) else Bucket(address.rstrip("/"))


def write_at(address: str, content: bytes) -> None:
    """Write one file atomically, at a path or on S3."""
    if is_local(address):
        write_atomically(Path(address), content)
    else:
        folder, _, name = address.rpartition("/")
        Bucket(folder).write(name, content)


def read_at(address: str) -> bytes | None:
    """Return the file at a path or on S3, or None if there is none."""
    if is_local(address):
        return Path(address).read_bytes() if os.path.isfile(address) else None
    from store.intake import s3

    return s3.get_if_there(address)


def write_atomically(path: Path, content: bytes) -> None:
    try:
        durable.write(path, content)
    except OSError as error:
        remedy = "Check the free space and the permissions, then run it again."
        raise StorageError(str(path), f"it cannot be written ({error.strerror})", remedy) from error


@dataclass(frozen=True)
class Folder:
    path: Path

    def address(self, name: str = "") -> str:
        return str(self.path / name)

    def has(self, name: str) -> bool:
        return (self.path / name).exists()

    def names(self, folder: str) -> set[str]:
        return set(os.listdir(self.path / folder)) if self.has(folder) else set()

    def write(self, name: str, content: bytes) -> None:
        path = self.path / name
        if not path.exists() or path.read_bytes() != content:
            write_atomically(path, content)

    @contextmanager
    def local(self, name: str, known: bytes | None = None) -> Iterator[Path]:
        if not self.path.is_dir():
            remedy = "Mount it here too, or keep the originals on S3."
            raise StorageError(str(self.path), "this machine has no such folder", remedy)
        yield self.path / name


@dataclass(frozen=True)
class Bucket:
    prefix: str

    def address(self, name: str = "") -> str:
        return f"{self.prefix}/{name}"

    def has(self, name: str) -> bool:
        from store.intake import s3

        return "" in s3.names_below(self.address(name))

    def names(self, folder: str) -> set[str]:
        from store.intake import s3

        return s3.names_below(self.address(f"{folder}/"))

    def write(self, name: str, content: bytes) -> None:
        from store.intake import s3

        s3.put(self.address(name), content)

    @contextmanager
    def local(self, name: str, known: bytes | None = None) -> Iterator[Path]:
        from store.intake import s3

        with tempfile.TemporaryDirectory(prefix="slipread-") as folder:
            path = Path(folder, "original")
            path.write_bytes(s3.get(self.address(name)) if known is None else known)
            yield path

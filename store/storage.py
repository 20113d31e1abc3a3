"""Where originals and results are kept: a folder, or a folder on S3."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from ocr_core import durable
from store.ledger.database import StorageError


class AccessDeniedError(StorageError):
    """A store will not give this file, and may or may not give the others."""


class Storage(Protocol):
    def address(self, name: str = "") -> str: ...

    def has(self, name: str) -> bool: ...

    def names(self, folder: str) -> set[str]: ...

    def stamp(self, name: str) -> str:
        """Return text that changes whenever the file does, or none if the file is not there."""

    def stamps(self, folder: str) -> dict[str, str]: ...

    def delete(self, name: str) -> None:
        """Delete a file, if it is there."""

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

    def stamp(self, name: str) -> str:
        with suppress(FileNotFoundError):
            status = (self.path / name).stat()
            return f"{status.st_size}/{status.st_mtime_ns}"
        return ""

    def stamps(self, folder: str) -> dict[str, str]:
        return {name: self.stamp(f"{folder}/{name}") for name in self.names(folder)}

    def delete(self, name: str) -> None:
        try:
            (self.path / name).unlink(missing_ok=True)
        except OSError as error:
            cause = f"it cannot be deleted ({error.strerror})"
            remedy = "Check the permissions, then run it again."
            raise StorageError(self.address(name), cause, remedy) from error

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
        return bool(self.stamp(name))

    def names(self, folder: str) -> set[str]:
        return set(self.stamps(folder))

    def stamp(self, name: str) -> str:
        from store.intake import s3

        return s3.stamps_below(self.address(name)).get("", "")

    def stamps(self, folder: str) -> dict[str, str]:
        from store.intake import s3

        return s3.stamps_below(self.address(f"{folder}/" if folder else ""))

    def delete(self, name: str) -> None:
        from store.intake import s3

        s3.delete(self.address(name))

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

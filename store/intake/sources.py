"""The files that a path, a folder or an S3 prefix stands for. Sources are never changed."""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Protocol

from ocr_core.device.outbox import RECORD_SUFFIX
from ocr_core.errors import RefusedError, UsageError
from ocr_core.load.files import looks_like_picture, read_bytes, unopenable

_PICTURE_SUFFIXES = "jpg jpeg png tif tiff pdf webp bmp gif heic heif"
_PICTURES = {f".{suffix}" for suffix in _PICTURE_SUFFIXES.split()}
_TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"}
_LITTER = {"thumbs.db", "desktop.ini", "__macosx", "@eadir"}


class SourceFile(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def fingerprint(self) -> str:
        """Text that changes whenever the content may have changed."""

    @property
    def modified(self) -> float: ...

    @property
    def size(self) -> int: ...

    def head(self) -> bytes: ...

    def read(self) -> bytes: ...


@dataclass(frozen=True)
class LocalFile:
    path: Path

    @property
    def name(self) -> str:
        return os.fsencode(self.path).decode(errors="backslashreplace")

    @property
    def fingerprint(self) -> str:
        try:
            status = self.path.stat()
        except OSError as error:
            raise unopenable(self.name, error) from error
        return f"{status.st_size}/{status.st_mtime_ns}/{status.st_ctime_ns}"

    @property
    def modified(self) -> float:
        return self.path.stat().st_mtime if self.path.exists() else 0.0

    @property
    def size(self) -> int:
        return int(self.fingerprint.partition("/")[0])

    def head(self) -> bytes:
        try:
            with self.path.open("rb") as file:
                return file.read(16)
        except OSError:
            return b""

    def read(self) -> bytes:
        return read_bytes(self.path, self.name)


def _suffix(file: SourceFile) -> str:
    return PurePosixPath(file.name).suffix.lower()


def is_picture(file: SourceFile) -> bool:
    """Whether it is a picture by its content, or by its name, so that a broken scan is reported."""
    try:
        return _suffix(file) in _PICTURES or looks_like_picture(file.head())
    except RefusedError:
        return True  # it may be one, so its failure must be reported


def is_slip(file: SourceFile) -> bool:
    """Whether it is a picture, or what a driver's device recorded beside one."""
    return file.name.endswith(RECORD_SUFFIX) or is_picture(file)


def is_table(file: SourceFile) -> bool:
    return _suffix(file) in _TABLES


def absolute(location: str) -> str:
    return location if location.startswith("s3://") else os.path.abspath(location)


def is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


@dataclass
class Listing:
    files: list[SourceFile] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # other kinds of file in the folders
    errors: list[RefusedError] = field(default_factory=list)  # places that could not be listed


def list_sources(
    locations: Sequence[str], wanted: Callable[[SourceFile], bool], avoid: Collection[str] = ()
) -> Listing:
    """List the wanted files, and any that is named outright. Raises if no location exists."""
    listing, missing = Listing(), []
    for location in locations:
        try:
            for file, named in _files_at(location, avoid, listing.errors):
                if named or wanted(file):
                    listing.files.append(file)
                else:
                    listing.passed_over.append(file.name)
        except RefusedError as error:
            missing.append(error)
    if missing and len(missing) == len(locations):
        raise UsageError(missing[0].subject, missing[0].cause, missing[0].remedy)
    listing.errors += missing
    listing.files = list(dict.fromkeys(listing.files))
    return listing


def _files_at(
    location: str, avoid: Collection[str], errors: list[RefusedError]
) -> Iterator[tuple[SourceFile, bool]]:
    if location.startswith("s3://"):
        from store.intake.s3 import objects_at

        for key, file in objects_at(location):
            is_own = file.name.startswith(tuple(own for own in avoid if own.startswith("s3://")))
            if not key or not (is_own or any(map(is_litter, key.split("/")))):
                yield file, not key
    elif os.path.isdir(location):
        yield from ((file, False) for file in _walk(Path(location), avoid, errors))
    elif os.path.exists(location):
        yield LocalFile(Path(location)), True
    else:
        raise RefusedError(
            LocalFile(Path(location)).name, "there is no such file or folder", "Check the path."
        )


def _walk(folder: Path, avoid: Collection[str], errors: list[RefusedError]) -> Iterator[LocalFile]:
    def report(error: OSError) -> None:
        errors.append(unopenable(LocalFile(Path(error.filename)).name, error))

    visited = {Path(path).resolve() for path in (*avoid, str(folder))}
    for parent, folders, names in os.walk(folder, onerror=report, followlinks=True):
        inner = {Path(parent, name).resolve(): name for name in folders if not is_litter(name)}
        folders[:] = sorted(name for path, name in inner.items() if path not in visited)
        visited.update(inner)
        for path in (Path(parent, name) for name in sorted(names) if not is_litter(name)):
            if path.is_file() or not path.exists():  # never a pipe; a dead link is reported
                yield LocalFile(path)

"""The files that a path, an S3 prefix or a mailbox stands for. Sources are never changed."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from ocr_core.device.outbox import RECORD_SUFFIX
from ocr_core.errors import RefusedError, UsageError
from ocr_core.load.files import (
    HEAD_BYTES,
    is_litter,
    is_named_as_slips,
    looks_like_slips,
    read_bytes,
    suffix_of,
    unopenable,
)
from schemas.locations import PASSWORD_VARIABLE, check_mailbox, is_mailbox

IN_TRANSIT = (".part", ".partial", ".filepart", ".crdownload", ".tmp")
_TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"}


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
        return self.name_of(self.path)

    @staticmethod
    def name_of(path: Path | str) -> str:
        return os.fsencode(path).decode(errors="backslashreplace")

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
                return file.read(HEAD_BYTES)
        except OSError:
            return b""

    def read(self) -> bytes:
        return read_bytes(self.path, self.name)


def is_picture(file: SourceFile) -> bool:
    """Whether it is or holds pictures by its content, or by its name, so that damage is told."""
    if file.name.lower().endswith(IN_TRANSIT):
        return False
    try:
        return is_named_as_slips(file.name) or looks_like_slips(file.name, file.head())
    except RefusedError:
        return True  # it may be one, so its failure must be reported


def is_slip(file: SourceFile) -> bool:
    """Whether it is a picture, or what a driver's device recorded beside one."""
    return file.name.endswith(RECORD_SUFFIX) or is_picture(file)


def is_table(file: SourceFile) -> bool:
    return suffix_of(file.name) in _TABLES


def absolute(location: str) -> str:
    if not is_mailbox(location):
        return location if location.startswith("s3://") else os.path.abspath(location)
    try:
        check_mailbox(location)
    except ValueError as error:  # not named, since it may hold a password
        raise UsageError("a mailbox", "its address cannot be used", f"{error}.") from None
    address = location.rstrip("/")
    return address if address.count("/") > 2 else f"{address}/INBOX"


@dataclass
class Listing:
    files: list[SourceFile] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # other kinds of file in the folders
    errors: list[RefusedError] = field(default_factory=list)  # places that could not be listed


def list_sources(
    locations: Sequence[str],
    wanted: Callable[[SourceFile], bool],
    avoid: Collection[str] = (),
    password_variables: Mapping[str, str] | None = None,
) -> Listing:
    """List the wanted files, and any that is named outright. Raises if no location exists."""
    listing, missing = Listing(), []
    for location in locations:
        try:
            variable = (password_variables or {}).get(location, PASSWORD_VARIABLE)
            for file, named in _files_at(location, avoid, listing.errors, variable):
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
    location: str, avoid: Collection[str], errors: list[RefusedError], password_variable: str
) -> Iterator[tuple[SourceFile, bool]]:
    if is_mailbox(location):
        from store.intake.imap import mails_at

        yield from ((mail, False) for mail in mails_at(absolute(location), password_variable))
    elif location.startswith("s3://"):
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

"""Containers' members as temporary files, for workers to read without a workspace."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ocr_core.errors import RefusedError
from ocr_core.load.containers.unpacking import is_container, unpack
from ocr_core.load.files import HEAD_BYTES, looks_like_picture, read_bytes

Named = tuple[Path, str]  # a file, and the source that its readings carry


@dataclass
class Opened:
    files: list[Named] = field(default_factory=list)
    errors: list[RefusedError] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    # A member's container, sender and subject, by its source.
    origins: dict[str, dict[str, str | None]] = field(default_factory=dict)


@contextmanager
def opened(files: Iterable[Named]) -> Iterator[Opened]:
    """Provide these files, with each archive or mail replaced by its members."""
    found = Opened()
    with tempfile.TemporaryDirectory(prefix="slipread-") as folder:
        for path, name in files:
            try:
                if _may_be_container(path) and is_container(content := read_bytes(path, name)):
                    _add_members(found, content, name, Path(folder))
                else:
                    found.files.append((path, name))
            except RefusedError as error:
                found.errors.append(RefusedError(name, error.cause, error.remedy))
        yield found


def _may_be_container(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                return not looks_like_picture(file.read(HEAD_BYTES))
    return False


def _add_members(found: Opened, content: bytes, name: str, folder: Path) -> None:
    unpacked = unpack(content, name)
    found.passed_over += unpacked.passed_over
    for member in unpacked.members:
        found.origins[member.source] = member.origin
        if member.refusal:
            found.errors.append(member.refusal)
        else:
            (path := folder / str(len(found.files))).write_bytes(member.content)
            found.files.append((path, member.source))

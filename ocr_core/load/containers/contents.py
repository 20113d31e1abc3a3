"""What one archive or mail holds, and the limits on all that a file unpacks to."""

from collections.abc import Callable
from dataclasses import dataclass

from ocr_core.errors import RefusedError
from ocr_core.load.files import MAX_BYTES

MAX_MEMBERS = 10_000
MAX_DEPTH = 5
# Scans hardly shrink, but an uncompressed blank page does, a thousandfold.
_FREE_BYTES, _MAX_GROWTH = 128 << 20, 100
UNPACK_IT = "Unpack it, and give slipread the files."


@dataclass(frozen=True)
class Fault:
    """Why a member cannot be had. The others still can."""

    cause: str
    remedy: str


@dataclass(frozen=True)
class Entry:
    name: str
    read: "Callable[[], bytes | Contents | Fault]"
    is_inline: bool = False  # shown within a mail's text


@dataclass(frozen=True)
class Headers:
    sender: str | None = None
    subject: str | None = None


@dataclass(frozen=True)
class Contents:
    entries: list[Entry]
    headers: Headers | None = None  # of a mail
    fault: Fault | None = None  # some entries may be missing


class LimitError(RefusedError):
    """A limit is passed, which refuses the outermost file whole."""


class Allowance:
    """What a file may still unpack to, with all that is nested in it."""

    def __init__(self, name: str, size: int) -> None:
        self._name, self._members, self._bytes = name, 0, 0
        self._most_bytes = min(MAX_BYTES, _FREE_BYTES + _MAX_GROWTH * size)

    def check_members(self, count: int) -> None:
        if self._members + count > MAX_MEMBERS:
            raise LimitError(self._name, f"it has more than {MAX_MEMBERS:,} members", UNPACK_IT)

    def spend(self, members: int, size: int = 0) -> None:
        self.check_members(members)
        self._members, self._bytes = self._members + members, self._bytes + size
        if self._bytes > self._most_bytes:
            cause = f"it unpacks to more than {self._most_bytes >> 20:,} MB"
            raise LimitError(self._name, cause, UNPACK_IT)

    def check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            cause = f"its archives and mails are nested more than {MAX_DEPTH} deep"
            raise LimitError(self._name, cause, UNPACK_IT)

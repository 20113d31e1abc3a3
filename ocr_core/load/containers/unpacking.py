"""The slips in an archive or a mail, through all that is nested in it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath
from typing import TypeVar

from ocr_core.errors import RefusedError
from ocr_core.load import files
from ocr_core.load.containers import archive, mime, outlook
from ocr_core.load.containers.contents import (
    Allowance,
    Contents,
    Entry,
    Fault,
    Headers,
    LimitError,
)

T = TypeVar("T")
Opener = Callable[[bytes, Allowance], Contents]

_OPENERS: tuple[tuple[Callable[[bytes], bool], Opener], ...] = (
    (archive.is_archive, archive.contents_of),
    (outlook.is_outlook_mail, outlook.contents_of),
    (mime.is_mail, mime.contents_of),
)
_LONGEST_NAME, _LONGEST_HEADER = 200, 500  # characters
_LONGEST_PATH = 400  # PostgreSQL indexes only short texts
_STATIONERY = {".p7s", ".asc", ".sig", ".vcf", ".svg", ".emz", ".wmz"}
# Attachments that hide a mail's real ones.
_SEALED = {
    "winmail.dat": Fault("Outlook sent it as rich text", "Have it sent as HTML or plain text."),
    "smime.p7m": Fault("it is encrypted or sealed", "Save its attachments from a mail program."),
}


@dataclass(frozen=True)
class Member:
    source: str  # its container's name and its own, as if the container were a folder
    content: bytes = field(repr=False)
    container: str  # the outermost
    sender: str | None  # of the nearest mail around it
    subject: str | None
    refusal: RefusedError | None = None

    @property
    def origin(self) -> dict[str, str | None]:
        return {"container": self.container, "sender": self.sender, "subject": self.subject}


@dataclass
class Unpacked:
    members: list[Member] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # other kinds of file, and empty mails

    def __len__(self) -> int:
        return len(self.members) + len(self.passed_over)


def is_container(content: bytes) -> bool:
    return _opener(content) is not None


def holds_nothing(name: str) -> RefusedError:
    remedy = "If a mail's own text is the receipt, print that to a PDF."
    return RefusedError(name, "it holds no picture or PDF", remedy)


def unpack(content: bytes, name: str, more_suffixes: tuple[str, ...] = ()) -> Unpacked:
    """Return a container's pictures and PDFs, and any files with these further suffixes.

    Raises RefusedError if it passes a limit. What is damaged becomes a member with a refusal.
    """
    walk = _Walk(name, Allowance(name, len(content)), more_suffixes)
    walk.visit(name, content, Headers(), 1)
    return walk.found


def _opener(content: bytes) -> Opener | None:
    return next((opener for fits, opener in _OPENERS if fits(content)), None)


def _attempt(read: Callable[[], T]) -> T | Fault:
    try:
        return read()
    except LimitError:
        raise
    except Exception as error:
        why = _printable(str(error), _LONGEST_NAME).rstrip(".") or type(error).__name__
        return Fault(f"it is damaged or cut short ({why})", "Save or copy it again.")


@dataclass
class _Walk:
    container: str
    allowance: Allowance
    more_suffixes: tuple[str, ...]
    found: Unpacked = field(default_factory=Unpacked)
    _uses: Counter[str] = field(default_factory=Counter)

    def visit(self, source: str, held: bytes | Contents | Fault, mail: Headers, depth: int) -> None:
        content = held if isinstance(held, bytes) else b""
        if opener := _opener(content):
            self.allowance.check_depth(depth)
            held = _attempt(partial(opener, content, self.allowance))
        if isinstance(held, Contents):
            self.allowance.check_depth(depth)
            mail, count = held.headers or mail, len(self.found)
            for entry in held.entries:
                self._enter(source, entry, held.headers is not None, mail, depth + 1)
            if held.fault:
                self._add(source, content, mail, held.fault)
            elif count == len(self.found):
                self.found.passed_over.append(source)
        elif self._is_wanted(source, content) or (isinstance(held, Fault) and content):
            self._add(source, content, mail, held if isinstance(held, Fault) else None)
        else:
            self.found.passed_over.append(source)

    def _enter(
        self, parent: str, entry: Entry, is_attached: bool, mail: Headers, depth: int
    ) -> None:
        parts = _parts(entry.name, is_attached)
        if not is_attached and any(map(files.is_litter, parts)):
            return
        inner = f"{parent}/{'/'.join(parts)}".removeprefix(f"{self.container}/")
        if len(inner) > _LONGEST_PATH:
            inner = f"…{inner[-_LONGEST_PATH:]}"
        source, held = self._unused(f"{self.container}/{inner}"), _attempt(entry.read)
        if is_attached and (fault := _SEALED.get(parts[-1].lower())):
            self._add(source, held if isinstance(held, bytes) else b"", mail, fault)
        elif not (is_attached and _is_stationery(entry, held)):
            self.visit(source, held, mail, depth)

    def _is_wanted(self, source: str, content: bytes) -> bool:
        is_named = files.is_named_as_slips(source) or source.endswith(self.more_suffixes)
        return is_named or files.looks_like_picture(content)

    def _add(self, source: str, content: bytes, mail: Headers, fault: Fault | None) -> None:
        sender, subject = (
            _printable(text or "", _LONGEST_HEADER) or None for text in (mail.sender, mail.subject)
        )
        refusal = RefusedError(source, fault.cause, fault.remedy) if fault else None
        self.found.members.append(Member(source, content, self.container, sender, subject, refusal))

    def _unused(self, source: str) -> str:
        """Number a name that comes again, as when a phone calls each attachment image.jpg."""
        self._uses[source] += 1
        if self._uses[source] == 1:
            return source
        suffix = PurePosixPath(source).suffix
        return self._unused(f"{source.removesuffix(suffix)} ({self._uses[source]}){suffix}")


def _is_stationery(entry: Entry, held: bytes | Contents | Fault) -> bool:
    """Whether an attachment is a logo, a signature or the like, which no user would miss."""
    if not isinstance(held, bytes):
        return False
    if not files.looks_like_picture(held):
        return files.suffix_of(entry.name) in _STATIONERY
    from ocr_core.load.containers.logos import is_logo  # Pillow is slow to import

    return is_logo(held, entry.is_inline)


def _printable(text: str, longest: int) -> str:
    shown = (letter if letter.isprintable() else " " for letter in text[: 2 * longest])
    return " ".join("".join(shown).split())[:longest]


def _parts(name: str, is_attached: bool) -> list[str]:
    """Split a member's name into folders and a file's name, none of which leads out or up."""
    parts = (_printable(part, _LONGEST_NAME) for part in re.split(r"[/\\]", name[-_LONGEST_NAME:]))
    kept = [part for part in parts if part.strip(".")] or ["unnamed"]
    return ["_".join(kept)] if is_attached else kept

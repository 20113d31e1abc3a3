"""How sources and tags are written. Each ValueError here says what to write instead."""

import re
from unicodedata import normalize
from urllib.parse import urlsplit

PASSWORD_VARIABLE = "SLIPREAD_IMAP_PASSWORD"
_TAG_KEY = re.compile(r"\w[\w.-]{0,63}")
_LONGEST_TAG = 200
_WILDCARD = re.compile(r"(\{[^{}/]*\}|\*\*/|\*+)")


def is_mailbox(location: str) -> bool:
    return location.startswith(("imap://", "imaps://"))


def is_remote(location: str) -> bool:
    return location.startswith("s3://") or is_mailbox(location)


def check_mailbox(address: str) -> None:
    login, at, place = address.partition("://")[2].rpartition("@")
    if ":" in login:
        raise ValueError("Leave the password out, and put it in the environment")
    try:
        parts = urlsplit(f"//{place}")
        is_whole = bool(login and at and parts.hostname and parts.port != 0)
    except ValueError:
        is_whole = False
    if not is_whole:
        raise ValueError("Write a mailbox as imaps://user@host/INBOX")


def check_tag(key: str, value: str) -> tuple[str, str]:
    """Return the tag without spaces around it."""
    key, value = key.strip(), value.strip()
    if not _TAG_KEY.fullmatch(key):
        raise ValueError("Make a tag's name of letters, digits and underscores, as in cost_centre")
    if not (0 < len(value) <= _LONGEST_TAG and value.isprintable()):
        raise ValueError(f"Give the tag {key} a value of one line, up to {_LONGEST_TAG} characters")
    return key, value


class PathPattern:
    """The end of a source's path, such as `{cost_centre}/{truck}/*`, which names its tags."""

    def __init__(self, text: str) -> None:
        self._keys: list[str] = []
        pieces = "".join(map(self._expression, _WILDCARD.split(text.rstrip("/"))))
        self._regex = re.compile(f"{pieces}(?:/.*)?", re.IGNORECASE | re.DOTALL)
        # A pattern that ends in a name in braces stands for a folder, not for a file in it.
        self._ends_in_folder = text.rstrip("/").endswith("}")

    def _expression(self, piece: str) -> str:
        if not _WILDCARD.fullmatch(piece):
            if "{" in piece or "}" in piece:
                raise ValueError("Close each brace, as in scans/{cost_centre}/*")
            return re.escape(normalize("NFC", piece))
        if piece.startswith("{"):
            self._keys.append(check_tag(piece[1:-1], "any")[0])
            return "([^/]+?)"
        return "(?:.*/)?" if piece == "**/" else "[^/]*"

    def tags_in(self, relative_path: str) -> list[tuple[str, str]]:
        """Return the tags of a file below the source, or none if its path has another shape."""
        path = normalize("NFC", relative_path)  # macOS stores an accent apart from its letter
        path = path.rpartition("/")[0] if self._ends_in_folder else path
        if not (found := self._regex.fullmatch(path)):
            return []
        shown = ("".join(filter(str.isprintable, value)).strip() for value in found.groups())
        return [(k, v[:_LONGEST_TAG]) for k, v in zip(self._keys, shown, strict=True) if v]


def split_pattern(path: str) -> tuple[str, PathPattern | None]:
    """Split a source's path into the place to list and the pattern of what lies below it."""
    if is_mailbox(path) or not (wild := re.search(r"[{}*]", path)):
        return path, None
    place = path[: path.rfind("/", 0, wild.start()) + 1]
    if place == "s3://":
        raise ValueError("Name the bucket outright")
    return place or ".", PathPattern(path[len(place) :])

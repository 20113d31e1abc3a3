"""The id in a QR code that holds more: an address, or fields with separators."""

import re
from urllib.parse import unquote

_FIELD = re.compile(r"[^\s\x00-\x1f/:;|=?&,#*\"{}]+")
_MOST_FIELDS, _LONGEST_RUN = 40, 3  # an id may itself have separators
_SHORTEST_ID = 3


def id_in(code: str, pattern: str | None) -> str:
    """Return what the pattern's group matches, or all of its match, or else the whole code."""
    found = re.search(pattern, code) if pattern else None
    if not found:
        return code
    return (
        found.groupdict().get("id") or next(filter(None, found.groups()), found[0])
    ).strip() or code


def possible_ids(code: str) -> list[str]:
    """Return the stretches of a code, between its separators, that could be an id."""
    text = unquote(code)
    fields = [field.span() for field in _FIELD.finditer(text)][:_MOST_FIELDS]
    runs = (
        text[start:end]
        for at, (start, _) in enumerate(fields)
        for _, end in fields[at : at + _LONGEST_RUN]
    )
    return [run for run in dict.fromkeys(runs) if len(run) >= _SHORTEST_ID and run != code]

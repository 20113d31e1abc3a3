"""Say where and why a TOML file is faulty."""

import difflib
import re
from collections.abc import Collection

from ocr_core.compat import tomllib
from ocr_core.errors import UsageError


class TemplateFault(Exception):
    """A fault in a template, before its line is known. `near` is the key or text at fault."""

    def __init__(self, near: str, cause: str, remedy: str) -> None:
        self.near, self.cause, self.remedy = near, cause, remedy

    def located(self, path: str, text: str, from_line: int = 1) -> UsageError:
        line = line_of(text, self.near, from_line)
        return UsageError(f"{path}, line {line}", self.cause, self.remedy)


def toml_error(path: str, text: str, error: tomllib.TOMLDecodeError) -> UsageError:
    cause, _, place = str(error).partition(" (at ")
    line = found[1] if (found := re.match(r"line (\d+)", place)) else len(text.splitlines())
    remedy = "Check the quotes, commas and brackets there and on the line above."
    if "\\" in "".join(text.splitlines()[int(line) - 1 : int(line)]):
        remedy = "Put a path with backslashes between 'single quotes'."
    return UsageError(f"{path}, line {line}", f"this is not valid TOML ({cause})", remedy)


def line_of(text: str, near: str, from_line: int = 1) -> int:
    """Return the first line on which this key, table or string stands; else `from_line`."""
    name = re.escape(near)
    pattern = re.compile(rf"""^\s*(?:\[+\s*{name}\s*\]|{name}\s*[=.])|^[^#]*["']{name}["']""")
    lines = enumerate(text.splitlines()[from_line - 1 :], from_line)
    return next((number for number, line in lines if pattern.search(line)), from_line)


def suggestion(name: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(name.lower(), known, 1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(known)}."


def check_name(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise TemplateFault(name, f"'{name}' is not known here", suggestion(name, known))

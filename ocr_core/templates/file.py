"""One template file: read it, and refuse it with its line and cause if it is faulty."""

import difflib
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from ocr_core.compat import tomllib
from ocr_core.errors import UsageError
from ocr_core.load.text import decode
from ocr_core.options import Template
from ocr_core.templates.phrases import Phrase, key_of
from ocr_core.templates.vocabulary import TABLES

FORMAT = 1
_CHOICE = re.compile(r"\(([^()]*\|[^()]*)\)")
_MAX_PHRASES = 5_000


class _Faulty(Exception):
    def __init__(self, near: str, cause: str, remedy: str) -> None:
        self.near, self.cause, self.remedy = near, cause, remedy


def read_template(path: Path) -> Template:
    try:
        return Template(str(path), decode(path.read_bytes()))
    except OSError as error:
        cause = f"the template cannot be opened ({error.strerror})"
        raise UsageError(str(path), cause, "Check that you may read it.") from error


@lru_cache(256)
def phrases_of(template: Template) -> dict[str, list[Phrase]]:
    """By table."""
    try:
        return _tables(tomllib.loads(template.text), Path(template.path).stem)
    except tomllib.TOMLDecodeError as error:
        raise toml_error(template.path, template.text, error) from error
    except _Faulty as fault:
        subject = f"{template.path}, line {line_of(template.text, fault.near)}"
        raise UsageError(subject, fault.cause, fault.remedy) from None


def toml_error(path: str, text: str, error: tomllib.TOMLDecodeError) -> UsageError:
    cause, _, place = str(error).partition(" (at ")
    line = found[1] if (found := re.match(r"line (\d+)", place)) else len(text.splitlines())
    remedy = "Check the quotes, commas and brackets there and on the line above."
    if "\\" in "".join(text.splitlines()[int(line) - 1 : int(line)]):
        remedy = "Put a path with backslashes between 'single quotes'."
    return UsageError(f"{path}, line {line}", f"this is not valid TOML ({cause})", remedy)


def line_of(text: str, near: str) -> int:
    """The first line on which this key, table or string stands."""
    name = re.escape(near)
    pattern = re.compile(rf"""^\s*(?:\[+\s*{name}\s*\]|{name}\s*[=.])|^[^#]*["']{name}["']""")
    return next((n for n, line in enumerate(text.splitlines(), 1) if pattern.search(line)), 1)


def suggestion(name: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(name.lower(), known, 1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(known)}."


def _check_name(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise _Faulty(name, f"'{name}' is not known here", suggestion(name, known))


def _tables(content: dict[str, Any], template: str) -> dict[str, list[Phrase]]:
    if content.pop("format", FORMAT) != FORMAT:
        raise _Faulty("format", f"only format {FORMAT} is known", "Upgrade slipread.")
    language = content.pop("language", None)
    if not isinstance(language, str | None):
        raise _Faulty("language", "the language is not text", 'Write it as language = "en".')
    tables: dict[str, list[Phrase]] = {}
    for table, meanings in content.items():
        if not isinstance(meanings, dict):
            raise _Faulty(table, f"'{table}' stands outside a table", "Put [meter] above it.")
        _check_name(table, TABLES)
        for meaning, patterns in meanings.items():
            if TABLES[table]:
                _check_name(meaning, TABLES[table].split())
            tables.setdefault(table, []).extend(
                Phrase(text, meaning, template, language)
                for text in _texts(meaning, patterns, has_words=table != "units")
            )
    return tables


def _texts(meaning: str, patterns: object, has_words: bool) -> Iterator[str]:
    for pattern in patterns if isinstance(patterns, list) else [patterns]:
        if not isinstance(pattern, str):
            remedy = f'Write it as {meaning} = ["one wording", "another"].'
            raise _Faulty(meaning, f"'{meaning}' must be a list of text", remedy)
        parts = [part.split("|") for part in _CHOICE.split(pattern)]
        if any(len(part) > 1 for part in parts[::2]):
            remedy = "Write choices as (this|that), and do not nest them."
            raise _Faulty(pattern, f"'{pattern}' has a | outside brackets", remedy)
        if prod(map(len, parts)) > _MAX_PHRASES:
            raise _Faulty(pattern, f"'{pattern}' has too many choices", "Split it.")
        texts = [" ".join("".join(choice).split()) for choice in product(*parts)]
        if not (texts := list(filter(key_of if has_words else None, texts))):
            raise _Faulty(pattern, f"'{pattern}' has no letters", "Give the printed words.")
        yield from texts

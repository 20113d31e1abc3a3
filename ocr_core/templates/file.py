"""One template file: read it, and refuse it with its line and cause if it is faulty."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ocr_core.compat import tomllib
from ocr_core.errors import UsageError
from ocr_core.load.text import decode
from ocr_core.options import Template
from ocr_core.templates.faults import TemplateFault, check_name, toml_error
from ocr_core.templates.phrases import Phrase
from ocr_core.templates.user_fields import UserField, parse_fields
from ocr_core.templates.vocabulary import TABLES
from ocr_core.templates.wordings import wordings

FORMAT = 1


def read_template(path: Path) -> Template:
    try:
        return Template(str(path), decode(path.read_bytes()))
    except OSError as error:
        cause = f"the template cannot be opened ({error.strerror})"
        raise UsageError(str(path), cause, "Check that you may read it.") from error


@dataclass(frozen=True)
class ParsedTemplate:
    phrases: dict[str, list[Phrase]]  # by table
    fields: list[UserField]


@lru_cache(256)
def parse_template(template: Template) -> ParsedTemplate:
    try:
        content = tomllib.loads(template.text)
        fields = content.pop("fields", {})
        phrases = _tables(content, Path(template.path).stem)
        return ParsedTemplate(phrases, parse_fields(fields, template))
    except tomllib.TOMLDecodeError as error:
        raise toml_error(template.path, template.text, error) from error
    except TemplateFault as fault:
        raise fault.located(template.path, template.text) from None


def _tables(content: dict[str, Any], template: str) -> dict[str, list[Phrase]]:
    if content.pop("format", FORMAT) != FORMAT:
        raise TemplateFault("format", f"only format {FORMAT} is known", "Upgrade slipread.")
    language = content.pop("language", None)
    if not isinstance(language, str | None):
        raise TemplateFault("language", "the language is not text", 'Write it as language = "en".')
    tables: dict[str, list[Phrase]] = {}
    for table, meanings in content.items():
        if not isinstance(meanings, dict):
            raise TemplateFault(table, f"'{table}' stands outside a table", "Put [meter] above it.")
        check_name(table, (*TABLES, "fields"))
        for meaning, patterns in meanings.items():
            if TABLES[table]:
                check_name(meaning, TABLES[table].split())
            tables.setdefault(table, []).extend(
                Phrase(text, meaning, template, language)
                for text in wordings(meaning, patterns, has_words=table != "units")
            )
    return tables

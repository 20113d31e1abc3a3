"""All templates in use: a user's own first, then the shipped ones."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property
from pathlib import Path

from ocr_core.errors import UsageError
from ocr_core.options import Template
from ocr_core.reading import Kind
from ocr_core.templates.file import parse_template, read_template
from ocr_core.templates.phrases import Phrase, Phrases, key_of
from ocr_core.templates.user_fields import UserField, merged
from ocr_core.templates.vocabulary import MONTHS

SHIPPED = Path(__file__).with_name("library")


def _files(location: Path) -> list[Path]:
    if location.is_file():
        return [location]
    if not location.is_dir():
        raise UsageError(str(location), "there is no such folder of templates", "Check the path.")
    found = (path for path in location.iterdir() if path.suffix.lower() == ".toml")
    # English first: a word that several languages share then says nothing of the date's order.
    return sorted(
        (path for path in found if not path.name.startswith(".")),
        key=lambda path: (path != SHIPPED / "english.toml", path),
    )


def templates_at(locations: Iterable[Path]) -> tuple[Template, ...]:
    """Read the templates in these folders or files, and refuse one whose syntax is faulty."""
    templates = tuple(read_template(path) for location in locations for path in _files(location))
    for template in templates:
        parse_template(template)
    return templates


def user_fields_of(templates: Iterable[Template]) -> dict[str, UserField]:
    return merged(field for template in templates for field in parse_template(template).fields)


class Catalogue:
    def __init__(self, own: tuple[Template, ...] = ()) -> None:
        self._tables: dict[str, list[Phrase]] = defaultdict(list)
        self._words: dict[tuple[str, tuple[str, ...]], frozenset[str]] = {}
        self._spellings: dict[tuple[str, str], frozenset[str]] = {}
        digest = hashlib.sha256()
        for template in (*own, *templates_at([SHIPPED])):
            for table, phrases in parse_template(template).phrases.items():
                self._tables[table] += phrases
            digest.update(template.text.encode())
        self.version = digest.hexdigest()[:12]
        self.user_fields = user_fields_of(own)

    @cached_property
    def user_labels(self) -> dict[Kind, Phrases]:
        """The labels of users' fields, for each kind of document that has any."""
        labels: dict[Kind, list[Phrase]] = defaultdict(list)
        for field in self.user_fields.values():
            for kind in field.kinds:
                labels[kind] += field.labels
        return {kind: Phrases(phrases) for kind, phrases in labels.items()}

    @cached_property
    def meter(self) -> Phrases:
        return Phrases(self._tables["meter"])

    @cached_property
    def meter_words(self) -> Phrases:
        return Phrases(one for one in self._tables["words"] if one.meaning != "other_units")

    @cached_property
    def receipt(self) -> Phrases:
        return Phrases(self._tables["receipt"])

    @cached_property
    def header(self) -> Phrases:
        return Phrases(self._tables["header"])

    def words(self, table: str, *meanings: str) -> frozenset[str]:
        """Return the keys of some phrases and of their longest words, as a quick filter of rows."""
        if (table, meanings) not in self._words:
            texts = (phrase.text for phrase in self._tables[table] if phrase.meaning in meanings)
            keys = (key_of(word) for text in texts for word in (text, max(text.split(), key=len)))
            self._words[table, meanings] = frozenset(keys)
        return self._words[table, meanings]

    def spellings(self, table: str, meaning: str) -> frozenset[str]:
        """Return the keys of the phrases with this meaning, for words that must match exactly."""
        if (table, meaning) not in self._spellings:
            texts = (phrase.text for phrase in self._tables[table] if phrase.meaning == meaning)
            self._spellings[table, meaning] = frozenset(map(key_of, texts))
        return self._spellings[table, meaning]

    @cached_property
    def notices(self) -> Phrases:
        return Phrases(self._tables["notices"])

    @cached_property
    def dates(self) -> Phrases:
        return Phrases(self._tables["dates"])

    @cached_property
    def currencies(self) -> Phrases:
        return Phrases(self._tables["currencies"])

    @cached_property
    def languages(self) -> dict[str, frozenset[str]]:
        """The languages that use each word of a receipt, by its key."""
        users = defaultdict(set)
        for table in ("receipt", "header", "dates"):
            for phrase in self._tables[table]:
                for word in phrase.text.split() if phrase.language else ():
                    users[key_of(word)].add(str(phrase.language))
        return {key: frozenset(languages) for key, languages in users.items()}

    @cached_property
    def plate(self) -> Phrases:
        return Phrases(self._tables["plate"])

    @cached_property
    def units(self) -> list[tuple[re.Pattern[str], Phrase]]:
        """A pattern for each unit, the longest first.

        Units are too short to allow misread letters.
        """
        return [
            (re.compile(re.escape(unit.text) + r"(?:~|(?![^\W\d]))", re.I), unit)
            for unit in sorted(self._tables["units"], key=lambda unit: -len(unit.text))
        ]

    @cached_property
    def months(self) -> dict[str, int]:
        names = MONTHS.split()
        return {key_of(p.text): names.index(p.meaning) + 1 for p in self._tables["months"]}


@cache
def shipped_months() -> dict[str, int]:
    return Catalogue().months

"""The words of a date: names of months and weekdays, and fillers such as "de" and "th"."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extract

from ocr_core.templates.phrases import key_of
from ocr_core.values import cldr

_ORDINALS = ("st", "nd", "rd", "th", "of", "er")
_PLAIN_NAME = re.compile(r"[^\W\d_]{3,}")
_MISSPELLED_PRIOR = 0.1


@cache
def _numbers(languages: tuple[str, ...], table: str) -> dict[str, set[int]]:
    numbers = defaultdict(set)
    for language in languages:
        for word, number in cldr.words(language, table):
            numbers[key_of(word)].add(number)
    return dict(numbers)


def fillers(languages: tuple[str, ...]) -> list[str]:
    spoken = (*languages, *cldr.widespread_languages())
    return sorted({*_ORDINALS, *(w for one in spoken for w, _ in cldr.words(one, "fillers"))})


def irregular_months(languages: tuple[str, ...]) -> list[str]:
    """Return the names that are no single word of three letters or more, the longest first."""
    names = {name for language in languages for name, _ in cldr.words(language, "months")}
    return sorted((n for n in names if not _PLAIN_NAME.fullmatch(n)), key=lambda n: (-len(n), n))


def is_familiar(name: str, templates: Mapping[str, int], languages: tuple[str, ...]) -> bool:
    return key_of(name) in templates or key_of(name) in _numbers(languages, "months")


def months_named(
    name: str, templates: Mapping[str, int], languages: tuple[str, ...]
) -> dict[int, float]:
    """Return the months that a word may name, with shares.

    The page's languages come first, since "listopad" is October in Croatia and November in Poland.
    Then come the templates, the other widespread languages, and last a misread letter.
    """
    key, own = key_of(name), _numbers(languages, "months")
    if key not in own and key in templates:
        return {templates[key]: 1.0}
    is_other = key in _numbers(("en",), "weekdays") or key in _numbers(languages, "fillers")
    if key not in own and (len(key) < 3 or is_other):
        return {}
    if numbers := own.get(key) or _numbers(cldr.widespread_languages(), "months").get(key):
        return {number + 1: 1 / len(numbers) for number in sorted(numbers)}
    alike = extract(
        key, [*templates, *own], scorer=Levenshtein.distance, score_cutoff=1, limit=None
    )
    near = {
        templates.get(known) or min(own[known]) + 1 for known, *_ in alike if len(known) == len(key)
    }
    return dict.fromkeys(sorted(near), _MISSPELLED_PRIOR / len(near)) if 0 < len(near) <= 2 else {}


def weekdays_named(word: str, languages: tuple[str, ...]) -> set[int]:
    """Return the weekdays that a word may name in these languages or English. Monday is 0."""
    key = key_of(word)
    return _numbers((*languages, "en"), "weekdays").get(key, set()) if len(key) > 1 else set()

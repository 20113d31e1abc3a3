"""Text as search terms: words without case or accents, and numbers by their value.

Terms are made here and not by the database, so SQLite and PostgreSQL find the same things.
A term has only letters, digits and underscores. No word has an underscore.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from ocr_core.values.typed import meanings

_LONGEST = 64  # characters of a term, which a SHA-256 just fits
# Letters that Unicode does not take apart into a base and an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"})
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_ATOM = re.compile(r"[0-9]+(?:[.,'][0-9]+)*|[^\W\d_]+")
_RUN = re.compile(r"[^\W_]+")
SPACED_NUMBER = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,][0-9]+)?(?![0-9])")


def folded(text: str) -> str:
    """Return the text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    apart = unicodedata.normalize("NFKD", text).casefold()
    return "".join(c for c in apart if not unicodedata.combining(c)).translate(_PLAIN)


def number_terms(figures: str) -> list[str]:
    """Return a term for each value that the figures may have: 12,50 and 12.5 both give `12_5`."""
    values = {f"{value.normalize():f}" for value in meanings(figures).values()}
    return sorted(value.replace(".", "_") for value in values)


def atoms(word: str) -> Iterator[list[str]]:
    """Split a folded word into letters and numbers, and yield the terms that each may stand for."""
    for atom in _ATOM.findall(word):
        if not atom[0].isdigit():
            yield [atom[:_LONGEST]]
        elif values := number_terms(atom):
            yield values
        else:  # such as 14.03.2026
            for part in _RUN.findall(atom):
                yield number_terms(part) or [part[:_LONGEST]]


def run_together(word: str) -> str:
    """Return a folded word without its marks, as `mcdonalds` or `dt6018661`."""
    return "".join(_RUN.findall(word))[:_LONGEST]


@lru_cache(50_000)
def _terms_of_word(word: str) -> frozenset[str]:
    found = set[str]()
    for spelling in {folded(word), folded(word.casefold().translate(_SPELT_OUT))}:
        found.update(term for atom in atoms(spelling) for term in atom)
        runs = (run_together(spelling), *_RUN.findall(spelling))
        found.update(run[:_LONGEST] for run in runs if run and not run.isdigit())
    return frozenset(found)


def terms_of(text: str) -> set[str]:
    words = text.split()
    spaced = (number_terms(figures) for figures in SPACED_NUMBER.findall(text))
    return set().union(*map(_terms_of_word, words), *spaced)


def facet(name: str, *values: object) -> str:
    """Return the term for a filter's value, so that the index answers filters too."""
    text = "\0".join(map(str, values)).encode(errors="replace")
    return f"_{name}_{hashlib.blake2b(text, digest_size=6).hexdigest()}"


def day_facets(name: str, day: str) -> list[str]:
    """Return the facets of an ISO date's decade, year, month and day, so a span needs few."""
    return [facet(name, day[:length]) for length in (3, 4, 7, 10)]

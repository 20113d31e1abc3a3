"""Whether a statement's text names a receipt's merchant."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import cache, lru_cache

from rapidfuzz import fuzz

from ocr_core.documents.receipt.brands import generic_keys
from ocr_core.templates.phrases import key_of

_WORD = re.compile(r"[^\W_]+")
_ABBREVIATION = re.compile(r"\b(?:\w[.&] ?)+\w\b|'")  # D.I.Y., H&M, Joe's
_ALIKE_FROM, _FUZZY_FROM_LENGTH, _PART_FROM_LENGTH = 80, 5, 4
# Legal forms, articles, and what banks and card processors put before a name.
_NO_NAME = """the der die das le la les el los de del van von and und gmbh ag kg co ohg ug inc llc
    ltd limited corp plc sa sas sarl srl spa sl bv nv ab as oy aps sdn bhd pte pty sp zoo kft sro
    www com pos purchase payment card debit credit visa mastercard maestro amex contactless
    checkcard online authorized on refund kartenzahlung karte girocard ec lastschrift kauf einkauf
    zahlung gutschrift sagt danke cb carte paiement achat bea betaalpas pas compra tarjeta pago
    pagamento carta kortköp sq tst sumup zettle iz izettle paypal pp apple google pay tankstelle
    station filiale fil markt"""


class Naming(Enum):
    SAME = auto()
    UNKNOWN = auto()
    OTHER = auto()


@cache
def _no_names() -> frozenset[str]:
    return frozenset(map(key_of, _NO_NAME.split()))


@lru_cache(4096)
def _words(text: str) -> tuple[str, ...]:
    """Return the keys of a text's words that may be part of a name."""
    text = _ABBREVIATION.sub(lambda found: re.sub(r"\W", "", found[0]), text)
    keys = (key_of(word) for word in _WORD.findall(text) if sum(map(str.isalpha, word)) > 1)
    return tuple(key for key in keys if key not in _no_names())


def _names(text: str) -> list[str]:
    """Return the words that tell a name from others, which are all of "City Market"."""
    words = _words(text)
    return [word for word in words if word not in generic_keys()] or ["".join(words)] * bool(words)


def _stands_in(name: str, text: str) -> bool:
    words = _words(text)
    if name in words or (len(name) >= _FUZZY_FROM_LENGTH and name in "".join(words)):
        return True
    if len(name) >= _PART_FROM_LENGTH and key_of(re.sub(r"\W", "", text)).startswith(name):
        return True  # IN-N-OUT, P E N N Y
    # Statements cut names short, and run them into the next word.
    return any(
        (min(len(name), len(word)) >= _PART_FROM_LENGTH and word not in generic_keys())
        and (
            word.startswith(name)
            or name.startswith(word)
            or (len(name) >= _FUZZY_FROM_LENGTH and fuzz.ratio(name, word) >= _ALIKE_FROM)
        )
        for word in words
    )


def has_words(text: str, phrases: Iterable[str]) -> bool:
    """Whether one of the phrases stands whole in the text, whatever its case and accents."""

    def spaced(words: str) -> str:
        return " ".join(["", *map(key_of, _WORD.findall(words)), ""])

    return any(words.strip() and words in spaced(text) for words in map(spaced, phrases))


@lru_cache(4096)
def naming(text: str, merchant: str | None, head: str) -> Naming:
    """Compare by each name's first word, since a later one is often the town of both."""
    theirs, ours = _names(text), _names(merchant or "")
    if (ours and _stands_in(ours[0], text)) or (
        theirs and _stands_in(theirs[0], f"{merchant or ''} {head}")
    ):
        return Naming.SAME
    return Naming.OTHER if ours and theirs else Naming.UNKNOWN

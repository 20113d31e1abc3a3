"""Expand a template's patterns, such as "Pumped (|out)", into the wordings that they allow."""

import re
from collections.abc import Iterator
from itertools import product
from math import prod

from ocr_core.templates.faults import TemplateFault
from ocr_core.templates.phrases import key_of

_CHOICE = re.compile(r"\(([^()]*\|[^()]*)\)")
_MAX_PHRASES = 5_000


def wordings(key: str, patterns: object, has_words: bool = True) -> Iterator[str]:
    for pattern in patterns if isinstance(patterns, list) else [patterns]:
        if not isinstance(pattern, str):
            remedy = f'Write it as {key} = ["one wording", "another"].'
            raise TemplateFault(key, f"'{key}' must be a list of text", remedy)
        parts = [part.split("|") for part in _CHOICE.split(pattern)]
        if any(len(part) > 1 for part in parts[::2]):
            remedy = "Write choices as (this|that), and do not nest them."
            raise TemplateFault(pattern, f"'{pattern}' has a | outside brackets", remedy)
        if prod(map(len, parts)) > _MAX_PHRASES:
            raise TemplateFault(pattern, f"'{pattern}' has too many choices", "Split it.")
        texts = [" ".join("".join(choice).split()) for choice in product(*parts)]
        if not (texts := list(filter(key_of if has_words else None, texts))):
            raise TemplateFault(pattern, f"'{pattern}' has no letters", "Give the printed words.")
        yield from texts

"""Recognised pages with what is true of them: real ones, and worn copies of those."""

import json
import shlex
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Any

from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from ocr_core.templates.phrases import key_of
from ocr_core.values.locale import Locale
from training.datasets.worn import recognised, worn_copies
from training.synth.chance import Chance

ABROAD = 0.06  # the share of receipts that are read under another country's locale
FOREIGN_LOCALES = ("en_US", "en_US", "en_GB", "de_DE", "fr_FR")


class Source(StrEnum):
    REAL = "real"
    WITHOUT_LOCALE = "real, without a locale"
    ABROAD = "real, under a foreign locale"
    WORN = "worn"
    MADE_UP = "made up"


@dataclass(frozen=True)
class Truth:
    """An empty list means that nothing is printed, and None that it is not known."""

    days: list[date] | None
    merchants: list[str] | None
    currency: str | None
    country: str | None


@dataclass(frozen=True)
class Example:
    page: Page
    truth: Truth
    locale: str | None
    today: date
    source: Source
    shop: str
    weight: float = 1.0


def real_examples(folder: Path, pipeline: Pipeline, seed: int, copies: int) -> Iterator[Example]:
    """Yield a labelled set's receipts and their worn copies. A shop's many receipts weigh less."""
    labels = [
        json.loads(line) for line in (folder / "labels.jsonl").read_text("utf-8").splitlines()
    ]
    options = shlex.split((folder / "options").read_text("utf-8"))
    locale = options[options.index("--locale") + 1] if "--locale" in options else None
    shops = [key_of(label["fields"].get("merchant") or label["image"])[:8] for label in labels]
    counts = Counter(shops)
    for label, shop in zip(labels, shops, strict=True):
        path, truth = folder / label["image"], _truth(label, locale)
        page, weight = recognised(path, pipeline), counts[shop] ** -0.5
        today = date((truth.days or [date(2025, 1, 1)])[0].year + 2, 1, 1)
        yield Example(page, truth, locale, today, Source.REAL, shop, weight)
        yield Example(page, truth, None, today, Source.WITHOUT_LOCALE, shop, weight)
        abroad = Chance(f"{seed} {path.name}").choice([x for x in FOREIGN_LOCALES if x != locale])
        yield Example(page, truth, abroad, today, Source.ABROAD, shop, weight * ABROAD)
        for worn in worn_copies(page, f"{seed} {path.name}", round(copies * weight), pipeline):
            yield Example(worn, truth, locale, today, Source.WORN, shop, weight)


def _truth(label: dict[str, Any], locale: str | None) -> Truth:
    def values(name: str) -> list[str] | None:
        if name not in label["fields"]:
            return None
        return list(filter(None, [label["fields"][name], *label.get("also", {}).get(name, [])]))

    printed, currency = values("date"), label["fields"].get("currency")
    days = None if printed is None else list(map(date.fromisoformat, printed))
    # A label's currency outranks the set's locale, since a few receipts are from abroad.
    country = None if currency else Locale.named(locale).country or None
    return Truth(days, values("merchant"), currency, country)

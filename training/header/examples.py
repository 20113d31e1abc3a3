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

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.load.pictures import PictureFile
from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from ocr_core.templates.phrases import key_of
from ocr_core.values.locale import Locale
from training.synth.chance import Chance

WORN_COPIES = 3


class Source(StrEnum):
    REAL = "real"
    WITHOUT_LOCALE = "real, without a locale"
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
        with PictureFile(path.read_bytes(), path.name) as file:
            picture = file.page(1)
        page, weight = pipeline.recognise(picture), counts[shop] ** -0.5
        today = date((truth.days or [date(2025, 1, 1)])[0].year + 2, 1, 1)
        yield Example(page, truth, locale, today, Source.REAL, shop, weight)
        yield Example(page, truth, None, today, Source.WITHOUT_LOCALE, shop, weight)
        for copy in range(copies if page.rows else 0):
            chance = Chance(f"{seed} {label['image']} {copy}")
            height = float(np.median([_print_height(row.box()) for row in page.rows]))
            worn = pipeline.recognise(_worn(picture, height, chance))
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


def _print_height(box: tuple[tuple[int, int], ...]) -> float:
    return float(np.hypot(*np.subtract(box[3], box[0])))


def _worn(picture: Grey, print_height: float, chance: Chance) -> Grey:
    """Return the picture smaller, blurred, unevenly faded and noisy, so that some is misread."""
    scale = min(1.0, chance.spread(11, 24) / print_height)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    blurred = cv2.GaussianBlur(small.astype(np.float32), (0, 0), chance.spread(0.3, 0.9))
    paper = float(np.percentile(blurred, 80))
    ink = 1 - chance.uniform(0, 0.85) * chance.field(blurred.shape, chance.spread(3, 60))
    noise = chance.arrays.normal(0, chance.spread(1, 7), blurred.shape)
    worn: Grey = (paper - (paper - blurred) * ink + noise).clip(0, 255).astype(np.uint8)
    return worn

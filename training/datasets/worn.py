"""Real pages as they are recognised, and worn copies of them, on which more is misread."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from ocr_core.arrays import Grey
from ocr_core.load.pictures import PictureFile
from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from training.synth import wear
from training.synth.chance import Chance

WORN_COPIES = 3  # of a shop's only receipt; each of many receipts has fewer


def recognised(path: Path, pipeline: Pipeline) -> Page:
    with PictureFile(path.read_bytes(), path.name) as file:
        return pipeline.recognise(file.page(1))


def worn_copies(page: Page, seed: str, count: int, pipeline: Pipeline) -> Iterator[Page]:
    heights = [row.segments[0].moved(row.page.inverse).height for row in page.rows]
    for copy in range(count if heights else 0):
        chance = Chance(f"{seed} {copy}")
        yield pipeline.recognise(worn(page.original.picture, float(np.median(heights)), chance))


def worn(picture: Grey, capital_height: float, chance: Chance) -> Grey:
    """Return the picture smaller, blurred and compressed, and often unevenly faded."""
    scale = min(1.0, chance.spread(7.5, 16) / capital_height)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    blurred = cv2.GaussianBlur(small / np.float32(255), (0, 0), chance.spread(0.3, 0.9))
    paper, fading = float(np.percentile(blurred, 80)), max(0.0, chance.uniform(-0.4, 0.85))
    ink = 1 - fading * chance.field(blurred.shape, chance.spread(3, 60))
    return wear.digitise(paper - (paper - blurred) * ink, chance, chance.spread(1, 6))

"""Batches for the text detector: tiles of pages at many sizes and angles."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from ocr_core.layout import textmap
from ocr_core.layout.geometry import Pyramid, TextSegment
from training.datasets import real
from training.datasets.page import LabelledPage
from training.synth import wear
from training.synth.chance import Chance
from training.synth.fonts import catalogue
from training.synth.plates import plate_snippet
from training.synth.show_through import Backs
from training.synth.snippets import snippet

TILE = 192
TILES = 16
_SUBPIXEL_BITS = 4
_AGED = 0.5  # of the real tiles without show-through
_FADED = 0.2  # of the rest
# In capital heights. A 1 or a colon is so narrow that its own band would fall between the cells.
_SHORTEST_BAND, _LONE_BELOW = 0.7, 1.2
_LEAST_LONE_HEIGHT = 6  # pixels; in smaller print, a lone character looks like dirt


class TileBatches:
    def __init__(
        self,
        data: Path,
        plates: bool = False,
        scans: Sequence[LabelledPage] = (),
        upright_height: float = textmap.CAPITAL_HEIGHT,
        backs: Backs | None = None,
        real_tiles: int = 24,  # for about 190 simulated ones
        shown_through: float = 0.2,  # a share of all tiles
    ) -> None:
        self._upright_height, self._backs = upright_height, backs
        self._plates, self._real_tiles, self._shown_through = plates, real_tiles, shown_through
        boxed = real.boxed_pages(data / "sroie", False, any_case=True)
        photos = real.boxed_pages(data / "cord-photos", False, any_case=False)
        self._real = [(Pyramid(page.picture), page) for page in (*boxed, *photos * 2, *scans)]
        self._is_real = {page for _, page in self._real}

    def __call__(self, chance: Chance) -> Iterator[tuple[Floats, Floats]]:
        return ((shown, targets) for shown, _, targets in self.with_fronts(chance))

    def with_fronts(self, chance: Chance) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Yield tiles, the same without what shows through from the back, and their targets."""
        while True:
            plates = 26 * self._plates
            snippets = [
                snippet(chance, catalogue(), rows=11, clutter=0.4) for _ in range(32 - plates)
            ]
            snippets += [plate_snippet(chance, catalogue(), 6, True).page for _ in range(plates)]
            simulated = [(Pyramid(page.picture), page) for page in snippets if page.labels]
            pages = simulated * 6 + chance.choices(self._real, k=self._real_tiles)
            chance.shuffle(pages)
            for start in range(0, len(pages) - TILES + 1, TILES):
                some = pages[start : start + TILES]
                tiles = [self._tile(*page, chance) for page in some]
                shown, fronts, targets = map(np.stack, zip(*tiles, strict=True))
                yield shown[..., None], fronts, targets

    def _tile(
        self, pyramid: Pyramid, page: LabelledPage, chance: Chance
    ) -> tuple[Floats, Floats, Floats]:
        focus = chance.choice(page.labels).segment.centre_line
        usual = float(np.median([label.segment.height for label in page.labels]))
        # The first look at a page meets print of any size and angle; the second, upright print.
        if chance.happens(0.4):
            height = chance.spread(3.2, 9) if chance.happens(0.6) else chance.spread(9, 26)
            angle = chance.choice(
                (chance.uniform(0, 360), 90 * chance.randrange(4) + chance.gauss(0, 4))
            )
        else:
            height, angle = self._upright_height * chance.spread(0.78, 1.35), chance.gauss(0, 3)
        centre = focus[0] + (focus[-1] - focus[0]) * chance.random()
        if chance.happens(0.2):
            centre = chance.arrays.random(2) * page.picture.shape[::-1]
        matrix: Floats = cv2.getRotationMatrix2D((0, 0), angle, height / usual)
        matrix[:, 0] *= chance.spread(0.85, 1.15)
        matrix[:, 2] = TILE / 2 + chance.arrays.normal(0, TILE / 8, 2) - matrix[:, :2] @ centre
        picture = pyramid.warp(matrix, TILE, TILE)
        if chance.happens(0.3):
            picture = cv2.convertScaleAbs(picture, alpha=chance.uniform(0.3, 1))
        segments = [
            TextSegment(one.moved(matrix).centre_line, one.height * height / usual)
            for one in (label.segment for label in page.labels)
        ]
        front = textmap.even_contrast(picture)
        if self._backs and chance.happens(self._shown_through):
            shown = textmap.even_contrast(self._backs.under(picture, height, chance, angle))
        elif page in self._is_real and chance.happens(_AGED):
            shown = textmap.even_contrast(_aged(picture, height, chance))
        elif self._backs and chance.happens(_FADED):
            shown = textmap.even_contrast(_half_faded(picture, chance))
        else:
            shown = front
        return shown, front, _targets(segments)


def _paper(picture: Grey) -> Grey:
    return cv2.blur(cv2.dilate(picture, np.ones((9, 9), np.uint8)), (9, 9))


def _aged(picture: Grey, height: float, chance: Chance) -> Grey:
    """Fade real print in patches, and add the dirt and grain of a poor scan."""
    light, paper = (one / np.float32(255) for one in (picture, _paper(picture)))
    ink = np.maximum(paper - light, 0)
    ink *= 1 - chance.uniform(0.2, 0.85) * chance.field(ink.shape, chance.spread(4, 80))
    if chance.happens(0.3):
        wear.speckle(ink, chance, 0.7 * float(ink.max()), height)
    blurred = cv2.GaussianBlur(paper - ink, (0, 0), chance.uniform(0.02, 0.08) * height)
    return wear.digitise(blurred, chance, chance.uniform(0, 8) * float(ink.max()))


def _half_faded(picture: Grey, chance: Chance) -> Grey:
    """Fade all beyond a line. Such print is as faint as show-through, and must still be found."""
    share = chance.uniform(0.12, 0.4)
    faint = cv2.addWeighted(picture, share, _paper(picture), 1 - share, 0)
    is_beyond = np.indices(picture.shape)[0] > chance.uniform(0.2, 0.8) * TILE
    return np.where(np.rot90(is_beyond, chance.choice((0, 0, 1, 2, 2, 3))), faint, picture)


def _targets(segments: list[TextSegment]) -> Floats:
    """Return the cells of a text map, with one more channel that is 1 on a lone character."""
    owner = np.zeros((TILE, TILE), np.uint8)
    band = np.zeros((TILE * 2, TILE * 2), np.uint8)
    properties = [np.zeros(textmap.CHANNELS - 3)]
    for segment in segments:
        start, end = segment.centre_line[[0, -1]]
        if (segment.centre_line.max(axis=0) < -20).any() or (
            segment.centre_line.min(axis=0) > TILE + 20
        ).any():
            continue
        cosine, sine = (end - start) / max(segment.length, 1e-3)
        half = np.array([-sine, cosine]) * segment.height * textmap.BAND_SHARE / 2
        line, lacking = segment.centre_line, _SHORTEST_BAND * segment.height - segment.length
        if lacking > 0:
            line = np.array([start, end]) + np.outer((-0.5, 0.5), (cosine, sine)) * lacking
        corners = np.concatenate([line - half, line[::-1] + half])
        fine = ((corners * 2 + 0.5) * 2**_SUBPIXEL_BITS).astype(np.int32)
        cv2.fillPoly(band, [fine], 255, shift=_SUBPIXEL_BITS)
        outline = corners.round().astype(np.int32)
        cv2.fillPoly(owner, [outline], len(properties))
        cv2.polylines(owner, [outline], True, len(properties), 4)
        size = np.log(segment.height / textmap.CAPITAL_HEIGHT)
        axis = cosine**2 - sine**2, 2 * sine * cosine
        is_short = segment.length < _LONE_BELOW * segment.height
        is_lone = is_short and segment.height >= _LEAST_LONE_HEIGHT
        properties.append(np.array([size, *axis, cosine, sine, is_lone]))
    cells = TILE // textmap.CELL_STRIDE
    quarters = cv2.resize(band, (cells * 2, cells * 2), interpolation=cv2.INTER_AREA) / 255
    bands = quarters.reshape(cells, 2, cells, 2).transpose(0, 2, 1, 3).reshape(cells, cells, 4)
    owners = owner[2 :: textmap.CELL_STRIDE, 2 :: textmap.CELL_STRIDE]
    return np.concatenate([bands, np.array(properties)[owners]], axis=-1).astype(np.float32)

"""The blank back of a sheet, as a duplex scanner sees it."""

import cv2
import numpy as np

from ocr_core.arrays import Grey
from training.synth.chance import Chance


def blank_page(chance: Chance, size: tuple[int, int] = (1654, 2339)) -> Grey:
    """Return paper with grain and dust, and perhaps folds, holes, an edge or a scanner's line."""
    width, height = size
    tone = chance.randint(225, 252)
    page = np.full((height, width), tone, np.uint8)
    for _ in range(chance.randrange(3)):
        y, tilt = chance.randrange(height), chance.randint(-40, 40)
        cv2.line(page, (0, y), (width, y + tilt), (tone - chance.randint(6, 40),), 3, cv2.LINE_AA)
    if chance.happens(0.5):
        edge = [(0, 0), (chance.randint(4, 40), 0), (chance.randint(4, 40), height), (0, height)]
        cv2.fillConvexPoly(page, np.array(edge), (chance.choice((30, 160, 255)),), cv2.LINE_AA)
    if chance.happens(0.3):
        for share in (0.37, 0.63):
            cv2.circle(page, (95, round(share * height)), 23, (40,), -1, cv2.LINE_AA)
    if chance.happens(0.3):
        page[:, (x := chance.randrange(width)) : x + 2] = tone - chance.randint(10, 90)
    for _ in range(chance.randrange(25)):
        place = chance.randrange(width), chance.randrange(height)
        cv2.circle(page, place, chance.randint(1, 2), (chance.randint(60, 200),), -1, cv2.LINE_AA)
    grain = np.random.default_rng(chance.getrandbits(32)).standard_normal(page.shape, np.float32)
    light = 6 * chance.field(page.shape, 600)
    result: Grey = (page + chance.uniform(0.5, 4) * grain - light).clip(0, 255).astype(np.uint8)
    return result

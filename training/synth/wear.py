"""What happens between the print head and the file: paper, time, scanner or camera."""

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from training.synth.chance import Chance


def wear_thermal(ink: Floats, chance: Chance, capital_height: float) -> Floats:
    """Heat that spreads until characters touch, dead heater dots, and patchy fading."""
    if chance.happens(0.5):
        spread = cv2.GaussianBlur(ink, (0, 0), capital_height * chance.uniform(0.02, 0.05))
        ink = np.clip((spread - chance.uniform(0, 0.25)) * chance.uniform(1.4, 3), 0, 1)
    if chance.happens(0.3):
        for _ in range(chance.randint(1, 10)):
            left = chance.randrange(ink.shape[1])
            wide = max(1, round(capital_height * chance.uniform(0.03, 0.14)))
            ink[:, left : left + wide] *= chance.uniform(0, 0.4)
    if chance.happens(0.3):
        ink *= 1 - chance.uniform(0.3, 0.85) * chance.field(ink.shape, chance.uniform(1.5, 4))
    return fade(ink, chance, capital_height) if chance.happens(0.5) else ink


def fade(ink: Floats, chance: Chance, capital_height: float) -> Floats:
    drift = chance.field(ink.shape, capital_height * chance.spread(1.5, 12))
    return ink * (1 - chance.uniform(0.2, 0.75) * drift)


def speckle(
    ink: Floats, chance: Chance, strength: float, capital_height: float, thick: bool = False
) -> None:
    """Dark spots, some as large as a full stop."""
    density = chance.uniform(0.6, 3) if thick else chance.spread(0.04, 1.2)
    count = int(ink.size / capital_height**2 * density)
    specks = np.zeros_like(ink)
    rows, columns = (chance.arrays.integers(0, side, count) for side in ink.shape)
    specks[rows, columns] = chance.arrays.uniform(0.3, 1.6, count)
    size = max(0.5, capital_height * chance.uniform(0.025, 0.06))
    spots = np.minimum(cv2.GaussianBlur(specks, (0, 0), size) * (6.5 * size * size), 1.3)
    np.maximum(ink, spots * strength, out=ink)


def scanner_lines(ink: Floats, chance: Chance, lean: float) -> None:
    """Lines down the whole scan, darker or lighter than the print."""
    rows, columns = ink.shape
    for _ in range(chance.randint(1, 4)):
        line = np.zeros(ink.shape, np.uint8)
        top = chance.randrange(columns)
        ends = (top, 0), (round(top + lean * rows), rows)
        cv2.line(line, *ends, 255, chance.choice((1, 1, 2, 2, 3)), cv2.LINE_AA)
        ink += (chance.uniform(0, 0.9) - ink) * (line * np.float32(1 / 255))


def scribble(ink: Floats, chance: Chance, at: tuple[float, float], size: float) -> None:
    """A signature or a pen stroke."""
    turns = chance.randint(3, 14)
    moves = chance.arrays.normal((0.5, 0), (0.7, 0.8), (turns, 2)) * size
    corners = (np.cumsum(moves, axis=0) + at).astype(np.float32)
    path = cv2.resize(corners, (2, turns * 6), interpolation=cv2.INTER_CUBIC)
    stroke = np.zeros(ink.shape, np.uint8)
    cv2.polylines(stroke, [path.astype(np.int32)], False, 255, chance.randint(1, 2), cv2.LINE_AA)
    np.maximum(ink, stroke * np.float32(chance.uniform(0.3, 0.9) / 255), out=ink)


def photograph(light: Floats, chance: Chance, capital_height: float) -> Floats:
    """Uneven light, the edge of a shadow, and a lens out of focus or moving."""
    light = light * (1 - chance.uniform(0.1, 0.5) * chance.field(light.shape, 150))
    if chance.happens(0.5):
        edge = (chance.field(light.shape, 200) - 0.5) * chance.spread(4, 60)
        light *= 1 - chance.uniform(0.15, 0.5) * np.clip(edge, 0, 1)
    if chance.happens(0.3):
        reach = max(2, round(capital_height * chance.uniform(0.08, 0.2)))
        light = cv2.blur(light, chance.choice(((reach, 1), (1, reach))))
    light = cv2.GaussianBlur(light, (0, 0), capital_height * chance.uniform(0.02, 0.065))
    return light * chance.uniform(0.45, 1.05)


def digitise(light: Floats, chance: Chance, noise: float) -> Grey:
    """Sensor noise and JPEG."""
    grain = chance.arrays.random(light.shape, np.float32) - 0.5
    picture = np.clip(light * 255 + grain * (3.5 * noise), 0, 255).astype(np.uint8)
    if chance.happens(0.6):
        _, encoded = cv2.imencode(
            ".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, chance.randint(35, 90))
        )
        decoded = cv2.imdecode(encoded, cv2.IMREAD_GRAYSCALE)
        assert decoded is not None
        return decoded
    return np.asarray(picture)

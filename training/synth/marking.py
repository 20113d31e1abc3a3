"""How lettering gets on to metal, plastic or card, and how light then shows it."""

from enum import Enum, auto

import cv2
import numpy as np

from ocr_core.arrays import Floats, Grey
from training.synth import wear
from training.synth.chance import Chance


class Marking(Enum):
    PRINTED = auto()
    ETCHED = auto()  # paint, and a slight edge
    STAMPED = auto()  # a groove, perhaps with dirt or paint in it
    RAISED = auto()  # cast or embossed, in the colour of its ground


def surface(chance: Chance, shape: tuple[int, ...], tone: float, size: float) -> Floats:
    """Draw a brushed, grained or mottled surface."""
    light = tone * (1 + chance.uniform(0, 0.35) * (chance.field(shape, size * 4) - 0.5))
    if chance.happens(0.45):
        rows, columns = shape
        lanes = (
            (rows, max(2, columns // 40)) if chance.happens(0.7) else (max(2, rows // 40), columns)
        )
        brushed = cv2.resize(chance.arrays.random(lanes, np.float32), (columns, rows))
        light += chance.uniform(0.02, 0.14) * (brushed - 0.5)
    if chance.happens(0.5):
        light += chance.spread(0.02, 0.2) * (chance.field(shape, chance.spread(1.2, 6)) - 0.5)
    return np.asarray(light, np.float32)


def _weighted(mask: Floats, chance: Chance, size: float) -> Floats:
    """Make the strokes bolder or finer."""
    if chance.happens(0.55):
        return mask
    soft = cv2.GaussianBlur(mask, (0, 0), size * 0.04)
    soft = (soft / soft.max() - chance.uniform(0.05, 0.3)) * chance.uniform(2, 3)
    return np.asarray(soft).clip(0, 1)


def worn(paint: Floats, chance: Chance, size: float) -> Floats:
    """Let the paint flake or fade."""
    if chance.happens(0.35):
        flakes = chance.field(paint.shape, size * chance.spread(0.1, 0.3))
        flakes += 0.6 * chance.field(paint.shape, size * 3)
        paint = paint * np.clip((chance.uniform(1.08, 1.4) - flakes) * 8, 0.1, 1)
    return wear.fade(paint, chance, size) if chance.happens(0.3) else paint


def _slopes(mask: Floats, chance: Chance, size: float) -> Floats:
    """How much each place of a relief faces a lamp that stands to one side."""
    relief = cv2.GaussianBlur(mask, (0, 0), max(0.6, size * chance.uniform(0.03, 0.07)))
    angle = chance.uniform(0, 2 * np.pi)
    across, down = (cv2.Sobel(relief, cv2.CV_32F, dx, 1 - dx) for dx in (1, 0))
    facing = across * np.float32(np.cos(angle)) + down * np.float32(np.sin(angle))
    steepest = max(float(np.abs(facing).max()), 1e-3)
    glint, shadow = (chance.uniform(0.2, 1.2) for _ in range(2))
    lit = np.where(facing > 0, facing * glint, facing * shadow) / max(glint, shadow)
    # Light from all sides shows every wall of a groove alike.
    walls = cv2.magnitude(across, down) * np.float32(
        chance.uniform(-0.5, 0.3) * chance.happens(0.5)
    )
    return np.asarray((lit + walls) / steepest, np.float32)


def mark(light: Floats, mask: Floats, how: Marking, chance: Chance, size: float) -> Floats:
    """The surface with this lettering on it, dark on light or light on dark as the ground asks."""
    if not mask.any():
        return light
    # Dots and hairlines are faint once scaled, but their ink is as strong as any.
    mask = np.minimum(mask * (0.7 * mask.sum() / (mask * mask).sum()).clip(1, 3), 1)
    mask = _weighted(mask, chance, size)
    ground = float((light * mask).sum() / (mask.sum() + 1e-6))
    tone = chance.uniform(0, 0.5) * ground if ground > 0.45 else chance.uniform(ground + 0.25, 1)
    if how in (Marking.PRINTED, Marking.ETCHED):
        light = light + (tone - light) * worn(mask, chance, size)
        if how is Marking.PRINTED:
            return light
        return light + _slopes(mask, chance, size) * chance.uniform(0.05, 0.2)
    if how is Marking.STAMPED:
        filling = chance.choice((chance.uniform(-0.3, 0.8), chance.uniform(0.2, 0.8), 0))
    else:
        filling = chance.uniform(-0.45, 0.15)
    drift = 1 - chance.uniform(0, 0.7) * chance.field(mask.shape, size * 2)
    light = light - filling * max(ground, 0.5) * mask * drift
    least = 0.3 if abs(filling) < 0.25 else 0.08
    return light + _slopes(mask, chance, size) * chance.uniform(least, 0.6)


def weather(light: Floats, chance: Chance, size: float) -> Floats:
    """Scratches, pits and grime."""
    rows, columns = light.shape
    if chance.happens(0.5):
        scratches = np.zeros(light.shape, np.uint8)
        for _ in range(1 + int(light.size / size**2 * chance.spread(0.004, 0.08))):
            start = chance.arrays.random(2) * (columns, rows)
            end = start + chance.arrays.normal(0, size * chance.spread(0.4, 4), 2)
            path = np.array([start, end], np.int32)
            cv2.polylines(scratches, [path], False, chance.randint(70, 255), 1, cv2.LINE_AA)
        light = light + scratches * np.float32(chance.uniform(-0.3, 0.35) / 255)
    if chance.happens(0.35):
        pits = np.zeros_like(light)
        wear.speckle(pits, chance, chance.uniform(0.1, 0.4), size)
        light = light + pits * chance.choice((-1, -1, 1))
    if chance.happens(0.35):
        grime = chance.field(light.shape, size * chance.spread(0.6, 4))
        grime += 0.35 * chance.field(light.shape, size * 0.2)
        light = light * (1 - chance.uniform(0.1, 0.45) * np.clip((grime - 0.75) * 5, 0, 1))
    return light


def snapshot(light: Floats, chance: Chance, size: float) -> Grey:
    """Glare and reflections, then a phone's lens, sharpening and JPEG."""
    light = light.clip(0, 1)
    if chance.happens(0.4):
        shine = np.clip(chance.field(light.shape, size * chance.spread(2, 10)) * 2.5 - 1.2, 0, 1)
        light = light + (1 - light) * shine * chance.uniform(0.3, 0.8)
    if chance.happens(0.5):
        light = wear.photograph(light, chance, size * 0.8) ** 0.8
    else:
        light = cv2.GaussianBlur(light, (0, 0), chance.uniform(0.3, 0.045 * max(size, 8)))
    if chance.happens(0.25):
        light = light + (light - cv2.GaussianBlur(light, (0, 0), 1.5)) * chance.uniform(0.5, 2)
    return wear.digitise(light, chance, chance.uniform(0, 7) * float(light.mean()))

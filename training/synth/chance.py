"""One seeded source for single choices (fast in `random`) and arrays (fast in numpy)."""

import random

import cv2
import numpy as np

from ocr_core.arrays import Floats


class Chance(random.Random):
    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.arrays = np.random.default_rng(self.getrandbits(64))

    def happens(self, probability: float) -> bool:
        return self.random() < probability

    def spread(self, low: float, high: float) -> float:
        """Draw a factor from a log-uniform distribution."""
        return float(low * (high / low) ** self.random())

    def digits(self, count: int) -> str:
        return "".join(self.choices("0123456789", k=count))

    def field(self, shape: tuple[int, ...], grain: float) -> Floats:
        """Draw values from 0 to 1 that drift smoothly over about `grain` pixels."""
        coarse = [int(side / grain) + 2 for side in shape]
        return cv2.resize(self.arrays.random(coarse, np.float32), (shape[1], shape[0]))

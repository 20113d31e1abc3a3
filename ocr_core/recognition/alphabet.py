"""The characters that a line recogniser can tell apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocr_core.arrays import Integers

BLANK = 0


@dataclass(frozen=True)
class Alphabet:
    """Character `i` is the network's class `i + 1`; class 0 is the CTC blank."""

    characters: str

    def __post_init__(self) -> None:
        if len(set(self.characters)) != len(self.characters):
            raise ValueError("an alphabet must hold each character once")
        if " " not in self.characters:
            raise ValueError("an alphabet must hold the space")

    @cached_property
    def classes(self) -> dict[str, int]:
        return {character: index for index, character in enumerate(self.characters, 1)}

    @cached_property
    def twins(self) -> Integers:
        """Each class, and below it its twin: its other case or decimal mark, or else the blank."""
        others = ({".": ",", ",": "."}.get(c, c.swapcase()) for c in self.characters)
        twins = [BLANK, *(self.classes.get(other, BLANK) for other in others)]
        return np.array([(own, BLANK if own == twin else twin) for own, twin in enumerate(twins)]).T

    @property
    def size(self) -> int:
        return len(self.characters) + 1

    def encode(self, text: str) -> list[int]:
        return [self.classes[character] for character in text]

    def character(self, index: int) -> str:
        return self.characters[index - 1]

    def covers(self, text: str) -> bool:
        return all(character in self.classes for character in text)

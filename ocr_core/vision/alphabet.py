"""The characters that a line reader can tell apart."""

from dataclasses import dataclass
from functools import cached_property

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

    @property
    def size(self) -> int:
        return len(self.characters) + 1

    def encode(self, text: str) -> list[int]:
        return [self.classes[character] for character in text]

    def character(self, index: int) -> str:
        return self.characters[index - 1]

    def covers(self, text: str) -> bool:
        return all(character in self.classes for character in text)

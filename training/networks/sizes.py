"""The shapes of the line recognisers."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Sizes:
    first: int = 32  # channels of the first three layers
    strokes: int = 48
    parts: int = 96
    shape_layers: int = 1
    context: int = 192  # channels of the layers that run along the line
    context_layers: int = 4

    def __str__(self) -> str:
        return ",".join(map(str, astuple(self)))

    @classmethod
    def written(cls, text: str) -> "Sizes":
        return cls(*map(int, text.split(",")))


SLIPS = Sizes(shape_layers=2, context_layers=6)
PLATES = Sizes(48, 96, 160, 3, 320, 8)
FAST = Sizes(16, 40, 64, 0, 112, 3)

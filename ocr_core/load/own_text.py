"""The text that a born-digital page carries, as plain data."""

from dataclasses import dataclass
from typing import NamedTuple

from ocr_core.arrays import Grey


class Glyph(NamedTuple):
    """One character as it is drawn, in the picture's pixels."""

    text: str
    left: float  # of its ink
    top: float
    right: float
    bottom: float
    start: float  # where the pen stood before it
    end: float  # and after it
    baseline: float
    size: float  # of its font's em
    font: int  # the same for all glyphs of one font
    follows_space: bool


@dataclass(frozen=True, eq=False)
class OwnText:
    """A page that shows each of these glyphs, and no other print."""

    picture: Grey
    glyphs: list[Glyph]

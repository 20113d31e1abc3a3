"""A page whose text is known, real or simulated."""

from dataclasses import dataclass

from ocr_core.arrays import Grey
from ocr_core.layout.geometry import TextSegment


@dataclass(frozen=True)
class Label:
    segment: TextSegment
    text: str
    any_case: bool = False  # the text is in capitals whatever was printed
    has_room: bool = False  # bare paper lies at both ends


@dataclass(frozen=True, eq=False)
class LabelledPage:
    picture: Grey
    labels: list[Label]

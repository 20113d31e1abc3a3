"""A planner's say on how a page is to be read. It outranks what slipread would find by itself."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ocr_core.reading import Box


@dataclass(frozen=True)
class Arrangement:
    boxes: tuple[Box, ...] = ()  # a paper in each; one box makes the page one document
    quarter_turns: int | None = None  # clockwise, that bring the print upright
    continues: bool | None = None  # whether it belongs to the document on the page before
    is_document: bool = False  # so it is never skipped as blank or a back

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Arrangement":
        boxes = tuple(tuple((x, y) for x, y in box) for box in stored["boxes"])
        return cls(boxes, stored["quarter_turns"], stored["continues"], stored["is_document"])


AS_FOUND = Arrangement()

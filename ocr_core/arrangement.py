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
    picture_size: tuple[int, ...] | None = None  # that the boxes refer to

    @property
    def is_cut(self) -> bool:
        """Whether papers are cut from the picture, to go through the stages one by one."""
        return bool(self.boxes or self.quarter_turns)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Arrangement":
        boxes = tuple(tuple((x, y) for x, y in box) for box in stored["boxes"])
        size = stored["picture_size"] and tuple(stored["picture_size"])
        return cls(**{**stored, "boxes": boxes, "picture_size": size})


AS_FOUND = Arrangement()

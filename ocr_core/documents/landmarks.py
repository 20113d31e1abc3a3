"""What was read on a paper, with the places that tell one document from the next."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import Enum, auto

from ocr_core.layout.regions import Cutout
from ocr_core.page import Page
from ocr_core.reading import Reading
from ocr_core.values.span import Span

SURE = 0.9  # enough for a value to tell one document from another


class Mark(Enum):
    AMOUNT = auto()  # any amount, so also each of the next three
    TOTAL = auto()  # that is called so
    PAYMENT = auto()
    CARRIED = auto()  # a sum that goes from one page to the next
    DATE = auto()
    VOLUME = auto()  # a meter's
    TOTALISER = auto()
    FORM = auto()  # a word of an expense form


@dataclass(frozen=True, eq=False)
class Landmark:
    mark: Mark
    span: Span
    value: Decimal | date | None = None


@dataclass(frozen=True)
class PageNumber:
    number: int
    count: int | None  # as in "page 1 of 2"


@dataclass(frozen=True, eq=False)
class Paper:
    """A page, or one slip on it, after the template stage."""

    page: Page
    reading: Reading
    landmarks: tuple[Landmark, ...] = ()
    page_number: PageNumber | None = None
    cutout: Cutout | None = None  # if `page` is only part of the picture that `reading` refers to

    def values(self, *marks: Mark) -> set[Decimal | date]:
        return {one.value for one in self.landmarks if one.mark in marks and one.value}

    def field(self, name: str, sure_from: float = 0.0) -> str | None:
        found = self.reading.fields.get(name)
        return found.value if found and found.confidence >= sure_from else None

    def placed(self, cutout: Cutout, picture_size: tuple[int, ...]) -> "Paper":
        """Return the paper with its reading's boxes on the picture that it was cut from."""
        reading = self.reading.with_boxes(cutout.placed)
        return replace(self, reading=replace(reading, picture_size=picture_size), cutout=cutout)

    def on_own_picture(self, reading: Reading) -> Reading:
        """Return a reading of this paper with its boxes on `page`."""
        if not self.cutout:
            return reading
        size = self.page.original.picture.shape[::-1]
        return replace(reading.with_boxes(self.cutout.taken), picture_size=size)

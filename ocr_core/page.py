"""A page on its way through the pipeline, as plain data."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from ocr_core.arrangement import AS_FOUND, Arrangement
from ocr_core.layout.deskew import Upright
from ocr_core.layout.form import Form
from ocr_core.layout.geometry import Pyramid
from ocr_core.layout.segment import Layout
from ocr_core.layout.textmap import Detector
from ocr_core.reading import Kind
from ocr_core.recognition.row import Row
from ocr_core.stage import Stage


class Attempt(Enum):
    """How a page is looked at. Each attempt begins at the deskew stage."""

    FIRST = auto()
    TURNED = auto()  # upside down; the more legible way up is kept
    THOROUGH = auto()  # with more effort, in place of a provisional look
    CLOSER = auto()  # at a higher resolution; kept if it is legible
    FARTHER = auto()  # at a lower one, where large dots run together; kept if it reads far better
    WHOLE_PAGE = auto()  # all of a form, of which only the meter's section was read
    MIRRORED = auto()  # to tell whether the print shows through from the other side
    FRONT_ONLY = auto()  # with what shows through from the back erased; kept if it is cleaner
    ENLARGED = auto()  # thoroughly, at another scale, to confirm a value that is only likely
    AS_PLATE = auto()  # with the model and the effort that plates need


@dataclass(frozen=True, eq=False)
class Page:
    """Each stage returns a copy, with its own result filled in."""

    source: str
    number: int
    original: Pyramid
    kind: Kind | None = None  # None: the template stage tells it from the words
    arrangement: Arrangement = AS_FOUND
    next_stage: Stage = Stage.DESKEW
    attempt: Attempt = Attempt.FIRST
    previous: "Page | None" = None  # the page that asked for this attempt
    may_be_empty: bool = False  # a guess at another paper, on which no faint print is sought

    form: Form | None = None
    detector: Detector | None = None
    upright: Upright | None = None
    layout: Layout | None = None
    rows: tuple[Row, ...] = ()
    is_bare: bool = False  # so plainly blank that no network has looked at it
    is_typeset: bool = False  # its rows are a PDF's own text, which no other attempt can better
    # Results of the attempts that add to a page, once it has asked for them.
    whole_page: "Page | None" = None
    mirrored: "Page | None" = None

    @property
    def is_provisional(self) -> bool:
        """Whether a thorough attempt could find print that this one has missed."""
        return bool(self.detector and not self.detector.is_thorough)

    @property
    def is_upright(self) -> bool:
        """Whether a planner has said which way up it is, and the picture has been turned so."""
        return self.arrangement.quarter_turns is not None

    def retry(self, attempt: Attempt) -> "Page":
        """Return the page as a stage hands it back to ask for another attempt."""
        kind = {Attempt.AS_PLATE: Kind.PLATE, Attempt.MIRRORED: None}.get(attempt, self.kind)
        fresh = Page(self.source, self.number, self.original, kind, self.arrangement)
        return replace(fresh, attempt=attempt, previous=self, may_be_empty=self.may_be_empty)

    def with_print_of(self, other: "Page") -> "Page":
        return replace(self, upright=other.upright, layout=other.layout, rows=other.rows)

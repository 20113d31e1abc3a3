"""What an extractor is given: a recognised page, the templates and the caller's options."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from ocr_core.options import Options
from ocr_core.page import Page
from ocr_core.recognition.glyphs import Glyphs
from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import Match

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class PageText:
    page: Page
    catalogue: Catalogue
    options: Options
    is_skimmed: bool = False  # labels need not be sought in what was surely read otherwise
    _parsed: dict[object, Any] = field(default_factory=dict, init=False)

    @property
    def rows(self) -> list[Row]:
        return list(self.page.rows)

    @cached_property
    def notices(self) -> list[tuple[Row, Match]]:
        """The phrases that say what kind of paper this is, such as "void" or "expense claim"."""
        find = self.catalogue.notices.find
        return [(row, match) for row in self.rows for match in find(row.text, row.confidences)]

    @cached_property
    def glyphs(self) -> Glyphs:
        return Glyphs(self.page.rows)

    def parsed(self, parse: Callable[["PageText"], T]) -> T:
        """Parse the page only once, though a kind's evidence and its extractor both need that."""
        if parse not in self._parsed:
            self._parsed[parse] = parse(self)
        result: T = self._parsed[parse]
        return result

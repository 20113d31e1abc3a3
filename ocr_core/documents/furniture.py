"""What a page prints about itself: its number, and the words of a form that a slip is taped to."""

import re

from ocr_core.documents.landmarks import Landmark, Mark, PageNumber
from ocr_core.documents.notices import is_as_printed
from ocr_core.documents.page_text import PageText
from ocr_core.templates.phrases import key_of
from ocr_core.values.span import Span

_NUMBERED = re.compile(
    r"(?P<page>[^\W\d_]+)[.:]? ?:? ?(?P<number>[1-9]\d?)(?![\d.,:])"
    r"(?: ?(?:/|(?P<of>[^\W\d_]{1,4})|\() ?(?P<count>[1-9]\d?)(?![\d.,/:]))?"
)


def page_number(text: PageText) -> PageNumber | None:
    pages, joiners = (text.catalogue.spellings("paper", word) for word in ("page", "of"))
    for row in text.page.rows:
        for found in _NUMBERED.finditer(row.text):
            if key_of(found["page"]) in pages:
                is_counted = found["count"] and (not found["of"] or key_of(found["of"]) in joiners)
                return PageNumber(int(found["number"]), int(found["count"]) if is_counted else None)
    return None


def form_words(text: PageText) -> list[Landmark]:
    return [
        Landmark(Mark.FORM, Span(row, match.start, match.end))
        for row, match in text.notices
        if match.phrase.meaning == "expense_form" and is_as_printed(row, match)
    ]

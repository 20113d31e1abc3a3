"""What a page prints beside its own sale: its number, a form's words, another paper's figures."""

import re
from decimal import Decimal
from itertools import combinations

from ocr_core.documents.landmarks import Landmark, Mark, PageNumber
from ocr_core.documents.notices import is_as_printed
from ocr_core.documents.page_text import PageText
from ocr_core.templates.phrases import key_of
from ocr_core.values.span import Span, as_digits

_NUMBERED = re.compile(
    r"(?P<page>[^\W\d_]+)[.:]? ?:? ?(?P<number>[1-9]\d?)(?![\d.,:])"
    r"(?: ?(?:/|(?P<of>[^\W\d_]{1,4})|\() ?(?P<count>[1-9]\d?)(?![\d.,/:]))?"
)
_NUMBER = re.compile(r"(?<![\d.,/:-])\d[\d.,]{1,11}\d(?![\d/:-])")
# The fast recogniser takes some dot-matrix digits for letters.
_LIKE_A_COUNTER = re.compile(r"(?<!\w)[\dOIlZSB]{6,10}(?!\w)")
_COUNTER_FROM, _COUNTER_UP_TO, _LEAST_VOLUME = 10**5, 10**10, 100
_A_TICKET = 8  # rows, with those of the receipt between them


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


def meter_figures(text: PageText) -> list[Landmark]:
    """Return two totalisers and their difference, which betray a ticket beside a receipt."""
    numbers = [
        (at, Span(row, *found.span()), int(re.sub(r"\D", "", found[0])))
        for at, row in enumerate(text.page.rows)
        for found in _NUMBER.finditer(
            _LIKE_A_COUNTER.sub(lambda word: as_digits(word[0]), row.text)
        )
    ]
    counters = [one for one in numbers if _COUNTER_FROM <= one[2] < _COUNTER_UP_TO]
    for (at, first, before), (below, second, after) in combinations(counters, 2):
        difference = abs(after - before)
        if below - at <= _A_TICKET and _LEAST_VOLUME <= difference < min(before, after) / 2:
            near = (one for one in numbers if abs(one[0] - at) <= _A_TICKET)
            if volume := next((span for _, span, value in near if value == difference), None):
                return [
                    Landmark(Mark.VOLUME, volume, Decimal(difference)),
                    Landmark(Mark.TOTALISER, first, Decimal(before)),
                    Landmark(Mark.TOTALISER, second, Decimal(after)),
                ]
    return []

"""The places where a receipt prints a date, each read and described by what stands around it."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import chain
from operator import itemgetter

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.choice import Features
from ocr_core.documents.receipt.words import PRICE, WORD, decimal_marks
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match
from ocr_core.values import dates
from ocr_core.values.dates import Calendar, Meanings
from ocr_core.values.likeness import by_likeness
from ocr_core.values.span import Reread, Span

LEGIBLE = 0.02
_MAX_PRINTINGS, _MAX_CAREFUL = 8, 2
_WORD_GAP, _COLUMN_WIDTH = 2.2, 5  # in heights of the print
_FIRST_PRICED_ROW = 3
# Three groups between two like marks, of which a character or two was lost or misread.
_BROKEN = re.compile(r"(?<![\w/.-])[^\s/.-]{1,4}([/.-])[^\s/.-]{1,2}[ /.-][^\s/.:-]{2,4}(?![\w/-])")
# One of its slashes was read as a 7 or a 1.
_ONE_SLASH = re.compile(r"(?<![\w/.-])(?:\d\d[17]\d\d/|\d\d?/\d\d?[17])20\d\d(?![/.-]\d)")
_GOES_ON = re.compile(r"(?!\W?\d\d:)(?:[^\s,.)\]/-]|\W{1,2}\d\b(?!:)| [^\w\s/@(-])")


@dataclass(frozen=True, eq=False)
class Printing:
    """One place where a date is printed."""

    index: int  # of its row
    reread: Reread[Meanings]
    context: Features

    @property
    def span(self) -> Span:
        return self.reread.span

    def support(self, day: date) -> float:
        """Return the probability that the print can mean this day, in any order."""
        readings = self.reread.distribution.probabilities.items()
        return sum(p for meanings, p in readings if any(day == one for _, one in meanings))


def is_apart(time: Span, day: Span) -> bool:
    """Whether what looks like a time is no part of a date. It may stand inside one."""
    overlaps = time.row is day.row and time.start < day.end and day.start < time.end
    return not overlaps or (day.start < time.start and time.end < day.end)


def find_printings(text: PageText, calendar: Calendar) -> list[Printing]:
    rows = text.page.rows
    spans = [(index, span) for index, row in enumerate(rows) for span in calendar.find(row)]
    contexts = [_context(text, *place, calendar) for place in spans[:_MAX_PRINTINGS]]
    if all(context["other_label"] or context["damaged"] for context in contexts):
        taken = {index for index, _ in spans}
        broken = [
            (i, s) for i, row in enumerate(rows) if i not in taken for s in _broken(row, text)
        ]
        spans = spans[:_MAX_PRINTINGS] + broken[:_MAX_CAREFUL]
        contexts += [
            _context(text, *place, calendar) | {"damaged": 1} for place in broken[:_MAX_CAREFUL]
        ]
    printings: list[Printing] = []
    careful = 0
    # The likeliest first, since only the first printing of a date is looked at again.
    for (index, span), context in sorted(
        zip(spans, contexts, strict=False),
        key=lambda pair: (pair[1]["other_label"], pair[1]["damaged"], -pair[1]["time_in_row"]),
    ):
        reread = span.read(calendar.grammar_of_meanings(span))
        first = reread.distribution
        is_copy = first and any(p.reread.distribution[first.best] > 0.5 for p in printings)
        if not is_copy and careful < (1 if context["other_label"] else _MAX_CAREFUL):
            careful += 1
            reread = by_likeness(reread.carefully(), text.glyphs)
        if reread.distribution.confidence > LEGIBLE:
            printings.append(Printing(index, reread, context))
    return sorted(printings, key=lambda printing: (printing.index, printing.span.start))


def _broken(row: Row, text: PageText) -> list[Span]:
    """Return what may be a date that no pattern fits, by its marks or by its label."""
    if sum(map(str.isdigit, row.text)) < 4:
        return []
    found = chain(_BROKEN.finditer(row.text), _ONE_SLASH.finditer(row.text))
    marked = [Span(row, *one.span()) for one in found]
    if marked := [s for s in marked if len(s.text) > 6 and sum(map(str.isdigit, s.text)) >= 4]:
        return [span for span in marked if not PRICE.search(span.text)][:1]
    labels = (m for m in text.catalogue.dates.find(row.text) if m.phrase.meaning == "purchase")
    return [span for m in labels if (span := dates.damaged_date(Span(row, m.end, len(row.text))))]


def _context(text: PageText, index: int, span: Span, calendar: Calendar) -> Features:
    rows, row = text.page.rows, span.row
    before, after = row.text[: span.start], row.text[span.end :]
    label, is_above = _label(text, index, span)
    meaning = label.phrase.meaning if label else None
    times = [t for t in dates.find_times(row) if is_apart(t, span)]
    near = [*rows[max(0, index - 1) : index], *rows[index + 1 : index + 2]]
    numbers = re.findall(r"\d+", span.text)
    is_numeric = dates.is_in_figures(span.text)
    has_full_year = any(len(number) == 4 for number in numbers)
    marks = set(re.findall(r"[-./,]", span.text))
    if not times and _dates_an_instrument(text, index, span):
        meaning, is_above = "other", False
    # Prose above a timestamp says nothing of it, but a bare "Valid until" on a parking ticket does.
    above = rows[index - 1].text
    is_bare_label = is_above and label and label.end - label.start >= len(above) - 2
    is_bare_label = is_bare_label and not text.catalogue.receipt.find(above)  # "RETURN" is a title
    return {
        "purchase_label": meaning == "purchase",
        "specific_label": bool(meaning == "purchase" and label and label.length > 7),
        # An unknown word before "date" may make it any other date.
        "qualified_label": bool(
            meaning == "purchase"
            and label
            and not is_above
            and re.search(r"[^\W\d_]{3} $", before[: label.start])
            and row.xs[label.start] - row.xs[label.start - 2] < _WORD_GAP * row.height
        ),
        "other_label": meaning == "other" and not is_above,
        "other_label_above": meaning == "other" and is_above and bool(is_bare_label or not times),
        "unknown_label": not label and bool(re.search(r"[^\W\d_]{2}[:.]? ?$", before)),
        "time_in_row": bool(times),
        "time_near": not times
        and any(dates.find_times(one) and not calendar.places(one.text) for one in near),
        "above_the_prices": not any(text.parsed(decimal_marks)[_FIRST_PRICED_ROW:index]),
        "alone_in_row": not (before + after).strip(),
        "prose": len(re.findall(r"[^\W\d_]{3,}", f"{before} {after}")) > 3,
        "priced": bool(PRICE.search(after)) and not times,
        "glued": bool(
            (re.search(r"\w[-/]?$", before) and not label) or re.match(r"[-/]\w(?!\d?:)", after)
        ),
        # "04/13/20' 9" is no date of 2020.
        "cut_short": span.text.endswith("20") and not has_full_year and bool(_GOES_ON.match(after)),
        "damaged": calendar.is_damaged(span),
        "mixed_marks": is_numeric and len(marks) > 1,
        "full_year": has_full_year,
        "unpadded": is_numeric and not has_full_year and "/" not in marks and len(span.text) < 8,
        "named": not is_numeric and not has_full_year,  # a word among numbers may pass for one
        "foreign_month": not is_numeric and calendar.has_foreign_month(span.text),
        # A street may be named after a day, and then its house number passes for a year.
        "house_number": bool(re.search(r"[^\W\d_]{5} \d\d$", span.text)) and not times,
    }


def _dates_an_instrument(text: PageText, index: int, span: Span) -> bool:
    """Whether it is the day of a law or a permit that the slip cites, whatever it is called."""
    before = span.row.text[: span.start]
    found = text.catalogue.dates.find(before)
    if index and found:  # as "Date issued" below a permit's number
        found = text.catalogue.dates.find(f"{text.page.rows[index - 1].text} {before}")
    return any(one.phrase.meaning == "instrument" and not one.edits for one in found)


def _label(text: PageText, index: int, span: Span) -> tuple[Match | None, bool]:
    """Return the date's label, and whether that stands in the row above."""
    row, phrases = span.row, text.catalogue.dates
    before = row.text[: span.start]
    since = max((found.end() for found in re.finditer(r"\d[-./]\d+[-./]\d+", before)), default=0)
    if labels := [m for m in phrases.find(before, row.confidences) if m.start >= since]:
        # In "Return by date" the last word is not the one that tells.
        telling = [
            m for m in labels[-2:] if m.phrase.meaning == "other" and labels[-1].start - m.end < 4
        ]
        return (telling or labels)[-1], False
    # A single letter is a code in a table, whose heading may still be the label.
    if not index or any(len(word) > 1 for word in WORD.findall(before)):
        return None, False
    above = text.page.rows[index - 1]
    labels = phrases.find(above.text, above.confidences)
    if not labels or re.search(r"\d[-./]\d", above.text[labels[-1].end :]):
        return None, False
    offset, label = min(
        ((abs(Span(above, m.start, m.end).x - span.x), m) for m in labels), key=itemgetter(0)
    )
    if offset < _COLUMN_WIDTH * row.height:
        return label, True
    return (labels[-1], True) if len(above.text) - labels[-1].end <= 2 else (None, False)

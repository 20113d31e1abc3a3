"""Every date that a receipt may bear, with the evidence for it as features."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from math import log
from operator import itemgetter

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.choice import Features
from ocr_core.documents.receipt.origin import Origin, origin_of
from ocr_core.documents.receipt.words import PRICE, WORD, decimal_marks
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match
from ocr_core.values import cldr, dates
from ocr_core.values.date_words import weekdays_named
from ocr_core.values.dates import Calendar, Meanings
from ocr_core.values.locale import Locale, Order
from ocr_core.values.span import Reread, Span

_MAX_PRINTINGS, _MAX_CAREFUL, _MAX_READINGS = 8, 2, 6
_WORD_GAP, _COLUMN_WIDTH = 2.2, 5  # in heights of the print
_FIRST_PRICED_ROW = 3
_A_COPY_FROM, _COPY_FLOOR = 0.1, 0.005
_LEGIBLE = 0.02
_SURELY_READ = 0.9
_LEAST_DOUBT = 1e-5
_OTHER_ORDER = 0.002  # how often a till departs from its country's order, before the fit
_ANCIENT_BEFORE = date(2005, 1, 1)
# Three groups between two like marks, of which a character or two was lost or misread.
_BROKEN = re.compile(r"(?<![\w/.-])[^\s/.-]{1,4}([/.-])[^\s/.-]{1,2}[ /.-][^\s/.:-]{2,4}(?![\w/-])")
_LONG_NUMBER = re.compile(r"\d{6,}")
_IN_A_NUMBER = ("%Y%m%d", "%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y")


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


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """That a printing is the date of the purchase, reads so, and is written in this order."""

    features: Features
    printing: Printing | None = None  # None: the date is not on the page
    meanings: Meanings = ()
    order: Order | None = None
    day: date | None = None  # None: the print is none of its readings


def last_possible_day(text: PageText) -> date:
    """Return tomorrow, which it may already be where the receipt was printed."""
    return (text.options.today or date.today()) + timedelta(1)


def is_apart(time: Span, day: Span) -> bool:
    """Whether what looks like a time is no part of a date. It may stand inside one."""
    overlaps = time.row is day.row and time.start < day.end and day.start < time.end
    return not overlaps or (day.start < time.start and time.end < day.end)


def date_hypotheses(text: PageText) -> list[Hypothesis]:
    origin, locale = text.parsed(origin_of), Locale.named(text.options.locale)
    spoken = [name for code in origin.likely for name in cldr.countries()[code].languages[:2]]
    languages = tuple(sorted({*spoken, locale.language} - {"", "en"}))
    printings = _printings(text, Calendar(text.catalogue.months, None, languages))
    hypotheses = [Hypothesis({"absent": 1})]
    for printing in printings:
        others = [other for other in printings if other is not printing]
        distribution = printing.reread.distribution
        weekdays = _weekdays(printing.span, languages)
        ranked = sorted(distribution.probabilities.items(), key=lambda reading: -reading[1])[
            :_MAX_READINGS
        ]
        copies = _by_copies(
            [day for meanings, p in ranked if p > _LEGIBLE for _, day in meanings], others
        )
        context = printing.context | _among(printing, others)
        for meanings, probability in ranked:
            read = context | {"read": log(probability), "runner_up": meanings != distribution.best}
            for order, day in meanings:
                features = read | _order(order, meanings, printing, others, origin, locale)
                features |= _agreement(day, others, weekdays, text)
                features["by_copies"] = copies.get(day, copies[None])
                hypotheses.append(Hypothesis(features, printing, meanings, order, day))
        unread = 1 - sum(probability for _, probability in ranked)
        doubt = {"misread": 1, "unread": log(max(unread, _LEAST_DOUBT)), "by_copies": copies[None]}
        flaws = {f"misread_{name}": context[name] for name in ("damaged", "cut_short", "glued")}
        hypotheses.append(Hypothesis(context | doubt | flaws, printing))
    return hypotheses


def _printings(text: PageText, calendar: Calendar) -> list[Printing]:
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
        grammar = calendar.grammar_of_meanings(span)
        reread = span.read(grammar)
        first = reread.distribution
        is_copy = first and any(p.reread.distribution[first.best] > 0.5 for p in printings)
        if not is_copy and careful < (1 if context["other_label"] else _MAX_CAREFUL):
            careful, again = careful + 1, span.read(grammar, carefully=True)
            reread = again if again.distribution else reread
        if reread.distribution.confidence > _LEGIBLE:
            printings.append(Printing(index, reread, context))
    return sorted(printings, key=lambda printing: (printing.index, printing.span.start))


def _broken(row: Row, text: PageText) -> list[Span]:
    """Return what may be a date that no pattern fits, by its marks or by its label."""
    if sum(map(str.isdigit, row.text)) < 4:
        return []
    marked = [Span(row, *found.span()) for found in _BROKEN.finditer(row.text)]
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
    is_numeric = bool(dates.numeric_meanings(span.text))
    has_full_year = any(len(number) == 4 for number in numbers)
    marks = set(re.findall(r"[-./,]", span.text))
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
        "other_label_above": meaning == "other" and is_above and not times,
        "unknown_label": not label and bool(re.search(r"[^\W\d_]{2}[:.]? ?$", before)),
        "time_in_row": bool(times),
        "time_near": not times
        and any(dates.find_times(one) and not calendar.places(one.text) for one in near),
        "above_the_prices": not any(text.parsed(decimal_marks)[_FIRST_PRICED_ROW:index]),
        "no_words_before": not WORD.search(before),
        "prose": len(re.findall(r"[^\W\d_]{3,}", f"{before} {after}")) > 3,
        "priced": bool(PRICE.search(after)) and not times,
        "glued": bool(
            (re.search(r"\w[-/]?$", before) and not label) or re.match(r"[-/]\w(?!\d?:)", after)
        ),
        "cut_short": span.text.endswith("20")
        and bool(re.match(r"[^\s,.)\]/-]|\W{1,2}\d\b(?!:)| [^\w\s/@(-]", after))
        and not has_full_year,
        "damaged": calendar.is_damaged(span),
        "mixed_marks": is_numeric and len(marks) > 1,
        "full_year": has_full_year,
        "unpadded": is_numeric and not has_full_year and "/" not in marks and len(span.text) < 8,
        "named": not is_numeric,
        "foreign_month": not is_numeric and calendar.has_foreign_month(span),
        # A street may be named after a day, and then its house number passes for a year.
        "house_number": bool(re.search(r"[^\W\d_]{5} \d\d$", span.text)) and not times,
    }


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
    if not index or WORD.search(before):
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


def _among(printing: Printing, others: list[Printing]) -> Features:
    """Return how the printing stands to the different dates on its page."""
    days = [day for _, day in printing.reread.distribution.best]
    rivals = [other for other in others if all(other.support(day) < _LEGIBLE for day in days)]
    theirs = [day for rival in rivals for _, day in rival.reread.distribution.best]
    return {
        "damaged_beside_a_whole": printing.context["damaged"]
        and any(not (rival.context["damaged"] or rival.context["other_label"]) for rival in rivals),
        "below_a_rival": any(rival.index < printing.index for rival in rivals),
        "soon_after_a_rival": any(0 < (day - one).days < 100 for day in days for one in theirs),
    }


def _order(
    order: Order | None,
    meanings: Meanings,
    printing: Printing,
    others: list[Printing],
    origin: Origin,
    locale: Locale,
) -> Features:
    if order is None or re.match(r"\w{4}", printing.span.text):
        return {}
    shares = {one: _share(one, origin) for one, _ in meanings}
    features = {"usual_order": log(sum(shares.values()))}
    features["country_order"] = log(shares[order]) - features["usual_order"]
    features["year_first"] = order is Order.YEAR_FIRST
    features["year_first_dashed"] = order is Order.YEAR_FIRST and "-" in printing.span.text
    if len(meanings) > 1:
        readings = (other.reread.distribution for other in others)
        sure = [dict(one.best) for one in readings if one.confidence > _SURELY_READ]
        shown = [one.keys() - {Order.YEAR_FIRST, None} for one in sure]
        is_dotted = bool(re.search(r"\d[.,] ?\d", printing.span.text))
        features |= {
            "order_shown": {order} in shown,
            "locale_order": order is locale.order,
            "month_first_dotted": order is Order.MONTH_FIRST and is_dotted,
        }
    return features


def _share(order: Order | None, origin: Origin) -> float:
    # Where the year comes first, a date that ends in its year begins with the day.
    fallback = 0.1 * origin.share_of_order(Order.YEAR_FIRST) * (order is Order.DAY_FIRST)
    return origin.share_of_order(order) + origin.share_of_order(None) / 3 + fallback + _OTHER_ORDER


def _weekdays(span: Span, languages: tuple[str, ...]) -> set[int]:
    """Return the weekdays that the words next to the date may name."""
    before = re.search(r"([^\W\d_]+)\W{0,3}$", span.row.text[: span.start])
    after = re.match(r"[\W\d]{0,12}(?:[AP]M )?([^\W\d_]{3,})", span.row.text[span.end :])
    words = [found[1] for found in (before, after) if found]
    return {day for word in words for day in weekdays_named(word, languages)}


def _agreement(day: date, others: list[Printing], weekdays: set[int], text: PageText) -> Features:
    """Return what else on the page, and on the clock, speaks for this day or against it."""
    numbers, copies = text.parsed(_long_numbers), [other.support(day) for other in others]
    forms = [form for one in _IN_A_NUMBER if numbers and (form := day.strftime(one)) in numbers]
    return {
        "repeated": max(copies, default=0),
        "weekday_agrees": day.weekday() in weekdays,
        "weekday_disagrees": bool(weekdays) and day.weekday() not in weekdays,
        "in_a_number": bool(forms),
        "in_a_number_in_full": any(len(form) == 8 for form in forms),
        "future": day > last_possible_day(text),
        "ancient": day < _ANCIENT_BEFORE,
    }


def _by_copies(days: list[date], others: list[Printing]) -> dict[date | None, float]:
    """Return the log-likelihood of each day, and of none, by the other printings of this date."""
    likelihoods: dict[date | None, float] = dict.fromkeys([*days, None], 0.0)
    for other in others:
        supports = {day: other.support(day) if day else 0.0 for day in likelihoods}
        if (most := max(supports.values())) > _A_COPY_FROM:
            for day, support in supports.items():
                likelihoods[day] += log((support + _COPY_FLOOR) / (most + _COPY_FLOOR))
    return likelihoods


def _long_numbers(text: PageText) -> str:
    return " ".join(number for row in text.page.rows for number in _LONG_NUMBER.findall(row.text))

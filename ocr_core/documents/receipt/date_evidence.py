"""Every date that a receipt may bear, with the evidence for it as features."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from heapq import nlargest
from math import log
from operator import itemgetter

from rapidfuzz.distance import Hamming

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.choice import Features
from ocr_core.documents.receipt.date_printings import LEGIBLE, Printing, find_printings
from ocr_core.documents.receipt.origin import Origin, origin_of
from ocr_core.values import cldr
from ocr_core.values.date_words import weekdays_named
from ocr_core.values.dates import Calendar, Meanings
from ocr_core.values.locale import Locale, Order
from ocr_core.values.span import Span

_A_COPY_FROM, _COPY_FLOOR = 0.1, 0.005
_MAX_READINGS = 6
_SURELY_READ = 0.9
_LEAST_DOUBT = 1e-5
_OTHER_ORDER = 0.002  # how often a till departs from its country's order, before the fit
_DAY_FOR_YEAR_FIRST = 0.1  # and how often the day comes first where the year should
_ANCIENT_BEFORE = date(2005, 1, 1)
_TERMS = (7, 10, 14, 15, 21, 28, 30, 45, 60, 90, 120, 180)  # days to pay or to return in
_LONG_NUMBER = re.compile(r"\d{6,}")
_IN_A_NUMBER = ("%Y%m%d", "%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y")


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


def date_hypotheses(text: PageText) -> list[Hypothesis]:
    origin, locale = text.parsed(origin_of), Locale.named(text.options.locale)
    spoken = [name for code in origin.likely for name in cldr.countries()[code].languages[:2]]
    languages = tuple(sorted({*spoken, locale.language} - {"", "en"}))
    printings = find_printings(text, Calendar(text.catalogue.months, None, languages))
    hypotheses = [Hypothesis({"absent": 1})]
    for printing in printings:
        others = [other for other in printings if other is not printing]
        distribution = printing.reread.distribution
        weekdays = _weekdays(printing.span, languages)
        ranked = nlargest(_MAX_READINGS, distribution.probabilities.items(), itemgetter(1))
        legible = [day for meanings, p in ranked if p > LEGIBLE for _, day in meanings]
        copies = _by_copies(legible, others)
        # A weekday bears out the digits, but a day of delivery has one as often as a sale.
        context = printing.context | _among(printing, others) | {"has_weekday": bool(weekdays)}
        for meanings, probability in ranked:
            read = context | {"read": log(probability), "runner_up": meanings != distribution.best}
            for order, day in meanings:
                features = read | _order(order, meanings, printing, others, origin, locale)
                features |= _agreement(day, others, weekdays, text)
                features["by_copies"] = copies.get(day, copies[None])
                hypotheses.append(Hypothesis(features, printing, meanings, order, day))
        unread = 1 - sum(probability for _, probability in ranked)
        doubt = {
            "misread": 1,
            "unread": log(max(unread, _LEAST_DOUBT)),
            "misread_copied": copies[None] < 0,
        }
        flaws = {f"misread_{name}": context[name] for name in ("damaged", "cut_short", "glued")}
        hypotheses.append(Hypothesis(context | doubt | flaws, printing))
    return hypotheses


def _among(printing: Printing, others: list[Printing]) -> Features:
    """Return how the printing stands to the different dates on its page."""
    days = [day for _, day in printing.reread.distribution.best]
    rivals = [other for other in others if all(other.support(day) < LEGIBLE for day in days)]
    theirs = [day for rival in rivals for _, day in rival.reread.distribution.best]
    return {
        "damaged_beside_a_whole": printing.context["damaged"]
        and any(not (rival.context["damaged"] or rival.context["other_label"]) for rival in rivals),
        "unrivalled": not rivals,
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
    spelling = printing.reread.spellings[meanings]
    if order is None or (order is Order.YEAR_FIRST and re.match(r"\W*\d{4}", spelling)):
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
    fallback = (
        _DAY_FOR_YEAR_FIRST * origin.share_of_order(Order.YEAR_FIRST) * (order is Order.DAY_FIRST)
    )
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
        "starts_a_term": _support_for_a_term(day, others),
        "weekday_agrees": day.weekday() in weekdays,
        "weekday_disagrees": bool(weekdays) and day.weekday() not in weekdays,
        "in_a_number": bool(forms),
        "in_a_number_in_full": any(len(form) == 8 for form in forms),
        "future": day > last_possible_day(text),
        "ancient": day < _ANCIENT_BEFORE,
    }


def _support_for_a_term(day: date, others: list[Printing]) -> float:
    """Return how surely another date lies a usual term later, which bears out their digits."""
    later = (day + timedelta(term) for term in _TERMS)
    # Two dates that differ in one digit may be one date, misread.
    ends = [end for end in later if Hamming.distance(str(day), str(end)) > 1]
    return max((other.support(end) for other in others for end in ends), default=0)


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

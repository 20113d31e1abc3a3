"""When the purchase was made. A return-by date is not that."""

import re
from collections import defaultdict
from datetime import date, time
from math import exp

from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Landmark, Mark
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.choice import Choice, columns_of
from ocr_core.documents.receipt.date_evidence import (
    Hypothesis,
    date_hypotheses,
    last_possible_day,
)
from ocr_core.documents.receipt.date_printings import is_apart
from ocr_core.documents.receipt.origin import origin_of
from ocr_core.reading import MEDIUM_FROM, Field
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.values import dates
from ocr_core.values.distribution import Distribution
from ocr_core.values.locale import Locale, Order
from ocr_core.values.span import Reread, Span

_GIVEN_FROM = 0.02
_PRINTED = 0.4  # the probability that a place shows this day
_NO_SALE = ("damaged", "house_number")  # such a printing is no sign of a second sale
_AT_MOST = 0.9999
_BY_CONVENTION = 0.998  # never HIGH, since some tills depart from their country's order
_DOUBTED = 0.6  # a date with a reason against it is shown as no surer than this
_SETTLED = 0.99  # the share of countries that must agree on an order
_LEGIBLE_TIME = 0.2
_TIME_APART, _TIME_UNCHECKED = 0.9, 0.995
_OPENING_HOURS = re.compile(
    r"\d ?(?:[ap]\.?m\.?|uhr|h)? ?(?:-|to|bis|à|a|tot) ?\d\d?[:.h]\d\d", re.I
)
_PROOFS = {
    "repeated": "The date is printed again.",
    "weekday_agrees": "The weekday agrees with the date.",
    "in_a_number_in_full": "The date is part of a number on the receipt.",
}


def read_date_and_time(findings: Findings, text: PageText) -> None:
    hypotheses = date_hypotheses(text)
    shares = Choice.DATE.probabilities(columns_of([one.features for one in hypotheses])).tolist()
    ranked = sorted(zip(shares, hypotheses, strict=True), key=lambda pair: -pair[0])
    days = Distribution.of((one.day, share) for share, one in ranked if one.day)
    findings.date_order = _order_of_page(text)
    findings.landmarks += [
        Landmark(Mark.DATE, one.printing.span, one.day)
        for share, one in ranked
        if one.printing
        and one.day
        and max(one.printing.support(one.day), share) > _PRINTED
        and (share > _GIVEN_FROM or not any(one.printing.context[name] for name in _NO_SALE))
    ]
    dated: list[Span] = []
    if days.confidence >= _GIVEN_FROM:
        agreeing = [one for _, one in ranked if one.day == days.best]
        _read_date(findings, text, agreeing[0], days, ranked)
        dated = [one.printing.span for one in agreeing if one.printing]
    _read_time(findings, dated)


def _order_of_page(text: PageText) -> Order | None:
    """Return the order for the page's other dates: by its own, its country or the locale."""
    origin = text.parsed(origin_of)
    usual = (order for order in Order if origin.share_of_order(order) >= _SETTLED)
    return dates.order_shown(text.rows) or next(usual, Locale.named(text.options.locale).order)


def _read_date(
    findings: Findings,
    text: PageText,
    chosen: Hypothesis,
    days: Distribution[date],
    ranked: list[tuple[float, Hypothesis]],
) -> None:
    assert chosen.printing
    reread, span = chosen.printing.reread, chosen.printing.span
    findings.corrector.value(reread, Distribution({chosen.meanings: days.confidence}))
    findings.proofs += [say for name, say in _PROOFS.items() if chosen.features[name] > 0.5]
    raw = None if chosen.meanings in reread.at_first else span.text
    others = tuple(map(str, days.runners_up))
    limit = _BY_CONVENTION if _rests_on_convention(chosen) else _AT_MOST
    field = Field(str(days.best), min(days.confidence, limit), raw, span.box, others)
    if reason := _doubt(chosen, ranked, text):
        findings.doubt("date", reason)
    findings.fields["date"] = field.at_most(_DOUBTED) if reason else field


def _rests_on_convention(chosen: Hypothesis) -> bool:
    """Whether day and month could change places, and nothing on the page shows that they do not."""
    days = {day for order, day in chosen.meanings if order is not Order.YEAR_FIRST}
    is_shown = any(
        chosen.features.get(name) for name in ("order_shown", "weekday_agrees", "in_a_number")
    )
    return len(days) > 1 and not is_shown


def _doubt(
    chosen: Hypothesis, ranked: list[tuple[float, Hypothesis]], text: PageText
) -> Reason | None:
    """Return why the date cannot be accepted, if more is wrong with it than unclear print."""
    assert chosen.printing
    assert chosen.day
    if chosen.day > last_possible_day(text):
        return Reason(ReasonCode.FUTURE_DATE, f"The date {chosen.day} is in the future.")
    span, locale_order = chosen.printing.span, Locale.named(text.options.locale).order
    reasons: dict[Reason, float] = defaultdict(float)
    for share, rival in ranked:
        if not rival.printing:
            message = f"{span.text} may not be the date of the purchase."
            reasons[Reason.doubtful("date", message)] += share
        elif rival.day in (None, chosen.day):
            continue
        elif rival.meanings == chosen.meanings:
            message = dates.ambiguity(span, locale_order)
            reasons[Reason(ReasonCode.AMBIGUOUS_DATE, message)] += share
        elif rival.printing is not chosen.printing:
            message = f"The date could be {chosen.day} or {rival.day}."
            reasons[Reason(ReasonCode.CONFLICTING_DATES, message)] += share
    if _rests_on_convention(chosen) and chosen.features["locale_order"]:
        # The fit would make the locale's order surer than the country that it rests on.
        ambiguous = Reason(ReasonCode.AMBIGUOUS_DATE, dates.ambiguity(span, locale_order))
        reasons[ambiguous] = max(reasons[ambiguous], 1 - exp(chosen.features["country_order"]))
    reason = max(reasons, key=reasons.__getitem__)
    return reason if reasons[reason] > 1 - MEDIUM_FROM else None


def _read_time(findings: Findings, dated: list[Span]) -> None:
    """Take the time that stands nearest to a printing of the date, the first of equals."""
    rows = findings.rows
    places = [rows.index(span.row) for span in dated] or [0]
    found = []
    for index, row in enumerate(rows):
        distance = min(abs(index - place - 0.1) for place in places)
        spans = [
            span for span in dates.find_times(row) if all(is_apart(span, day) for day in dated)
        ]
        if spans and (distance < 1 or not _OPENING_HOURS.search(row.text)):
            found += [(distance, span) for span in spans]
    for distance, span in sorted(found, key=lambda pair: pair[0]):
        reread = span.read(dates.time_grammar(span))
        if reread.distribution.confidence < _TIME_APART:
            reread = reread.carefully()
        if reread.distribution.confidence > _LEGIBLE_TIME:
            field = reread.field(reread.distribution, dates.write_time)
            limit = _TIME_APART if distance > 1.5 else _limit(reread, [span for _, span in found])
            findings.fields["time"] = field.at_most(limit)
            return


def _limit(reread: Reread[time], printed: list[Span]) -> float:
    """Return how sure a time can be. Its "PM" may be lost, or another time may be the sale's."""
    is_plain = reread.distribution.best.hour > 12 or dates.has_half_of_day(reread.span)
    is_alone = len({span.text[:5] for span in printed}) == 1
    return 1.0 if is_plain and is_alone else _TIME_UNCHECKED

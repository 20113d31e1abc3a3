"""When the purchase was made. A return-by date is not that."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.entries import ReceiptLine, lines_of
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.row import Row
from ocr_core.templates.catalogue import Catalogue
from ocr_core.values import dates
from ocr_core.values.locale import Locale, Order
from ocr_core.values.span import Reread, Span

_US_ADDRESS = re.compile(
    r"\b(?:A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]"
    r"|T[NX]|UT|V[AT]|W[AIVY])[.,]? \d{5}(?:-\d{4})?$"
)
_DAY_FIRST_CURRENCIES = {"EUR", "GBP", "CHF", "MYR", "IDR", "DKK", "NOK", "ISK", "AUD", "PLN"}
_US_PHONE = re.compile(r"(?<![\d-])\(?[2-9]\d\d(?:\) ?|-)[2-9]\d\d-\d{4}(?![\d-])")
_CANADIAN = re.compile(r"\b(?:[GHPQ]ST|TPS|TVQ|[A-Z]\d[A-Z] ?\d[A-Z]\d)\b")
_DAY_FIRST_LANGUAGES = ("de", "nl", "it", "pl")
_MISREAD_ALIKE = 0.05
_MAX_DATES = 8


@dataclass(frozen=True, eq=False)
class _Dated:
    reread: Reread[date]
    index: int
    score: float

    @property
    def value(self) -> date:
        return self.reread.distribution.best


def read_date_and_time(findings: Findings, text: PageText) -> None:
    entries, catalogue = text.parsed(lines_of), text.catalogue
    locale = Locale.named(text.options.locale)
    rows = findings.rows
    findings.date_order = _order(findings, entries, locale)
    calendar = dates.Calendar(catalogue.months, findings.date_order)
    spans = [(index, span) for index, row in enumerate(rows) for span in calendar.find(row)]
    spans = [pair for pair in spans if not calendar.is_damaged(pair[1])] or spans
    spans = spans or [(i, span) for i, row in enumerate(rows) for span in _labelled(row, catalogue)]
    found = [
        _Dated(reread, index, _score(rows, index, span, catalogue))
        for index, span in spans[:_MAX_DATES]
        if (reread := span.read(calendar.grammar(span))).distribution.confidence > 0.02
    ]
    found = [dated for dated in found if dated.score > -2]
    chosen = max(found, key=lambda dated: _standing(dated, found), default=None)
    if chosen:
        _read_date(findings, chosen, found, calendar)
    _read_time(findings, chosen.index if chosen else 0)


def _labelled(row: Row, catalogue: Catalogue) -> list[Span]:
    labels = (m for m in catalogue.dates.find(row.text) if m.phrase.meaning == "purchase")
    return [span for m in labels if (span := dates.damaged_date(Span(row, m.end, len(row.text))))]


def _order(findings: Findings, entries: list[ReceiptLine], locale: Locale) -> Order | None:
    """Return the date order that the page's dates, its origin or the locale settle, if any."""
    if shown := dates.order_shown(findings.rows):
        return shown
    currency = findings.fields["currency"].value if "currency" in findings.fields else None
    amounts = [amount.span.text for entry in entries for amount in entry.amounts]
    commas = sum(bool(re.search(r", ?\d\d-?$", text)) for text in amounts) > len(amounts) / 2
    by_page = None
    if currency == "SEK":
        by_page = Order.YEAR_FIRST
    elif commas or currency in _DAY_FIRST_CURRENCIES or _is_continental(entries):
        by_page = Order.DAY_FIRST
    elif _is_american([row.text for row in findings.rows]):
        by_page = Order.MONTH_FIRST
    if (
        by_page
        and locale.order
        and (by_page is Order.MONTH_FIRST) != (locale.order is Order.MONTH_FIRST)
    ):
        return None
    return locale.order or by_page


def _is_continental(entries: list[ReceiptLine]) -> bool:
    phrases = {m.phrase for entry in entries for m in entry.keywords if not m.edits}
    spoken = Counter(phrase.language for phrase in phrases)
    return any(spoken[language] >= 3 for language in _DAY_FIRST_LANGUAGES)


def _is_american(texts: list[str]) -> bool:
    """Whether the page is from the US. Canada shares its telephone numbers, but not its dates."""
    head = texts[:10]
    has_address = any(_US_ADDRESS.search(text) and "," in text for text in head)
    has_phone = any(map(_US_PHONE.search, head)) and any(re.search(r"\d ?[AP]M", t) for t in texts)
    return has_address or (has_phone and not any(map(_CANADIAN.search, texts)))


def _score(rows: list[Row], index: int, span: Span, catalogue: Catalogue) -> float:
    row = rows[index]
    words = [
        m.phrase.meaning for m in catalogue.dates.find(row.text[: span.start], row.confidences)
    ]
    if span.start < 3 and index:
        above = rows[index - 1]
        ending = catalogue.dates.find(above.text, above.confidences)[-1:]
        words = [m.phrase.meaning for m in ending if len(above.text) - m.end <= 2 or m.start == 0]
    timed = bool(dates.find_times(row))
    timed_near = any(dates.find_times(near) for near in rows[max(0, index - 1) : index + 2])
    if "other" in words and not (timed and span.start < 3):
        return -5
    in_prose = len(re.findall(r"[^\W\d_]{3,}", row.text)) > 4
    # Digits or letters that touch it make it part of a code, as a rule.
    glued = bool(re.search(r"[^\W\d_][-/]?$", row.text[: span.start])) and "purchase" not in words
    # A street may be named after a day, and then its house number passes for a year.
    house = bool(re.search(r"[^\W\d_]{5} \d\d$", span.text)) and not timed
    return -3 * house + 2 * ("purchase" in words) + 1.5 * timed + timed_near - in_prose - glued


def _standing(dated: _Dated, found: list[_Dated]) -> float:
    copies = sum(other.reread.distribution[dated.value] for other in found)
    return dated.score + 1.5 * min(copies, 3) + dated.reread.distribution.confidence


def _read_date(
    findings: Findings, chosen: _Dated, found: list[_Dated], calendar: dates.Calendar
) -> None:
    span = chosen.reread.span
    careful = span.read(calendar.grammar(span), carefully=True)
    reread = careful if careful.distribution else chosen.reread
    distribution = reread.distribution
    copies = [
        d
        for d in found
        if d is not chosen and any(distribution[v] for v in d.reread.distribution.probabilities)
    ]
    for copy in copies[:2]:
        distribution = distribution.given(copy.reread.distribution, _MISREAD_ALIKE)
    if any(copy.value == distribution.best for copy in copies):
        findings.proofs.append("The date is printed again.")
    field = reread.field(distribution, str)
    findings.corrector.value(reread, distribution)
    rivals = [
        other
        for other in found
        if other is not chosen
        and other.reread.distribution[distribution.best] < 0.01
        and other.reread.distribution.confidence > 0.5
        and _standing(other, found) > _standing(chosen, found) - 2
    ]
    if calendar.is_ambiguous(span) and distribution.confidence < 0.9:
        findings.doubt("date", Reason(ReasonCode.AMBIGUOUS_DATE, dates.ambiguity(span)))
    elif rivals:
        message = f"The date could be {distribution.best} or {rivals[0].value}."
        findings.doubt("date", Reason(ReasonCode.CONFLICTING_DATES, message))
    elif chosen.score < 0 and not copies:
        message = f"{span.text} may not be the date of the purchase."
        findings.doubt("date", Reason.doubtful("date", message))
    findings.fields["date"] = field.at_most(0.6) if "date" in findings.field_doubts else field


def _read_time(findings: Findings, near: int) -> None:
    rows = findings.rows
    for index in sorted(range(len(rows)), key=lambda index: abs(index - near - 0.1)):
        spans = dates.find_times(rows[index])
        if len(spans) == 2 and index != near and re.search(r"-|\bto\b|\bbis\b", rows[index].text):
            continue  # opening hours
        for span in spans:
            reread = span.read(dates.time_grammar(span))
            if reread.distribution.confidence > 0.2:
                field = reread.field(reread.distribution, dates.write_time)
                findings.fields["time"] = field if abs(index - near) <= 1 else field.at_most(0.9)
                return

"""From a ticket's rows to its fields."""

import re
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Landmark, Mark
from ocr_core.documents.page_text import PageText
from ocr_core.documents.ticket.evidence import statements_of
from ocr_core.documents.ticket.figures import Figures, find_figures
from ocr_core.documents.ticket.objections import like_prices, objection_to
from ocr_core.documents.ticket.qr import read_codes
from ocr_core.documents.ticket.statements import Statement
from ocr_core.documents.ticket.tidying import tidy
from ocr_core.documents.ticket.volume import decode
from ocr_core.options import Options
from ocr_core.reading import Field, Kind
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.glyphs import Glyphs
from ocr_core.templates.catalogue import Catalogue
from ocr_core.values import dates, numbers
from ocr_core.values.codes import id_in
from ocr_core.values.likeness import by_likeness
from ocr_core.values.locale import Locale, Order
from ocr_core.values.span import DIGITS, Grammar, Span, as_digits
from ocr_core.values.typed import in_litres

_MISREAD_ALIKE = 0.05
_MOST_ROWS = 30  # that a meter prints
_SPECK_BELOW, _PLAIN_SERIAL = 0.9, 0.98
_SERIAL = Grammar(DIGITS + " ", lambda text: {text.replace(" ", ""): 1.0} if text else {})
_DECIMAL = re.compile(r"[\dOØ]*\d[\dOØ]*(?:[.,][\dOØ])?|[\dOØ]+[.,][\dOØ]")
_FIGURES = {"volume", "gross_volume", "totaliser_before", "totaliser_after"}


def ticket_ids(text: PageText) -> list[Field]:
    codes, pattern = read_codes(text.page.original, text.page.form), text.options.ticket_id_pattern
    return [replace(code, value=id_in(code.value, pattern)) for code in codes]


def adds_up_like_a_ticket(text: PageText) -> bool:
    """Whether a short page has two totalisers and their difference, in whatever wording."""
    if len(text.rows) >= _MOST_ROWS:
        return False
    findings = _read_meter(text)
    return bool(findings.proofs) and not all(like_prices(findings, text.parsed(statements_of)))


def read_ticket(text: PageText) -> Findings:
    findings = _read_meter(text)
    if reason := objection_to(findings, text):
        findings.proved_volume = None
        findings.doubt("volume", reason)
        for name in _FIGURES & findings.fields.keys():
            findings.fields[name] = findings.fields[name].at_most(0.5)
    codes = text.parsed(ticket_ids)
    if len({code.value for code in codes}) > 1:
        findings.proved_volume = None
        message = "The page has several QR codes, so perhaps several tickets. Split it."
        findings.page_doubts.append(Reason(ReasonCode.SEVERAL_RECEIPTS, message))
    elif codes:
        findings.fields["ticket_id"] = codes[0]
    return findings


def _read_meter(text: PageText) -> Findings:
    rows, said, catalogue, options = (
        text.rows,
        text.parsed(statements_of),
        text.catalogue,
        text.options,
    )
    findings = Findings(Kind.TICKET, rows)
    for statement in said:
        findings.corrector.note(
            statement.row, f"{statement.match.phrase.template}: {statement.meaning}"
        )
        findings.corrector.phrase(statement.row, statement.match)
    figures = find_figures(rows, said, catalogue, text.glyphs)
    findings.landmarks += [
        Landmark(mark, one.span, one.distribution.best if one.distribution else None)
        for mark, some in (
            (Mark.VOLUME, dict.fromkeys((*figures.billed, *figures.gross))),
            (Mark.TOTALISER, filter(None, (figures.before, figures.after))),
        )
        for one in some
    ]
    _read_words(findings, said, figures, catalogue)
    _read_volume(findings, figures, options)
    _read_date(findings, said, _calendar(findings, said, catalogue, options), text.glyphs)
    _read_time(findings, said)
    for statement in said:
        _read_reference(findings, statement)
    tidy(findings.corrector, said)
    return findings


def _read_volume(findings: Findings, figures: Figures, options: Options) -> None:
    unit = findings.fields["unit"].value if "unit" in findings.fields else None
    largest = round(options.max_litres / in_litres(Decimal(1), unit))
    decoded = decode(figures, Decimal(largest), options.min_confidence)
    for name, (figure, distribution) in decoded.distributions.items():
        findings.fields[name] = figure.field(distribution, numbers.write)
        findings.corrector.value(figure, distribution)
    for copies, name in ((figures.billed, "volume"), (figures.gross, "gross_volume")):
        for copy in copies[1:] if name in decoded.distributions else ():
            findings.corrector.value(
                copy, copy.distribution.given(decoded.distributions[name][1], _MISREAD_ALIKE)
            )
    findings.proved_volume = decoded.proved
    findings.proofs += decoded.proofs
    for reason in decoded.reasons:
        findings.doubt("volume", reason)
    if decoded.reasons and (volume := findings.fields.get("volume")):
        findings.fields["volume"] = volume.at_most(0.5)


def _read_words(
    findings: Findings, said: list[Statement], figures: Figures, catalogue: Catalogue
) -> None:
    """Read the product and the unit, spelled as the library has them."""
    for statement in said:
        if statement.meaning == "product" and (value := statement.value):
            if value.text[1:2] == " " and value.row.confidences[value.start] < _SPECK_BELOW:
                value = value.part(1, len(value.text)).trimmed(" :.")  # a colon, misread
            for match in catalogue.meter_words.find(value.row.text):
                if match.start >= value.start and match.phrase.meaning == "products":
                    findings.corrector.phrase(value.row, match)
            text = findings.corrector.text(value)
            raw = value.text if text != value.text else None
            findings.fields.setdefault("product", Field(text, value.confidence, raw, value.box))
    counted = (*figures.billed, *figures.gross, figures.before, figures.after)
    rows = [figure.span.row for figure in counted if figure]
    for row in (*rows, *(s.row for s in said if s.meaning == "ignore")):
        for match in catalogue.meter_words.find(row.text):
            if match.phrase.meaning != "products":
                findings.corrector.phrase(row, match)
                unit = "gal" if match.phrase.meaning == "gallons" else "L"
                word = Span(row, match.start, match.end)
                findings.fields.setdefault("unit", Field(unit, word.confidence, box=word.box))


def _calendar(
    findings: Findings, said: list[Statement], catalogue: Catalogue, options: Options
) -> dates.Calendar:
    foreign = sum(s.match.phrase.language not in ("en", None) for s in said if s.value) >= 2
    in_gallons = "unit" in findings.fields and findings.fields["unit"].value == "gal"
    by_wording = Order.DAY_FIRST if foreign and not in_gallons else None
    order = dates.order_shown(findings.rows) or Locale.named(options.locale).order or by_wording
    findings.date_order = order
    return dates.Calendar(catalogue.months, order)


def _read_date(
    findings: Findings, said: list[Statement], calendar: dates.Calendar, glyphs: Glyphs
) -> None:
    ignored = {s.row for s in said if s.meaning == "ignore"}
    spans = [span for row in findings.rows if row not in ignored for span in calendar.find(row)]
    labelled = [s.value for s in said if s.meaning == "date" and s.value and s.row not in ignored]
    stamps = [s.value for s in said if s.meaning in ("start", "finish") and s.value]
    for value in (*labelled, *(stamp for stamp in stamps if len(stamp.text) > 12)):
        if all(span.row is not value.row for span in spans):
            spans += filter(None, [dates.damaged_date(value)])
    spans.sort(key=lambda span: (all(span.row is not value.row for value in labelled), span.row.y))
    copies = [span.read(calendar.grammar(span), carefully=span is spans[0]) for span in spans]
    legible = [by_likeness(copy, glyphs) for copy in copies if copy.distribution]
    if not legible:
        if spans or any(s.meaning == "date" for s in said) or _has_broken_timestamp(said):
            findings.doubt("date", Reason.doubtful("date", "The date could not be read."))
        return
    first, distribution = legible[0], legible[0].distribution
    for other in legible[1:]:
        # A delivery may run past midnight.
        overnight = other.distribution.map(lambda day: day - timedelta(1)).probabilities
        probabilities = [
            (day, 0.97 * share) for day, share in other.distribution.probabilities.items()
        ]
        probabilities += [(day, 0.03 * share) for day, share in overnight.items()]
        distribution = distribution.given(distribution.of(probabilities), _MISREAD_ALIKE / 5)
        findings.corrector.value(
            other, other.distribution.given(first.distribution, _MISREAD_ALIKE)
        )
    findings.fields["date"] = first.field(distribution, str)
    findings.corrector.value(first, distribution)
    if calendar.is_ambiguous(first.span):
        findings.fields["date"] = findings.fields["date"].at_most(0.5)
        findings.doubt("date", Reason(ReasonCode.AMBIGUOUS_DATE, dates.ambiguity(first.span)))


def _has_broken_timestamp(said: list[Statement]) -> bool:
    """Whether a start or finish is too long to be a time alone, and is no plain number."""
    values = (s.value.text for s in said if s.meaning in ("start", "finish") and s.value)
    return any(len(text) > 12 and re.search(r"[-/:]", text) for text in values)


def _read_time(findings: Findings, said: list[Statement]) -> None:
    labelled = {s.value.row for s in said if s.meaning in ("time", "start", "date") and s.value}
    for row in sorted(findings.rows, key=lambda row: row not in labelled):
        for span in dates.find_times(row):
            reread = span.read(dates.time_grammar(span))
            findings.corrector.digits(span)
            if reread.distribution:
                findings.fields.setdefault(
                    "time", reread.field(reread.distribution, dates.write_time)
                )


def _read_reference(findings: Findings, statement: Statement) -> None:
    value = statement.value
    if not value:
        return
    if statement.meaning in ("ticket_number", "meter_id") and not statement.qualified:
        found = value.as_field()
        if re.fullmatch(r"\d[\d ]*", as_digits(value.text)) and value.text[0] not in "DQSBZ":
            reread = value.read(_SERIAL, carefully=value.confidence < _PLAIN_SERIAL)
            if reread.distribution:
                found = reread.field(reread.distribution, str)
                findings.corrector.value(reread, reread.distribution)
        if re.search(r"\d", found.value):
            findings.fields.setdefault(statement.meaning, found)
    elif statement.meaning in ("temperature", "corrected_to", "ignore"):
        for number in _DECIMAL.finditer(value.text):
            findings.corrector.digits(value.part(*number.span()))

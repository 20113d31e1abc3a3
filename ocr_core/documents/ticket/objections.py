"""Why a volume that is read well may still not be the one to bill."""

import re
from collections import Counter, defaultdict
from decimal import Decimal

from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Mark
from ocr_core.documents.page_text import PageText
from ocr_core.documents.ticket.evidence import statements_of
from ocr_core.documents.ticket.harm import harm_to
from ocr_core.documents.ticket.statements import NUMERIC, VOLUMES, Statement
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.ctc import likelihood
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import key_of

_DELIVERIES_SO_FAR = 50  # that a meter has counted, at least, as a rule
_CLEAR = 0.98  # a letter's confidence
_LIKE_KG = re.compile(r"(?<=\d )[A-Za-z]g$")  # no unit of volume ends so
_LAST_WORD = re.compile(r"\d ?([^\W\d_]{2,4})\W*$")
_WEIGHTS, _POSSIBLE = ("kg", "KG", "lbs", "LBS"), 5e-4
_SCALED_OR_RATE = re.compile(
    r"(?<!\w)[x×] ?10+(?![\d.,])|(?<=\d )%$|(?i:\b(?:l|gal) ?/ ?(?:min|h)\b)"
)
_OF_A_METER = {"totaliser_before", "totaliser_after", "meter_id", "ticket_number"}
_SAID_BY_A_METER = {"start", "finish", "temperature", "corrected_to", "totaliser", "gross_volume"}


def objection_to(findings: Findings, text: PageText) -> Reason | None:
    said = text.parsed(statements_of)
    return (
        _other_unit(findings, said, text)
        or harm_to(findings, said, text.page)
        or _in_portions(said)
        or _of_several_products(said, text)
        or _without_a_meter(findings, said, text)
    )


def _other_unit(findings: Findings, said: list[Statement], text: PageText) -> Reason | None:
    """Return the reason against a volume whose row, or heading, names a weight or the like."""
    rows = {one.span.row for one in findings.landmarks if one.mark is Mark.VOLUME}
    rows |= {one.row for one in said if one.value and one.value.row in rows}
    units = text.catalogue.spellings("words", "other_units")
    # The totalisers' unit tells too, where the volume's own is misread.
    counters = {one.span.row for one in findings.landmarks if one.mark is Mark.TOTALISER}
    for row in sorted(rows | counters if rows else rows, key=lambda row: row.y):
        if row in rows and (scale := _SCALED_OR_RATE.search(row.text)):
            return _counts_in(scale[0])
        for word in re.finditer(r"[^\W\d_]+(?:[3³]\b)?", row.text):
            is_clear = row in rows and row.confidences[word.start()] > _CLEAR
            is_plain = len(word[0]) > 1 or is_clear
            is_like_kg = row in rows and _LIKE_KG.match(row.text, word.start())
            if (key_of(word[0].replace("³", "3")) in units and is_plain) or is_like_kg:
                return _counts_in(word[0])
        if row in rows and (weight := _may_end_in_weight(row)):
            return Reason(
                ReasonCode.OTHER_UNIT, f"The volume's unit is unclear, and may be {weight}."
            )
    return None


def _may_end_in_weight(row: Row) -> str | None:
    """Return a weight that the pixels allow for the unit. The recogniser leans towards litres."""
    if not (unit := _LAST_WORD.search(row.text)):
        return None
    alphabet, steps = row.recogniser.alphabet, row.view.between(*row.reach(*unit.span(1))).copy()
    steps[:, BLANK] += steps[:, alphabet.classes[" "]]
    allowed = (
        one for one in _WEIGHTS if likelihood(steps, tuple(alphabet.encode(one))) > _POSSIBLE
    )
    return next(allowed, None)


def _counts_in(unit: str) -> Reason:
    message = f"The ticket counts in {unit}, and not in litres or US gallons."
    return Reason(ReasonCode.OTHER_UNIT, message)


def _in_portions(said: list[Statement]) -> Reason | None:
    """Return the reason against a volume that stands twice under one label, as for compartments."""
    labels = Counter(
        one.match.phrase.text
        for one in said
        if one.meaning in VOLUMES and one.has_digits
        if not (one.qualified or one.match.edits)
    )
    if max(labels.values(), default=0) < 2:
        return None
    message = "The ticket gives a volume more than once, perhaps one for each compartment."
    return Reason(ReasonCode.CONFLICTING_VOLUMES, message)


def _of_several_products(said: list[Statement], text: PageText) -> Reason | None:
    """Return the reason against a volume that may be the sum of two products."""
    labels = {one.row: one.match.phrase.text for one in said if one.meaning == "product"}
    # A product and its grade stand under two labels, and a firm's name has no unit beside it.
    by_label: defaultdict[str, set[str]] = defaultdict(set)
    for row in text.rows:
        words = [one.phrase for one in text.catalogue.meter_words.find(row.text) if not one.edits]
        products = [word.text for word in words if word.meaning == "products"]
        if products and (row in labels or len(products) < len(words)):
            by_label[labels.get(row, "")].add(products[0])
    if not (names := next((names for names in by_label.values() if len(names) > 1), None)):
        return None
    message = f"The ticket is for more than one product: {' and '.join(sorted(names))}."
    return Reason(ReasonCode.CONFLICTING_VOLUMES, message)


def _without_a_meter(findings: Findings, said: list[Statement], text: PageText) -> Reason | None:
    """Return the reason against a page that names a volume among other text, as an order does."""
    if text.page.form or "volume" not in findings.fields:
        return None
    if any(like_prices(findings, said)):
        message = "Its figures add up as a meter's do, but they may be prices."
        return Reason(ReasonCode.NO_METER, message)
    if findings.fields.keys() & _OF_A_METER:
        return None
    # Words alone can pass for a meter's label, as "Kind regards" does for the Dutch "Eind".
    said = [one for one in said if one.meaning not in _SAID_BY_A_METER or one.has_digits]
    explained = {one.row for one in said} | {one.value.row for one in said if one.value}
    others = [row for row in findings.rows if row not in explained and len(row.text) > 5]
    if not others or any(one.meaning in _SAID_BY_A_METER for one in said):
        return None
    return Reason(
        ReasonCode.NO_METER, "It names a volume, but nothing shows that a meter printed it."
    )


def like_prices(findings: Findings, said: list[Statement]) -> tuple[bool, bool]:
    """Where only a sum speaks for a meter: whether its terms are of one size, and round."""
    figures = [findings.fields.get(name) for name in ("totaliser_before", "totaliser_after")]
    counters = [Decimal(figure.value) for figure in figures if figure]
    is_named = any(one.meaning in NUMERIC and one.value and not one.qualified for one in said)
    if len(counters) < 2 or is_named or "unit" in findings.fields:
        return False, False
    is_small = counters[0] < _DELIVERIES_SO_FAR * Decimal(findings.fields["volume"].value)
    return is_small, all(counter % 5 == 0 for counter in counters)

"""From a plate's rows to its ratings."""

import re
from collections import Counter

from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.plate.figures import counts_whole, rating_grammar
from ocr_core.documents.plate.pairing import Pair, pairs_of
from ocr_core.documents.plate.tokens import OTHER, Sort, Token, tokens_of
from ocr_core.reading import Field, Kind
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.templates.vocabulary import UNITLESS
from ocr_core.values.span import Span

# No real plate has been calibrated on, so none of its fields is ever called HIGH.
_AT_MOST = 0.998
_UNCHECKED_CODE = 0.95  # a box's edge hides or adds a letter, and no grammar would notice
_UNSURE_OF_PAIR = 0.8
_YEAR = re.compile(r"(?<!\d)(?:19[0-9]\d|20[0-5]\d)(?!\d)")


def plate_evidence(text: PageText) -> int:
    """Count the kinds of rating that stand on the page with their units."""
    pairs, _ = pairs_of([tokens_of(row, text.catalogue) for row in text.rows])
    return len({pair.quantity for pair in pairs if pair.unit} - {OTHER, "mass"})


def read_plate(text: PageText) -> Findings:
    findings, seen = Findings(Kind.PLATE, text.rows), Counter[str]()
    tokens = [tokens_of(row, text.catalogue) for row in text.rows]
    pairs, spare = pairs_of(tokens)
    # What a label names comes before what only a unit suggests.
    for pair in sorted(pairs, key=lambda pair: not pair.label):
        quantity = pair.quantity
        if quantity and quantity != OTHER and (found := _value(findings, pair, tokens)):
            seen[quantity] += 1
            name = quantity if seen[quantity] == 1 else f"{quantity}_{seen[quantity]}"
            _note(findings, name, pair, found)
        elif quantity != OTHER:
            spare += filter(None, (pair.label, pair.unit))
    for token in spare:
        if token.quantity not in (OTHER, *seen) and len(token.span.text) > 1:
            message = f"The plate has '{token.span.text}', but no value was read for it."
            findings.doubt(token.quantity, Reason.missing(token.quantity, message))
    if not findings.fields:
        findings.page_doubts.append(
            Reason(ReasonCode.NO_RATINGS, "No rating was found on the plate.")
        )
    return findings


def _note(findings: Findings, name: str, pair: Pair, found: Field) -> None:
    label, unit, sure = pair.label, pair.unit, _AT_MOST
    if label and label.match:
        findings.corrector.phrase(label.span.row, label.match)
    findings.corrector.note(pair.value.span.row, f"plate: {name}")
    if pair.quantity not in UNITLESS:
        agree = label and unit and label.quantity == unit.quantity
        if pair.is_guess or not unit or (not agree and unit.span.confidence < 0.9):
            sure = _UNSURE_OF_PAIR
    findings.fields[name] = found.at_most(sure)
    if unit and pair.quantity not in UNITLESS:
        # A unit is known whatever its case, so only a stray prefix could make it wrong.
        confidence = min(sure, 1 - (1 - unit.span.confidence) / 10)
        findings.fields[f"{name}_unit"] = Field(unit.spelling, confidence, box=unit.span.box)


def _value(findings: Findings, pair: Pair, tokens: list[list[Token]]) -> Field | None:
    span = pair.value.span
    if pair.quantity == "serial_number":
        code = _whole_code(pair.value, next(row for row in tokens if pair.value in row))
        return code.as_field().at_most(_UNCHECKED_CODE)
    if pair.quantity == "year":
        year = _YEAR.search(span.text)
        return span.part(*year.span()).as_field() if year else None
    if pair.value.sort is not Sort.NUMBER:
        return None
    thousands = counts_whole(pair.quantity or "", pair.unit.spelling if pair.unit else "")
    reread = span.read(rating_grammar(thousands), carefully=True)
    if not reread.distribution:
        return None
    findings.corrector.value(reread, reread.distribution)
    found = reread.field(reread.distribution, str)
    could_be_thousands = not thousands and re.search(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}", found.value)
    is_odd = could_be_thousands or re.match(r"0\d", span.text) or _may_begin_with_its_symbol(pair)
    return found.at_most(_UNSURE_OF_PAIR) if is_odd else found


def _may_begin_with_its_symbol(pair: Pair) -> bool:
    """Whether a leading 1 may be the symbol for current, as in "I 42 A"."""
    is_bare = pair.quantity == "current" and not pair.label
    return is_bare and bool(re.match(r"1[1-9]|10[.,]", pair.value.span.text))


def _whole_code(first: Token, row: list[Token]) -> Span:
    """Return a whole serial number, which may be printed in groups."""
    span, end = first.span, first.span.end
    for token in row[row.index(first) + 1 :]:
        gap = token.reach[0] - span.row.xs[end - 1]
        follows = row[row.index(token) + 1 : row.index(token) + 2]
        is_rating = token.span.start > end and any(one.sort is Sort.UNIT for one in follows)
        is_part = token.span.start == end or any(map(str.isdigit, token.span.text))
        if gap > 2.2 * span.row.height or is_rating or not is_part:
            break
        end = token.span.end
    return Span(span.row, span.start, end)

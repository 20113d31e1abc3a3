"""Decode the print beside a label under the grammar of its field's type."""

import re
import string
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from ocr_core.reading import Field
from ocr_core.recognition.row import Row
from ocr_core.values import numbers
from ocr_core.values.dates import Calendar
from ocr_core.values.distribution import T
from ocr_core.values.field_type import FieldType
from ocr_core.values.span import DIGITS, Grammar, Span
from ocr_core.values.typed import meanings

UNSURE = 0.9  # for a value that is clearly read, but may have been meant otherwise
_UNCHECKED = 0.998  # never HIGH: no grammar would notice a wrong letter

_WORD_FOR_NUMBER = re.compile(r"(?:n[or°º]|num|number|nummer|id)\b[ .:#]*(?=\S)", re.I)
_CURRENCY = re.compile(r"(?:[€£₹$¥]|[A-Z][A-Za-z]{1,2}\.?(?=[ \d])) ?")
_NUMBER = re.compile(
    r"(-?[€£₹$]?[OoIl|]*\d(?:[OoIl|]*\d|[.,'][\dOo]| \d{3}(?!\d)|[Oo](?![^\W\d]))*-?)"
    r"(?=$|[ *%°)€£₹$]|[^\W\d_]{1,5}\b)"
)
_PRICE = re.compile(r"(?<![\d.,/-])\d+([.,])\d\d?(?![\d.,/-])")
_CODE = re.compile(
    r"(?:[A-Z]{1,3} )?[\w/.-]*\d[\w/.-]*(?: (?:[\w/.-]*\d[\w/.-]*|[A-Z]{1,3}))*(?!\S)"
)
_AMONG_DIGITS = re.compile(r"\d[\dOIL]*\d")
# An O or I beside a digit, or a 0 or 1 among letters: many fonts print each pair alike.
_LOOKALIKE = re.compile(r"\d[OI]|[OI]\d|(?<!\d)[01][A-Z]|[A-Z][01](?!\d)")


@dataclass(frozen=True)
class Conventions:
    """How one page writes its numbers and dates."""

    decimal_mark: str | None
    calendar: Calendar


def decimal_mark_shown(rows: Sequence[Row]) -> str | None:
    marks = Counter(mark for row in rows for mark in _PRICE.findall(row.text))
    return next((mark for mark, count in marks.items() if count >= 0.8 * marks.total()), None)


def decode(field_type: FieldType, column: Span, conventions: Conventions) -> Field | None:
    """Return the value with which the column begins, if that is one of this type."""
    if field_type is FieldType.TEXT:
        return column.as_field().at_most(_UNCHECKED)
    return _DECODERS[field_type](_after(_WORD_FOR_NUMBER, column), conventions)


def _after(prefix: re.Pattern[str], span: Span) -> Span:
    found = prefix.match(span.text)
    return span.part(found.end(), len(span.text)) if found else span


def _read(span: Span, grammar: Grammar[T], write: Callable[[T], str]) -> Field | None:
    reread = span.read(grammar, carefully=True)
    return reread.field(reread.distribution, write) if reread.distribution else None


def _number_meanings(decimal_mark: str | None, is_money: bool, text: str) -> dict[Decimal, float]:
    figures = text.strip(" -€£₹$").rstrip(".,")
    by_mark = meanings(figures) if re.search(r"\d", figures) else {}
    values = {by_mark[decimal_mark]} if decimal_mark in by_mark else set(by_mark.values())
    sign = -1 if "-" in (text if is_money else text[:1]) else 1  # only money has it last
    return {sign * value + 0: 1 / len(values) for value in sorted(values, reverse=True)}


def _number(column: Span, conventions: Conventions, is_money: bool = False) -> Field | None:
    if not (found := _NUMBER.match(column.text)):
        return None
    span, rest = column.part(*found.span(1)), column.text[found.end() :]
    has_cents = is_money and re.search(r"[.,]\w\w-?$", span.text)
    plain = Grammar(
        DIGITS + ".,' -€£₹$", partial(_number_meanings, conventions.decimal_mark, is_money)
    )
    field = _read(span, numbers.MONEY if has_cents else plain, numbers.write)
    is_unsure = (
        re.match(r" ?\d|[IlSBZ]\b", rest)  # a digit may be lost in the gap, or pass for a unit
        or (" " in span.text and conventions.decimal_mark != "," and not rest)
        or (
            is_money and not re.search(r"[.,]", span.text) and conventions.decimal_mark
        )  # its point may be lost
    )
    return field.at_most(UNSURE) if field and is_unsure else field


def _amount(column: Span, conventions: Conventions) -> Field | None:
    if _CURRENCY.fullmatch(f"{column.text} "):  # the amount stands apart from its sign
        column = Span(column.row, column.start, len(column.row.text))
    return _number(_after(_CURRENCY, column), conventions, is_money=True)


def _date(column: Span, conventions: Conventions) -> Field | None:
    calendar = conventions.calendar
    span = next((s for s in calendar.find(column.row) if 0 <= s.start - column.start < 6), None)
    return _read(span, calendar.grammar(span), str) if span else None


def _code_meanings(text: str) -> dict[str, float]:
    code = text.replace(" ", "").strip(".-/").upper()
    if _AMONG_DIGITS.fullmatch(code):
        code = code.translate(str.maketrans("OIL", "011"))
    return {code: 1.0} if re.search(r"\d", code) else {}


def _code(column: Span, _: Conventions) -> Field | None:
    if not (found := _CODE.match(column.text)):
        return None
    span = column.part(*found.span()).trimmed(" .-/")
    # Letters are allowed even where none was read, so that a D can be the rival of a last 0.
    characters = DIGITS + string.ascii_lowercase + "".join(m for m in "-/._" if m in span.text)
    if not (field := _read(span, Grammar(f"{characters} ", _code_meanings), str)):
        return None
    # In groups, it is not clear where it ends, or whether a gap has lost a character.
    if " " in span.text or _LOOKALIKE.search(field.value):
        return field.at_most(UNSURE)
    return field if field.value.isdigit() else field.at_most(_UNCHECKED)


_DECODERS: dict[FieldType, Callable[[Span, Conventions], Field | None]] = {
    FieldType.NUMBER: _number,
    FieldType.AMOUNT: _amount,
    FieldType.DATE: _date,
    FieldType.CODE: _code,
}

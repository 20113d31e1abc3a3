"""Serial numbers that have a check digit: those of freight containers and of vehicles."""

import re
import string
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from ocr_core.documents.plate.check_digits import container_digit, must_have_check_digit, vin_digit
from ocr_core.documents.plate.weighing import weighed
from ocr_core.reading import Field
from ocr_core.recognition.row import Row
from ocr_core.values.distribution import Distribution
from ocr_core.values.span import DIGITS, Grammar, Span

UNCHECKED = 0.95  # a box's edge hides or adds a letter, and no grammar would notice
_FAILED = 0.5
_BY_CHANCE, _MISPRINTED = 1 / 11, 0.001
_WITHOUT_ONE = 0.1  # elsewhere, half of all VINs have any of the ten other characters there

_CAPITAL = "A-Zcosuvwxz"  # these small letters differ only in size
_OWNER = re.compile(rf"(?<![^\W_])(?=\w?[A-Z])(?!\d\d)[{_CAPITAL}015]{{3}} ?[Uu](?![A-NP-Z])")
# The check digit stands apart, often in a box.
_UNIT_NUMBER = re.compile(r"[ .:-]{0,2}(?:[\dOIlSBZ] ?){5}[\dOIlSBZ](?:[ .\[(|-]{0,3}[\dO])?(?!\w)")
_VIN = re.compile(r"(?<![^\W_])(?=\w*?[A-Z])(?:[A-Z\d] ?){13}[\dOI]{4}(?![^\W_])")
_AS_LETTERS, _AS_VIN = str.maketrans("0158", "OISB"), str.maketrans("OQI", "001")
_VIN_MOST_SPACES, _FEWEST_DIGITS = 2, 4


@dataclass(frozen=True)
class Identifier:
    spans: tuple[Span, ...]
    field: Field
    is_container: bool
    proof: str | None = None
    doubt: str | None = None


def _shape(pattern: str, table: dict[int, int]) -> Callable[[str], dict[str, float]]:
    def meanings(text: str) -> dict[str, float]:
        code = re.sub(r"[\W_]", "", text).upper().translate(table)
        return {code: 1.0} if re.fullmatch(pattern, code) else {}

    return meanings


_CODE = f"{DIGITS}{string.ascii_lowercase} "
_OWNER_CODE = Grammar(_CODE, _shape("[A-Z]{3}U", _AS_LETTERS))
_NUMBER = Grammar(f"{DIGITS} .-[(|", _shape(r"\d{6,7}", {}))
_VIN_CODE = Grammar(_CODE, _shape(r"\w{13}\d{4}", _AS_VIN))


def find_identifiers(rows: list[Row]) -> list[Identifier]:
    """Return them with the proved ones first."""
    found = [*_containers(rows), *_vins(rows)]
    return sorted(found, key=lambda one: (not one.proof, -one.field.confidence))


def _containers(rows: list[Row]) -> Iterator[Identifier]:
    for row, below in zip_longest(rows, rows[1:]):
        for owner in _OWNER.finditer(row.text):
            home, number = row, _UNIT_NUMBER.match(row.text, owner.end())
            if not number and below and owner.end() == len(row.text):
                home, number = below, _UNIT_NUMBER.match(below.text)
            if number and sum(map(str.isdigit, number[0])) >= _FEWEST_DIGITS:
                spans = Span(row, *owner.span()), Span(home, *number.span()).trimmed(" .:-")
                if one := _container(*spans):
                    yield one


def _container(owner: Span, number: Span) -> Identifier | None:
    letters, digits = owner.read(_OWNER_CODE, True), number.read(_NUMBER, True)
    if not (read := letters.distribution.combine(digits.distribution, str.__add__)):
        return None

    def fits(code: str) -> bool:
        return code[10:] == container_digit(code)

    judged = weighed(read, fits, _BY_CHANCE, _MISPRINTED)
    at_first = {a + b for a in letters.at_first for b in digits.at_first}
    whole = Span(owner.row, owner.start, number.end) if owner.row is number.row else number
    raw = None if judged.best in at_first else f"{owner.text} {number.text}"
    field = _field(judged, raw, whole)
    if fits(field.value):
        proof = f"The check digit of the container number {field.value} fits."
        return Identifier((owner, number), field, True, proof)
    why = "does not fit" if field.value[10:] else "was not read"
    doubt = f"The container number reads {field.value}, but its check digit {why}."
    return Identifier((owner, number), field.at_most(_FAILED), True, doubt=doubt)


def _vins(rows: list[Row]) -> Iterator[Identifier]:
    for row in rows:
        starts = (word.start() for word in re.finditer(r"\w+", row.text))
        found = filter(None, (_VIN.match(row.text, start) for start in starts))
        # Of two that end alike, the later has left out a label.
        for match in {one.end(): one for one in found}.values():
            is_one_code = match[0].count(" ") <= _VIN_MOST_SPACES and _is_vin_like(match[0])
            if is_one_code and (one := _vin(Span(row, *match.span()))):
                yield one


def _is_vin_like(text: str) -> bool:
    """Whether it could be no words before a number, as in "SERIAL NUMBER 12345"."""
    return " " not in text or not re.search("[IOQ]", text[:-4])


def _vin(span: Span) -> Identifier | None:
    reread = span.read(_VIN_CODE, carefully=True)
    if not (read := reread.distribution):
        return None

    def fits(vin: str) -> bool:
        return vin[8] == vin_digit(vin)

    is_mandatory = must_have_check_digit(read.best)
    if is_mandatory or fits(read.best):
        read = weighed(read, fits, _BY_CHANCE, _MISPRINTED if is_mandatory else _WITHOUT_ONE)
    field = _field(read, None if read.best == span.text.replace(" ", "") else span.text, span)
    if fits(field.value):
        return Identifier((span,), field, False, f"The check digit of the VIN {field.value} fits.")
    if not is_mandatory:
        return Identifier((span,), span.as_field().at_most(UNCHECKED), False)
    doubt = f"The VIN reads {field.value}, but its check digit does not fit."
    return Identifier((span,), field.at_most(_FAILED), False, doubt=doubt)


def _field(readings: Distribution[str], raw: str | None, span: Span) -> Field:
    return Field(readings.best, readings.confidence, raw, span.box, tuple(readings.runners_up))

"""From a plate's rows to its fields."""

from collections import Counter
from dataclasses import replace
from datetime import date

from ocr_core.documents.damage.edges import leaves_picture
from ocr_core.documents.findings import Findings
from ocr_core.documents.page_text import PageText
from ocr_core.documents.plate.identifiers import UNCHECKED, Identifier, find_identifiers
from ocr_core.documents.plate.masses import any_in_both_units, doubt_masses, join_pounds, sum_proofs
from ocr_core.documents.plate.names import Name, Rows, find_manufacturer, find_models
from ocr_core.documents.plate.pairing import Pair, pairs_of
from ocr_core.documents.plate.physics import physical_proofs
from ocr_core.documents.plate.ratings import UNSURE, Rating, rating_of
from ocr_core.documents.plate.serials import whole_code, year_in
from ocr_core.documents.plate.tokens import OTHER, Sort, Token, cells_of, tokens_of, without
from ocr_core.reading import Field, Kind
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.templates.vocabulary import NAMING, RATINGS, UNITLESS

# No real plate has been calibrated on, so none of its fields is ever called HIGH.
_AT_MOST = 0.998
_UNKNOWN_LABEL = 0.9
_WORTH_OF_A_PROOF = 2  # in kinds of rating
_FEWEST_VALUES = 2  # one alone may be a stray figure
_WORDS_OF_PROSE = 3
_NEAR = 1.7  # capital heights between a label and a value that another language's label has
_SHORT_LABEL = 3  # "No." may number anything


class _Plate:
    """The findings, with a second value of a field named like `voltage_2`."""

    def __init__(self, text: PageText) -> None:
        self.findings, self.seen = Findings(Kind.PLATE, text.rows), Counter[str]()
        self._shape = text.page.original.picture.shape

    def add(self, base: str, field: Field, where: Token | Name, doubt: str | None = None) -> str:
        self.seen[base] += 1
        name = base if self.seen[base] == 1 else f"{base}_{self.seen[base]}"
        if not doubt and field.box and leaves_picture(field.box, self._shape):
            doubt = f"The {base.replace('_', ' ')} reaches the picture's edge; some may be lost."
        if doubt:
            self.findings.doubt(name, Reason.doubtful(name, doubt))
        self.findings.fields[name] = field.at_most(UNSURE if doubt else _AT_MOST)
        self.findings.corrector.note(where.span.row, f"plate: {name}")
        return name

    def spell(self, label: Token | None) -> None:
        if label and label.match:
            self.findings.corrector.phrase(label.span.row, label.match)


def plate_evidence(text: PageText) -> int:
    """Count the kinds of rating that stand on the page with their units.

    Slips have masses too, so those count only in two units, or with a container number or a VIN.
    """
    rows = [tokens_of(row, text.catalogue) for row in text.rows]
    pairs, _ = pairs_of(_without_names(rows))
    kinds = {pair.quantity for pair in pairs if pair.unit} - {OTHER}
    if "mass" not in kinds:
        return len(kinds)
    proofs = any_in_both_units(pairs) + bool(find_identifiers(text.rows))
    return len(kinds) - 1 + _WORTH_OF_A_PROOF * proofs


def read_plate(text: PageText) -> Findings:
    plate, identifiers = _Plate(text), find_identifiers(text.rows)
    rows = list(filter(None, (tokens_of(row, text.catalogue) for row in text.rows)))
    rows = without(rows, (span for one in identifiers for span in one.spans))
    _add_identifiers(plate, identifiers)
    rows = _add_names(plate, rows, text, any(one.is_container for one in identifiers))
    pairs, spare = pairs_of(rows)
    row_of = {token: tokens for tokens in rows for token in tokens}
    spare += _add_serials_and_years(plate, pairs, row_of, text.options.today or date.today())
    ratings = []
    for pair in pairs:
        if (quantity := pair.quantity) and quantity in RATINGS:
            if rating := rating_of(pair, quantity, row_of[pair.value]):
                ratings.append(rating)
            else:
                spare += filter(None, (pair.label, pair.unit))
    ratings = _weighed(plate.findings, ratings, _bare(pairs, ratings, row_of), spare)
    for rating in sorted(ratings, key=_rank):
        _add_rating(plate, rating)
    _doubt_the_unread(plate, [one for one in spare if not _is_prose(one, row_of[one])], ratings)
    return plate.findings


def _add_identifiers(plate: _Plate, identifiers: list[Identifier]) -> None:
    for at, one in enumerate(identifiers):
        # A number that is painted twice may be whole only once.
        if not any(other.field.value.startswith(one.field.value) for other in identifiers[:at]):
            plate.add("serial_number", one.field, Token(Sort.TAKEN, one.spans[-1]), one.doubt)
            plate.findings.proofs += filter(None, [one.proof])


def _add_names(plate: _Plate, rows: Rows, text: PageText, is_container: bool) -> Rows:
    """Add the model and the manufacturer, and return the rows without them."""

    def add(base: str, name: Name) -> Rows:
        plate.spell(name.label)
        read, spelt = name.span.as_field(), plate.findings.corrector.text(name.span).rstrip(" ,-")
        raw = None if read.value.startswith(spelt) else read.value
        plate.add(base, replace(read, value=spelt, raw=raw).at_most(name.at_most), name)
        return without(rows, [name.span])

    for model in {(m.span.row, m.span.end): m for m in find_models(rows, is_container)}.values():
        rows = add("model", model)
    if rows and (maker := find_manufacturer(rows, text.catalogue, is_container)):
        rows = add("manufacturer", maker)
    return _without_names(rows)


def _without_names(rows: Rows) -> Rows:
    """Return the rows with the words that only lead to names as plain words, or as taken."""

    def plain(token: Token) -> Token:
        if token.sort is not Sort.LABEL or token.key not in NAMING:
            return token
        is_word = token.key in ("brand", "product", "company")
        return Token(Sort.WORD if is_word else Sort.TAKEN, token.span)

    return [list(map(plain, tokens)) for tokens in rows]


def _add_serials_and_years(
    plate: _Plate, pairs: list[Pair], row_of: dict[Token, list[Token]], today: date
) -> list[Token]:
    """Add them, and return the labels whose value was none."""
    unread = []
    labelled = [(pair.label, pair) for pair in pairs if pair.label and pair.quantity in UNITLESS]
    for label, pair in sorted(labelled, key=lambda found: len(found[0].span.text) <= _SHORT_LABEL):
        row = row_of[pair.value]
        span = whole_code(
            pair.unit if pair.unit and pair.unit in row else pair.value, row
        )  # as in "No. A 4711"
        if label.quantity == "year":
            found = year_in(span, today)
        elif len(label.span.text) <= _SHORT_LABEL and plate.findings.proofs:
            continue
        else:
            found = span.as_field().at_most(UNCHECKED)
        given = (f.value for n, f in plate.findings.fields.items() if n.startswith(label.quantity))
        if not found:
            unread.append(label)
        elif found.value.replace(" ", "") not in (value.replace(" ", "") for value in given):
            plate.spell(label)
            plate.add(label.quantity, found, pair.value)
    return unread


def _bare(
    pairs: list[Pair], ratings: list[Rating], row_of: dict[Token, list[Token]]
) -> list[Rating]:
    """Return the figures that may be a mass whose unit was misread."""
    masses = [one for one in ratings if one.quantity == "mass"]
    others = (replace(pair, unit=None) for pair in pairs if pair.quantity in (None, OTHER))
    found = (rating_of(pair, "mass", row_of[pair.value]) for pair in others if masses)
    return [one for one in (*masses, *found) if one and not one.unit]


def _weighed(
    findings: Findings, ratings: list[Rating], bare: list[Rating], spare: list[Token]
) -> list[Rating]:
    """Let the ratings prove or doubt each other, and return them with each mass once."""
    others = [one for one in ratings if one.quantity != "mass"]
    masses, twins = join_pounds([one for one in ratings if one not in others], bare, spare)
    findings.proofs += [*twins, *sum_proofs(masses), *physical_proofs(others)]
    doubt_masses(masses, has_pounds=bool(twins))
    return [one for one in ratings if one in others or one in masses]


def _rank(rating: Rating) -> tuple[bool, bool]:
    """What a label names comes before what only a unit suggests, and a thing's own mass first."""
    label = rating.label
    is_known = bool(label and label.match)
    return not is_known, bool(label and label.key == "other_mass")


def _add_rating(plate: _Plate, rating: Rating) -> None:
    findings, unit, caption = plate.findings, rating.unit, rating.caption
    plate.spell(rating.label)
    findings.corrector.value(rating.reread, rating.readings)
    paired = _AT_MOST if rating.is_unit_sure and not rating.is_guess else UNSURE
    found = rating.reread.field(rating.readings, str).at_most(UNSURE if rating.is_odd else paired)
    name = plate.add(rating.quantity, found, rating.value, rating.doubt)
    if unit:
        # A unit is known whatever its case, so only a stray prefix could make it wrong.
        doubt = 0.0 if rating.is_proved else (1 - unit.span.confidence) / 10
        findings.fields[f"{name}_unit"] = Field(
            unit.spelling, min(paired, 1 - doubt), box=unit.span.box
        )
    if caption:
        words = findings.corrector.text(caption).rstrip(" -/")
        raw = None if caption.text.startswith(words) else caption.text
        label = Field(words, caption.confidence, raw, caption.box)
        findings.fields[f"{name}_label"] = label.at_most(paired if rating.label else _UNKNOWN_LABEL)


def _is_prose(token: Token, row: list[Token]) -> bool:
    """Whether a label is only some words of a sentence."""
    cell = next(cell for cell in cells_of(row) if token in cell)
    return sum(one.sort is Sort.WORD and not one.has_digit for one in cell) >= _WORDS_OF_PROSE


def _doubt_the_unread(plate: _Plate, spare: list[Token], ratings: list[Rating]) -> None:
    findings = plate.findings
    for token in spare:
        row, quantity = token.span.row, token.quantity
        if token.match and quantity == "mass":  # a plate has several, each with its own label
            rises = (abs(r.value.span.row.y - row.y) for r in ratings if r.quantity == quantity)
            is_read = any(rise < _NEAR * row.height for rise in rises)
        else:
            is_read = quantity in plate.seen
        if quantity != OTHER and not is_read and len(token.span.text) > 1:
            message = f"The plate has '{token.span.text}', but no value was read for it."
            findings.doubt(quantity, Reason.missing(quantity, message))
    count = sum(plate.seen[name] for name in (*RATINGS, *UNITLESS))
    if count < _FEWEST_VALUES and not findings.proofs:
        message = f"{'Only one' if count else 'No'} rating was found on the plate."
        findings.page_doubts.append(Reason(ReasonCode.NO_RATINGS, message))

"""Masses that prove each other: kilograms with pounds, and a gross with its tare and payload."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import combinations, product, starmap
from math import inf

from ocr_core.documents.plate.figures import rating_grammar
from ocr_core.documents.plate.pairing import Pair, heads_over
from ocr_core.documents.plate.ratings import Rating
from ocr_core.documents.plate.tokens import Token
from ocr_core.documents.plate.weighing import weighed
from ocr_core.values.distribution import Distribution

_POUNDS, _ROUGHLY = Decimal("2.20462"), Decimal("2.2")  # to a kilogram
_BY_CHANCE, _MISPRINTED = 0.02, 0.002
_ROWS_APART = 4.5  # capital heights
_MOST_FOR_A_SUM = 6  # among more, some three add up by chance


def _figure(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:  # a range
        return Decimal(0)


def _rounding(figure: Decimal) -> Decimal:
    """Return by how much a printed figure may be off. Large ones are rounded to fives or tens."""
    steps = (step for step in (10, 5) if figure >= 50 * step and not figure % step)
    return Decimal(next(steps, 0)) / 2 or Decimal(1).scaleb(int(figure.as_tuple().exponent))


def are_same_mass(kilograms: str, pounds: str) -> bool:
    kg, lb = _figure(kilograms), _figure(pounds)
    slack = _rounding(lb) + _POUNDS * _rounding(kg) + lb / 10_000
    return kg > 0 and (abs(kg * _POUNDS - lb) <= min(slack, lb / 20) or kg * _ROUGHLY == lb)


def any_in_both_units(pairs: list[Pair]) -> bool:
    """Whether some mass is printed in kilograms and in pounds, as the page was first read."""
    units = [(pair.unit.spelling.lower(), pair.value.span.text) for pair in pairs if pair.unit]
    parse = rating_grammar(thousands=True).parse
    kilograms, pounds = (
        [value for unit, text in units if unit.startswith(name) for value in parse(text)]
        for name in ("kg", "lb")
    )
    return any(starmap(are_same_mass, product(kilograms, pounds)))


def _in(unit: str, masses: list[Rating]) -> list[Rating]:
    return [one for one in masses if one.spelling.lower().startswith(unit)]


def _y(token: Token) -> float:
    return token.span.row.y


def _distance(one: Rating, other: Rating) -> float:
    """Return how far apart two masses are, if they stand in one row or one over the other."""
    a, b = one.value, other.value
    if a.span.row is b.span.row:
        return abs(a.span.x - b.span.x) / 100  # a row's own comes first
    rise = abs(_y(a) - _y(b))
    return rise if rise < _ROWS_APART * a.span.row.height and heads_over(a, [b]) else inf


def _by_other(own: Distribution[str], other: Distribution[str], is_kg: bool) -> Distribution[str]:
    def fit(value: str) -> float:
        pairs = ((value, v, p) if is_kg else (v, value, p) for v, p in other.probabilities.items())
        return sum(p for kg, lb, p in pairs if are_same_mass(kg, lb)) + other.rest * _BY_CHANCE

    return weighed(own, fit, _BY_CHANCE, _MISPRINTED)


def join_pounds(
    masses: list[Rating], bare: list[Rating], spare: list[Token]
) -> tuple[list[Rating], list[str]]:
    """Return the masses without the pounds that repeat kilograms, and the proofs.

    A `bare` figure, whose unit was not read, can prove a mass too. A label that stands between the
    two rows of one mass is taken from `spare`.
    """
    kilograms, pounds = _in("kg", masses), _in("lb", masses)
    both = _near(kilograms, pounds)
    trials = [(*two, True) for two in (*both, *_near(kilograms, bare), *_near(bare, pounds))]
    joined, dropped, proofs = set[Rating](), set[Rating](), []
    for kg, lb, must_agree in (*trials, *((*two, False) for two in both)):
        if kg in joined or lb in joined:
            continue
        kept, other = (kg, lb) if kg.unit else (lb, kg)
        in_kg = _by_other(kg.readings, lb.readings, is_kg=True)
        in_lb = _by_other(lb.readings, kg.readings, is_kg=False)
        if are_same_mass(in_kg.best, in_lb.best):
            kg.readings, lb.readings = in_kg, in_lb
            kept.prove()
            proofs.append(f"{in_kg.best} kg is {in_lb.best} lb.")
        elif must_agree or (kg.label and lb.label):
            continue
        else:
            kg.doubt = f"The plate reads {kg} and {lb}, which are not the same mass."
        joined |= {kg, lb}
        dropped.add(other)
        _share_label(kept, other, spare)
    return [one for one in masses if one not in dropped], proofs


def _near(kilograms: list[Rating], pounds: list[Rating]) -> list[tuple[Rating, Rating]]:
    distances = {two: _distance(*two) for two in product(kilograms, pounds)}
    return sorted((two for two in distances if distances[two] < inf), key=distances.__getitem__)


def _share_label(kept: Rating, other: Rating, spare: list[Token]) -> None:
    if not kept.label and (other.label or not kept.caption):
        kept.label, kept.caption = other.label, other.caption
    top, bottom = sorted((_y(kept.value), _y(other.value)))
    for token in spare:
        is_beside = top < _y(token) < bottom and token.span.x < kept.value.span.x
        if not kept.label and is_beside and token.match and token.quantity == "mass":
            kept.label, kept.caption = token, token.span
            spare.remove(token)


def sum_proofs(masses: list[Rating]) -> Iterator[str]:
    """Prove each three masses of which two add up to the third."""
    for three in combinations(masses if len(masses) <= _MOST_FOR_A_SUM else (), 3):
        a, b, whole = sorted(three, key=lambda one: _figure(one.readings.best))
        x, y, z = (_figure(one.readings.best) for one in (a, b, whole))
        if x and x + y == z and len({one.spelling for one in three}) == 1:
            for one in three:
                one.readings = weighed(
                    one.readings, one.readings.best.__eq__, _BY_CHANCE, _MISPRINTED
                )
                one.prove()
                one.doubt = None
            yield f"{a} and {b} make {whole}."


def doubt_masses(masses: list[Rating], has_pounds: bool) -> None:
    """Doubt a mass that lacks the proof that the others have, and a tare that is too large."""
    for one in masses:
        if has_pounds and not (one.is_proved or one.doubt):
            one.doubt = f"Other masses are printed in two units, but {one} was read in only one."
    by_key = {one.label.key: one for one in reversed(masses) if one.label}
    gross, tare = by_key.get("gross_mass"), by_key.get("tare")
    if not (gross and tare and gross.spelling == tare.spelling):
        return
    if _figure(tare.readings.best) >= _figure(gross.readings.best):
        tare.doubt = f"The tare reads {tare}, which is no less than the gross of {gross}."

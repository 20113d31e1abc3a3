"""Volume and totalisers, decoded together. No driver's entry has any say here."""

from dataclasses import dataclass, field
from decimal import Decimal
from operator import add, sub

from ocr_core.documents.ticket.expansion import Number, given_gross, is_near
from ocr_core.documents.ticket.figures import Figure, Figures
from ocr_core.documents.ticket.totalisers import given_totalisers, roundings
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.values.distribution import UNFORESEEN
from ocr_core.values.numbers import last_digit

_TRULY_DIFFER = 1e-3  # the totalisers, read rightly, do not give the volume
_MISREAD_ALIKE = 0.02  # one number printed twice
_OTHER_PRECISION = 0.02
_LIKELY = 0.9


@dataclass
class Decoded:
    distributions: dict[str, tuple[Figure, Number]] = field(default_factory=dict)  # by field
    proved: Decimal | None = None  # the billed volume, where the ticket establishes it
    reasons: list[Reason] = field(default_factory=list)
    proofs: list[str] = field(default_factory=list)


def decode(figures: Figures, largest: Decimal, sure: float) -> Decoded:
    result = Decoded()

    def possible(volume: Decimal) -> bool:
        return 0 <= volume <= largest

    billed, gross = (
        _agreed(f, sure, result).where(possible) for f in (figures.billed, figures.gross)
    )
    read = figures.billed[0].distribution if figures.billed else billed
    if read.confidence > _LIKELY and not possible(read.best):
        message = f"The volume reads {read.best}, which is more than a tanker holds ({largest})."
        result.reasons.append(Reason(ReasonCode.IMPLAUSIBLE_VOLUME, message))
    before, after = (f.distribution if f else Number({}) for f in (figures.before, figures.after))
    before, after = _to_one_precision(before, after), _to_one_precision(after, before)
    difference = after.combine(before, sub)
    two_bases = bool(figures.gross) and figures.gross is not figures.billed
    on_gross = two_bases and _overlap(gross, difference) >= _overlap(billed, difference)
    # A net volume alone does not say what the totalisers count, unless they agree with it.
    either_basis = figures.billed_is_net and not two_bases
    other_basis = either_basis and _is_other_basis(billed, difference)

    counted = gross if on_gross else billed
    step = max((last_digit(b.best) for b in (counted, before, after) if b), default=Decimal(1))
    joint = counted
    if difference and not other_basis:
        joint = given_totalisers(counted, before, after, step, may_count_gross=either_basis)
        loose = counted.combine(roundings(step), add)
        before, after = (
            before.given(after.combine(loose, sub), _TRULY_DIFFER),
            after.given(before.combine(loose, add), _TRULY_DIFFER),
        )
        _compare(counted, joint, difference, step, sure, result)
    billed, gross = (billed, joint) if on_gross else (joint, gross if two_bases else joint)
    if two_bases and billed and gross:
        billed = _near(_to_one_precision(billed, gross), gross, figures.temperature, result)

    for name, figure, distribution in (
        ("volume", next(iter(figures.billed), None), billed),
        ("gross_volume", next(iter(figures.gross), None), gross),
        ("totaliser_before", figures.before, before),
        ("totaliser_after", figures.after, after),
    ):
        if figure and distribution:
            result.distributions[name] = figure, distribution
    _check_for_another_volume(figures, billed, two_bases, result)
    if not result.reasons:
        same_basis = not (on_gross or either_basis)
        if billed.confidence >= sure:
            result.proved = billed.best
        elif (
            same_basis
            and difference.confidence >= sure
            and _leaves_room(counted, joint, difference.best)
        ):
            result.proved = difference.best if possible(difference.best) else None
    return result


def _agreed(copies: list[Figure], sure: float, result: Decoded) -> Number:
    legible = [copy.distribution for copy in copies if copy.distribution]
    values = sorted(
        {distribution.best for distribution in legible if distribution.confidence >= sure}
    )
    if len(values) > 1:
        message = f"The ticket gives more than one volume: {' and '.join(map(str, values))}."
        result.reasons.append(Reason(ReasonCode.CONFLICTING_VOLUMES, message))
    agreed = copies[0].distribution if copies else Number({})
    for copy in copies[1:]:
        agreed = agreed.given(copy.distribution, _MISREAD_ALIKE)
    return agreed


def _to_one_precision(number: Number, other: Number) -> Number:
    """Reweigh one of two totalisers, or volumes: a meter prints both with as many decimals."""

    def fit(value: Decimal) -> float:
        alike = (p for one, p in other.probabilities.items() if one.same_quantum(value))
        return sum(alike) + other.rest / 2 + _OTHER_PRECISION

    return number.reweighed(fit, max(map(fit, number.probabilities), default=1.0))


def _overlap(one: Number, other: Number) -> float:
    return sum(p * other[value] for value, p in one.probabilities.items())


def _is_other_basis(net: Number, difference: Number) -> bool:
    if not net or not difference or net.best == difference.best:
        return False
    return is_near(net.best, difference.best) and _overlap(net, difference) < _TRULY_DIFFER


def _compare(
    read: Number, joint: Number, difference: Number, step: Decimal, sure: float, result: Decoded
) -> None:
    if not joint:
        return
    if abs(joint.best - difference.best) <= step:
        result.proofs.append(f"The totalisers differ by {difference.best}, which agrees.")
    elif difference.confidence >= sure and read.confidence >= _LIKELY:
        message = f"The volume reads {read.best}, but the totalisers differ by {difference.best}."
        result.reasons.append(Reason(ReasonCode.TOTALISERS_DISAGREE, message))


def _near(net: Number, gross: Number, temperature: Number, result: Decoded) -> Number:
    if gross.confidence < _LIKELY:
        return net
    near = given_gross(net, gross.best, temperature)
    if not is_near(near.best, gross.best):
        message = f"The net volume reads {near.best}, too far from the gross volume, {gross.best}."
        result.reasons.append(Reason(ReasonCode.NET_FAR_FROM_GROSS, message))
    return near


def _leaves_room(read: Number, joint: Number, value: Decimal) -> bool:
    """Whether the volume's own row is silent or for this value, rather than for another."""
    rival = max(
        (p for other, p in read.probabilities.items() if other != value),
        default=0.0,
    )
    against = sum(joint.probabilities.values()) - joint[value]
    neighbour = max(read[value + side * last_digit(value)] for side in (1, -1))
    is_outweighed = rival >= _LIKELY or against > 1 - _LIKELY
    return not is_outweighed and neighbour <= read[value] / 3 + read.rest * UNFORESEEN


def _check_for_another_volume(
    figures: Figures, billed: Number, two_bases: bool, result: Decoded
) -> None:
    """Doubt the volume if an unread or unexplained row may be the net volume, which is billed."""
    if figures.net_is_missing:
        message = "The ticket speaks of a net volume, which could not be read."
        result.reasons.append(Reason(ReasonCode.NET_VOLUME_UNREAD, message))
    elif billed and not two_bases and not figures.billed_is_net:
        for other in (figure.distribution.best for figure in figures.loose):
            if other != billed.best and other > 9 and is_near(other, billed.best):
                message = f"Beside the volume {billed.best}, an unknown row has {other}: is it net?"
                result.reasons.append(Reason(ReasonCode.CONFLICTING_VOLUMES, message))
                return

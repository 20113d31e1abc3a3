"""Search for the runs of amounts that add up to a later one: items, subtotal, adjustments, total.

A beam of running sums goes down the page. Each amount is added, subtracted or passed over, at the
cost of that role's improbability. One that equals a running sum closes an equation.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.amounts import Amount
from ocr_core.documents.receipt.roles import Role

_BEAM, _WIDEST = 24, 11.0  # running sums; the cost by which they may trail the best
_LEAST = 0.003  # no role is taken for less likely than this
_EQUATION, _REPEAT = 3.0, 0.5  # what a sum earns by closing: with several addends, and with one
_NEW_START = 2.0  # the cost of going on from a subtotal that the rows above it do not give
_ADDED = [Role.ITEM, Role.ADDED_TAX, Role.CHARGE, Role.TIP]
_SUMS = [Role.SUBTOTAL, Role.TOTAL]


class Operation(Enum):
    ADD = auto()
    SUBTRACT = auto()
    CLOSE = auto()  # it equals the running sum
    START = auto()  # the sum goes on from it, unchecked


SIGNS = {Operation.ADD: 1, Operation.SUBTRACT: -1}


class Term(NamedTuple):
    at: int  # among the amounts
    operation: Operation
    size: int  # as it must be read
    previous: "Term | None"


class _Running(NamedTuple):
    cost: float
    addends: int  # since the last sum, which counts as one
    last: Term | None


@dataclass(frozen=True)
class Derivation:
    """How one reading of an amount follows from the amounts above it."""

    terms: list[Term]  # in reading order, ending with the amount itself
    regret: float  # how much less likely its roles are than the likeliest ones

    @property
    def equations(self) -> list[list[Term]]:
        """Each closed sum after its addends, of which the first may be the sum before it."""
        found: list[list[Term]] = [[]]
        for term in self.terms:
            found[-1].append(term)
            if term.operation is Operation.CLOSE:
                found.append([term])
        return found[:-1]


def derive(amounts: list[Amount], roles: Floats) -> dict[tuple[int, int], Derivation]:
    """Return the best derivation of each amount (by its place) and reading that has one."""
    beam = {0: _Running(0.0, 0, None)}
    found: dict[tuple[int, int], Derivation] = {}
    for at, (amount, p) in enumerate(zip(amounts, roles.tolist(), strict=True)):
        if not amount.size:
            continue
        added, rounding = sum(p[role] for role in _ADDED), p[Role.ROUNDING]
        plus, minus = added + 0.6 * rounding, p[Role.DISCOUNT] + 0.4 * rounding
        if amount.value < 0:
            plus, minus = 0.02 * (plus + minus), plus + minus
        is_sum = sum(p[role] for role in _SUMS)
        skip, start = _cost(1 - plus - minus), _cost(is_sum) + _NEW_START
        close = _cost(is_sum + p[Role.PAYMENT] + 0.1 * p[Role.OTHER])
        least = min(running.cost for running in beam.values())
        onward = {
            total: _Running(one.cost + skip, one.addends, one.last) for total, one in beam.items()
        }

        def offer(total: int, cost: float, addends: int, term: Term) -> None:
            if total not in onward or cost < onward[total].cost:  # noqa: B023
                onward[total] = _Running(cost, addends, term)  # noqa: B023

        for size, probability in amount.readings.items():
            misread = _cost(probability / amount.readings[amount.size])
            steps = [(size, Operation.ADD, _cost(plus)), (-size, Operation.SUBTRACT, _cost(minus))]
            for total, (cost, addends, last) in beam.items():
                for step, operation, price in steps:
                    if (new := cost + price + misread) < least + _WIDEST:
                        offer(total + step, new, addends + 1, Term(at, operation, size, last))
            for total in sorted(beam.keys() & {size, -size}, key=lambda one: beam[one].cost):
                if (running := beam[total]).last:
                    term = Term(at, Operation.CLOSE, size, running.last)
                    found.setdefault((at, size), Derivation(_unrolled(term), running.cost - least))
                    earned = _EQUATION if running.addends > 1 else _REPEAT
                    offer(total, running.cost + close + misread - earned, 1, term)
            term = Term(at, Operation.START, size, None)
            offer(-size if amount.value < 0 else size, least + start + misread, 1, term)
        beam = dict(sorted(onward.items(), key=lambda item: item[1].cost)[:_BEAM])
    return found


def _cost(probability: float) -> float:
    return -math.log(max(probability, _LEAST))


def _unrolled(last: Term | None) -> list[Term]:
    terms = []
    while last:
        terms.append(last)
        last = last.previous
    return terms[::-1]

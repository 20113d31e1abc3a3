"""The accounts that a receipt's amounts allow: each a total, with the equations that lead to it."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.amounts import Amount, Convention
from ocr_core.documents.receipt.fuel import Fuel, find_fuel
from ocr_core.documents.receipt.keywords import Words
from ocr_core.documents.receipt.roles import ADDENDS, CONCEPTS, Role
from ocr_core.documents.receipt.sums import SIGNS, Derivation, Operation, derive
from ocr_core.documents.receipt.taxes import TAXES, fits, tax_rows
from ocr_core.documents.receipt.tender import Tender, find_tenders
from ocr_core.reading import TaxRow

MOST_ACCOUNTS = 8  # for each convention
_PLAUSIBLE = 0.02  # the probability of a role
_NEAR = 4  # rows
_COINS = (5, 10, 100)  # in the smallest unit


@dataclass(frozen=True, eq=False)
class Arithmetic:
    """All the equations that hold among a page's amounts, under one convention."""

    page: list[Words]
    amounts: list[Amount]
    roles: Floats  # each amount's probability of each role

    @cached_property
    def derivations(self) -> dict[tuple[int, int], Derivation]:
        return derive(self.amounts, self.roles)

    @cached_property
    def tenders(self) -> dict[int, Tender]:
        return find_tenders(self.amounts, self.roles)

    @cached_property
    def taxes(self) -> list[TaxRow]:
        return tax_rows(self.amounts, self.roles)

    @cached_property
    def fuel(self) -> Fuel | None:
        return find_fuel(self.page, self.amounts)

    @cached_property
    def accounts(self) -> list["Account"]:
        """One for each size that may be the total. A runner-up reading needs some support."""
        places: dict[int, list[int]] = {}
        for at, amount in enumerate(self.amounts):
            for size in filter(None, amount.readings):
                places.setdefault(size, []).append(at)
        accounts = [Account(self, size, own) for size, own in places.items()]
        accounts = [
            one
            for one in accounts
            if any(self.amounts[at].size == one.size for at in one.places)
            or (one.equation or one.tender or one.is_fuel)
        ]

        def promise(one: Account) -> float:
            weights = {Role.TOTAL: 4, Role.PAYMENT: 1, Role.SUBTOTAL: 1}
            return sum(w * one.roles[role] for role, w in weights.items()) + 0.3 * bool(
                one.equation
            )

        return sorted(accounts, key=promise, reverse=True)[:MOST_ACCOUNTS]


@dataclass(frozen=True, eq=False)
class Account:
    arithmetic: Arithmetic = field(repr=False)
    size: int  # of the total
    places: list[int]  # of the amounts that may read so

    @cached_property
    def roles(self) -> Floats:
        """For each role, the highest probability that one of its printings has it."""
        return np.asarray(self.arithmetic.roles[self.places].max(axis=0))

    @cached_property
    def place(self) -> int:
        """The printing that is likeliest to be the total's own row, and not its only item's."""
        terms = self.derivation.terms if self.derivation else []
        addends = {term.at for term in terms if term.operation in SIGNS}
        own = [at for at in self.places if at not in addends]
        return max(own, key=lambda at: self.arithmetic.roles[at, Role.TOTAL])

    @property
    def amount(self) -> Amount:
        return self.arithmetic.amounts[self.place]

    @property
    def value(self) -> Decimal:
        return self.amount.money(self.size)

    @cached_property
    def derivation(self) -> Derivation | None:
        found = (self.arithmetic.derivations.get((at, self.size)) for at in self.places)
        return min(
            filter(None, found),
            key=lambda one: one.regret - 3 * any(len(e) > 2 for e in one.equations),
            default=None,
        )

    @cached_property
    def equation(self) -> list[int]:
        """The places of the addends that give the total, if several do."""
        equations = self.derivation.equations if self.derivation else []
        own = (e for e in reversed(equations) if e[-1].size == self.size and len(e) > 2)
        return [term.at for term in next(own, [])[:-1]]

    @cached_property
    def tender(self) -> Tender | None:
        """The payment, unless that is merely the total's only printing."""
        tender = self.arithmetic.tenders.get(self.size)
        return tender if tender and (tender.is_arithmetic or len(self.places) > 1) else None

    @property
    def is_fuel(self) -> bool:
        return bool(self.arithmetic.fuel and self.arithmetic.fuel.size == self.size)

    @cached_property
    def tax_gross(self) -> Decimal:
        return abs(sum((row.gross for row in self.arithmetic.taxes if row.gross), Decimal(0)))

    @cached_property
    def has_included_tax(self) -> bool:
        """Whether a printed tax and its rate, or the net beside it, make this the gross amount."""
        amounts, value = self.arithmetic.amounts, self.value
        rated = any(
            fits(value - abs(r.tax), abs(r.tax), r.rate) for r in self.arithmetic.taxes if r.tax
        )
        is_tax = self.arithmetic.roles[:, TAXES].sum(axis=1) > 10 * _PLAUSIBLE
        taxes = {a.size for a, likely in zip(amounts, is_tax, strict=True) if likely and a.size}
        return rated or any(self.size - amount.size in taxes for amount in amounts if amount.size)

    @cached_property
    def expected(self) -> int:
        """The size that the amounts above it come to, each in its likeliest role."""
        expected, above = 0, self.arithmetic.amounts[: self.place]
        roles = self.arithmetic.roles.argmax(axis=1).tolist()  # NumPy's integers compare slowly
        for amount, role in zip(above, roles, strict=False):
            sign = -1 if role == Role.DISCOUNT or amount.value < 0 else 1
            if role == Role.SUBTOTAL:
                expected = sign * amount.size
            elif role in ADDENDS:
                expected += sign * amount.size
        return abs(expected)

    @property
    def is_rounded(self) -> bool:
        """Whether it is their sum, rounded to a coin although no row says so."""
        return _rounds_to(self.expected, self.size)

    @property
    def is_proved(self) -> bool:
        """Whether anything else on the paper gives the same sum."""
        return self._is_exactly_proved or self.is_plainly_rounded

    @property
    def is_plainly_rounded(self) -> bool:
        """Whether it is their sum in whole units, and no misread digit could make it look so."""
        is_whole = self.size % _COINS[-1] == 0 and self.amount.convention is Convention.CENTS
        is_far = Levenshtein.distance(str(self.expected), str(self.size)) > 1
        return self.is_rounded and is_whole and is_far

    @property
    def _is_exactly_proved(self) -> bool:
        taxed = self.tax_gross == self.value or self.has_included_tax
        return bool(self.equation or self.tender or self.is_fuel or taxed or self.places[1:])

    def features(self) -> list[float]:
        """Return what the total network weighs."""
        amounts = [self.arithmetic.amounts[at] for at in self.places]
        concepts = {c for one in amounts if one.words.is_label for c in one.words.concepts}
        others = [one for one in self.arithmetic.accounts if one is not self]
        digits = len(str(self.size).rstrip("0"))
        return [
            *self.roles,
            *(_log(self.roles[role]) for role in (Role.TOTAL, Role.SUBTOTAL, Role.PAYMENT)),
            *(concept in concepts for concept in CONCEPTS),
            min(len(self.places) - 1, 4) / 2,
            _log(max(one.readings[self.size] for one in amounts)),
            len(self.places) > 1,
            _log(max(one.readings[self.size] / one.readings[one.size] for one in amounts)),
            all(one.is_damaged for one in amounts),
            min(digits, 5) / 3,
            self.size >= max(amount.size for amount in self.arithmetic.amounts),
            min(len(self.arithmetic.amounts), 40) / 20,
            self._is_exactly_proved,
            *self._of_derivation(),
            *self._of_payment(),
            *self._of_tax_and_fuel(),
            *self._of_later_sums(others),
            *self._of_rivals(others),
            *self._of_gaps(),
            *self._of_convention(),
        ]

    def _of_derivation(self) -> list[float]:
        found = self.derivation
        terms = found.terms if found else []
        adjustments = self.arithmetic.roles[self.equation or [0]] * bool(self.equation)
        return [
            bool(found),
            math.exp(-found.regret / 3) if found else 0,
            math.exp(-found.regret / 3) if found and self.equation else 0,
            min(len(self.equation), 6) / 3,
            bool(terms) and terms[0].operation is not Operation.START,
            min(sum(len(e) > 2 for e in found.equations), 3) / 2 if found else 0,
            *adjustments.max(axis=0),
        ]

    def _of_payment(self) -> list[float]:
        tender, tenders = self.tender, self.arithmetic.tenders
        changed = [t for t in tenders.values() if t.change and t.payments[0][1] == self.size]
        part = [
            t for t in tenders.values() if t.payments[1:] and self.size in dict(t.payments).values()
        ]
        sizes = {one.size for one in self.arithmetic.accounts if one.places[0] <= self.places[0]}
        # Where cash is rounded, the change may come to a sum that is nowhere printed.
        printed = {amount.size for amount in self.arithmetic.amounts}
        rounded = [
            t
            for t in tenders.values()
            if t.change and t.paid not in printed and _rounds_to(self.size, t.paid)
        ]
        other = [t for size, t in tenders.items() if size != self.size and t not in rounded]
        return [
            max((t.plausibility for t in rounded), default=0),
            bool(tender and tender.rounding),
            tender.plausibility if tender else 0,
            bool(tender and tender.is_arithmetic),
            1 + _log(tender.plausibility) / 2 if tender and tender.is_arithmetic else 0,
            *(
                max((t.plausibility for t in some if t.paid in sizes), default=0) ** 0.3
                for some in (changed, part)
            ),
            max((t.plausibility for t in other if t.change), default=0),
            max(
                (t.plausibility for t in other if not t.is_arithmetic and t.paid > self.size),
                default=0,
            ),
            max(
                (t.plausibility for t in other if not t.is_arithmetic and t.paid < self.size),
                default=0,
            ),
        ]

    def _of_tax_and_fuel(self) -> list[float]:
        taxes, fuel = self.arithmetic.taxes, self.arithmetic.fuel
        return [
            self.tax_gross == self.value,
            0 < self.tax_gross < self.value,
            self.tax_gross > self.value,
            self.has_included_tax,
            any(row.tax and fits(self.value, abs(row.tax), row.rate) for row in taxes),
            self.is_fuel,
            bool(fuel and fuel.size and not self.is_fuel),
        ]

    def _of_later_sums(self, others: list["Account"]) -> list[float]:
        """Describe the likeliest later sum that adjustments make of this one."""
        later = [
            (other, derivation)
            for other in others
            if (derivation := other.derivation)
            and any(
                term.size == self.size and term.operation in (Operation.CLOSE, Operation.START)
                for term in derivation.terms
            )
        ]
        if not later:
            return [0] * (6 + len(Role))
        other, found = max(later, key=lambda pair: pair[0].roles[Role.TOTAL] + bool(pair[0].tender))
        between = [
            term.at for term in found.terms if term.at > self.places[0] and term.operation in SIGNS
        ]
        return [
            math.exp(-found.regret / 3),
            min(len(later), 3) / 2,
            other.roles[Role.TOTAL],
            other.tender.plausibility if other.tender else 0,
            other.size > self.size,
            other.amount.rate is not None,
            *self.arithmetic.roles[between or [self.place]].max(axis=0),
        ]

    def _of_rivals(self, others: list["Account"]) -> list[float]:
        def strongest(some: list[Account]) -> float:
            return max((float(other.roles[Role.TOTAL]) for other in some), default=0)

        alike = [o for o in others if Levenshtein.distance(str(o.size), str(self.size)) == 1]
        sums = {o.size for o in others if o.roles[[Role.TOTAL, Role.SUBTOTAL]].max() > 0.1}
        later = [other for other in others if other.places[0] > self.places[0]]
        last = self.places[-1]
        return [
            # Sections with totals of their own, as for food and drink.
            any({self.size - one, self.size + one} & sums for one in sums),
            strongest([o for o in later if {abs(o.size - self.size), o.size + self.size} & sums]),
            strongest(others),
            strongest([other for other in others if other.size > self.size]),
            strongest([other for other in others if other.equation]),
            strongest([other for other in others if other.place > self.place]),
            max(
                (float(o.roles[[Role.TOTAL, Role.PAYMENT, Role.SUBTOTAL]].max()) for o in alike),
                default=0,
            ),
            # A receipt that is cut off ends with an item, a subtotal or an adjustment.
            float(self.arithmetic.roles[last + 1 :, : Role.TOTAL].sum(axis=1).max(initial=0)),
            min(len(self.arithmetic.page) - self.arithmetic.amounts[last].row - 1, 6) / 3,
        ]

    def _of_gaps(self) -> list[float]:
        """Describe what is missing: labels without amounts, and a sum that does not come out."""
        amounts, page = self.arithmetic.amounts, self.arithmetic.page
        labelled = {amount.words.row for amount in amounts}
        bare = [(i, w.concepts) for i, w in enumerate(page) if w.is_label and w.row not in labelled]
        below = [concepts for index, concepts in bare if 0 < index - self.amount.row <= _NEAR]
        above = [concepts for index, concepts in bare if 0 < self.amount.row - index <= _NEAR]
        expected = self.expected
        return [
            any(concepts <= {"total", "due", "grand", "amount"} for concepts in below),
            any("tip" in concepts for concepts in below),
            *(
                any(c & {"tax", "rounding", "discount", "service"} for c in some)
                for some in (above, below)
            ),
            expected == 0,
            expected == self.size,
            self.is_rounded,
            Levenshtein.distance(str(expected), str(self.size)) == 1,
            min(max(math.log((expected + 1) / self.size), -1), 1) if expected else 0,
        ]

    def _of_convention(self) -> list[float]:
        amounts, convention = self.arithmetic.amounts, self.amount.convention
        signs = [sum(amount.span.text.isdigit() for amount in amounts) / len(amounts), 1]
        return [
            sum(amount.is_damaged for amount in amounts) / len(amounts),
            convention is Convention.MILLS,
            *(sign * (convention is Convention.WHOLE) for sign in signs),
        ]


def _rounds_to(size: int, rounded: int) -> bool:
    steps = (step for step in _COINS if rounded % step == 0 and rounded > 10 * step)
    return any(0 < abs(size - rounded) <= step // 2 for step in steps)


def _log(probability: float) -> float:
    """Return a logarithm scaled to lie between -2 and 0."""
    return math.log(max(probability, 1e-4)) / 4.6

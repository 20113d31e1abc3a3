"""Which of some receipts that resemble each other count, and which are copies.

The answer follows from the receipts and the planners' decisions, not from the order of arrival.
That only chooses among copies that are equally complete.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from store.cases.queue import Action, Topic, case_id
from store.purchases.likeness import Likeness
from store.purchases.receipt import Receipt
from store.purchases.rulings import Ruling

Pair = tuple[str, str]  # of document ids


@dataclass(frozen=True)
class Copy:
    document_id: str
    arrival: int
    receipt: Receipt


@dataclass(eq=False)
class Purchase:
    copies: list[Copy]  # the one that counts comes first
    rivals: list["Purchase"] = field(default_factory=list)  # of which it may be a copy

    @property
    def head(self) -> Copy:
        return self.copies[0]

    @property
    def ids(self) -> list[str]:
        return [copy.document_id for copy in self.copies]


def duplicate_case(document_id: str) -> str:
    return case_id(Topic.DUPLICATE, document_id)


def _ruled(rulings: Sequence[Ruling]) -> dict[Pair, Likeness]:
    """Return what planners said of pairs: an approved receipt is a purchase of its own."""
    said = {}
    for ruling in rulings:
        own, shown = ruling.case_id.removeprefix(duplicate_case("")), ruling.basis.split()
        is_copy = ruling.action is Action.REJECT
        for other in ([ruling.choice] if ruling.choice else shown[:1]) if is_copy else shown:
            said[own, other] = said[other, own] = Likeness.SAME if is_copy else Likeness.DIFFERENT
    return said


def _ranked(copies: Sequence[Copy], rulings: Sequence[Ruling]) -> list[Copy]:
    """Return the fullest first. What a planner called a copy comes after the other accepted."""
    called_copy = {ruling.case_id: ruling.action is Action.REJECT for ruling in rulings}

    def rank(copy: Copy) -> tuple[object, ...]:
        is_copy = called_copy.get(duplicate_case(copy.document_id), False)
        lacks = [not has for has in copy.receipt.completeness]
        return not copy.receipt.is_accepted, is_copy, lacks, copy.arrival

    return sorted(copies, key=rank)


def purchases_among(
    copies: Sequence[Copy], likenesses: Mapping[Pair, Likeness], rulings: Sequence[Ruling]
) -> list[Purchase]:
    ruled = _ruled(rulings)

    def between(ids: list[str], others: list[str]) -> Likeness:
        pairs = list(product(ids, others))
        if said := {ruled[pair] for pair in pairs if pair in ruled}:
            return Likeness.DIFFERENT if Likeness.DIFFERENT in said else Likeness.SAME
        found = {likenesses.get(pair, Likeness.DIFFERENT) for pair in pairs}
        # A torn copy may fit two purchases, and must not join them into one.
        if (ids[0], others[0]) not in likenesses:
            return Likeness.DIFFERENT
        return Likeness.SAME if Likeness.SAME in found else Likeness.UNCLEAR

    found: list[Purchase] = []
    for copy in _ranked(copies, rulings):
        own = [copy.document_id]
        homes = [one for one in found if between(own, one.ids) is Likeness.SAME]
        fitting = (
            one
            for one in homes
            if all(pair in likenesses for pair in product(own, one.ids))
            or any(pair in ruled for pair in product(own, one.ids))
        )
        if home := next(fitting, None):
            home.copies.append(copy)
        else:
            found.append(Purchase([copy]))
    found.sort(
        key=lambda one: (not one.head.receipt.is_accepted, min(c.arrival for c in one.copies))
    )
    counted: list[Purchase] = []
    for one in found:
        one.rivals = [c for c in counted if between(one.ids, c.ids) is not Likeness.DIFFERENT]
        # Two receipts that both wait for review are compared once one of them is approved.
        if one.head.receipt.is_accepted and not one.rivals:
            counted.append(one)
    return found

"""Pairing payments and receipts of one total, one to one."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from schemas.statements.payments import Payment
from store.matching.merchants import Naming, naming
from store.purchases.receipt import Receipt, Tender

DAYS_AHEAD = 1  # a receipt may be dated after its payment, across midnight or a time zone
_SAME_MOMENT = 10  # minutes


@dataclass(frozen=True, eq=False)
class Paid:
    payment_id: str
    payment: Payment
    lag_days: int


@dataclass(frozen=True, eq=False)
class Bought:
    document_id: str
    day: date
    receipt: Receipt


class Evidence(NamedTuple):
    """What a pair has in common beside its total. The greater is the better."""

    is_sound: bool  # nothing speaks against it
    merchant: bool
    card: bool
    time: bool


Link = tuple[Paid, Bought]


@dataclass
class Pairing:
    pairs: dict[Paid, tuple[Bought, Evidence]] = field(default_factory=dict)
    ambiguous: dict[Paid, list[Bought]] = field(default_factory=dict)


def evidence_for(payment: Payment, bought: Bought) -> Evidence | None:
    """Return None where the receipt cannot be this payment's."""
    receipt, currency = bought.receipt, payment.paid[1]

    def differs(name: str, stated: str | None) -> bool:
        return bool(stated and getattr(receipt, name) not in (None, stated))

    differing = [
        name
        for name, stated in (("currency", currency), ("card_last4", payment.card_last4))
        if differs(name, stated)
    ]
    if not set(differing).isdisjoint(receipt.sure):
        return None
    named = naming(payment.text, receipt.merchant, receipt.head)
    card = bool(payment.card_last4) and payment.card_last4 == receipt.card_last4
    is_cash = receipt.tender == Tender.CASH
    if (is_cash or differing) and named is not Naming.SAME:
        return None
    time = (
        bought.day == payment.day and _minutes_between(payment.time, receipt.time) <= _SAME_MOMENT
    )
    is_sound = not (is_cash or differing) and (named is not Naming.OTHER or card or time)
    return Evidence(is_sound, named is Naming.SAME, card, time)


def _minutes_between(one: str | None, other: str | None) -> float:
    if not (one and other):
        return float("inf")
    first, second = (60 * int(time[:2]) + int(time[3:5]) for time in (one, other))
    return abs(first - second)


def settles(payment: Payment, bought: Bought, evidence: Evidence) -> bool:
    """Whether a payment removes all of a receipt's doubts. It confirms, and supplies nothing."""
    if not bought.receipt.doubted or not evidence.is_sound:
        return False
    # A later day would fit a misread date as well, and any shop a misread total.
    may_lag = "date" not in bought.receipt.doubted and (evidence.merchant or evidence.card)
    return may_lag or bought.day == payment.day


def pair(
    payments: Sequence[Paid], receipts: Sequence[Bought], barred: Collection[tuple[str, str]]
) -> Pairing:
    """Pair by the best evidence first. `barred` has the ids of pairs that a planner refused."""
    receipts = sorted(receipts, key=lambda bought: bought.day)
    days, by_evidence = [bought.day for bought in receipts], defaultdict(list)
    for paid in payments:
        first = bisect_left(days, paid.payment.day - timedelta(paid.lag_days))
        for bought in receipts[
            first : bisect_right(days, paid.payment.day + timedelta(DAYS_AHEAD))
        ]:
            is_barred = (paid.payment_id, bought.document_id) in barred
            if not is_barred and (evidence := evidence_for(paid.payment, bought)):
                by_evidence[evidence].append((paid, bought))
    found, taken = Pairing(), set[Paid | Bought]()
    for evidence in sorted(by_evidence, reverse=True):
        for links in _connected([link for link in by_evidence[evidence] if taken.isdisjoint(link)]):
            certain = _certain(links, evidence) if evidence.is_sound else []
            found.pairs |= {paid: (bought, evidence) for paid, bought in certain}
            taken.update(*certain)
            open_links = [link for link in links if taken.isdisjoint(link)]
            for paid, bought in open_links:
                found.ambiguous.setdefault(paid, []).append(bought)
            taken.update(*open_links)
    return found


def _connected(links: list[Link]) -> Iterator[list[Link]]:
    """Yield the sets of links that compete, directly or through others."""
    touching: dict[Paid | Bought, list[Link]] = defaultdict(list)
    for link in links:
        for end in link:
            touching[end].append(link)
    while touching:
        ends: list[Paid | Bought] = [next(iter(touching))]
        found: dict[Link, None] = {}
        while ends:
            for link in touching.pop(ends.pop(), ()):
                if link not in found:
                    found[link] = None
                    ends += link
        yield list(found)


def _certain(links: list[Link], evidence: Evidence) -> list[Link]:
    """Return the pairs that no other choice would improve, among equally good links."""
    payments = sorted(
        {paid for paid, _ in links},
        # A bank's fee on a foreign purchase may name the original amount too.
        key=lambda p: (p.payment.day, p.payment.time or "", -abs(p.payment.amount), p.payment_id),
    )
    receipts = sorted(
        {bought for _, bought in links},
        key=lambda bought: (bought.day, bought.receipt.time or "", bought.document_id),
    )
    if len(links) == 1:
        return links
    in_order = list(zip(payments, receipts, strict=False))
    # One shop's equal purchases are interchangeable, as long as no receipt is left over.
    is_one_day = len({paid.payment.day for paid in payments}) == 1
    has_room = len(payments) == len(receipts) or (is_one_day and len(payments) > len(receipts))
    if evidence.merchant and has_room and set(in_order) <= set(links):
        return in_order
    same_day = [
        (paid, bought)
        for paid, bought in links
        if paid.payment.day == bought.day and not paid.payment.is_booking_day
    ]
    if len(same_day) == len(links):
        return []
    certain = [link for some in _connected(same_day) for link in _certain(some, evidence)]
    tried = {end for link in same_day for end in link}
    rest = [link for link in links if tried.isdisjoint(link)] if certain else []
    return certain + [link for some in _connected(rest) for link in _certain(some, evidence)]

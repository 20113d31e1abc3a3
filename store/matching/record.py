"""Pair again the totals that have changed, and write back what follows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, insert, select, update
from sqlalchemy.dialects import postgresql, sqlite

from schemas.statements.payments import Payment
from store.cases import queue
from store.ledger.database import now
from store.ledger.documents import document
from store.ledger.partitions import PartitionGroup, mark_stale
from store.matching.outcomes import Match, MatchOutcome, match_case
from store.matching.pairing import DAYS_AHEAD, Bought, Paid, evidence_for, pair, settles
from store.matching.tables import matches, payments, statements, unpaired
from store.purchases.receipt import Receipt, Tender
from store.purchases.rulings import Ruling, rulings_on
from store.purchases.standing import restate
from store.purchases.tables import purchases

# Pairs that are further than this from a change stay as they are. A daily toll would otherwise
# tie each day to the next, through the whole ledger.
_REACH = timedelta(21)
_ANY_STATEMENT = select(statements.c.sha256).limit(1)
_LONGEST_LAG = select(statements.c.lag_days).order_by(statements.c.lag_days.desc()).limit(1)
_ONE = select(matches).filter_by(key=bindparam("id"))
_PAYMENT_OF = (
    select(payments.c.total, payments.c.day)
    .join(matches, matches.c.key == payments.c.payment_id)
    .where(matches.c.document_id == bindparam("id"))
)
_RECEIPT = select(*(column for column in purchases.c if column.name != "imprint"))
_COUNTED = _RECEIPT.where(purchases.c.duplicate_of.is_(None), ~purchases.c.is_suspect)


def mark_unpaired(ledger: Connection, places: Iterable[tuple[str | None, str | None]]) -> None:
    """Note totals, each with a day, that must be paired again."""
    if rows := [{"total": total, "day": day} for total, day in set(places) if total and day]:
        dialect = postgresql if ledger.dialect.name == "postgresql" else sqlite
        ledger.execute(dialect.insert(unpaired).on_conflict_do_nothing(), rows)


def revisit_receipt(ledger: Connection, purchase: Row[Any]) -> None:
    """Have a receipt paired again, and the payment that it has."""
    if ledger.execute(_ANY_STATEMENT).first():
        paid = ledger.execute(_PAYMENT_OF, {"id": purchase.document_id})
        mark_unpaired(ledger, [(purchase.total, purchase.day), *map(tuple, paid)])


def release_receipt(ledger: Connection, purchase: Row[Any]) -> None:
    """Take a receipt out of the pairing, since its reading has changed or it is gone."""
    revisit_receipt(ledger, purchase)
    drop_match(ledger, purchase.document_id)


def pair_changed(ledger: Connection) -> None:
    while marks := ledger.execute(delete(unpaired).returning(unpaired)).all():
        lag = timedelta((ledger.scalar(_LONGEST_LAG) or 0) + DAYS_AHEAD)
        days = defaultdict(list)
        for total, day in marks:
            days[total].append(date.fromisoformat(day))
        for total, some in days.items():
            for first, last in _spans(sorted(some), _REACH + lag):
                _Window(ledger, total, first, last, lag).renew()


def _spans(days: list[date], reach: timedelta) -> Iterator[tuple[date, date]]:
    first = days[0]
    for day, following in zip(days, [*days[1:], date.max], strict=True):
        if following - day > 2 * reach:
            yield first - reach, day + reach
            first = following


def as_bought(row: Row[Any]) -> Bought:
    return Bought(row.document_id, date.fromisoformat(row.day), Receipt(**row.receipt))


class _Window:
    """The payments and receipts of one total in some days, with all that competes for them."""

    def __init__(
        self, ledger: Connection, total: str, first: date, last: date, lag: timedelta
    ) -> None:
        self._ledger, self._total, self._free = ledger, total, (str(first), str(last))
        while True:
            self._load(str(first - lag), str(last + lag))
            days = [date.fromisoformat(row.day) for row in (*self._payments, *self._receipts)]
            if all(first <= day <= last for day in days):
                break
            first, last = min(first, *days), max(last, *days)

    def _load(self, first: str, last: str) -> None:
        is_paired = matches.c.outcome == MatchOutcome.MATCHED
        is_far = is_paired & ~matches.c.day.between(self._free[0], self._free[1])
        own = (
            select(payments).filter_by(total=self._total).where(payments.c.day.between(first, last))
        )
        fixed = select(matches.c.key).where(matches.c.key == payments.c.payment_id, is_far)
        self._payments = self._ledger.execute(own.where(~fixed.exists())).all()
        # A planner may have given a receipt to a payment of another total or day.
        holder = select(matches.c.key).where(
            matches.c.document_id == purchases.c.document_id, is_paired
        )
        query = _RECEIPT.add_columns(holder.limit(1).scalar_subquery().label("holder")).where(
            purchases.c.total == self._total, purchases.c.day.between(first, last)
        )
        holders = {None, *(row.payment_id for row in self._payments)}
        self._receipts = [row for row in self._ledger.execute(query) if row.holder in holders]

    def renew(self) -> None:
        ledger = self._ledger
        keys = [row.payment_id for row in self._payments] + [r.document_id for r in self._receipts]
        rulings = defaultdict(list)
        for made in rulings_on(ledger, map(match_case, keys)):
            rulings[made.case_id.removeprefix(match_case(""))].append(made)
        found = self._of_payments(rulings)
        for row in self._payments:
            match = found[row.payment_id]
            is_unwanted = match.outcome is MatchOutcome.MISSING_RECEIPT and not row.needs_receipt
            before = drop_match(ledger, match.key) if is_unwanted else _keep(ledger, match)
            self._follow_receipts(before, match)
        placed = {b.document_id for m in found.values() for b in (m.bought, *m.candidates) if b}
        settled = {m.bought.document_id for m in found.values() if m.bought and m.settles}
        for row in self._receipts:
            own = row.document_id
            if own not in placed and _counts(row) and _lacks_payment(ledger, as_bought(row)):
                ruling = next(reversed(rulings[own]), None)
                lacking = Match(own, MatchOutcome.MISSING_PAYMENT, bought=as_bought(row))
                _keep(ledger, replace(lacking, ruling=ruling))
            else:
                drop_match(ledger, own)
            if row.is_settled != (own in settled):
                this = update(purchases).filter_by(document_id=own)
                ledger.execute(this.values(is_settled=own in settled))
                restate(ledger, document(ledger, own))

    def _of_payments(self, rulings: dict[str, list[Ruling]]) -> dict[str, Match]:
        found, free, barred = dict[str, Match](), [], set[tuple[str, str]]()
        for row in self._payments:
            own, payment = row.payment_id, Payment.from_dict(row.content)
            ruling = next(reversed(rulings[own]), None)
            lacking = Match(own, MatchOutcome.MISSING_RECEIPT, payment, row.source)
            chosen = self._chosen(ruling.choice, found) if ruling and ruling.choice else None
            if chosen or row.is_receipt_erased:
                paired = replace(lacking, outcome=MatchOutcome.MATCHED, bought=chosen)
                found[own] = replace(paired, ruling=ruling if chosen else None)
                continue
            found[own] = replace(lacking, ruling=None if ruling and ruling.choice else ruling)
            free.append(Paid(own, payment, row.lag_days))
            barred |= {(own, one) for r in rulings[own] if not r.choice for one in r.basis.split()}
        taken = {match.bought.document_id for match in found.values() if match.bought}
        receipts = [
            as_bought(r) for r in self._receipts if _counts(r) and r.document_id not in taken
        ]
        pairing = pair(free, receipts, barred)
        for paid, (bought, evidence) in pairing.pairs.items():
            found[paid.payment_id] = replace(
                found[paid.payment_id],
                outcome=MatchOutcome.MATCHED,
                bought=bought,
                evidence=evidence,
                ruling=None,
                settles=settles(paid.payment, bought, evidence),
            )
        for paid, candidates in pairing.ambiguous.items():
            found[paid.payment_id] = replace(
                found[paid.payment_id],
                outcome=MatchOutcome.AMBIGUOUS,
                candidates=sorted(candidates, key=lambda one: (one.day, one.document_id)),
                evidence=evidence_for(paid.payment, candidates[0]),
                ruling=None,
            )
        return found

    def _chosen(self, document_id: str, found: dict[str, Match]) -> Bought | None:
        """Return the receipt that a planner chose, or the copy that now stands for it."""
        head = select(purchases.c.duplicate_of).filter_by(document_id=document_id)
        own = self._ledger.scalar(head) or document_id
        row = self._ledger.execute(_COUNTED.where(purchases.c.document_id == own)).first()
        held = select(matches).filter_by(document_id=own, outcome=MatchOutcome.MATCHED.value)
        local = {one.payment_id for one in self._payments}
        is_held = any(
            one.key not in local and one.content["decided_by"] for one in self._ledger.execute(held)
        ) or any(match.bought and match.bought.document_id == own for match in found.values())
        return as_bought(row) if row and row.day and not is_held else None

    def _follow_receipts(self, before: str | None, match: Match) -> None:
        """Have a receipt from outside this window paired again, when it is taken or given back."""
        after = match.bought and match.bought.document_id
        inside = {row.document_id for row in self._receipts}
        for own in {before, after} - inside - {None} if before != after else ():
            if row := self._ledger.execute(_RECEIPT.filter_by(document_id=own)).first():
                drop_match(self._ledger, row.document_id)
                revisit_receipt(self._ledger, row)


def _counts(purchase: Row[Any]) -> bool:
    return not (purchase.duplicate_of or purchase.is_suspect)


def _lacks_payment(ledger: Connection, bought: Bought) -> bool:
    """Whether a statement should have had a receipt's payment by now."""
    receipt, day = bought.receipt, str(bought.day)
    if not (receipt.is_accepted and receipt.tender == Tender.CARD and Decimal(receipt.total or 0)):
        return False
    covering = select(statements).where(statements.c.first_day <= day, statements.c.last_day >= day)
    digits = receipt.card_last4 if "card_last4" in receipt.sure else None
    return any(
        (not (digits and row.cards) or digits in row.cards)
        and str(bought.day + timedelta(row.lag_days)) <= max(row.last_day, str(now().date()))
        for row in ledger.execute(covering)
    )


def _keep(ledger: Connection, match: Match) -> str | None:
    """Store a row and open or close its case. Return the receipt that it had before."""
    content = match.to_record()
    values = {
        "outcome": match.outcome.value,
        "is_open": match.is_open,
        "day": match.day,
        "document_id": content["document_id"],
        "content": content,
    }
    known = ledger.execute(_ONE, {"id": match.key}).first()
    if not known or known.content != content:
        written = update(matches).filter_by(key=match.key) if known else insert(matches)
        written = written.values(key=match.key, **values)
        number = ledger.execute(written.returning(matches.c.number)).scalar_one()
        mark_stale(ledger, PartitionGroup.MATCHES, number)
    if match.is_open:
        queue.open_case(ledger, match.case)
    elif known and known.is_open:
        queue.close_case(ledger, match_case(match.key))
    return known.document_id if known else None


def drop_match(ledger: Connection, key: str) -> str | None:
    """Remove a row and close its case. Return the receipt that it had."""
    if not (known := ledger.execute(_ONE, {"id": key}).first()):
        return None
    ledger.execute(delete(matches).filter_by(key=key))
    mark_stale(ledger, PartitionGroup.MATCHES, known.number)
    queue.close_case(ledger, match_case(key))
    document_id: str | None = known.document_id
    return document_id

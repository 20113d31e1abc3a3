"""Taking statements into the ledger. A payment that two of them list is kept once."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, update

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.settings import MatchSettings
from schemas.statements.payments import Payment, Statement
from schemas.statements.read import read_statement
from store.intake.sources import SourceFile, is_table
from store.ledger.database import now, upsert
from store.matching.merchants import Naming, has_words, naming
from store.matching.pairing import DAYS_AHEAD
from store.matching.record import drop_match, mark_unpaired, revisit_receipt
from store.matching.tables import listings, payments, statements
from store.purchases.receipt import Tender, amount_key
from store.purchases.record import complete_purchases, renew_purchases
from store.purchases.tables import purchases
from store.workspace import Workspace

_READER = 1  # counted up when files that were taken in would now give more
_LONGEST_MARGIN = timedelta(31)  # by which a stated period may reach beyond its payments
_LONGEST_TEXT = 500
_SUFFIXES = (".xml", ".053", ".camt", ".c53")  # beside those of tables


@dataclass
class StatementIntake:
    new: int = 0
    known: int = 0
    refusals: list[RefusedError] = field(default_factory=list)


def is_statement(file: SourceFile) -> bool:
    return is_table(file) or file.name.lower().endswith(_SUFFIXES)


def take_in_statements(
    workspace: Workspace, files: list[SourceFile], locale: Locale
) -> StatementIntake:
    """Keep the files' payments, and pair them with receipts."""
    complete_purchases(workspace)
    intake = StatementIntake()
    for file in sorted(files, key=lambda file: (file.modified, file.name)):
        try:
            _take_in(workspace, file, locale, intake)
        except RefusedError as error:
            intake.refusals.append(error)
    with workspace.ledger.writing() as ledger:
        _revisit_awaited(ledger)
        renew_purchases(ledger)
    return intake


def _take_in(
    workspace: Workspace, file: SourceFile, locale: Locale, intake: StatementIntake
) -> None:
    content, settings = file.read(), workspace.settings
    sha256 = hashlib.sha256(content).hexdigest()
    # Another locale or other settings may read the same file otherwise.
    way = repr((locale, settings.statement_columns, settings.match, _READER))
    stamp = hashlib.sha256(way.encode()).hexdigest()[:12]
    with workspace.ledger.reading() as ledger:
        known = ledger.execute(select(statements).filter_by(sha256=sha256)).first()
    if known and known.stamp == stamp:
        intake.known += known._mapping["count"]
        return
    statement = read_statement(content, file.name, settings.statement_columns, locale)
    intake.refusals += statement.bad_rows
    if not statement.payments:
        return
    with workspace.ledger.writing() as ledger:
        listed = _as_receipts_show(ledger, statement, settings.match.lag_days)
        new = _keep_payments(ledger, sha256, file.name, listed, settings.match)
        first, last = _period(statement)
        row = {
            "sha256": sha256,
            "source": file.name,
            "stamp": "" if statement.bad_rows else stamp,
            "first_day": str(first),
            "last_day": str(last),
            "lag_days": settings.match.lag_days,
            "cards": _cards(listed),
            "count": len(listed),
            "checked_at": now(),
        }
        upsert(ledger, statements, [row])
        for period in (row, known._asdict()) if known else (row,):
            _revisit_card_receipts(ledger, str(period["first_day"]), str(period["last_day"]))
        renew_purchases(ledger)
    intake.new += new
    intake.known += len(listed) - new


def _cards(listed: list[Payment]) -> list[str]:
    """Return the cards that a statement is about, or none if it names few of its payments'."""
    digits = [one.card_last4 for one in listed if one.amount > 0]
    return sorted(set(filter(None, digits))) if 2 * digits.count(None) <= len(digits) else []


def _period(statement: Statement) -> tuple[date, date]:
    days = [one.day for one in statement.payments]
    first, last, stated = min(days), max(days), statement.stated_days
    earlier = [day for day in stated if first - _LONGEST_MARGIN <= day <= first]
    later = [day for day in stated if last <= day <= last + _LONGEST_MARGIN]
    # A single date is that of the export, or of the next bill.
    if len(set(stated)) < 2:
        return first, last
    return max(earlier, default=first), min(later, default=last)


def _as_receipts_show(ledger: Connection, statement: Statement, lag_days: int) -> list[Payment]:
    """Turn a guessed sign round if more receipts fit so, as on an account of mostly income."""

    def fitting(listed: list[Payment]) -> int:
        return sum(bool(ledger.execute(receipts_for(one)).first()) for one in listed)

    def receipts_for(one: Payment) -> Any:
        days = one.day - timedelta(lag_days), one.day + timedelta(DAYS_AHEAD)
        query = select(purchases.c.day).filter_by(total=amount_key(one.paid[0]))
        return query.where(purchases.c.day.between(str(days[0]), str(days[1]))).limit(1)

    listed = statement.payments
    if not statement.is_sign_guessed:
        return listed
    turned = [one.directed(-1 if one.amount > 0 else 1) for one in listed]
    return turned if fitting(turned) > fitting(listed) else listed


def _keep_payments(
    ledger: Connection, sha256: str, source: str, listed: list[Payment], settings: MatchSettings
) -> int:
    """Store the payments that are not known, and return how many they are."""
    earlier = delete(listings).filter_by(sha256=sha256).returning(listings.c.payment_id)
    unlisted, ids, new = set(ledger.scalars(earlier)), set[str](), 0
    margin = timedelta(settings.lag_days + DAYS_AHEAD)
    days = min(one.day for one in listed) - margin, max(one.day for one in listed) + margin
    known: dict[str, list[Row[Any]]] = {}
    for row in ledger.execute(
        select(payments).where(payments.c.day.between(str(days[0]), str(days[1])))
    ):
        known.setdefault(amount_key(row.content["amount"]), []).append(row)
    for position, one in enumerate(listed):
        one = replace(one, text=one.text[:_LONGEST_TEXT])
        same = _same_among(known.get(amount_key(one.amount), []), one)
        if same:
            known[amount_key(one.amount)].remove(same)
            one = _completed(Payment.from_dict(same.content), one)
        values = {
            "total": amount_key(one.paid[0]),
            "day": str(one.day),
            "lag_days": settings.lag_days,
            "content": one.to_dict(),
            "needs_receipt": one.amount > 0 and not has_words(one.text, settings.ignore),
        }
        if same:
            payment_id = same.payment_id
            ledger.execute(update(payments).filter_by(payment_id=payment_id).values(values))
            mark_unpaired(ledger, [(same.total, same.day)])
        else:
            new += 1
            payment_id = hashlib.sha256(f"{sha256}/{position}/{one}".encode()).hexdigest()[:24]
            own = {"payment_id": payment_id, "source": source, "is_receipt_erased": False}
            upsert(ledger, payments, [own | values])
        ids.add(payment_id)
        mark_unpaired(ledger, [(amount_key(one.paid[0]), str(one.day))])
    ledger.execute(insert(listings), [{"sha256": sha256, "payment_id": one} for one in ids])
    for payment_id in unlisted - ids:
        _withdraw(ledger, payment_id)
    return new


def _same_among(rows: list[Row[Any]], new: Payment) -> Row[Any] | None:
    """Return the known payment that this one is, the most alike of several."""
    fitting = [
        (old != new, old.text != new.text, old.day != new.day, at)
        for at, old in enumerate(Payment.from_dict(row.content) for row in rows)
        if _is_same(old, new)
    ]
    return rows[min(fitting)[-1]] if fitting else None


def _is_same(old: Payment, new: Payment) -> bool:
    """Whether two listings are of one payment, which another format words and dates otherwise."""
    facts = ["currency", "card_last4", "account", "time"]
    facts += ["booked"] * (old.text == new.text)
    facts += ["reference"] * (len(old.reference or "") == len(new.reference or ""))
    if any(a and b and a != b for a, b in ((getattr(old, n), getattr(new, n)) for n in facts)):
        return False
    if old.reference and old.reference == new.reference:
        return True
    if old.is_booking_day == new.is_booking_day and bool(old.booked) == bool(new.booked):
        is_dated_alike = old.day == new.day
    else:
        is_dated_alike = not {old.day, old.booked}.isdisjoint({new.day, new.booked} - {None})
    return is_dated_alike and naming(new.text, old.text, "") is not Naming.OTHER


def _completed(old: Payment, new: Payment) -> Payment:
    """Return a known payment with what only its new listing says."""
    added = {name: value for name, value in vars(new).items() if getattr(old, name) in (None, "")}
    if old.is_booking_day and not new.is_booking_day:
        added |= {"day": new.day, "is_booking_day": False}
    return replace(old, **added)


def _withdraw(ledger: Connection, payment_id: str) -> None:
    """Remove a payment that only a wrong reading of a file gave."""
    if ledger.execute(select(listings).filter_by(payment_id=payment_id)).first():
        return
    gone = delete(payments).filter_by(payment_id=payment_id)
    mark_unpaired(
        ledger, map(tuple, ledger.execute(gone.returning(payments.c.total, payments.c.day)))
    )
    own = select(purchases).filter_by(document_id=drop_match(ledger, payment_id))
    for purchase in ledger.execute(own).all():
        revisit_receipt(ledger, purchase)


def _revisit_card_receipts(ledger: Connection, first: str, last: str) -> None:
    columns = select(purchases.c.total, purchases.c.day, purchases.c.receipt)
    rows = ledger.execute(columns.where(purchases.c.day.between(first, last)))
    mark_unpaired(ledger, [(r.total, r.day) for r in rows if r.receipt["tender"] == Tender.CARD])


def _revisit_awaited(ledger: Connection) -> None:
    """Look again at the last days of statements that were taken in before all was booked."""
    for row in ledger.execute(select(statements)).all():
        last, lag = date.fromisoformat(row.last_day), timedelta(row.lag_days)
        if row.checked_at.date() < last + lag:
            _revisit_card_receipts(ledger, str(last - lag), row.last_day)
            ledger.execute(update(statements).filter_by(sha256=row.sha256).values(checked_at=now()))

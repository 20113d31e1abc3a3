"""The cases about duplicates and payments, as questions with their possible answers."""

import json
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, select

from schemas.statements.payments import Payment
from store.cases.queue import Action, CaseReason, Topic
from store.ledger.documents import Document, present
from store.ledger.tables import documents
from store.matching.merchants import Naming, naming
from store.matching.outcomes import MatchOutcome, in_words, match_case
from store.matching.pairing import DAYS_AHEAD
from store.matching.record import mark_unpaired
from store.matching.tables import matches, payments
from store.purchases.marks import mark_changed
from store.purchases.tables import purchases

TOPICS = (Topic.DUPLICATE, Topic.MATCH)
_MOST_SHOWN = 4  # receipts


@dataclass(frozen=True)
class Answer:
    action: Action
    choice: str
    label: str
    document_id: str | None = None  # that it is about


@dataclass(frozen=True)
class Question:
    documents: list[Document]  # to be seen side by side
    answers: list[Answer]
    payment: dict[str, str] = field(default_factory=dict)  # each fact under its label

    def allows(self, action: str, choice: str) -> bool:
        """Whether this is an answer. Without a choice, each action has its plain meaning."""
        return not choice or any((a.action, a.choice) == (action, choice) for a in self.answers)


def question_of(ledger: Connection, case: Row[Any]) -> Question:
    own = case.document_id
    if case.code == CaseReason.POSSIBLE_DUPLICATE:
        rivals = case.basis.split()[:_MOST_SHOWN]
        answers = [
            Answer(Action.APPROVE, "", "It is another purchase, and counts too", own),
            *(Answer(Action.REJECT, one, "It is a copy of this one", one) for one in rivals),
        ]
        return Question(_documents(ledger, [own, *rivals]), answers)
    if case.code == CaseReason.CLAIMED_TWICE:
        key, *values = json.loads(case.basis or '[""]')
        copies = select(purchases.c.document_id).filter_by(duplicate_of=own).limit(_MOST_SHOWN)
        answers = [
            Answer(Action.APPROVE, value, f"Book it under {key}={value}") for value in values
        ]
        answers.append(Answer(Action.REJECT, "", "Leave it marked as claimed twice"))
        return Question(
            _documents(ledger, [own, *(ledger.scalars(copies) if own else ())]), answers
        )
    if case.code == CaseReason.MISSING_PAYMENT:
        answers = [
            Answer(Action.APPROVE, "", "It was paid another way"),
            Answer(Action.REJECT, "", "The card was never charged"),
        ]
        return Question(_documents(ledger, [own]), answers)
    return _of_payment(ledger, case)


def _of_payment(ledger: Connection, case: Row[Any]) -> Question:
    this = select(payments).filter_by(payment_id=case.case_id.removeprefix(match_case("")))
    if not (row := ledger.execute(this).first()):
        return Question([], [])
    payment = Payment.from_dict(row.content)
    offered = case.basis.split() or _similar_receipts(ledger, payment, row.lag_days)
    answers = [
        *(Answer(Action.APPROVE, one, "This is its receipt", one) for one in offered),
        Answer(Action.APPROVE, "", "Book it without a receipt"),
        Answer(Action.REJECT, "", "It is private, or is disputed"),
    ]
    facts = {
        "Payment": payment.text,
        "Date": f"{payment.day} {payment.time or ''}".strip(),
        "Amount": in_words(payment.amount, payment.currency),
        "Original amount": in_words(*payment.paid) if payment.original_amount else None,
        "Card": payment.card_last4,
        "Statement": row.source.rpartition("/")[2],
    }
    shown = {label: text for label, text in facts.items() if text}
    return Question(_documents(ledger, offered), answers, shown)


def _similar_receipts(ledger: Connection, payment: Payment, lag_days: int) -> list[str]:
    """Return the merchant's unpaid receipts of those days: a tip or a rate may change the total."""
    days = (str(payment.day - timedelta(lag_days)), str(payment.day + timedelta(DAYS_AHEAD)))
    is_paired = select(matches.c.key).where(
        matches.c.document_id == purchases.c.document_id, matches.c.outcome == MatchOutcome.MATCHED
    )
    query = select(purchases.c.document_id, purchases.c.total, purchases.c.receipt).where(
        purchases.c.day.between(*days),
        purchases.c.total.is_not(None),
        purchases.c.duplicate_of.is_(None),
        ~purchases.c.is_suspect,
        ~is_paired.exists(),
    )
    found = sorted(
        (abs(Decimal(row.total) - payment.paid[0]), row.document_id)
        for row in ledger.execute(query)
        if naming(payment.text, row.receipt["merchant"], row.receipt["head"]) is Naming.SAME
    )
    return [document_id for _, document_id in found[:_MOST_SHOWN]]


def _documents(ledger: Connection, ids: list[str | None] | list[str]) -> list[Document]:
    query = present().where(documents.c.document_id.in_(ids), ~documents.c.is_retired)
    return sorted(ledger.execute(query), key=lambda row: ids.index(row.document_id))


def reconsider(ledger: Connection, case_id: str) -> None:
    """Have a case's subject worked out again, after a decision on it was made or undone."""
    key = case_id.rpartition(":")[2]
    paid = select(payments.c.total, payments.c.day).filter_by(payment_id=key)
    if payment := ledger.execute(paid).first():
        mark_unpaired(ledger, [(payment.total, payment.day)])
    else:
        mark_changed(ledger, [key])

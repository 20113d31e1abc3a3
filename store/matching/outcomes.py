"""The rows of `matches/`, and the cases that they open."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any

from ocr_core.reading import Kind
from ocr_core.reasons import Reason
from schemas.statements.payments import Payment
from store.cases import queue
from store.matching.pairing import Bought, Evidence
from store.purchases.rulings import Ruling


class MatchOutcome(StrEnum):
    MATCHED = "matched"
    MISSING_RECEIPT = "missing_receipt"
    MISSING_PAYMENT = "missing_payment"
    AMBIGUOUS = "ambiguous"


def match_case(key: str) -> str:
    return queue.case_id(queue.Topic.MATCH, key)


def in_words(amount: Decimal | str, currency: str | None) -> str:
    return f"{Decimal(amount):,f} {currency or ''}".strip()


@dataclass(frozen=True)
class Match:
    """What became of a payment, or of a card receipt that has none."""

    key: str
    outcome: MatchOutcome
    payment: Payment | None = None
    statement: str | None = None
    bought: Bought | None = None
    evidence: Evidence | None = None
    candidates: Sequence[Bought] = ()
    ruling: Ruling | None = None
    settles: bool = False

    @property
    def is_open(self) -> bool:
        return self.outcome is not MatchOutcome.MATCHED and not self.ruling

    @property
    def day(self) -> str:
        about = self.payment or self.bought
        assert about
        return str(about.day)

    @property
    def message(self) -> str:
        if self.outcome is MatchOutcome.MATCHED:
            return "" if self.bought else "Its receipt has been erased."
        if not self.payment:
            return "It was paid by card, and the statements of its day have no such payment."
        paid = f"the payment of {in_words(*self.payment.paid)} on {self.day}"
        if self.outcome is MatchOutcome.MISSING_RECEIPT:
            return f"No receipt has come for {paid}."
        if len(self.candidates) > 1:
            return f"{len(self.candidates)} receipts fit {paid} equally well."
        if self.evidence and self.evidence.is_sound:
            return f"One receipt fits {paid}, and fits another payment as well."
        return f"A receipt has the amount of {paid}, but another merchant or way of paying."

    def to_record(self) -> dict[str, Any]:
        payment, receipt = self.payment, self.bought and self.bought.receipt
        agreeing = self.evidence._asdict().items() if self.evidence and receipt else ()
        return {
            "outcome": self.outcome.value,
            "payment_id": self.key if payment else None,
            "document_id": self.bought and self.bought.document_id,
            **(payment.to_dict() if payment else {"card_last4": receipt and receipt.card_last4}),
            "date": self.day,
            "statement": self.statement,
            "merchant": receipt and receipt.merchant,
            "receipt_date": receipt and receipt.day,
            "receipt_total": receipt and receipt.total,
            "receipt_currency": receipt and receipt.currency,
            "agrees_in": [name for name, agrees in agreeing if agrees and name != "is_sound"],
            "candidates": [bought.document_id for bought in self.candidates],
            "settled_receipt": self.settles,
            "message": self.message or None,
            "decided_by": self.ruling and self.ruling.planner,
            "action": self.ruling and self.ruling.action.value,
        }

    @property
    def case(self) -> queue.Case:
        shown = self.bought or next(iter(self.candidates), None)
        if self.payment:
            title, amount = self.payment.text or "Card payment", self.payment.amount
            currency = self.payment.currency
        else:
            assert self.bought
            receipt = self.bought.receipt
            title, amount = receipt.merchant or "Card receipt", Decimal(receipt.total or 0)
            currency = receipt.currency
        return queue.Case(
            queue.Topic.MATCH,
            self.key,
            (Reason(queue.CaseReason(self.outcome.value), self.message),),
            title,
            float(abs(amount)),
            Kind.RECEIPT,
            shown.document_id if shown else None,
            words=f"{amount} {self.day} {self.message}",
            basis=" ".join(bought.document_id for bought in self.candidates),
            currency=currency or "",
        )

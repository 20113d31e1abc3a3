"""A receipt, reduced to what tells it from others and ties it to a payment."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import Any

from ocr_core.reading import MEDIUM_FROM, Status
from ocr_core.reasons import Reason, ReasonCode, is_about
from ocr_core.templates.catalogue import Catalogue
from ocr_core.templates.phrases import key_of

_HEAD_LINES = 6  # in which a shop names itself
_CLEAR_REFERENCE = 0.9  # a receipt's number and a card's digits are never rated above 0.95
_DETAILS = ("receipt_number", "time", "card_last4", "address")
_PAYMENT_ROLE = "payment"
# Templates count these among cards, as ways to pay without cash. No statement lists them.
_NO_BANK_CARD = """voucher gift certificate store gutschein geschenkkarte stravenky utalvány chèque
    charge prepay credit bank"""
_WORD = re.compile(r"[^\W\d_]+")


class Tender(StrEnum):
    CARD = "card"
    CASH = "cash"


def amount_key(amount: Decimal | str) -> str:
    """Return an amount in the form in which 12.5 equals 12.50."""
    return f"{Decimal(amount).normalize() + 0:f}"


@dataclass(frozen=True)
class Receipt:
    total: str | None
    day: str | None
    time: str | None
    merchant: str | None
    currency: str | None
    receipt_number: str | None
    card_last4: str | None
    sure: list[str]  # the names of the fields that are read beyond doubt
    head: str
    tender: str | None
    is_accepted: bool  # by its own reading, or by a planner
    doubted: list[str] | None  # of total and date, if nothing else keeps it in review
    completeness: list[bool]  # of copies, the one with the greatest counts
    is_contested: bool = False  # a planner reopened it as a copy, and approved it as it was

    @classmethod
    def of(cls, content: dict[str, Any], is_decided: bool) -> "Receipt":
        fields = content["fields"]
        value = {name: field["value"] for name, field in fields.items()}.get
        is_accepted = content["status"] == Status.ACCEPTED
        least = dict.fromkeys(("receipt_number", "card_last4"), _CLEAR_REFERENCE)
        sure = [
            n for n, field in fields.items() if field["confidence"] >= least.get(n, MEDIUM_FROM)
        ]
        has = (name in fields for name in ("currency", "merchant", "tax"))
        more = (
            bool(content["taxes"]),
            bool(content["items_add_up"]),
            *(n in fields for n in _DETAILS),
        )
        head = (line["text"] for line in content["lines"][:_HEAD_LINES])
        return cls(
            value("total"),
            value("date"),
            value("time"),
            value("merchant"),
            value("currency"),
            value("receipt_number"),
            value("card_last4"),
            sure,
            " ".join(text for text in head if not re.search(r"\d", text)),  # not the address
            _tender(content),
            is_accepted,
            _doubted(content),
            [is_accepted, is_decided, *has, *more],
        )


def _doubted(content: dict[str, Any]) -> list[str] | None:
    reasons = list(map(Reason, content["reason_codes"], content["reasons"]))
    about = [
        next((name for name in ("total", "date") if is_about(reason, name)), None)
        for reason in reasons
    ]
    if None in about or ReasonCode.FUTURE_DATE in content["reason_codes"]:
        return None
    return sorted(set(filter(None, about)))


@cache
def _tender_words() -> dict[Tender, frozenset[str]]:
    words = Catalogue().words
    others = words("receipt", "total", "due", "given") | set(map(key_of, _NO_BANK_CARD.split()))
    cash = words("receipt", Tender.CASH)  # "EC Cash" lends its longest word to the cards
    return {Tender.CARD: words("receipt", Tender.CARD) - others - cash, Tender.CASH: cash - others}


def _states_cash(content: dict[str, Any]) -> bool:
    """Whether a word for cash stands with the amount paid. "Bar 7" is a restaurant's table."""
    amounts = (content["fields"].get(name, {}).get("value") for name in ("total", "given"))
    paid = {re.sub(r"\D", "", amount) for amount in amounts if amount}
    return any(
        re.sub(r"\D", "", line["text"]) in paid
        and not _tender_words()[Tender.CASH].isdisjoint(map(key_of, _WORD.findall(line["text"])))
        for line in content["lines"]
    )


def _tender(content: dict[str, Any]) -> Tender | None:
    """Return how it was paid, by the rows of its payments, or else by any row."""
    if "card_last4" in content["fields"]:
        return Tender.CARD
    change = content["fields"].get("change")
    paying = [line for line in content["lines"] if _PAYMENT_ROLE in line.get("template", "")]
    for lines in (paying, content["lines"]):
        keys = {key_of(word) for line in lines for word in _WORD.findall(line["text"])}
        named = [tender for tender, words in _tender_words().items() if keys & words]
        if lines is not paying and named == [Tender.CASH] and not _states_cash(content):
            named = []
        if change and Decimal(change["value"]) and not (lines is paying and Tender.CARD in named):
            return Tender.CASH
        if named:
            # "EC-Cash" is a card. Elsewhere on the page, both words are mere advertising.
            return named[0] if lines is paying or len(named) == 1 else None
    return None

"""From a receipt's rows to its fields: find the account first, and let words be evidence."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ocr_core.documents.findings import Findings
from ocr_core.documents.landmarks import Landmark, Mark
from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt.account import Account, Arithmetic
from ocr_core.documents.receipt.amounts import Amount, conventions_of, find_amounts
from ocr_core.documents.receipt.date_time import read_date_and_time
from ocr_core.documents.receipt.free import free_sale, guess_zero_total
from ocr_core.documents.receipt.harm import doubt_harm
from ocr_core.documents.receipt.header import read_header
from ocr_core.documents.receipt.keywords import Words, find_words
from ocr_core.documents.receipt.refunds import is_surely_negative, refund_features
from ocr_core.documents.receipt.roles import Role, first_of_repeats, role_features
from ocr_core.documents.receipt.scoring import Perceptrons, Weights, load_weights
from ocr_core.documents.receipt.several import holds_several
from ocr_core.documents.receipt.statement import Statement
from ocr_core.documents.receipt.taxes import TAXES
from ocr_core.reading import Kind
from ocr_core.reasons import Reason, ReasonCode

_TELLING = (
    {"total", "due"},
    {"subtotal"},
    {"cash", "card", "given"},
    {"change"},
    {"tax"},
)
_PROVED_REFUND = 0.999
_NO_TOTAL = {"carried", "subtotal", "count", "saved", "other", "discount", "excluding", "change"}
_FEW = 12  # amounts, which can all be read again


@dataclass(frozen=True)
class Choice:
    account: Account
    probability: float  # that its amount is the total
    rivals: list[tuple[Account, float]]


def arithmetic_of(page: list[Words], amounts: list[Amount], roles: Perceptrons) -> Arithmetic:
    probabilities = roles.classify(role_features(amounts, page))
    return Arithmetic(page, amounts, probabilities[first_of_repeats(amounts)])


def _readings(text: PageText) -> list[Arithmetic]:
    """Return the page's amounts with their roles, under each convention that it may use."""
    page = find_words(text.rows, text.catalogue)
    found = (find_amounts(page, convention) for convention in conventions_of(page))
    return [arithmetic_of(page, amounts, load_weights().roles) for amounts in found if amounts]


def receipt_evidence(text: PageText) -> float:
    """Score how much of a till's vocabulary the page uses, with amounts."""

    def evidence(arithmetic: Arithmetic) -> float:
        amounts = [one for one in arithmetic.amounts if not one.is_damaged]
        said = {c for one in amounts if one.words.is_label for c in one.words.concepts}
        is_priced = bool(amounts) and any(not one.span.text.isdigit() for one in amounts)
        items = (arithmetic.roles.argmax(axis=1) == Role.ITEM).sum() * is_priced
        is_taxed = len(arithmetic.taxes) > 0 and arithmetic.roles[:, TAXES].max() > 0.5
        is_pump = arithmetic.fuel is not None and (arithmetic.fuel.at is not None or "card" in said)
        as_pump = 6 if "card" in said else 3  # a delivery's ticket may have a price too
        telling = sum(bool(said & concepts) for concepts in _TELLING)
        return float(1.5 * (telling + is_taxed) + 0.5 * min(items, 4) + is_pump * as_pump)

    return max(map(evidence, text.parsed(_readings)), default=0.0)


def sells_fuel_without_card(text: PageText) -> bool:
    """Whether it has a volume and its price, as a tanker's ticket may, and no card was used."""
    return any(
        arithmetic.fuel and not any("card" in one.words.concepts for one in arithmetic.amounts)
        for arithmetic in text.parsed(_readings)
    )


def choose(readings: list[Arithmetic], weights: Weights) -> Choice | None:
    accounts = [account for arithmetic in readings for account in arithmetic.accounts]
    if not accounts:
        return None
    features = np.array([account.features() for account in accounts], np.float32)
    ranked = sorted(
        zip(accounts, weights.total.choose(features).tolist(), strict=True),
        key=lambda pair: -pair[1],
    )
    return Choice(*ranked[0], ranked[1:])


def read_receipt(text: PageText) -> Findings:
    findings, readings = Findings(Kind.RECEIPT, text.rows), text.parsed(_readings)
    findings.jointly_sure = ("total", "date")
    choice = None
    if free := next(filter(None, map(free_sale, readings)), None):
        findings.fields["total"] = free.total_field()
        findings.proofs.append("Subtotal and total are zero, and nothing is paid.")
    elif text.page.is_typeset:  # it has no pixels to look at again
        choice = choose(readings, load_weights())
    else:
        choice = _choose_carefully(readings, text)
    if choice:
        statement_of(choice, load_weights()).write(findings)
    if sale := choice.account if choice else free:
        findings.landmarks += _landmarks(sale.arithmetic)
        if holds_several(sale.arithmetic):
            message = "There seems to be more than one receipt on this page. Split it."
            findings.page_doubts.append(Reason(ReasonCode.SEVERAL_RECEIPTS, message))
    zeros = filter(None, map(guess_zero_total, readings))
    if "total" not in findings.fields and (zero := next(zeros, None)):
        findings.fields["total"] = zero
    read_header(findings, text)
    read_date_and_time(findings, text)
    doubt_harm(findings, sale, text.page)
    return findings


def _landmarks(arithmetic: Arithmetic) -> Iterator[Landmark]:
    for amount in arithmetic.amounts:
        said = amount.words.concepts if amount.words.is_label else set()
        is_sum = not said & _NO_TOTAL and ("tax" not in said or bool(said & {"including", "gross"}))
        marks = {
            Mark.AMOUNT: not amount.is_damaged,
            Mark.CARRIED: "carried" in said,
            Mark.TOTAL: is_sum and bool(said & {"total", "due"}),
            Mark.PAYMENT: bool(said & {"cash", "card", "given"}),
        }
        yield from (Landmark(mark, amount.span, abs(amount.value)) for mark in marks if marks[mark])


def statement_of(choice: Choice, weights: Weights) -> Statement:
    features = np.array([refund_features(choice.account)], np.float32)
    refund = float(weights.sign.classify(features)[0, 1]) if features.size else 0.0
    refund = max(refund, _PROVED_REFUND * is_surely_negative(choice.account))
    return Statement(choice.account, choice.probability, choice.rivals, refund)


def _choose_carefully(readings: list[Arithmetic], text: PageText) -> Choice | None:
    """Choose, look again at the total's pixels, and if it is in doubt at all that bears on it."""
    weights, sure = load_weights(), text.options.min_confidence
    if not (choice := choose(readings, weights)):
        return None
    for is_last in (False, True):
        first = choice.account.arithmetic
        is_item = first.roles.argmax(axis=1) == Role.ITEM
        amounts = [
            replace(amount, is_careful=True, glyphs=text.glyphs)
            if not amount.glyphs
            and (
                at == choice.account.place
                or (is_last and (len(is_item) <= _FEW or not is_item[at]))
            )
            else amount
            for at, amount in enumerate(first.amounts)
        ]
        again = arithmetic_of(first.page, amounts, weights.roles)
        readings = [again if one is first else one for one in readings]
        choice = choose(readings, weights) or choice
        statement = statement_of(choice, weights)
        is_settled = statement.total is None or statement.confidence >= sure
        if is_settled and choice.account.amount.is_careful:
            break
    return choice

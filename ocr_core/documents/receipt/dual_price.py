"""A bill with two prices: for cash and for a card, or before and after a late adjustment."""

from decimal import Decimal

from ocr_core.documents.receipt.account import Account
from ocr_core.documents.receipt.amounts import Amount

_LEAST, _MOST = 0.015, 0.05  # of the total: more than rounding, and no more than a card's fee
_MEANS, _SUMS = {"cash", "card"}, {"total", "due", "price"}
_ADJUSTMENTS = {"discount": -1, "tip": 1, "service": 1}


def other_price(account: Account) -> Decimal | None:
    """Return what the other means of payment would cost, unless a payment shows which was used."""
    amounts = account.arithmetic.amounts
    if any(_is_payment(amounts[at]) for at in account.places) or (
        account.tender and account.tender.change
    ):
        return None
    own = amounts[account.place]
    for one in amounts[max(0, account.places[0] - 1) :]:
        is_near = _LEAST < abs(one.size / account.size - 1) < _MOST
        if is_near and one.words.concepts & _SUMS and (_names_means(one) or _names_means(own)):
            return abs(one.value)
    return None


def adjusted_price(account: Account) -> Decimal | None:
    """Return what was paid, if that is the total with a discount, a tip or a fee below it."""
    arithmetic = account.arithmetic
    for one in arithmetic.amounts[account.places[-1] + 1 :]:
        if any(match.phrase.text == "coupon" for match in one.words.keywords):
            continue  # below the total it is a means of payment, as a voucher is
        for sign in _signs(one):
            if one.size and (size := account.size + sign * one.size) in arithmetic.tenders:
                return one.money(size)
    return None


def _signs(amount: Amount) -> list[int]:
    """Return the ways in which it may change the price. Offers go by too many names to list."""
    if amount.value < 0 and not amount.words.keywords:
        return [-1]
    return [sign for concept, sign in _ADJUSTMENTS.items() if concept in amount.words.concepts]


def _names_means(amount: Amount) -> bool:
    return bool(amount.words.concepts & _MEANS and amount.words.concepts & _SUMS)


def _is_payment(amount: Amount) -> bool:
    concepts = amount.words.concepts
    return "given" in concepts or (bool(concepts & _MEANS) and not concepts & _SUMS)

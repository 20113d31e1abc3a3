"""What tells a refund from a purchase: marks on its amounts, and a heading or a label."""

import numpy as np

from ocr_core.documents.receipt.account import Account
from ocr_core.documents.receipt.keywords import Words
from ocr_core.documents.receipt.roles import Role
from ocr_core.documents.receipt.sums import SIGNS


def refund_features(account: Account) -> list[float]:
    """Return what the sign network weighs, or nothing if nothing suggests a refund."""
    amounts, page = account.arithmetic.amounts, account.arithmetic.page
    marks = np.array([(amount.value < 0, amount.is_bracketed) for amount in amounts])
    is_item = account.arithmetic.roles[:, Role.ITEM] > 0.7
    bought = is_item * [amount.size for amount in amounts]
    priced = {amount.row for amount in amounts}
    said = [at for at, words in enumerate(page) if at not in priced and _says_refund(words)]
    signed = _signed_sum(account)
    # Many tills set the payment off against a total that the items give, with a minus.
    is_set_off = signed == account.size and not marks[account.place].any()
    suggestions = [
        *marks[account.place],
        *marks[account.places].mean(axis=0) * (not is_set_off),
        *((bought @ marks > bought.sum() / 2) & (signed != account.size)),
        signed == -account.size,
        any(at < amounts[0].row and not page[at].others for at in said),
        any(at < amounts[0].row for at in said),
        any(at > amounts[0].row and not page[at].others for at in said),
        "refund" in account.amount.words.concepts,
        any("refund" in amounts[at].words.concepts for at in account.places),
    ]
    has_change = bool(account.tender and account.tender.change)
    is_settled = any(
        not amount.size and "due" in amount.words.concepts for amount in amounts[account.place :]
    )
    is_payment = bool(account.amount.words.concepts & {"card", "cash", "given"})
    against = signed == account.size, has_change, is_settled, is_payment
    return [*suggestions, *against] if any(suggestions) else []


def is_surely_negative(account: Account) -> bool:
    """Whether the total is marked as a credit, and its equation or all its copies agree."""
    amounts = (account.arithmetic.amounts[at] for at in (account.place, *account.places))
    own, *printings = (amount.value < 0 or amount.is_bracketed for amount in amounts)
    return own and (
        _signed_sum(account) == -account.size or (all(printings) and len(printings) > 1)
    )


def _signed_sum(account: Account) -> int:
    terms = account.derivation.terms if account.derivation and account.equation else []
    return sum(term.size * SIGNS.get(term.operation, 0) for term in terms)


def _says_refund(words: Words) -> bool:
    """Whether that is most of the row, as it is not in a shop's policy on returns."""
    said = sum(
        match.length
        for match in words.keywords
        if match.phrase.meaning == "refund" and match.edits < 2
    )
    return said > 0 and 2 * said > sum(map(str.isalpha, words.row.text)) - 3 * len(words.others)

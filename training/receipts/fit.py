"""Fit a receipt's three networks, and check them on shops that they did not see.

Real pages are dealt by shop into as many folds as an ensemble has members. No member sees its own
fold, so every real page checks the method, and the total network learns from roles as wrong as
they are on a stranger's paper.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.account import MOST_ACCOUNTS, Account
from ocr_core.documents.receipt.read import arithmetic_of, choose, statement_of
from ocr_core.documents.receipt.refunds import refund_features
from ocr_core.documents.receipt.roles import Role, role_features
from ocr_core.documents.receipt.scoring import Perceptrons, Weights
from ocr_core.documents.receipt.statement import Statement
from training.receipts.pages import KnownPage
from training.receipts.perceptron import Examples, fit, of_choices, of_classes

# Generated pages are harder than real ones, and leave the total network too modest about those.
_SHARPER = 1.25
_REAL_SHARE = 0.4  # of what a network is shown
_REFUND_WEIGHT = 0.5  # many more are generated than a back office sees
_Example = tuple[Floats, int, int, float]  # features, answer, fold and weight


def fit_weights(
    real: list[KnownPage],
    unlabelled: list[KnownPage],
    generated: Callable[[str], Iterable[KnownPage]],
    seed: int,
    length: float = 1.0,
) -> Weights:
    """`generated` gives other pages for each name. `length` scales the number of steps."""

    def steps(usual: int) -> int:
        return max(200, round(usual * length))

    known = [
        (features, int(role), page.fold, page.weight)
        for page in generated("roles")
        for amounts, roles in zip(page.amounts, page.roles, strict=True)
        for features, role in zip(role_features(amounts, page.words), roles, strict=True)
    ]
    roles = fit(_examples(known), of_classes, (64, len(Role)), steps(1500), seed)
    known += chain.from_iterable(_proved_roles(page, roles) for page in real + unlabelled)
    roles = fit(_examples(known), of_classes, (96, len(Role)), steps(6000), seed)
    choices, signs = [], []
    for page in chain(real, generated("totals")):
        if accounts := _accounts(page, roles)[: MOST_ACCOUNTS + 4]:
            features = np.array([account.features() for account in accounts], np.float32)
            padded = np.pad(features, ((0, MOST_ACCOUNTS + 4 - len(accounts)), (0, 0)))
            right = _right(page, accounts)
            choices.append((padded, accounts.index(right) if right else -1, page.fold, page.weight))
            if right and page.total and page.fold < 0 and (marks := refund_features(right)):
                is_refund = page.total < 0
                weight = _REFUND_WEIGHT if is_refund else 1.0
                signs.append((np.array(marks), int(is_refund), -1, weight))
    total = fit(_examples(choices), of_choices, (64, 1), steps(1500), seed)
    total = replace(total, output=total.output * _SHARPER, output_bias=total.output_bias * _SHARPER)
    return Weights(roles, total, fit(_examples(signs), of_classes, (24, 2), steps(1500), seed))


def check(page: KnownPage, weights: Weights) -> Statement | None:
    """Return the statement by those members that did not see the page's shop."""
    unseen = Weights(*(_unseen(networks, page) for networks in vars(weights).values()))
    choice = choose(
        [arithmetic_of(page.words, some, unseen.roles) for some in page.amounts], unseen
    )
    return statement_of(choice, unseen) if choice else None


def _unseen(networks: Perceptrons, page: KnownPage) -> Perceptrons:
    own = slice(page.fold, page.fold + 1) if page.fold >= 0 else slice(None)
    return replace(networks, **{name: part[own] for name, part in vars(networks).items()})


def _accounts(page: KnownPage, roles: Perceptrons) -> list[Account]:
    found = (arithmetic_of(page.words, amounts, _unseen(roles, page)) for amounts in page.amounts)
    return [account for arithmetic in found for account in arithmetic.accounts]


def _right(page: KnownPage, accounts: list[Account]) -> Account | None:
    return next((one for one in accounts if page.total and one.value == abs(page.total)), None)


def _proved_roles(page: KnownPage, roles: Perceptrons) -> Iterator[_Example]:
    """Yield the roles on a real page, where the total's equations settle them."""
    accounts = _accounts(page, roles)
    closed = (one for one in accounts if one.equation and one.roles[Role.TOTAL] > 0.9)
    if not (
        account := _right(page, accounts)
        if page.total
        else max(closed, key=lambda one: one.place, default=None)
    ):
        return
    statement, arithmetic = Statement(account, 1.0, [], 0.0), account.arithmetic
    features = role_features(arithmetic.amounts, page.words)
    proved = {account.place, *(term.at for term in statement.terms)}
    proved.update(at for at, _ in (account.tender.parts if account.tender else ()))
    for at, role in enumerate(statement.roles):
        is_no_total = arithmetic.roles[at].argmax() == Role.TOTAL and at not in account.places
        if at in proved or is_no_total:
            yield features[at], int(role if at in proved else Role.OTHER), page.fold, page.weight
        elif arithmetic.roles[at, role] > 0.8:
            yield features[at], int(role), page.fold, page.weight


def _examples(rows: list[_Example]) -> Examples:
    features, answers, folds, weights = map(np.array, zip(*rows, strict=True))
    is_real = folds >= 0
    weights *= np.where(
        is_real, _REAL_SHARE / (weights @ is_real or 1), (1 - _REAL_SHARE) / (~is_real).sum()
    )
    return Examples(features.astype(np.float32), answers, weights, folds)

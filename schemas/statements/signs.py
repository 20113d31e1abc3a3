"""Which of a table's signs is spending."""

import re

from schemas.statements.payments import Payment
from schemas.statements.values import RECEIVED, SPENT

_MONEY_IN = re.compile(
    r"refund|thank ?you|payment received|salary|gutschrift|erstattung|ausgleich|gehalt|rembours",
    re.I,
)


def with_spending_positive(
    read: list[tuple[Payment, int | None]], has_one_column: bool
) -> tuple[list[Payment], bool]:
    """Give spending a plus sign. Also return whether its sign in the file had to be guessed."""

    def sign(payment: Payment) -> int:
        return 1 if payment.amount > 0 else -1

    def usual(direction: int) -> int:
        return 1 if sum(sign(one) for one, way in read if way == direction) >= 0 else -1

    is_guessed = False
    if not has_one_column:  # a reversal stands in its column with the other sign
        signs = {way: usual(way) for way in (SPENT, RECEIVED)}
        ways = [(way or SPENT) * sign(one) * signs[way or SPENT] for one, way in read]
    elif len({sign(one) for one, _ in read}) == 1:
        ways, is_guessed = [way or SPENT for _, way in read], not any(way for _, way in read)
    else:
        stated = sum(sign(one) * way for one, way in read if way)
        likely = sum(sign(one) * (-2 if _MONEY_IN.search(one.text) else 1) for one, _ in read)
        balance = sum(one.amount for one, _ in read)
        spending, is_guessed = 1 if (stated or likely or balance) > 0 else -1, not stated
        ways = [sign(one) * spending for one, _ in read]
    return [one.directed(way) for (one, _), way in zip(read, ways, strict=True)], is_guessed

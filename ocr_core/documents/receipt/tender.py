"""The payments that come to some amount: one, several, or what was given less the change."""

from dataclasses import dataclass, replace
from itertools import combinations, product
from math import prod

from ocr_core.arrays import Floats
from ocr_core.documents.receipt.amounts import Amount
from ocr_core.documents.receipt.roles import Role

_MOST_PAYMENTS, _MOST_CHANGES = 5, 3
_PLAUSIBLE, _A_ROUNDING = 0.01, 0.3  # probabilities of a role
_MOST_ROUNDING = 99

Part = tuple[int, int]  # an amount's place, and its size as it must be read


@dataclass(frozen=True)
class Tender:
    payments: tuple[Part, ...]
    change: Part | None
    plausibility: float  # that all its amounts have these roles and readings
    rounding: Part | None = None  # of cash, to a sum that is not printed

    @property
    def paid(self) -> int:
        return sum(size for _, size in self.payments) - (self.change[1] if self.change else 0)

    @property
    def parts(self) -> tuple[Part, ...]:
        return (*self.payments, self.change) if self.change else self.payments

    @property
    def is_arithmetic(self) -> bool:
        """Whether it checks the total with other digits, rather than repeating it."""
        return sum(size > 0 for _, size in self.parts) > 1


def find_tenders(amounts: list[Amount], roles: Floats) -> dict[int, Tender]:
    """Return the most plausible way in which each size may have been paid."""

    def likeliest(role: Role, count: int) -> list[int]:
        ranked = (-roles[:, role]).argsort(kind="stable")[:count].tolist()
        return sorted(at for at in ranked if roles[at, role] > _PLAUSIBLE)

    def share(part: Part, role: Role) -> float:
        readings = amounts[part[0]].readings
        return float(roles[part[0], role]) * readings[part[1]] / max(readings.values())

    payments = [at for at in likeliest(Role.PAYMENT, _MOST_PAYMENTS) if amounts[at].size]
    changes = [
        (at, s) for at in likeliest(Role.CHANGE, _MOST_CHANGES) for s in amounts[at].readings
    ]
    # Change that is left out counts against a tender, since it would have been given for it.
    unexplained = min((1 - share(part, Role.CHANGE) for part in changes if part[1]), default=1.0)
    found: dict[int, Tender] = {}
    for places in (some for count in (1, 2, 3) for some in combinations(payments, count)):
        for parts in product(*([(at, size) for size in amounts[at].readings] for at in places)):
            given, sure = (
                sum(size for _, size in parts),
                prod(share(p, Role.PAYMENT) for p in parts),
            )
            for change in (None, *(part for part in changes if part[0] not in places and part[1])):
                paid = given - change[1] if change else given
                plausibility = sure * (share(change, Role.CHANGE) if change else unexplained)
                if paid > 0 and (paid not in found or plausibility > found[paid].plausibility):
                    found[paid] = Tender(parts, change, plausibility)
    return _before_rounding(found, amounts, roles) | found


def _before_rounding(
    tenders: dict[int, Tender], amounts: list[Amount], roles: Floats
) -> dict[int, Tender]:
    """Return the tenders by their totals, where only the change shows that cash was rounded."""
    printed = {size for amount in amounts for size in amount.readings}
    found = {}
    for at, amount in enumerate(amounts):
        if 0 < amount.size <= _MOST_ROUNDING and roles[at, Role.ROUNDING] > _A_ROUNDING:
            above = {one.size for one in amounts[:at]}
            for paid, tender in tenders.items():
                if tender.change and paid % 5 == 0 and paid not in printed:
                    for size in {paid - amount.size, paid + amount.size} & above:
                        found[size] = replace(tender, rounding=(at, amount.size))
    return found

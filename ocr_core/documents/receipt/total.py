"""Which row is the total, what it reads, and what else on the paper proves it."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from itertools import combinations

from ocr_core.documents.receipt.adjustments import possible_adjustments
from ocr_core.documents.receipt.amounts import Money
from ocr_core.documents.receipt.entries import SUMS, ReceiptLine, Role
from ocr_core.documents.receipt.items import Bought, sum_of
from ocr_core.documents.receipt.taxes import gross_of
from ocr_core.documents.receipt.tender import Tender, tenders, unsigned
from ocr_core.reading import TaxRow
from ocr_core.reasons import Reason, ReasonCode

_BY_LABEL = {
    Role.TOTAL: 4.0,
    Role.NET: 1.0,
    Role.SUBTOTAL: 1.0,
    Role.AMOUNT: 1.0,
    Role.PAYMENT: 0.0,
    Role.OTHER: 0.0,  # its label may be the total's, misread
}
_SUMS_DIFFER = 0.003  # a sum that was read rightly is not the total
_MISREAD_ALIKE = 0.08  # a dead heater dot spoils every copy in a column in the same way
_SUPPORT = 1e-3
_LIKELY = 0.9


class Proof(Enum):
    """What can bear out a total. The values are only shown to people."""

    ITEMS_ADD_UP = "the items add up to it."
    ADJUSTED_SUBTOTAL = "a subtotal with tax and adjustments gives it."
    TAX_TABLE = "the tax table gives it."
    GIVEN_LESS_CHANGE = "given less change gives it."
    PAID = "the payment equals it."
    PRINTED_AGAIN = "it is printed again."


@dataclass(frozen=True)
class Evidence:
    distribution: Money
    doubt: float
    weight: float  # towards this row being the total
    proof: Proof


@dataclass
class Candidate:
    entry: ReceiptLine
    distribution: Money
    evidence_for: list[Evidence] = field(default_factory=list)
    tender: Tender | None = None
    parts: set[Decimal] = field(default_factory=set)  # sums that lead up to this one
    score: float = 0.0

    @property
    def value(self) -> Decimal:
        return self.distribution.best


class Totals:
    def __init__(
        self, entries: list[ReceiptLine], items: list[Bought], taxes: list[TaxRow]
    ) -> None:
        self._entries, self._items, self._taxes = entries, items, taxes
        self._tenders = tenders(entries)
        self._adjustments = possible_adjustments(entries, items, taxes)
        self._candidates = [
            self._weigh(e, e.amount.distribution) for e in entries if e.role in _BY_LABEL
        ]

    def choose(self) -> Candidate | None:
        if not self._candidates:
            return None
        first = max(self._candidates, key=lambda c: (self._standing(c), c.distribution.confidence))
        amount = first.entry.amount
        careful = amount.signed(amount.span.read(amount.grammar, carefully=True).distribution)
        return self._weigh(first.entry, careful) if careful else first

    def doubts(self, total: Candidate) -> list[Reason]:
        found = []
        value = total.value
        proofs, role = {evidence.proof for evidence in total.evidence_for}, total.entry.role
        is_paid_in_full = (
            role is Role.PAYMENT and proofs & {Proof.ITEMS_ADD_UP, Proof.TAX_TABLE}
        ) or (role is Role.SUBTOTAL and Proof.PAID in proofs and total.score >= 4)
        if not total.evidence_for:
            message = f"The total reads {value}, but nothing else on the receipt confirms it."
            found.append(Reason(ReasonCode.UNPROVED_TOTAL, message))
        elif total.entry.role is not Role.TOTAL and total.score < 5 and not is_paid_in_full:
            message = f"No row is called the total; {value} is the likeliest."
            found.append(Reason(ReasonCode.UNPROVED_TOTAL, message))
        rivals = [other.value for other in self._rivals(total)]
        for rival in [*rivals, *self._adjusted(total), *self._dissenting(total)][:1]:
            message = f"The total could be {value} or {rival}."
            found.append(Reason(ReasonCode.CONFLICTING_TOTALS, message))
        paid = [tender.paid for tender in self._tenders if tender.change]
        if (
            paid
            and not total.tender
            and all(distribution.confidence > _LIKELY for distribution in paid)
        ):
            message = f"The total reads {value}, but given less change is {paid[0].best}."
            found.append(Reason(ReasonCode.PAYMENT_DISAGREES, message))
        return found

    def _weigh(self, entry: ReceiptLine, read: Money) -> Candidate:
        candidate = Candidate(entry, read)
        relevant = [
            *self._paid(candidate),
            *self._summed(candidate),
            Evidence(gross_of(self._taxes), 0.01, 1.5, Proof.TAX_TABLE),
            self._repeated(entry, read),
        ]
        relevant = [
            evidence for evidence in relevant if _overlap(evidence.distribution, read) > _SUPPORT**2
        ]
        for evidence in relevant:
            candidate.distribution = candidate.distribution.given(
                evidence.distribution, evidence.doubt
            )
        candidate.evidence_for = [w for w in relevant if w.distribution[candidate.value] > 0.1]
        candidate.score = self._by_label(entry) + sum(w.weight for w in candidate.evidence_for)
        return candidate

    def _by_label(self, entry: ReceiptLine) -> float:
        concepts = entry.concepts
        final = bool(concepts & {"grand", "due"}) and entry.role is Role.TOTAL
        net_total = entry.role is Role.NET and "excluding" not in concepts and len(concepts) > 1
        score = _BY_LABEL[entry.role] + final + 1.5 * net_total
        score -= 2 * (not entry.is_label) + 1 * ("tax" in concepts) + 2 * (len(entry.amounts) > 1)
        is_tax = any(
            e.role is Role.TAX and e.amount.value == entry.amount.value for e in self._entries
        )
        is_tax |= any(row.tax == entry.amount.value for row in self._taxes)
        return score - 8 * (entry.amount.value == 0) - 4 * (is_tax or self._was_changed(entry))

    def _was_changed(self, entry: ReceiptLine) -> bool:
        """Whether this is a payment for which change was given, which cannot be the total."""
        return entry.role is Role.PAYMENT and any(t.is_arithmetic for t in self._tenders)

    def _paid(self, candidate: Candidate) -> list[Evidence]:
        """Return the evidence of the payment. Rounding, a tip or a coupon may follow the total."""
        read, entry = candidate.distribution, candidate.entry
        below = [
            s
            for s, used in self._adjustments.items()
            if used
            and all(e.index > entry.index and e.role not in (Role.TAX, Role.SERVICE) for e in used)
        ]
        for step in (Decimal(0), *below):
            for tender in self._tenders:
                if tender.payments == [entry] and not tender.change:
                    continue
                paid = tender.paid.map(lambda value, step=step: value - step)  # type: ignore[misc]
                paid = paid.map(Decimal.copy_negate) if read.best < 0 else paid
                if _overlap(paid, read) > _SUPPORT and entry not in tender.payments:
                    candidate.tender = tender
                    weight = 3.0 if step == 0 else 1.5
                    if tender.is_arithmetic:
                        return [Evidence(paid, _SUMS_DIFFER, weight + 1, Proof.GIVEN_LESS_CHANGE)]
                    return [Evidence(paid, 1.0, weight, Proof.PAID)]
        return []

    def _summed(self, candidate: Candidate) -> list[Evidence]:
        entry, read = candidate.entry, candidate.distribution
        items = [item for item in self._items if item.entry.index < entry.index]
        found = []
        bought = sum_of(items)
        if bought and not self._was_changed(entry):
            doubt = _SUMS_DIFFER if len(items) > 1 else 1.0
            found.append(Evidence(bought, doubt, 2.0, Proof.ITEMS_ADD_UP))
        bases = [
            (e, e.amount.distribution) for e in self._entries if e.role in (*SUMS, Role.AMOUNT)
        ]
        reached: dict[Decimal, float] = {}
        for base, distribution in (*bases, (entry, bought)):
            for step, used in self._adjustments.items() if distribution else ():
                # Only tax may be printed below the sum that it leads to.
                above = [a for a in used if a.role is not Role.TAX]
                late = above and max(base.index, *(a.index for a in above)) > entry.index
                if not late and read[distribution.best + step] > _SUPPORT and distribution.best:
                    reached[distribution.best + step] = distribution.confidence * 0.99
                    charged = all(a.role in (Role.TAX, Role.SERVICE) for a in used)
                    paid = (
                        candidate.tender
                        and candidate.tender.paid[distribution.best + step] > _LIKELY
                    )
                    is_sum = charged or (paid and entry.role is Role.OTHER)
                    if entry.role in SUMS or (is_sum and entry.index > base.index):
                        candidate.parts.add(distribution.best)
        partial = {
            e.amount.value for e in self._entries if e.role in SUMS and e.index < entry.index
        }
        for pair in combinations(sorted(partial - {0})[:8], 2) if entry.role is Role.TOTAL else ():
            if read[sum(pair, Decimal(0))] > _SUPPORT:
                reached[sum(pair, Decimal(0))] = 0.99
                candidate.parts.update(pair)
        if reached:
            shares = Money({value: p / len(reached) for value, p in reached.items()})
            found.append(Evidence(shares, 0.01, 2.5, Proof.ADJUSTED_SUBTOTAL))
        return found

    def _repeated(self, entry: ReceiptLine, read: Money) -> Evidence:
        """Return all other printings as one piece of evidence, since they may share one fault."""
        copies = [
            amount.distribution.map(lambda value: value.copy_sign(read.best))
            for other in self._entries
            for amount in other.amounts
            if amount is not entry.amount and other.role is not Role.CHANGE
        ]
        copies = [copy for copy in copies if _overlap(copy, read) > _SUPPORT]
        shares = ((v, p / len(copies)) for copy in copies for v, p in copy.probabilities.items())
        return Evidence(Money.of(shares), _MISREAD_ALIKE, 0.5, Proof.PRINTED_AGAIN)

    def _is_superseded(self, candidate: Candidate) -> bool:
        return any(
            candidate.value in other.parts and other.value != candidate.value
            for other in self._candidates
            if other.entry.role is not Role.SUBTOTAL and other.value
        )

    def _standing(self, candidate: Candidate) -> float:
        # A till prints its sums in the order in which it works them out.
        later = sum(
            other.entry.role is Role.TOTAL
            and other.entry.index > candidate.entry.index
            and other.value > candidate.value > 0
            for other in self._candidates
        )
        return candidate.score - 6 * self._is_superseded(candidate) - min(later, 2)

    def _adjusted(self, total: Candidate) -> list[Decimal]:
        """Return later amounts, whatever their labels, that equal this total with adjustments."""
        if total.tender and total.tender.paid[total.value] > _SUPPORT:
            return []
        return [
            later.amount.value
            for later in self._entries
            if later.amounts and later.role is not Role.PAYMENT
            if (used := self._adjustments.get(later.amount.value - total.value))
            and all(total.entry.index < one.index < later.index for one in used)
        ]

    def _dissenting(self, total: Candidate) -> list[Decimal]:
        """Return the payment or tax table that contradicts a total only printed twice."""
        if [evidence.proof for evidence in total.evidence_for] != [Proof.PRINTED_AGAIN]:
            return []
        said = [*(tender.paid for tender in self._tenders), gross_of(self._taxes)]
        return [one.best for one in said if one and abs(one.best) != abs(total.value)]

    def _rivals(self, total: Candidate) -> list[Candidate]:
        """Return other sums that the arithmetic does not explain, and that are nearly as likely."""

        def competes(other: Candidate) -> bool:
            if other.entry is total.entry or abs(other.value) == abs(total.value):
                return False
            if self._standing(other) > self._standing(total) - 3:
                return True
            larger = other.entry.role is Role.TOTAL and abs(other.value) > abs(total.value)
            misread = other.distribution[total.value] > _SUPPORT
            return (
                larger and bool(other.evidence_for) and not (misread or self._is_superseded(other))
            )

        return list(filter(competes, self._candidates))


def given_and_change(
    total: Candidate, entries: list[ReceiptLine]
) -> dict[str, tuple[ReceiptLine, Money]]:
    """Return the fields `given` and `change`, with the total choosing among their readings."""
    tender = total.tender or next(iter(tenders(entries)), None)
    change = tender.change if tender else next((e for e in entries if e.role is Role.CHANGE), None)
    found = {}
    due = total.distribution.map(Decimal.copy_abs)
    if tender:
        implied = due.combine(unsigned(change), Decimal.__add__) if change else due
        given = tender.given.given(implied, 0.02) if total.tender else tender.given
        found["given"] = tender.payments[0], given
    if change:
        back = unsigned(change)
        if total.tender and tender:
            back = back.given(tender.given.combine(due, Decimal.__sub__), 0.02)
        found["change"] = change, back
    return found


def _overlap(one: Money, other: Money) -> float:
    return sum(p * other[value] for value, p in one.probabilities.items())

"""Write the chosen account down: its fields, its items, and its equations in plain words."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, takewhile
from math import prod

from ocr_core.documents.findings import Findings
from ocr_core.documents.receipt.account import Account
from ocr_core.documents.receipt.amounts import Amount, Money
from ocr_core.documents.receipt.dual_price import adjusted_price, other_price
from ocr_core.documents.receipt.fuel import fuel_name
from ocr_core.documents.receipt.items import name_items
from ocr_core.documents.receipt.roles import ADDENDS, Role
from ocr_core.documents.receipt.sums import SIGNS, Operation, Term
from ocr_core.documents.receipt.taxes import TAXES
from ocr_core.reading import Field, Item
from ocr_core.reasons import Reason, ReasonCode
from ocr_core.values.numbers import write

# How often an equation holds although the digits that it gives were misread.
_SUMS_DIFFER, _RATES_DIFFER = 0.003, 0.02
MISREAD_ALIKE = 0.08  # a dead heater dot spoils every copy in a column in the same way
# A role that no equation bears out is never as sure as arithmetic.
_UNPROVED, BORNE_OUT = 0.97, 0.998
_RIVAL, _LIKELY = 0.003, 0.5  # probabilities
_SOME_TOTAL = 0.15  # below this probability, no total is given
_BOUGHT = (Role.ITEM, Role.DISCOUNT)


@dataclass(frozen=True, eq=False)
class Statement:
    account: Account
    probability: float  # that its amount is the total
    rivals: list[tuple[Account, float]]
    refund: float  # the probability that the money went to the customer

    @property
    def _amounts(self) -> list[Amount]:
        return self.account.arithmetic.amounts

    @cached_property
    def terms(self) -> list[Term]:
        """The derivation up to the total, if it has an equation or one item gives it."""
        derivation = self.account.derivation
        return derivation.terms if derivation and derivation.regret < 6 else []

    @cached_property
    def roles(self) -> list[Role]:
        """Each amount's role: the one that the equations give it, or else its likeliest."""
        account, probabilities = self.account, self.account.arithmetic.roles
        roles = [Role(role) for role in probabilities.argmax(axis=1)]
        if self.terms:
            span = slice(self.terms[0].at * (self.terms[0].operation is Operation.START), None)
            roles[span] = [Role.OTHER if role in _BOUGHT else role for role in roles[span]]
        for at, operation, *_ in self.terms:
            is_addend = operation in (Operation.ADD, Operation.SUBTRACT)
            roles[at] = ADDENDS[probabilities[at, ADDENDS].argmax()] if is_addend else Role.SUBTOTAL
        for term in takewhile(lambda term: term.operation in SIGNS, self.terms):
            # With no subtotal above it, a fee is an item, and so is what is hardly a tax.
            is_hardly_tax = (
                roles[term.at] is Role.ADDED_TAX and probabilities[term.at].max() < _LIKELY
            )
            if roles[term.at] is Role.CHARGE or is_hardly_tax:
                roles[term.at] = Role.ITEM
        for at in account.places if account.tender else ():
            is_payment = probabilities[at, Role.PAYMENT] > probabilities[at, Role.SUBTOTAL]
            roles[at] = Role.PAYMENT if is_payment and roles[at] is Role.SUBTOTAL else roles[at]
        if tender := account.tender:
            for part in tender.parts:
                roles[part[0]] = Role.CHANGE if part is tender.change else Role.PAYMENT
        if roles[account.place] is not Role.ITEM or account.places[1:]:
            roles[account.place] = Role.TOTAL
        return roles

    def _support(self, parts: list[tuple[int, int]]) -> float:
        return prod(self._amounts[at].readings[size] for at, size in parts)

    @cached_property
    def _digits(self) -> Money:
        """The total's readings, once its equations and its other printings have had their say."""
        account, value, fuel = self.account, self.account.value, self.account.arithmetic.fuel
        surest, *copies = sorted(
            account.places, key=lambda at: -self._amounts[at].readings[account.size]
        )
        sizes = (
            {term.at: term.size for term in account.derivation.terms} if account.derivation else {}
        )
        evidence = [(self._support([(at, account.size)]), MISREAD_ALIKE) for at in copies[:2]]
        if account.equation:
            evidence.append(
                (self._support([(at, sizes[at]) for at in account.equation]), _SUMS_DIFFER)
            )
        if account.tender and account.tender.is_arithmetic:
            evidence.append((self._support(list(account.tender.parts)), _SUMS_DIFFER))
        if fuel and account.is_fuel:
            evidence.append((fuel.probability, _SUMS_DIFFER))
        if account.tax_gross == value or account.has_included_tax:
            evidence.append((_UNPROVED, _RATES_DIFFER if account.tax_gross == value else 1.0))
        read = self._amounts[surest].distribution.map(Decimal.copy_abs)
        for probability, doubt in evidence:
            read = read.given(Money({value: probability}), doubt)
        return read

    @cached_property
    def confidence(self) -> float:
        """The probability that the total is right in its role, its digits and its sign."""
        sure = min(self.probability, self._digits[self.account.value]) * max(
            self.refund, 1 - self.refund
        )
        return sure if self.account.is_proved else min(sure, _UNPROVED)

    @property
    def _sign(self) -> int:
        return -1 if self.refund > _LIKELY else 1

    @property
    def total(self) -> Decimal | None:
        """The total, if it is likely, or else is called so and only the paper contradicts it."""
        words = self.account.amount.words
        is_called = words.is_label and words.concepts - {"grand", "amount"} in ({"total"}, {"due"})
        is_given = self.probability >= _SOME_TOTAL or is_called
        return self._sign * self.account.value if is_given else None

    def write(self, findings: Findings) -> None:
        for amount, role in zip(self._amounts, self.roles, strict=True):
            words = amount.words
            named = f"{words.keywords[0].phrase.template}: " if words.is_label else ""
            findings.corrector.note(amount.span.row, named + role.name.lower())
            for match in words.keywords if words.is_label and role not in _BOUGHT else ():
                findings.corrector.phrase(words.row, match)
        findings.taxes = self.account.arithmetic.taxes
        self._write_items(findings)
        self._write_fuel(findings)
        if self.total is not None:
            self._write_adjustments(findings)
            self._write_total(findings)
            self._write_payment(findings)
            findings.proofs += self._equations()

    def _field(self, findings: Findings, at: int, value: Decimal, confidence: float) -> Field:
        amount = self._amounts[at]
        printed = (
            abs(value) - abs(amount.thousands) if abs(value) > abs(amount.thousands) else abs(value)
        )
        is_as_read = any(abs(first) == printed for first in amount.reread.at_first)
        if not is_as_read and (
            spelled := next((v for v in amount.reread.spellings if abs(v) == printed), None)
        ):
            findings.corrector.value(amount.reread, Money({spelled: confidence}))
        others = (other for other in amount.distribution.runners_up if abs(other) != abs(value))
        raw = None if is_as_read else amount.span.text
        return Field(write(value + 0), confidence, raw, amount.span.box, tuple(map(write, others)))

    def _write_total(self, findings: Findings) -> None:
        account, value = self.account, self._sign * self.account.value
        field = self._field(findings, account.place, value, self.confidence)
        rivals = [self._sign * other.value for other, p in self.rivals if p > _RIVAL]
        rivals = [-value] * (_RIVAL < self.refund < 1 - _RIVAL) + rivals
        others = dict.fromkeys((*map(write, rivals), *field.runners_up))
        findings.fields["total"] = replace(field, runners_up=tuple(others)[:3])
        paid = [
            account.amount.money(tender.paid)
            for tender in account.arithmetic.tenders.values()
            if tender.change and tender.plausibility > _LIKELY
        ]
        for other, why in (
            (other_price(account), "by cash or by card, and no payment says which"),
            (adjusted_price(account), "which was paid after a discount, a tip or a fee"),
        ):
            if other:
                message = f"The total is {value} or {other}, {why}."
                findings.doubt("total", Reason(ReasonCode.CONFLICTING_TOTALS, message))
                doubted = field.at_most(_LIKELY)
                findings.fields["total"] = replace(doubted, runners_up=(write(other),))
        if not account.is_proved:
            message = f"The total reads {value}, but nothing else on the receipt confirms it."
            findings.explain("total", Reason(ReasonCode.UNPROVED_TOTAL, message))
        if paid and not account.tender:
            message = f"The total reads {value}, but given less change is {paid[0]}."
            findings.explain("total", Reason(ReasonCode.PAYMENT_DISAGREES, message))
        elif rivals:
            message = f"The total could be {value} or {rivals[0]}."
            findings.explain("total", Reason(ReasonCode.CONFLICTING_TOTALS, message))
        elif account.is_proved and self.probability < self._digits[account.value]:
            message = f"The total is likeliest {value}, but the receipt does not prove it."
            findings.explain("total", Reason(ReasonCode.UNPROVED_TOTAL, message))

    def _places(self, *roles: Role) -> list[int]:
        return [at for at, role in enumerate(self.roles) if role in roles]

    def _read(self, at: int) -> tuple[Decimal, float]:
        """Return an amount's signed value and its confidence, as the equations read it."""
        amount, term = self._amounts[at], next((t for t in self.terms if t.at == at), None)
        if not term or not self.account.equation:
            is_minus = self.roles[at] is Role.DISCOUNT or amount.value < 0
            value = amount.money(amount.size) * (-1 if is_minus else 1)
            return value, min(amount.distribution.confidence, _UNPROVED if not term else BORNE_OUT)
        sure = amount.distribution.map(Decimal.copy_abs).given(
            Money({amount.money(term.size): self.confidence}), _SUMS_DIFFER
        )
        is_minus = term.operation is Operation.SUBTRACT or (
            term.operation is not Operation.ADD and amount.value < 0
        )
        return amount.money(term.size) * (-1 if is_minus else 1), sure[amount.money(term.size)]

    def _write_adjustments(self, findings: Findings) -> None:
        amounts, in_sum = self._amounts, {term.at for term in self.terms}
        named = [
            at
            for at, a in enumerate(amounts)
            if "subtotal" in a.words.concepts and a.words.is_label
        ]
        subtotals = named or [
            at
            for at in self._places(Role.SUBTOTAL)
            if at in in_sum and amounts[at].size != self.account.size
        ]
        taxes = self._places(*TAXES)
        summed = [
            at for at in taxes if "total" in amounts[at].words.concepts and amounts[at].rate is None
        ]
        added = [at for at in taxes if at in in_sum]
        tips = [at for at in self._places(Role.TIP) if at in in_sum]
        rated = sum((row.tax for row in findings.taxes), Decimal(0))
        for name, places in {
            "subtotal": subtotals[:1],
            "tip": tips,
            "tax": added or summed[:1] or taxes[: not rated],
        }.items():
            if places:
                values, confidences = zip(*map(self._read, places), strict=True)
                value = sum(values, Decimal(0))
                field = self._field(findings, places[0], values[0], min(*confidences, BORNE_OUT))
                findings.fields[name] = replace(
                    field, value=write(-abs(value) if self._sign < 0 else value)
                )
        if rated and "tax" not in findings.fields:
            sure = min(_UNPROVED, *(row.confidence or 0 for row in findings.taxes))
            findings.fields["tax"] = Field(write(-abs(rated) if self._sign < 0 else rated), sure)

    def _write_payment(self, findings: Findings) -> None:
        tender, amounts = self.account.tender, self._amounts
        payments = [
            (at, amounts[at].size) for at in self._places(Role.PAYMENT) if amounts[at].size
        ][:1]
        change = [(at, amounts[at].size) for at in self._places(Role.CHANGE)][:1]
        if tender:
            payments = list(tender.payments)
            change = [tender.change] if tender.change else [part for part in change if not part[1]]
        for name, parts in (("given", payments), ("change", change)):
            if parts:
                sure = self._support(parts)
                sure = (
                    min(1 - (1 - sure) * _RATES_DIFFER, self.confidence, BORNE_OUT)
                    if tender
                    else min(sure, _UNPROVED)
                )
                field = self._field(findings, parts[0][0], amounts[0].money(parts[0][1]), sure)
                findings.fields[name] = replace(
                    field, value=write(amounts[0].money(sum(s for _, s in parts)))
                )

    def _write_items(self, findings: Findings) -> None:
        terms, arithmetic = self.terms, self.account.arithmetic
        places = [
            at
            for at in self._places(*_BOUGHT)
            if at <= self.account.places[-1] and self._amounts[at].size
        ]
        is_adjusted = any(
            self.roles[term.at] not in (*_BOUGHT, Role.SUBTOTAL, Role.TOTAL, Role.PAYMENT)
            for term in terms
        )
        sums = self._places(Role.SUBTOTAL, Role.TOTAL)
        if (is_adjusted or not terms) and (
            later := [at for at in sums if places and at > places[0]]
        ):
            places = [at for at in places if at < later[0]]  # they make up the subtotal
        bought = [(self._amounts[at], *self._read(at)) for at in places]
        if self._sign < 0 < sum(value for _, value, _ in bought):
            bought = [(amount, -value, sure) for amount, value, sure in bought]
        adds_up = bool(terms) and terms[0].operation is not Operation.START
        if terms and not adds_up:
            # The search can lose the items behind a long recap, as of food, beer and wine.
            running = [abs(total) for total in accumulate(value for _, value, _ in bought)]
            sizes = (one for one in terms if one.operation not in SIGNS)
            subtotals = {self._amounts[one.at].money(one.size) for one in sizes}
            if closed := [at for at, total in enumerate(running) if at and total in subtotals]:
                bought, adds_up = bought[: closed[-1] + 1], True
        items = name_items(bought, self._amounts, arithmetic.page)
        findings.items = [item for item in items if item.name or adds_up]
        findings.items_add_up = adds_up if findings.items else None

    def _write_fuel(self, findings: Findings) -> None:
        if not (fuel := self.account.arithmetic.fuel):
            return
        figures = zip(
            ("fuel_volume", "fuel_unit_price"), (fuel.volume, fuel.price), fuel.values, strict=True
        )
        for name, figure, value in figures:
            read = figure.reread.distribution
            printed = value if read[value] else value.scaleb(2)
            if fuel.at is not None:
                read = read.given(Money({printed: 1.0}), _RATES_DIFFER)
            sure = min(read[printed], _UNPROVED if fuel.at is None else BORNE_OUT)
            raw = None if printed in figure.reread.at_first else figure.reread.span.text
            findings.fields[name] = Field(write(value), sure, raw, figure.reread.span.box)
        if unit := fuel.volume.unit or fuel.price.unit:
            findings.fields["fuel_unit"] = Field(unit, findings.fields["fuel_volume"].confidence)
        if fuel.at is not None:
            amount, sure = self._amounts[fuel.at], findings.fields["fuel_volume"].confidence
            value = self._sign * amount.money(fuel.size)
            known = next((item for item in findings.items if item.amount == value), None)
            name = fuel_name(self.account.arithmetic.page, fuel.volume.row, amount.row) or (
                known.name if known else ""
            )
            item = replace(
                known or Item(name, value, min(sure, _UNPROVED)),
                name=name,
                quantity=fuel.values[0],
                unit=unit and unit.lower(),
                unit_price=fuel.values[1],
            )
            others = [] if self.account.is_fuel else findings.items
            findings.items = (
                [item if one is known else one for one in others]
                if known in others
                else [item, *others]
            )
            findings.items_add_up = findings.items_add_up or self.account.is_fuel

    def _equations(self) -> list[str]:
        account, money, fuel = self.account, self.account.amount.money, self.account.arithmetic.fuel
        found = []
        for *addends, closing in (
            account.derivation.equations if self.terms and account.derivation else ()
        ):
            items = [term for term in addends if self.roles[term.at] in _BOUGHT]
            counted = items if len(items) > 2 else []
            parts = [f"{len(items)} items"] if counted else []
            for term in (term for term in addends if term not in counted):
                sign = "-" if term.operation is Operation.SUBTRACT else "+"
                parts.append(f"{sign} {_called(self.roles[term.at])} {money(term.size)}")
            if len(addends) > 1:
                parts.append(f"= {_called(self.roles[closing.at])} {money(closing.size)}")
                found.append(" ".join(parts).removeprefix("+ "))
        if fuel and fuel.at is not None:
            found.append(f"volume {fuel.values[0]} × price {fuel.values[1]} = {money(fuel.size)}")
        if (tender := account.tender) and {at for at, _ in tender.parts} != {account.place}:
            given = " + ".join(f"payment {money(size)}" for _, size in tender.payments)
            back = f" - change {money(tender.change[1])}" if tender.change else ""
            if tender.rounding:
                sign = "+" if tender.paid < account.size else "-"
                back += f" {sign} rounding {money(tender.rounding[1])}"
            found.append(f"{given}{back} = total {account.value}")
        if account.tax_gross == account.value or (account.has_included_tax and not found):
            found.append(f"net + tax = total {account.value}")
        if account.places[1:] and not found:
            found.append(f"total {account.value} is printed again")
        if account.is_plainly_rounded and not account.equation:
            found.append(f"sum {money(account.expected)} rounds to total {account.value}")
        return [f"{equation[0].upper()}{equation[1:]}." for equation in found]


def _called(role: Role) -> str:
    return "tax" if role in TAXES else role.name.lower()

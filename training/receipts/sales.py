"""Receipts as text, with the role of every amount and the right total."""

from dataclasses import dataclass

from ocr_core.documents.receipt.roles import Role
from training.receipts.till import Cell, Line, Till


@dataclass(frozen=True)
class Receipt:
    lines: list[Line]
    total: int | None  # in the smallest unit; None if the page does not show it


def print_receipt(till: Till) -> Receipt:
    chance = till.chance
    sale = _Sale(till)
    sale.header()
    trade = chance.choices([sale.shop, sale.pump, sale.card_slip], [82, 12, 6])[0]
    trade()
    total: int | None = sale.total
    totals = [at for at, line in enumerate(till.lines) if Role.TOTAL in line.roles]
    if trade == sale.shop and chance.happens(0.06):  # torn off, or the first of several pages
        del till.lines[chance.randint(max(sale.items_end - 2, 1), max(totals[0], 1)) :]
        if len(till.lines) == sale.items_end or chance.happens(0.15):
            del till.lines[sale.items_end :]
            till.entry("carried", sale.bought, Role.SUBTOTAL)
        # Where a sum that equals the total is left, neither answer can be called wrong.
        is_left = any(Role.SUBTOTAL in line.roles for line in till.lines[sale.items_end :])
        return print_receipt(Till(chance, till.country)) if is_left and sale.bought == total and chance.happens(0.7) else Receipt(till.lines, None)
    sale.footer()
    return Receipt(till.lines, total)


class _Sale:
    def __init__(self, till: Till) -> None:
        self.till, self.chance, self.country = till, till.chance, till.country
        self.happens = till.chance.happens
        self.total = self.bought = self.items_end = 0
        self.is_refund = self.happens(0.05)
        # A refund shows as a heading, as minus signs, or as both.
        self.sign = -1 if self.is_refund and self.happens(0.7) else 1
        self.is_tax_added = self.happens(self.country.added)
        self.rates = self.chance.sample(self.country.rates, min(self.chance.choice([1, 1, 2]), len(self.country.rates)))

    def _entry(self, kind: str, size: int, role: Role, note: str = "", *before: Cell) -> None:
        self.till.entry(kind, self.sign * size, role, note, *before)

    def _prose(self, kind: str) -> None:
        self.till.print(self.till.label(kind).center(self.till.width).rstrip())

    def _noise(self) -> None:
        chance, till = self.chance, self.till
        day, month, digits = chance.randint(1, 28), chance.randint(1, 12), chance.digits
        till.print(
            chance.choice(
                [
                    f"{till.word()} {digits(chance.randint(1, 7))}",
                    f"{digits(3)} {till.name()}",
                    f"{till.word()}: {digits(3)}-{digits(3)}-{digits(4)}",
                    f"{day:02}/{month:02}/20{digits(2)} {month + 8}:{day + 10}",
                    f"{day:02}.{month:02}.{digits(2)}  {month + 8}{chance.choice(':::.')}{day + 10}",
                    f"{till.word()} {digits(2)}  {till.word()} {digits(4)}",
                    f"{till.word()} {month}.{digits(2)} - {month + 9}.00",
                    till.name(),
                    till.name(),
                    till.label("footer"),
                ]
            )
        )

    def header(self) -> None:
        for _ in range(self.chance.randint(0, 9)):
            self._noise()
        if self.is_refund and (self.sign > 0 or self.happens(0.5)):
            self._prose("refund")
            for _ in range(self.chance.randint(0, 2)):
                self._noise()

    def footer(self) -> None:
        chance, till = self.chance, self.till
        self.total *= -1 if self.is_refund else 1
        for kind, share in (("saved", 0.1), ("balance", 0.1), ("balance", 0.03), ("footer", 0.08)):
            if self.happens(share):
                size = self._price(chance.spread(0.2, 3 if kind == "saved" else 30))
                till.entry(kind, size, Role.OTHER)
        for _ in range(chance.choice([0, 1, 2, 3, 4, 6, 9])):
            self._prose("policy") if self.happens(0.08) else self._noise()

    def _price(self, scale: float = 1.0) -> int:
        chance, usual = self.chance, self.country.price
        size = usual * scale * chance.spread(0.2, 5)
        step = chance.choice([1, 1, 5, 10, 50, 100]) * (100 if usual > 10_000 else 1)
        size = max(round(size / step), 1) * step
        return size - (size > 99 and step == 100 and usual < 10_000 and self.happens(0.5))

    def shop(self) -> None:
        self._items()
        self._adjustments()
        self._settle()

    def _items(self) -> None:
        chance, till, sign = self.chance, self.till, self.sign
        style = chance.choice(["plain", "plain", "count", "count", "columns", "above", "below", "under"])
        codes = chance.choice([[""], [""], [" A", " B"], [" T", " F", " N"], [" SR"], [" 1", " 2"]])
        discounts, scale = chance.choice([0, 0, 0, 0.1, 0.4]), chance.choice([1, 1, 1, 1, 4, 30])
        is_discount_shown_only, has_numbers = self.happens(0.35), self.happens(0.2)
        price = self._price(scale)
        for _ in range(chance.choice([1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 8, 12, 18])):
            price = price if self.happens(0.12) else self._price(scale)
            count, name, code = chance.choice([1, 1, 1, 1, 2, 2, 3, 6]), till.name(), chance.choice(codes)
            name = f"{name} {chance.digits(12)}" if has_numbers else name
            size, times = price * count, f"{count} {chance.choice('xxX@*')} {till.figure(price)}"
            if is_weighed := self.happens(0.05):
                grams = chance.randint(80, 2500)
                size = price * grams // 1000 + 1
                times = f"{till.figure(grams, 3)} kg x {till.figure(price)} /kg"
            if self.bought > size and self.happens(0.02):  # a void, or bottles brought back
                size = -size
            cell, needs_times = till.money(sign * size, Role.ITEM), count > 1 or is_weighed
            if style == "columns":
                till.print(name, Cell(str(count)), till.money(price), cell, after=code)
            elif style == "under":
                till.print(name)
                middle = [till.money(0)] * self.happens(0.2)
                till.print(chance.choice(["", chance.digits(7)]), Cell(f"{count} x"), till.money(price), *middle, cell, after=code)
            else:
                till.print(f"  {times}" * (needs_times and style == "above"))
                inline = f"{count} {name}" + f" @ {till.figure(price)}" * (count > 1 and self.happens(0.4))
                till.print(inline if style == "count" else name, cell, after=code)
                till.print(f"  {times}" * (needs_times and style == "below"))
            self.bought += size
            if self.happens(0.08):  # a side dish
                till.print(f"  {till.name()}", *[till.money(0, Role.ITEM)] * self.happens(0.4))
            if size > 9 and self.happens(discounts):
                off = int(size * chance.choice([0.1, 0.2, 0.25, 0.5]))
                if is_discount_shown_only:
                    till.print(f"  {till.label(chance.choice(['saved', 'balance', 'discount']))} {till.figure(chance.choice([off, size + off]))}")
                else:
                    till.print(till.label("discount"), till.money(-off * sign if self.happens(0.85) else off, Role.DISCOUNT))
                    self.bought -= off
        self.total, self.items_end = self.bought, len(till.lines)

    def _adjustments(self) -> None:
        chance, till = self.chance, self.till
        if self.happens(0.12):
            till.print(till.label("count"), Cell(chance.choice(["3", "12", till.figure(200, 2)])))
        if self.happens(0.04) and (part := self._price()) < self.total:
            for size in (part, self.total - part):
                self._entry("part", size, Role.OTHER)
        has_subtotal = self.happens(0.85 if self.is_tax_added else 0.3)
        if has_subtotal:
            self._entry("subtotal", self.total, Role.SUBTOTAL)
        if self.happens(0.13):
            share = chance.choice([0, 0, 5, 10, 10, 20, 50])
            off = self.total * share // 100
            self._entry("discount", off * chance.choice([-1, -1, 1]), Role.DISCOUNT, till.rate(share) * self.happens(0.3))
            self.total -= off
            if self.happens(0.35):
                self._entry("subtotal", self.total, Role.SUBTOTAL)
        if self.happens(0.13):
            share = chance.choice([0, 3, 5, 10, 10, 12.5, 18])
            is_tip = self.happens(self.country.tips)
            self._add("tip" if is_tip else "service", share, Role.TIP if is_tip else Role.CHARGE, self.total)
        if self.is_tax_added and self.happens(0.92):
            base = self.total if self.happens(0.8) else int(self.total * chance.random())
            before = self.total
            if self.happens(0.06):
                self._entry("net", base, Role.OTHER)
            for rate in self.rates if self.happens(0.85) else self.rates[:1] * 2:
                self._add("added_tax", rate, Role.ADDED_TAX, base)
            if len(self.rates) > 1 and self.happens(0.2):
                till.entry("added_tax", self.sign * (self.total - before), Role.OTHER)
        elif self.happens(0.22):
            self._included_tax()
        if self.country.step > 1 and self.happens(0.55):
            if self.happens(0.65):
                self._entry("unrounded", self.total, Role.SUBTOTAL)
            step = self.country.step
            rounded = max((self.total + step // 2 * self.happens(0.8)) // step, 1) * step
            change = rounded - self.total
            self._entry("rounding", change if self.happens(0.85) else abs(change), Role.ROUNDING)
            self.total = rounded
            self._entry("rounded", rounded, Role.TOTAL)
        else:
            self._entry("total", self.total, Role.TOTAL)
            if self.happens(0.07):
                self._entry("rounded", self.total, Role.TOTAL)

    def _add(self, kind: str, rate: float, role: Role, base: int) -> None:
        size, till = round(base * rate / 100), self.till
        note = till.rate(rate) if self.happens(0.5) else self.chance.choice(["", "", "", "1"])
        self._entry(kind, size, role, note, *[till.money(base)] * self.happens(0.07))
        self.total += size

    def _included_tax(self) -> None:
        till, tax = self.till, round(self.total * self.rates[0] / (100 + self.rates[0]))
        if self.happens(0.45):
            self._entry("net", self.total - tax, Role.OTHER)
        note = till.rate(self.rates[0]) * self.happens(0.6)
        self._entry("included_tax", tax, Role.INCLUDED_TAX, note, *[till.money(self.total)] * self.happens(0.15))

    def _tax_table(self) -> None:
        chance, till = self.chance, self.till
        first = self.total if len(self.rates) == 1 else int(self.total * chance.random())
        order = chance.choice(["ntg", "ntg", "tng", "gnt", "gtn", "nt", "nt", "gt", "tg"])
        has_percent, sums = self.happens(0.8), dict.fromkeys("ntg", 0)
        self.till.print(till.label("table") * self.happens(0.9))

        def row(left: str, sizes: dict[str, int], role: Role) -> None:
            till.print(left, *(till.money(self.sign * sizes[c], role if c == "t" else Role.OTHER) for c in order))

        for code, rate, gross in zip("AB", self.rates, (first, self.total - first), strict=False):
            tax = round(gross * rate / (100 + rate))
            sizes = {"n": gross - tax, "t": tax, "g": gross}
            sums = {column: sums[column] + sizes[column] for column in sums}
            left = chance.choice([code, "", f"{code}=", till.label("added_tax")])
            row(f"{left} {till.rate(rate) if has_percent else till.rate(rate).strip('% ')}", sizes, Role.INCLUDED_TAX)
        if self.happens(0.35):
            row(till.label("total") * self.happens(0.8), sums, Role.OTHER)

    def _settle(self) -> None:
        """Print what follows the total, in one of the orders that tills use."""
        chance, till = self.chance, self.till
        parts = []
        if self.happens(0.8):
            parts.append(self._payment)
        if self.happens(0.1 if self.is_tax_added else 0.8):
            parts.append(self._tax_table if self.happens(0.6) else self._included_tax)
        if self.happens(0.04):
            parts.append(self._conversion)
        chance.shuffle(parts)
        if not self.is_refund and self.happens(0.02 + 0.15 * self.country.tips):
            return self._charged_later()
        for part in parts:
            part()
        if self.happens(self.country.tips * 0.5):
            self._suggestions()
        elif self.happens(0.05):
            till.print(till.label("count"), Cell(str(chance.randint(1, 20))))

    def _charged_later(self) -> None:
        """Add a tip or a card's fee below a first total, which is then only a subtotal."""
        lines, is_tip = self.till.lines, self.happens(0.3 + self.country.tips * 1.3)
        for at, line in enumerate(lines):
            lines[at] = line._replace(roles=[Role.SUBTOTAL if r is Role.TOTAL else r for r in line.roles])
        if self.happens(0.3):
            self._entry("card", self.total, Role.SUBTOTAL)
        share = self.chance.uniform(8, 25) if is_tip else self.chance.uniform(1, 4)
        size = max(round(self.total * share / 100, self.chance.choice([0, -2])), 50)
        self._entry("tip" if is_tip else "service", int(size), Role.TIP if is_tip else Role.CHARGE)
        self.total += int(size)
        self._entry("total" if self.happens(0.75) else "card", self.total, Role.TOTAL)
        if self.happens(0.4):
            self._entry("card", self.total, Role.PAYMENT)

    def _payment(self) -> None:
        chance, till, owed = self.chance, self.till, self.total
        if self.is_refund:
            return till.entry(chance.choice(["card", "cash", "refund", "change"]), owed * chance.choice([self.sign, 1]), Role.PAYMENT)
        if self.happens(0.08):
            part = min(self._price(), int(owed * chance.uniform(0.2, 0.9)))
            till.entry(chance.choice(["voucher", "cash"]), part * chance.choice([1, 1, -1]), Role.PAYMENT)
            owed -= part
            if self.happens(0.35):
                till.entry("owing", owed, Role.OTHER)
        is_cash, given = self.happens(0.5), owed
        note = 10 ** len(str(owed // 10)) // chance.choice([1, 1, 2, 10]) * chance.choice([1, 1, 2, 5, 10])
        if self.happens(0.85 if is_cash else 0.05):
            given = -(-owed // max(note, 1)) * max(note, 1) if is_cash else owed + 2000
            given += owed % 100 * self.happens(0.08)
        till.entry("cash" if is_cash else "card", given * chance.choice([1] * 15 + [-1]), Role.PAYMENT, "" if is_cash or self.happens(0.7) else f"XXXX{chance.digits(4)}")
        if self.happens(0.05):
            till.entry("cash", given, Role.PAYMENT)
        if not is_cash and self.happens(0.3):
            for _ in range(chance.randint(0, 6)):
                self._noise()
            till.entry("slip", given, Role.PAYMENT)
        if self.happens(0.96 if given > owed else 0.35):
            till.entry("change", (given - owed) * chance.choice([1] * 6 + [-1]), Role.CHANGE)
        elif given == owed and self.happens(0.15):
            till.entry("owing", 0, Role.OTHER)

    def _conversion(self) -> None:
        till, rate = self.till, self.chance.choice([self.chance.spread(0.6, 1.6), self.chance.spread(0.04, 25)])
        code = self.chance.choice([c for c in ("EUR", "USD", "GBP", "CHF", "Euro") if c not in self.country.signs])
        if self.happens(0.5):
            till.print(f"{till.label('conversion')} 1 {code} = {rate:.4f}")
        till.print(f"{till.label('conversion')} {code}", Cell(till.figure(round(self.total * rate) + 1, 2)))

    def _suggestions(self) -> None:
        till, style = self.till, self.chance.randint(0, 3)
        till.print(till.label("suggestion") * self.happens(0.85))
        base, tip_word, total_word = self.chance.choice([self.total, self.bought or self.total]), till.label("tip"), till.label("total")
        for share in self.chance.choice([(15, 18, 20), (18, 20, 22), (20, 25), (10, 15, 20, 25)]):
            tip, total = (till.money(base * share // 100 + more).text for more in (0, self.total))
            till.print([f"{share}% = {tip}", f"{share}% {tip_word} {tip}", f"{share}%: ({tip_word} {tip} {total_word} {total})", f"{share}%    {tip}    {total}"][style])

    def pump(self) -> None:
        chance, till, decimals = self.chance, self.till, self.country.decimals
        unit = "G" if self.country.added > 0.9 and self.happens(0.8) else "L"
        price = round(self.country.price * chance.uniform(0.2, 0.6)) * 10 + 9
        places = chance.choice([2, 3]) if unit == "L" else 3
        volume = round(chance.spread(3, 90) * 10**places)
        size = round(volume * price / 10 ** (places + 1))
        if self.happens(0.3):  # prepaid
            size = max(round(size, 1 - len(str(size))), 500)
            volume = round(size * 10 ** (places + 1) / price)
        litres, each = till.figure(volume, places), till.figure(price, decimals + 1)
        self.is_refund, self.sign, self.total = False, 1, size
        till.print(f"{till.label('volume')} # {chance.randint(1, 16)}")
        till.print(till.label("fuel_amount").split()[-1] if self.happens(0.3) else till.name())
        if self.happens(0.6):
            till.print(till.label("volume"), Cell(litres + chance.choice(["", unit, f" {unit}"])))
            till.print(chance.choice([f"PRICE/{unit}", "PRICE/GAL", "Price", f"{till.word()}/{unit}"]), Cell(chance.choice(["", till.sign]) + each))
            is_all = self.happens(0.35)
            till.entry("fuel_amount", size, Role.TOTAL if is_all else Role.ITEM)
            if is_all:
                return self._settle()
        else:
            sold = f"{litres} {unit} {chance.choice('@x*')} {each}{chance.choice(['', f'/{unit}', f' {till.sign}/{unit}'])}"
            if self.happens(0.5):
                till.print(sold)
            till.print(till.name() if till.lines[-1].text == sold else sold, till.money(size, Role.ITEM))
        self.bought, self.rates = size, [0] if self.is_tax_added else self.rates[:1]
        if self.happens(0.25):
            self._items()
        if self.happens(0.5):
            self._adjustments()
        else:
            self._entry("total", self.total, Role.TOTAL)
        self._settle()

    def card_slip(self) -> None:
        """A terminal's slip or a bare bill: no items, and at times only one amount."""
        self.total = self._price(4)
        if not self.is_refund and self.happens(0.3):
            self._entry("subtotal", self.total, Role.SUBTOTAL)
            return self._charged_later() if self.happens(0.5) else self._adjustments()
        self._entry(self.chance.choice(["total", "slip"]), self.total, Role.TOTAL)
        if self.happens(self.country.tips):
            self.till.print(self.till.label("tip") + " ________")
            self.till.print(self.till.label("total") + " ________")
        if self.happens(0.5):
            self._settle()

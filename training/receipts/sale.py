"""The state of one sale while its receipt is printed."""

from ocr_core.documents.receipt.roles import Role
from training.receipts.till import Cell, Till


class Sale:
    def __init__(self, till: Till) -> None:
        self.till, self.chance, self.country = till, till.chance, till.country
        self.happens = till.chance.happens
        self.total = self.bought = self.items_end = 0
        self.is_refund = self.happens(0.07) and not till.is_foreign
        # A refund shows as a heading, as minus signs, or as both.
        self.sign = -1 if self.is_refund and self.happens(0.7) else 1
        self.rounds_change = False  # the total stays as it is, and cash is rounded after it
        self.is_tax_added = self.happens(self.country.added)
        self.rates = self.chance.sample(
            self.country.rates, min(self.chance.choice([1, 1, 2]), len(self.country.rates))
        )

    def entry(self, kind: str, size: int, role: Role, note: str = "", *before: Cell) -> None:
        self.till.entry(kind, self.sign * size, role, note, *before)

    def prose(self, kind: str) -> None:
        self.till.print(self.till.label(kind).center(self.till.width).rstrip())

    def price(self, scale: float = 1.0) -> int:
        chance, usual = self.chance, self.country.price
        size = usual * scale * chance.spread(0.2, 5)
        step = chance.choice([1, 1, 5, 10, 50, 100]) * (100 if usual > 10_000 else 1)
        size = max(round(size / step), 1) * step
        return size - (size > 99 and step == 100 and usual < 10_000 and self.happens(0.5))

    def add(self, kind: str, rate: float, role: Role, base: int) -> None:
        size, till = round(base * rate / 100), self.till
        note = till.rate(rate) if self.happens(0.5) else self.chance.choice(["", "", "", "1"])
        self.entry(kind, size, role, note, *[till.money(base)] * self.happens(0.07))
        self.total += size

    def noise(self) -> None:
        chance, till = self.chance, self.till
        mark = "." if self.happens(0.12) else ":"
        hours = chance.choice(["", " Uhr", "h"])
        day, month, digits = chance.randint(1, 28), chance.randint(1, 12), chance.digits
        till.print(
            chance.choice(
                [
                    f"{till.word()} {digits(chance.randint(1, 7))}",
                    f"{digits(3)} {till.name()}",
                    f"{till.word()}: {digits(3)}-{digits(3)}-{digits(4)}",
                    f"{day:02}/{month:02}/20{digits(2)} {month + 8}:{day + 10}",
                    f"{day:02}.{month:02}.{digits(2)}  {month + 8}{mark}{day + 10}",
                    f"{till.word()} {digits(2)}  {till.word()} {digits(4)}",
                    f"{till.word()} {month}.30{hours} - {month + 9}.00{hours}" * self.happens(0.2),
                    f"{till.label('card')} {'*' * chance.choice([0, 4, 12])}{digits(4)}",
                    till.label(chance.choice(["card", "total", "cash", "slip"]))
                    * self.happens(0.15),
                    till.name(),
                    till.name(),
                    till.label("footer"),
                ]
            )
        )

"""Receipts as text, with the role of every amount and the right total."""

from dataclasses import dataclass

from ocr_core.documents.receipt.roles import Role
from training.receipts.goods import print_adjustments, print_items, print_sections
from training.receipts.sale import Sale
from training.receipts.settlement import charge_more, settle
from training.receipts.till import Cell, Line, Till


@dataclass(frozen=True)
class Receipt:
    lines: list[Line]
    total: int | None  # in the smallest unit; None if the page does not show it


def print_receipt(till: Till) -> Receipt:
    chance = till.chance
    sale = Sale(till)
    _header(sale)
    trade = chance.choices([_shop, _pump, _card_slip, _folio], [74, 18, 6, 2])[0]
    trade(sale)
    if trade is _shop and chance.happens(0.04):  # torn off, or the first of several pages
        first = next(at for at, line in enumerate(till.lines) if Role.TOTAL in line.roles)
        del till.lines[chance.randint(min(sale.items_end - 1, first), first) :]
        if chance.happens(0.3):
            del till.lines[sale.items_end :]
            till.entry("carried", sale.bought, Role.SUBTOTAL)
        # No reader could know that a sum which is called the total was not the last one.
        is_whole = any(line.is_called_total for line in till.lines)
        return print_receipt(Till(chance, till.country)) if is_whole else Receipt(till.lines, None)
    _footer(sale)
    if chance.happens(0.15):  # the photograph ends soon after the total
        last = max(at for at, line in enumerate(till.lines) if Role.TOTAL in line.roles)
        del till.lines[last + chance.choice([1, 1, 2, 2, 3, 4]) :]
    return Receipt(till.lines, -sale.total if sale.is_refund else sale.total)


def _shop(sale: Sale) -> None:
    if not sale.is_refund and sale.happens(0.015):  # more is brought back than bought
        print_items(sale)
        sale.is_refund, sale.total = True, sale.price()
        sale.till.print(sale.till.name(), sale.till.money(-sale.bought - sale.total, Role.ITEM))
        sale.sign = -1
        sale.entry("total", sale.total, Role.TOTAL)
    elif sale.happens(0.05):
        print_sections(sale)
        sale.entry("total", sale.total, Role.TOTAL)
    else:
        print_items(sale)
        print_adjustments(sale)
    settle(sale)


def _pump(sale: Sale) -> None:
    chance, till, decimals = sale.chance, sale.till, sale.country.decimals
    unit = "G" if sale.country.added > 0.9 and sale.happens(0.8) else "L"
    price = round(sale.country.price * chance.uniform(0.2, 0.6)) * 10 + 9
    places = chance.choice([2, 3]) if unit == "L" else 3
    volume = round(chance.spread(3, 90) * 10**places)
    size = round(volume * price / 10 ** (places + 1))
    if sale.happens(0.3):  # prepaid
        size = max(round(size, 1 - len(str(size))), 500)
        volume = round(size * 10 ** (places + 1) / price)
    litres, each = till.figure(volume, places), till.figure(price, decimals + 1)
    sale.is_refund, sale.sign, sale.total = False, 1, size
    till.print(f"{till.label('volume')} # {chance.randint(1, 16)}")
    till.print(till.label("grade"))
    if sale.happens(0.25):  # as a table
        till.print(
            till.label("volume"), Cell("Gallons" if unit == "G" else "Litres"), Cell("Price")
        )
        till.print(str(chance.randint(1, 24)), Cell(litres), Cell(f"{till.sign} {each}"))
        till.print(till.label("grade"), till.money(size, Role.ITEM))
    elif sale.happens(0.6):
        till.print(till.label("volume"), Cell(litres + chance.choice(["", unit, f" {unit}"])))
        till.print(
            chance.choice([f"PRICE/{unit}", "PRICE/GAL", "Price", f"{till.word()}/{unit}"]),
            Cell(chance.choice(["", till.sign]) + each),
        )
        is_all = sale.happens(0.35)
        till.entry("fuel_amount", size, Role.TOTAL if is_all else Role.ITEM)
        if is_all:
            settle(sale)
            return
    else:
        per = chance.choice(["", f"/{unit}", f" {till.sign}/{unit}"])
        sold = f"{litres} {unit} {chance.choice('@x*')} {each}{per}"
        if sale.happens(0.5):
            till.print(sold)
        name = till.label("grade") if till.lines[-1].text == sold else sold
        till.print(name, till.money(size, Role.ITEM))
    sale.bought, sale.rates = size, [0] if sale.is_tax_added else sale.rates[:1]
    if sale.happens(0.2):
        print_items(sale)
    if sale.happens(0.35):
        print_adjustments(sale)
    else:
        sale.entry("total", sale.total, Role.TOTAL)
    if sale.happens(0.7):
        settle(sale)


def _card_slip(sale: Sale) -> None:
    """A terminal's slip or a bare bill: no items, and at times only one amount."""
    sale.total = sale.price(4)
    if not sale.is_refund and sale.happens(0.3):
        sale.entry("subtotal", sale.total, Role.SUBTOTAL)
        sale.chance.choice([charge_more, print_adjustments])(sale)
        return
    sale.entry(sale.chance.choice(["total", "slip"]), sale.total, Role.TOTAL)
    if sale.happens(sale.country.tips):
        sale.till.print(sale.till.label("tip") + " ________")
        sale.till.print(sale.till.label("total") + " ________")
    if sale.happens(0.5):
        settle(sale)


def _folio(sale: Sale) -> None:
    """A hotel's account: its charges, the payment set off against them, and nothing left."""
    till, chance = sale.till, sale.chance
    sale.is_refund, sale.sign = False, 1
    room, rate = sale.price(12), till.name()
    for _ in range(chance.randint(1, 4)):
        till.print(rate, till.money(room, Role.ITEM))
        sale.total += room
        for tax in sale.rates if sale.is_tax_added else ():
            sale.add("added_tax", tax, Role.ADDED_TAX, room)
        if sale.happens(0.4):
            till.print(till.name(), till.money(extra := sale.price(2), Role.ITEM))
            sale.total += extra
    till.entry("card", sale.total * chance.choice([-1, -1, -1, 1]), Role.TOTAL)
    till.entry("owing", 0, Role.OTHER)


def _header(sale: Sale) -> None:
    for _ in range(sale.chance.randint(0, 9)):
        sale.prose("policy") if sale.happens(0.015) else sale.noise()
    if sale.happens(0.02):
        sale.till.entry("footer", sale.price(2), Role.OTHER)
    if sale.is_refund and (sale.sign > 0 or sale.happens(0.5)):
        sale.prose("refund")
        for _ in range(sale.chance.randint(0, 2)):
            sale.noise()


def _footer(sale: Sale) -> None:
    chance, till = sale.chance, sale.till
    for kind, share in (("saved", 0.1), ("balance", 0.1), ("balance", 0.03), ("footer", 0.08)):
        if sale.happens(share):
            size = sale.price(chance.spread(0.2, 3 if kind == "saved" else 30))
            till.entry(kind, size, Role.OTHER)
    for _ in range(chance.choice([0, 1, 2, 3, 4, 6, 9])):
        sale.prose("policy") if sale.happens(0.08) else sale.noise()

"""The upper part of a receipt: the items, and the way from them to the total."""

from ocr_core.documents.receipt.roles import Role
from training.receipts.sale import Sale
from training.receipts.settlement import print_included_tax
from training.receipts.till import Cell


def print_items(sale: Sale) -> None:
    chance, till, sign = sale.chance, sale.till, sale.sign
    style = chance.choice(
        ["plain", "plain", "count", "count", "columns", "above", "below", "under"] * 3 + ["priced"]
    )
    codes = chance.choice([[""], [""], [" A", " B"], [" T", " F", " N"], [" SR"], [" 1", " 2"]])
    discounts, scale = chance.choice([0, 0, 0, 0.1, 0.4]), chance.choice([1, 1, 1, 1, 4, 30])
    is_discount_shown_only, has_numbers = sale.happens(0.35), sale.happens(0.2)
    price, price_word = sale.price(scale), till.label("price")
    for _ in range(chance.choice([1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 8, 12, 18])):
        price = price if sale.happens(0.12) else sale.price(scale)
        count, name, code = (
            chance.choice([1, 1, 1, 1, 2, 2, 3, 6]),
            till.name(),
            chance.choice(codes),
        )
        name = f"{name} {chance.digits(12)}" if has_numbers else name
        size, times = price * count, f"{count} {chance.choice('xxX@*')} {till.figure(price)}"
        if is_weighed := sale.happens(0.05):
            grams = chance.randint(80, 2500)
            size = price * grams // 1000 + 1
            times = f"{till.figure(grams, 3)} kg x {till.figure(price)} /kg"
        if sale.bought > size and sale.happens(0.02):  # a void, or bottles brought back
            size = -size
        cell, needs_times = till.money(sign * size, Role.ITEM), count > 1 or is_weighed
        if style == "columns":
            till.print(name, Cell(str(count)), till.money(price), cell, after=code)
        elif style == "under":
            till.print(name)
            middle = [till.money(0)] * sale.happens(0.2)
            till.print(
                chance.choice(["", chance.digits(7)]),
                Cell(f"{count} x"),
                till.money(price),
                *middle,
                cell,
                after=code,
            )
        else:
            till.print(f"  {times}" * (needs_times and style == "above"))
            inline = f"{count} {name}" + f" @ {till.figure(price)}" * (
                count > 1 and sale.happens(0.4)
            )
            till.print(inline if style == "count" else name, cell, after=code)
            till.print(f"  {times}" * (needs_times and style == "below"))
        sale.bought += size
        if style == "priced":
            till.print(f"  {price_word} {till.figure(price)}")
        if sale.happens(0.08):  # a side dish
            till.print(f"  {till.name()}", *[till.money(0, Role.ITEM)] * sale.happens(0.4))
        if size > 9 and sale.happens(discounts):
            off = int(size * chance.choice([0.1, 0.2, 0.25, 0.5]))
            if is_discount_shown_only:
                label = till.label(chance.choice(["saved", "balance", "discount"]))
                till.print(f"  {label} {till.figure(chance.choice([off, size + off]))}")
            else:
                till.print(
                    till.label("discount"),
                    till.money(-off * sign if sale.happens(0.85) else off, Role.DISCOUNT),
                )
                sale.bought -= off
    sale.total, sale.items_end = sale.bought, len(till.lines)


def print_sections(sale: Sale) -> None:
    """Sell two kinds of goods, each with a total of its own and perhaps a tax."""
    sums: list[int] = []
    for rate in (sale.chance.choice([0, sale.rates[0]]), sale.rates[-1] * sale.happens(0.6)):
        sale.bought = 0
        print_items(sale)
        if rate:
            sale.entry("subtotal", sale.total, Role.OTHER)
            sale.add("added_tax", rate, Role.ADDED_TAX, sale.total)
        sale.entry(sale.chance.choice(["part", "unrounded"]), sale.total, Role.OTHER)
        sums.append(sale.total)
    for size in sums[: sale.chance.randint(0, 2)]:
        sale.entry("part", size, Role.OTHER)
    sale.total = sale.bought = sum(sums)


def print_adjustments(sale: Sale) -> None:
    chance, till = sale.chance, sale.till
    if sale.happens(0.12):
        till.print(till.label("count"), Cell(chance.choice(["3", "12", till.figure(200, 2)])))
    if sale.happens(0.04) and (part := sale.price()) < sale.total:
        for size in (part, sale.total - part):
            sale.entry("part", size, Role.OTHER)
    has_subtotal = sale.happens(0.85 if sale.is_tax_added else 0.3)
    if has_subtotal:
        sale.entry("subtotal", sale.total, Role.SUBTOTAL)
    if sale.happens(0.13):
        share = chance.choice([0, 0, 5, 10, 10, 20, 50])
        off = sale.total * share // 100
        sale.entry(
            "discount",
            off * chance.choice([-1, -1, 1]),
            Role.DISCOUNT,
            till.rate(share) * sale.happens(0.3),
        )
        sale.total -= off
        if sale.happens(0.35):
            sale.entry("subtotal", sale.total, Role.SUBTOTAL)
    if sale.happens(0.13):
        rate = chance.choice([0, 3, 5, 10, 10, 12.5, 18])
        is_tip = sale.happens(sale.country.tips)
        sale.add(
            "tip" if is_tip else "service",
            rate,
            Role.TIP if is_tip else Role.CHARGE,
            sale.total,
        )
    if sale.is_tax_added and sale.happens(0.92):
        base = sale.total if sale.happens(0.8) else int(sale.total * chance.random())
        before = sale.total
        if sale.happens(0.06):
            sale.entry("net", base, Role.OTHER)
        for rate in sale.rates if sale.happens(0.85) else sale.rates[:1] * 2:
            sale.add("added_tax", rate, Role.ADDED_TAX, base)
        if len(sale.rates) > 1 and sale.happens(0.2):
            till.entry("added_tax", sale.sign * (sale.total - before), Role.OTHER)
    elif sale.happens(0.22):
        print_included_tax(sale)
    if sale.country.step > 1 and sale.happens(0.55):
        if sale.happens(0.65):
            sale.entry("unrounded", sale.total, Role.SUBTOTAL)
        step = sale.country.step
        rounded = max((sale.total + step // 2 * sale.happens(0.8)) // step, 1) * step
        change = rounded - sale.total
        if sale.happens(0.8):
            sale.entry("rounding", change if sale.happens(0.85) else abs(change), Role.ROUNDING)
        sale.total = rounded
        sale.entry("rounded" if sale.happens(0.95) else "cash", rounded, Role.TOTAL)
    else:
        sale.entry("total", sale.total, Role.TOTAL)
        sale.rounds_change = sale.country.step > 1 and sale.happens(0.6)
        if sale.happens(0.07):
            sale.entry("rounded", sale.total, Role.TOTAL)

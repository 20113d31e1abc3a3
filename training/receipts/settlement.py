"""The lower part of a receipt: payments, included taxes, conversions and tips."""

from ocr_core.documents.receipt.roles import Role
from training.receipts.sale import Sale
from training.receipts.till import Cell


def settle(sale: Sale) -> None:
    """Print what follows the total, in one of the orders that tills use."""
    chance, till = sale.chance, sale.till
    parts = []
    if sale.happens(0.8):
        parts.append(_payment)
    if sale.happens(0.1 if sale.is_tax_added else 0.8):
        parts.append(_tax_table if sale.happens(0.6) else print_included_tax)
    if sale.happens(0.04):
        parts.append(_conversion)
    chance.shuffle(parts)
    if not sale.is_refund and sale.happens(0.02 + 0.15 * sale.country.tips):
        charge_more(sale)
        return
    for part in parts:
        part(sale)
    if sale.happens(sale.country.tips * 0.5):
        _suggestions(sale)
    elif sale.happens(0.05):
        till.print(till.label("count"), Cell(str(chance.randint(1, 20))))


def charge_more(sale: Sale) -> None:
    """Add a tip or a card's fee below a first total, which is then only a subtotal."""
    lines, is_tip = sale.till.lines, sale.happens(0.3 + sale.country.tips * 1.3)
    for at, line in enumerate(lines):
        lines[at] = line._replace(
            roles=[Role.SUBTOTAL if r is Role.TOTAL else r for r in line.roles]
        )
    if sale.happens(0.3):
        sale.entry("card", sale.total, Role.SUBTOTAL)
    share = sale.chance.uniform(8, 25) if is_tip else sale.chance.uniform(1, 4)
    size = max(round(sale.total * share / 100, sale.chance.choice([0, -2])), 50)
    sale.entry("tip" if is_tip else "service", int(size), Role.TIP if is_tip else Role.CHARGE)
    sale.total += int(size)
    sale.entry("total" if sale.happens(0.75) else "card", sale.total, Role.TOTAL)
    if sale.happens(0.4):
        sale.entry("card", sale.total, Role.PAYMENT)


def _payment(sale: Sale) -> None:
    chance, till, owed = sale.chance, sale.till, sale.total
    if sale.is_refund:
        till.entry(
            chance.choice(["card", "cash", "refund", "change"]),
            owed * chance.choice([sale.sign, 1]),
            Role.PAYMENT,
        )
        return
    if sale.happens(0.08):
        part = min(sale.price(), int(owed * chance.uniform(0.2, 0.9)))
        till.entry(
            chance.choice(["voucher", "cash"]), part * chance.choice([1, 1, -1]), Role.PAYMENT
        )
        owed -= part
        if sale.happens(0.35):
            till.entry("owing", owed, Role.OTHER)
    is_cash, given = sale.happens(0.5), owed
    note = (
        10 ** len(str(owed // 10)) // chance.choice([1, 1, 2, 10]) * chance.choice([1, 1, 2, 5, 10])
    )
    if is_cash and sale.rounds_change and owed == sale.total and owed % sale.country.step:
        _rounded_cash(sale, (owed // max(note, 500) + 1) * max(note, 500))
        return
    if sale.happens(0.85 if is_cash else 0.05):
        given = -(-owed // max(note, 1)) * max(note, 1) if is_cash else owed + 2000
        given += owed % 100 * sale.happens(0.08)
    till.entry(
        "cash" if is_cash else "card",
        given * chance.choice([1] * 15 + [-1]),
        Role.PAYMENT,
        "" if is_cash or sale.happens(0.7) else f"XXXX{chance.digits(4)}",
    )
    if sale.happens(0.05):
        till.entry("cash", given, Role.PAYMENT)
    if not is_cash and sale.happens(0.3):
        for _ in range(chance.randint(0, 6)):
            sale.noise()
        till.entry("slip", given, Role.PAYMENT)
    if sale.happens(0.96 if given > owed else 0.35):
        till.entry("change", (given - owed) * chance.choice([1] * 6 + [-1]), Role.CHANGE)
    elif given == owed and sale.happens(0.15):
        till.entry("owing", 0, Role.OTHER)


def _rounded_cash(sale: Sale, given: int) -> None:
    step, till = sale.country.step, sale.till
    owed = (sale.total + step // 2) // step * step
    given += step * 100 * (given == owed)
    rows = [("cash", given, Role.PAYMENT), ("change", given - owed, Role.CHANGE)]
    if sale.happens(0.65):
        size = (owed - sale.total) * sale.chance.choice([1, 1, -1])
        rows.insert(sale.chance.choice([0, 0, 1, 1, 2]), ("rounding", size, Role.ROUNDING))
    for row in rows:
        till.entry(*row)


def print_included_tax(sale: Sale) -> None:
    till, tax = sale.till, round(sale.total * sale.rates[0] / (100 + sale.rates[0]))
    if sale.happens(0.45):
        sale.entry("net", sale.total - tax, Role.OTHER)
    note = till.rate(sale.rates[0]) * sale.happens(0.6)
    sale.entry(
        "included_tax",
        tax,
        Role.INCLUDED_TAX,
        note,
        *[till.money(sale.total)] * sale.happens(0.15),
    )


def _tax_table(sale: Sale) -> None:
    chance, till = sale.chance, sale.till
    first = sale.total if len(sale.rates) == 1 else int(sale.total * chance.random())
    order = chance.choice(["ntg", "ntg", "tng", "gnt", "gtn", "nt", "nt", "gt", "tg"])
    has_percent, sums = sale.happens(0.8), dict.fromkeys("ntg", 0)
    sale.till.print(till.label("table") * sale.happens(0.9))

    def row(left: str, sizes: dict[str, int], role: Role) -> None:
        till.print(
            left,
            *(till.money(sale.sign * sizes[c], role if c == "t" else Role.OTHER) for c in order),
        )

    for code, rate, gross in zip("AB", sale.rates, (first, sale.total - first), strict=False):
        tax = round(gross * rate / (100 + rate))
        sizes = {"n": gross - tax, "t": tax, "g": gross}
        sums = {column: sums[column] + sizes[column] for column in sums}
        left = chance.choice([code, "", f"{code}=", till.label("added_tax")])
        row(
            f"{left} {till.rate(rate) if has_percent else till.rate(rate).strip('% ')}",
            sizes,
            Role.INCLUDED_TAX,
        )
    if sale.happens(0.35):
        row(till.label("total") * sale.happens(0.8), sums, Role.OTHER)


def _conversion(sale: Sale) -> None:
    till, rate = (
        sale.till,
        sale.chance.choice([sale.chance.spread(0.6, 1.6), sale.chance.spread(0.04, 25)]),
    )
    code = sale.chance.choice(
        [c for c in ("EUR", "USD", "GBP", "CHF", "Euro") if c not in sale.country.signs]
    )
    if sale.happens(0.5):
        till.print(f"{till.label('conversion')} 1 {code} = {rate:.4f}")
    till.print(
        f"{till.label('conversion')} {code}", Cell(till.figure(round(sale.total * rate) + 1, 2))
    )


def _suggestions(sale: Sale) -> None:
    till, style = sale.till, sale.chance.randint(0, 3)
    till.print(till.label("suggestion") * sale.happens(0.85))
    base, tip_word, total_word = (
        sale.chance.choice([sale.total, sale.bought or sale.total]),
        till.label("tip"),
        till.label("total"),
    )
    for share in sale.chance.choice([(15, 18, 20), (18, 20, 22), (20, 25), (10, 15, 20, 25)]):
        tip, total = (till.money(base * share // 100 + more).text for more in (0, sale.total))
        till.print(
            [
                f"{share}% = {tip}",
                f"{share}% {tip_word} {tip}",
                f"{share}%: ({tip_word} {tip} {total_word} {total})",
                f"{share}%    {tip}    {total}",
            ][style]
        )

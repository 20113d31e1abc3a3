"""Whole simulated receipts, and a phone's view of any slip."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

import cv2
import numpy as np

from ocr_core.arrays import Grey
from training.synth import wear
from training.synth.chance import Chance
from training.synth.fonts import font_face
from training.synth.meters import Rows
from training.synth.printers import Head, Printer
from training.synth.sheet import InkSheet

_WIDTH, _MARGIN, _CAPITAL = 700, 45, 18
_CENT = Decimal("0.01")
_TILLS = (
    (
        "Corner Market Ltd|12 Station Road|GBP|Total|Cash|Change|VAT 20%|%d %b %Y|.",
        "Whole milk|Rye bread|Bananas|Ground coffee|Olive oil|Cheddar|Orange juice|Basmati rice",
    ),
    (
        "Frischmarkt am Park GmbH|Lindenweg 4|EUR|Summe|Bar|Wechselgeld|inkl. MwSt 19%|%d.%m.%Y|,",
        "Vollmilch|Roggenbrot|Bananen|Filterkaffee|Butter|Tomaten|Apfelsaft|Haferflocken",
    ),
    (
        "Buurtwinkel De Brug BV|Kanaalstraat 31|EUR|Totaal|Contant|Wisselgeld|BTW 21%|%d-%m-%Y|,",
        "Halfvolle melk|Volkorenbrood|Appels|Koffiebonen|Jonge kaas|Pindakaas|Yoghurt|Eieren",
    ),
)


@dataclass(frozen=True, eq=False)
class Receipt:
    picture: Grey
    merchant: str
    bought_at: datetime
    items: list[tuple[str, Decimal]]
    total: Decimal


def any_receipt(chance: Chance, worn: bool = False) -> Receipt:
    wording, products = chance.choice(_TILLS)
    merchant, street, currency, *labels, tax_label, stamp, mark = wording.split("|")
    names = chance.sample(products.split("|"), chance.randint(3, 7))
    items = [(name, chance.randint(49, 899) * _CENT) for name in names]
    total, rate = sum((amount for _, amount in items), Decimal(0)), int(tax_label[-3:-1])
    given = (total // 10 + 1) * 10
    sums = zip(labels, (total, given, given - total), strict=True)
    priced = [*items, *sums, (tax_label, total * rate / (100 + rate))]
    bought_at = datetime(2026, 9, 1, 12) + timedelta(chance.randrange(90), chance.randrange(20_000))
    rows = [
        (merchant, ""),
        (street, ""),
        ("", currency),
        *((label, f"{amount:.2f}".replace(".", mark)) for label, amount in priced),
        ("", ""),
        (f"{bought_at:{stamp}}", f"{bought_at:%H:%M}"),
    ]
    return Receipt(printed(chance, rows, worn), merchant, bought_at, items, total)


def printed(chance: Chance, rows: Rows, worn: bool = False) -> Grey:
    """Print these rows as a thermal till would, and scan them."""
    printer = Printer(Head.THERMAL, font_face(None, 40, False), _CAPITAL, tracking=1)
    sheet = InkSheet(_WIDTH, 2 * _CAPITAL * len(rows) + 3 * _MARGIN)
    for index, (left, right) in enumerate(rows):
        middle = 1.5 * _MARGIN + 2 * _CAPITAL * index
        sheet.place(printer.print(left, chance), _MARGIN, middle)
        amount = printer.print(right, chance)
        sheet.place(amount, _WIDTH - _MARGIN - amount.ink.shape[1], middle)
    ink = wear.wear_thermal(sheet.ink, chance, _CAPITAL) if worn else sheet.ink
    return wear.digitise(0.97 - 0.8 * ink, chance, 3 * worn)


def photographed(chance: Chance, slip: Grey) -> Grey:
    """Photograph a slip on a table, in perspective and uneven light."""
    height, width = slip.shape
    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    seen = corners + width * (0.2 + chance.arrays.uniform(-0.05, 0.05, (4, 2)))
    matrix = cv2.getPerspectiveTransform(corners, seen.astype(np.float32))
    size = round(1.4 * width), round(height + 0.4 * width)
    paper, covered = (
        cv2.warpPerspective(layer, matrix, size)
        for layer in (slip / np.float32(255), np.ones(slip.shape, np.float32))
    )
    table = 0.25 + 0.2 * chance.field(paper.shape, 30)
    return wear.digitise(wear.photograph(paper + table * (1 - covered), chance, 13), chance, 3)

"""`python -m training.month_example FOLDER` draws the month that the manual closes."""

import sys
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from PIL import Image

from ocr_core.arrays import Grey
from training.synth.chance import Chance
from training.synth.receipts import photographed, printed

_CARD = "4417"
_STATEMENT = f"""Company card,**** **** **** {_CARD}
Period,01/10/2026 to 31/10/2026

Transaction date,Posting date,Description,Paid out (GBP),Paid in (GBP),Original amount
05/10/2026,06/10/2026,HARBOUR FUEL 0231,62.40,,
13/10/2026,15/10/2026,SQ *QUAYSIDE CAFE,9.60,,
19/10/2026,21/10/2026,BRUG PARKING,15.66,,18.00 EUR
22/10/2026,23/10/2026,MOORLAND TYRES,84.00,,
28/10/2026,28/10/2026,PAYMENT RECEIVED,,250.00,
"""


@dataclass(frozen=True)
class Purchase:
    merchant: str
    number: int
    moment: datetime
    items: dict[str, str]
    rate: int | None = 20
    currency: str = "GBP"
    is_cash: bool = False

    def picture(self, chance: Chance) -> Grey:
        total = sum(map(Decimal, self.items.values()), Decimal(0))
        paid = [("Cash", "20.00"), ("Change", f"{20 - total}")]
        tax = self.rate and total * self.rate / (100 + self.rate)
        rows = [
            (self.merchant, ""),
            (f"Receipt no {self.number}", ""),
            ("", self.currency),
            *self.items.items(),
            ("Total", f"{total}"),
            *(paid if self.is_cash else [("Visa", f"{total}"), (f"Card XXXX XXXX {_CARD}", "")]),
            *([(f"VAT {self.rate}%", f"{tax:.2f}")] if tax else []),
            ("", ""),
            (f"{self.moment:%d %b %Y}", f"{self.moment:%H:%M}"),
        ]
        return printed(chance, rows)


def draw(folder: Path) -> None:
    def at(day: int, hour: int) -> datetime:
        return datetime(2026, 10, day, hour, 12 + day)

    fuel = Purchase("Harbour Fuel Ltd", 20417, at(5, 7), {"Diesel": "57.60", "Screenwash": "4.80"})
    lunch = Purchase("Quayside Cafe", 3308, at(13, 12), {"Soup": "6.40", "Coffee": "3.20"})
    parking = {"Parking": "15.00", "Charging": "3.00"}
    purchases = {
        "inbox/D1/fuel.jpg": fuel,
        "inbox/D1/fuel-photo.jpg": fuel,
        "inbox/D1/lunch.jpg": lunch,
        "inbox/D2/lunch.jpg": replace(lunch, number=3315, moment=at(13, 13), is_cash=True),
        "inbox/D2/parking.jpg": Purchase("Brug Parking BV", 88120, at(19, 9), parking, None, "EUR"),
        "late/tyres.jpg": Purchase(
            "Moorland Tyres", 5561, at(22, 15), {"Tyre": "72.00", "Fitting": "12.00"}
        ),
    }
    for name, purchase in purchases.items():
        picture = purchase.picture(chance := Chance(f"example month {name}"))
        picture = photographed(chance, picture) if "photo" in name else picture
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(picture).save(folder / name, quality=60)
    (folder / "card.csv").write_text(_STATEMENT)


if __name__ == "__main__":
    draw(Path(sys.argv[1]))

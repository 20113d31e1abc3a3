"""`python -m training.examples FOLDER` draws the project's examples."""

import sys
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from PIL import Image

from ocr_core.arrays import Grey
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN
from training.synth.meters import FAMILIES, any_delivery
from training.synth.plates import plate
from training.synth.ratings import MOTOR
from training.synth.receipts import any_receipt, photographed
from training.synth.tickets import Condition, ticket

_MISTYPED, _SMUDGED = 2, 4


def _save(picture: Grey, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(picture).save(path, quality=60)


def motor_plate() -> Grey:
    return plate(Chance("example plate 11"), BUILT_IN, MOTOR, 28, 5, mounted=True).page.picture


def draw(folder: Path) -> None:
    entries = ["ticket_id,date,truck,volume"]
    for number, family in enumerate(("plain", "emr4", "sening", "lectrocount", "plain"), 1):
        chance = Chance(f"example ticket {number}")
        started = datetime(2026, 11, 16, 7) + timedelta(minutes=95 * number)
        delivery = replace(any_delivery(chance), started=started)
        rows, volume = FAMILIES[family](delivery, chance)
        condition = Condition(0.4, turn=180 if number == 3 else None)
        picture = ticket(chance, condition, delivery, rows, volume).picture
        if number == _SMUDGED:
            picture[640:860, 560:] = picture[640:860, 560:].mean()
        _save(picture, folder / "scans" / f"ticket-{number}.jpg")
        entered = volume + 90 * (number == _MISTYPED)
        entries.append(f"{delivery.ticket_id},{started:%Y-%m-%d},T{number},{entered}")
    entries.append("DT0000417,2026-11-16,T1,2500")
    (folder / "entries.csv").write_text("\n".join(entries) + "\n")
    for number, suffix in enumerate(("jpg", "pdf", "jpg", "jpg"), 1):
        chance = Chance(f"example receipt {number}")
        picture = any_receipt(chance, worn=number == 4).picture
        picture = photographed(chance, picture) if number == 3 else picture
        _save(picture, folder / "scans" / f"receipt-{number}.{suffix}")
    _save(motor_plate(), folder / "scans" / "plate-1.jpg")


if __name__ == "__main__":
    draw(Path(sys.argv[1]))

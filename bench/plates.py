"""Simulated photos of plates, laid out as containers, vehicles and machines have them."""

import argparse
import re
import string
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import cv2
import numpy as np

from ocr_core.documents.plate.check_digits import container_digit, vin_digit
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind, Reading, Status
from ocr_core.workers.process import dedicate
from training.synth import marking
from training.synth.chance import Chance
from training.synth.fonts import FontCatalogue, catalogue
from training.synth.marking import Marking
from training.synth.printers import plate_printer
from training.synth.sheet import InkSheet

_RATING = re.compile(r"(voltage|current|power|frequency|speed|mass)(_\d+)?")
_MAKERS = ("NORDWERK", "Hill Electric Co.", "Pumpen Berger GmbH", "ELMOTA S.p.A.", "Kestrel Ltd.")


@dataclass
class Content:
    rows: list[str]  # tabs part the columns, and [7] stands in a box
    ratings: list[tuple[str, str]]  # each quantity with its value
    fields: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # by their values
    is_painted: bool = False


def _letters(chance: Chance, count: int, among: str = string.ascii_uppercase) -> str:
    return "".join(chance.choices(among, k=count))


def _container(chance: Chance) -> tuple[str, str]:
    code = f"{_letters(chance, 3)}U{chance.digits(6)}"
    digit = container_digit(code)
    return code + digit, f"{code[:4]} {code[4:]} {chance.choice((digit, f'[{digit}]'))}"


def _both_units(chance: Chance) -> Callable[[int], tuple[str, str]]:
    mark, plural = chance.choice(",,.. "), chance.choice(("", "", "S"))

    def written(kg: int) -> tuple[str, str]:
        pounds = 10 * round(kg * 0.220462)
        return f"{kg:,} KG{plural}".replace(",", mark), f"{pounds:,} LB{plural}".replace(",", mark)

    return written


def door(chance: Chance) -> Content:
    (code, printed), both = _container(chance), _both_units(chance)
    gross, tare = chance.choice((24_000, 30_480, 32_500, 34_000)), 10 * chance.randint(205, 480)
    names = chance.choice(
        (("MAX. GROSS", "TARE", "NET"), ("M.G.W.", "TARE", "PAYLOAD"), ("MAX.WT.", "TARE WT.", ""))
    )
    model, is_stacked = chance.choice(("22G1", "42G1", "45G1", "45R1")), chance.happens(0.7)
    rows, labels = [f"\t{printed}", f"\t{model}", ""], {}
    for name, kg in zip(filter(None, names), (gross, tare, gross - tare), strict=False):
        rows += (name + "\t{}" + "\n" * is_stacked + "\t{}").format(*both(kg)).split("\n")
        labels[str(kg)] = name
    rows += ["CU. CAP.\t33.2 CU.M", "\t1,173 CU.FT"]
    fields = {"serial_number": code, "model": model}
    return Content(rows, [("mass", kg) for kg in labels], fields, labels, is_painted=True)


def safety_approval(chance: Chance) -> Content:
    (code, printed), both = _container(chance), _both_units(chance)
    year, maker = str(chance.randint(1995, 2024)), chance.choice(_MAKERS).upper()
    labels = {
        chance.choice(("24000", "30480", "32500")): "MAXIMUM OPERATING GROSS MASS",
        chance.choice(("192000", "216000")): "ALLOW. STACK. LOAD FOR 1.8G",
        "15240": "RACKING TEST LOAD VALUE",
    }
    rows = [
        f"MANUFACTURED BY\t{maker}",
        "CSC SAFETY APPROVAL",
        f"\tGB-LR {chance.digits(5)}-{year[2:]}",
        f"DATE MANUFACTURED\t{chance.randint(1, 12):02}/{year}",
        f"IDENTIFICATION NO.\t{printed.replace('[', '').replace(']', '')}",
        *("\t".join((name, *both(int(kg)))) for kg, name in labels.items()),
    ]
    fields = {"serial_number": code, "year": year, "manufacturer": maker}
    return Content(rows, [("mass", kg) for kg in labels], fields, labels)


def vehicle(chance: Chance) -> Content:
    letters = "ABCDEFGHJKLMNPRSTUVWXYZ0123456789"
    vin = chance.choice("1245") + _letters(chance, 10, letters) + chance.digits(6)
    vin, year = vin[:8] + vin_digit(vin) + vin[9:], chance.randint(2013, 2024)
    pounds = [50 * chance.randint(low, low + 25) for low in (120, 50, 80)]
    kilograms = [str(round(one / 2.20462)) for one in pounds]
    labels = dict(zip(kilograms, ("GVWR", "GAWR FRT", "GAWR RR"), strict=True))
    maker = chance.choice(_MAKERS).upper()
    rows = [
        f"MFD. BY {maker}",
        f"DATE: {chance.randint(1, 12):02}/{year % 100}",
        *(f"{labels[kg]}\t{kg} KG ({lb} LB)" for kg, lb in zip(kilograms, pounds, strict=True)),
        "THIS VEHICLE CONFORMS TO ALL STANDARDS IN EFFECT",
        "ON THE DATE OF MANUFACTURE SHOWN ABOVE.",
        f"VIN: {vin}",
    ]
    fields = {"serial_number": vin, "year": str(year), "manufacturer": maker}
    return Content(rows, [("mass", kg) for kg in labels], fields, labels)


def motor(chance: Chance) -> Content:
    kw, mark = chance.choice((0.37, 0.75, 1.5, 2.2, 4, 7.5, 11, 22)), chance.choice(".,")
    amperes = kw / (0.693 * chance.uniform(0.6, 0.8))
    speed = 5 * round(chance.choice((600, 300, 200)) * chance.uniform(0.93, 0.99))
    values = {
        "voltage": "230/400",
        "frequency": "50",
        "power": f"{kw:g}",
        "speed": str(speed),
        "current": f"{amperes * 1.74:.3g}/{amperes:.3g}",
    }
    units = ("V", "Hz", "kW", chance.choice(("rpm", "1/min", "r/min")), "A")
    printed = [value.replace(".", mark) for value in values.values()]
    cells = [f"{value} {unit}" for value, unit in zip(printed, units, strict=True)]
    names = chance.choice(
        ("Spannung Frequenz Leistung Drehzahl Strom", "Tension Fréquence Puissance Vitesse Courant")
    )
    table = chance.choice(
        (
            ["\t".join(cells[:3]), "\t".join([*cells[3:], "IP 55"])],
            ["\t".join(units), "\t".join(printed)],
            [f"{name}\t{cell}" for name, cell in zip(names.split(), cells, strict=True)],
        )
    )
    model = f"{_letters(chance, 2, 'BDEHKMRSX')} {chance.choice((80, 90, 112, 132))}M-4"
    fields = {"manufacturer": chance.choice(_MAKERS), "model": model}
    rows = [fields["manufacturer"], f"{chance.choice(('Type', 'Typ', 'Model'))} {model}", *table]
    if chance.happens(0.5):
        fields["serial_number"] = chance.digits(7)
        rows.append(f"No. {fields['serial_number']}")
    return Content(rows, list(values.items()), fields)


def photo(chance: Chance, fonts: FontCatalogue, content: Content) -> np.ndarray:
    size = chance.uniform(18, 30)
    printer, leading = plate_printer(chance, fonts, size), size * chance.uniform(1.6, 2.2)
    table = [row.split("\t") for row in content.rows]
    lines = [[printer.print(re.sub(r"[\[\]]", "", one), chance) for one in row] for row in table]
    lefts, space = [3 * size], size * chance.uniform(2, 3.5)
    for at in range(max(map(len, table))):
        widths = (row[at].ink.shape[1] for row in lines if len(row) > at + 1)
        lefts.append(lefts[-1] + max(widths, default=0) + space)
    width = max(lefts[len(row) - 1] + row[-1].ink.shape[1] for row in lines) + 3 * size
    sheet = InkSheet(round(width), round(leading * len(table) + 5 * size))
    for number, (row, printed) in enumerate(zip(table, lines, strict=True)):
        y = 3 * size + number * leading
        for text, line, left in zip(row, printed, lefts, strict=False):
            sheet.place(line, left, y)
            if text.endswith("]"):
                a, b = (round(left + x) for x in np.add(line.spans[-1], (-size / 4, size / 4)))
                cv2.rectangle(
                    sheet.ink, (a, round(y - 0.7 * size)), (b, round(y + 0.7 * size)), 1, 2
                )
    sheet.turn(chance.uniform(-2, 2))
    tone = chance.uniform(0.1, 0.7) if content.is_painted else chance.uniform(0.5, 0.92)
    how = Marking.PRINTED if content.is_painted else chance.choices(list(Marking), (5, 3, 2, 0))[0]
    light = marking.mark(
        marking.surface(chance, sheet.ink.shape, tone, size), sheet.ink, how, chance, size
    )
    return marking.snapshot(marking.weather(light, chance, size), chance, size)


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text).upper()


def marks(content: Content, reading: Reading) -> Counter[str]:
    read = {name: one.value for name, one in reading.fields.items()}
    ratings = [(m[1], value) for name, value in read.items() if (m := _RATING.fullmatch(name))]
    right = {n: _plain(read.get(n, "")) == _plain(value) for n, value in content.fields.items()}
    labels = {(read[n.removesuffix("_label")], _plain(v)) for n, v in read.items() if "_label" in n}
    is_wrong = any(one not in content.ratings for one in ratings) or any(
        name in read and not right.get(name) for name in ("serial_number", "year")
    )
    is_accepted = reading.status is Status.ACCEPTED
    return Counter(
        {
            "ratings": len(content.ratings),
            "ratings right": sum(one in ratings for one in content.ratings),
            "labels": len(content.labels),
            "labels right": sum(
                (kg, _plain(text)) in labels for kg, text in content.labels.items()
            ),
            **dict.fromkeys(right, 1),
            **{f"{name} right": int(is_right) for name, is_right in right.items()},
            "accepted": int(is_accepted),
            "accepted wrongly": int(is_accepted and is_wrong),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30, help="of each sort")
    parser.add_argument("--seed", default="bench")
    arguments, pipeline = parser.parse_args(), Pipeline(Options(Kind.PLATE))
    dedicate()
    for draw in (door, safety_approval, vehicle, motor):
        tally = Counter[str]()
        for number in range(arguments.count):
            chance = Chance(f"{arguments.seed} {draw.__name__} {number}")
            content = draw(chance)
            picture = photo(chance, catalogue(left_out=True), content)
            tally.update(marks(content, pipeline.read(picture)))
        names = (name for name in tally if tally[name] and f"{name} right" in tally)
        shares = ", ".join(f"{name} {tally[f'{name} right'] / tally[name]:.2f}" for name in names)
        accepted = f"{tally['accepted']} accepted, {tally['accepted wrongly']} wrongly"
        print(f"{draw.__name__}: {shares}; of {arguments.count}, {accepted}", flush=True)


if __name__ == "__main__":
    main()

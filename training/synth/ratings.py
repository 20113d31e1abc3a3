"""What plates, packages and counters say."""

from dataclasses import dataclass

from training.synth.chance import Chance
from training.synth.wording import Wording, phrases

_LABELS = {
    "voltage": "Voltage|Rated voltage|VOLTS|Spannung|Tension|Input|U|Un|||",
    "current": "Current|Rated current|AMPS|Strom|Courant|I|In|||",
    "power": "Power|Rated power|Output|Leistung|Puissance|P|||",
    "frequency": "Frequency|Frequenz|Fréquence|FREQ.|f|||",
    "speed": "Speed|Drehzahl|Vitesse|n|||",
    "mass": "Mass|Weight|Gewicht|Masse|Total weight|Poids|||",
    "serial_number": "Serial No.|Serial number|S/N|SER. NO.|Fabr.-Nr.|Serien-Nr.|N° de série|No.",
    "year": "Year|Year of manufacture|Baujahr|Année|Bj.|MFG. YEAR",
}
_UNITS = {
    "voltage": "V|V|V|V|VAC|V~|kV",
    "current": "A",
    "power": "kW|kW|kW|W|kVA|HP",
    "frequency": "Hz",
    "speed": "rpm|RPM|1/min|r/min|min-1|U/min",
    "mass": "kg|kg|KG|lbs",
}
_OTHER_UNITS = "bar|psi|MPa|°C|%|mm|m³/h|l/min|Nm|µF|mA|dB|L|m|t|K|CU.M|kg/h|".split("|")
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
QUANTITIES = tuple(_LABELS)


@dataclass(frozen=True)
class Rating:
    name: str | None  # the field that it is, if any
    label: str
    value: str
    unit: str = ""


MOTOR = [
    Rating("voltage", "Voltage", "400", "V"),
    Rating("current", "Current", "14.6", "A"),
    Rating("power", "Power", "7.5", "kW"),
    Rating("frequency", "Frequency", "50", "Hz"),
    Rating("speed", "Speed", "1455", "rpm"),
    Rating("mass", "Weight", "68", "kg"),
    Rating("serial_number", "Serial No.", "4471-2093"),
    Rating("year", "Year", "2019"),
]


def code(chance: Chance) -> str:
    """A serial or type number."""
    parts = [
        chance.digits(chance.randint(1, 5))
        if chance.happens(0.68)
        else "".join(chance.choices(_LETTERS, k=chance.randint(1, 3)))
        for _ in range(chance.randint(1, 3))
    ]
    parts.insert(chance.randint(0, len(parts)), chance.digits(chance.randint(3, 5)))
    return "".join(part + chance.choice(("", "", "", "", "-", "/")) for part in parts).rstrip("-/")


def _number(chance: Chance, mark: str) -> str:
    whole = str(chance.randrange(1, 10 ** chance.choice((1, 2, 2, 3, 3, 4))))
    if len(whole) < 3 and chance.happens(0.6):
        return chance.choice((whole, whole, "0")) + mark + chance.digits(chance.randint(1, 2))
    return whole


def rating(chance: Chance, name: str, mark: str) -> Rating:
    label = chance.choice(_LABELS[name].split("|"))
    label = label.upper() if len(label) > 2 and chance.happens(0.4) else label
    if name == "serial_number":
        return Rating(name, label, code(chance))
    if name == "year":
        return Rating(name, label, str(chance.randint(1950, 2039)))
    value = _number(chance, mark)
    if name == "frequency":
        value = chance.choice(("50", "60", "50/60", "400"))
    elif name in ("voltage", "speed"):
        value = str(chance.randint(100, 999 if name == "voltage" else 3600))
    if name in ("voltage", "current") and chance.happens(0.3):
        value += chance.choice("//-") + str(chance.randint(1, 999))
    return Rating(name, label, value, chance.choice(_UNITS[name].split("|")))


def other_rating(chance: Chance, mark: str) -> Rating:
    """Draw a rating that is no field of ours."""
    label = chance.choice(phrases("plate"))
    label = label.upper() if chance.happens(0.5) else label
    if chance.happens(0.4):
        return Rating(None, label, code(chance)[: chance.randint(1, 12)].rstrip("-/"))
    return Rating(None, label, _number(chance, mark), chance.choice(_OTHER_UNITS))


def any_rating(chance: Chance, wording: Wording, mark: str) -> Rating:
    """Draw a rating, often with random words, so that a network learns letters, not labels."""
    usual = rating(chance, chance.choice(QUANTITIES), mark)
    usual = usual if chance.happens(0.55) else other_rating(chance, mark)
    label = wording.name()[:16].strip() if chance.happens(0.3) else usual.label
    return Rating(None, label, usual.value, usual.unit)


def date_code(chance: Chance) -> str:
    """What an ink jet puts on a package."""
    day, month, year = (f"{chance.randint(1, last):02}" for last in (31, 12, 49))
    long, mark = chance.choice((year, "20" + year)), chance.choice("...//- ")
    name = chance.choice(_MONTHS)
    date = chance.choice(
        (
            *[mark.join((day, month, long))] * 3,
            *[mark.join((long, month, day))] * 2,
            mark.join((month, "20" + year)),
            chance.choice(("", " ", "/")).join(
                chance.choice(((day, name, long), (name, day, long)))
            ),
            chance.choice((day + month + long, long + month + day)),
        )
    )
    clock = f"{chance.randrange(24):02}:{chance.randrange(60):02}"
    lead = chance.choice("EXP |EXP:|EXP.|BB |BBE |MHD |MFG |BEST BY |USE BY |E|P:".split("|"))
    lot = chance.choice(("L", "L:", "LOT ", "", "")) + code(chance)
    forms = ("{d}", "{d}", "{p}{d}", "{p}{d}", "{d} {t}", "{d} {l}", "{l}", "{l} {t}")
    return chance.choice(forms).format(d=date, p=lead, t=clock, l=lot)

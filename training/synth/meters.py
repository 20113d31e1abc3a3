"""What each family of meter prints for a delivery."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from training.synth.chance import Chance

Rows = list[tuple[str, str]]  # what stands on the left, and what on the right

_PLAIN_WORDING = (
    ("Ticket no", "Date", "Product", "Total before", "Total after", "Volume"),
    ("Docket", "Date", "Grade", "Opening reading", "Closing reading", "Delivered"),
    ("Beleg", "Datum", "Sorte", "Zählerstand alt", "Zählerstand neu", "Abgabemenge"),
    ("Bon nr", "Datum", "Product", "Beginstand", "Eindstand", "Hoeveelheid"),
    ("Ticket no", "Date", "Produit", "Index début", "Index fin", "Quantité livrée"),
    ("Ticket", "Fecha", "Producto", "Total inicial", "Total final", "Volumen"),
)


@dataclass(frozen=True)
class SimulatedDelivery:
    ticket_id: str
    number: int
    meter_id: int
    started: datetime
    totaliser_before: Decimal
    gross: Decimal
    temperature: Decimal

    @property
    def totaliser_after(self) -> Decimal:
        return self.totaliser_before + self.gross

    @property
    def net(self) -> Decimal:
        return (self.gross * (1 - (self.temperature - 15) * Decimal("0.00084"))).quantize(
            self.gross
        )


def any_delivery(chance: Chance) -> SimulatedDelivery:
    step = chance.choice((Decimal(1), Decimal("0.1")))
    return SimulatedDelivery(
        f"DT{chance.digits(7)}",
        chance.randint(1_000, 99_999),
        chance.randint(100, 9_999),
        datetime(2024, 1, 1) + timedelta(minutes=chance.randrange(5_000_000)),
        (chance.randint(50_000, 90_000_000) // step) * step,
        int(chance.spread(150, 38_000) / float(step)) * step,
        Decimal(chance.randint(-50, 280)) / 10,
    )


def _comma(number: Decimal) -> str:
    return str(number).replace(".", ",")


def _plain(d: SimulatedDelivery, chance: Chance, ending: str = ":") -> tuple[Rows, Decimal]:
    unit = chance.choice(("L", " L", " ltr"))
    figures = [f"{figure}{unit}" for figure in (d.totaliser_before, d.totaliser_after, d.gross)]
    day = f"{d.started:{chance.choice(('%d.%m.%Y', '%Y-%m-%d'))}}"
    values = [str(d.number), day, chance.choice(("DIESEL B7", "GASOIL", "EURO 95")), *figures]
    labels = (label + ending for label in chance.choice(_PLAIN_WORDING))
    rows = list(zip(labels, values, strict=True))
    rows.insert(chance.choice((3, 5)), rows.pop())
    return rows, d.gross


def _leader_dots(d: SimulatedDelivery, chance: Chance) -> tuple[Rows, Decimal]:
    rows, billed = _plain(d, chance, "")
    return [(label.ljust(31 - len(value), "."), value) for label, value in rows], billed


def _label_above(d: SimulatedDelivery, chance: Chance) -> tuple[Rows, Decimal]:
    rows, billed = _plain(d, chance, "")
    return [row for label, value in rows for row in ((label.upper(), ""), ("", value))], billed


def _emr4(d: SimulatedDelivery, chance: Chance) -> tuple[Rows, Decimal]:
    stamps = (d.started, d.started + timedelta(minutes=chance.randint(3, 30)))
    start, finish = (f"{stamp:%b-%d-%Y %H:%M}".upper() for stamp in stamps)
    return [
        ("START", start),
        ("FINISH", finish),
        ("TICKET NUMBER", str(d.number)),
        ("METER ID", str(d.meter_id)),
        ("TOTALIZER START", str(d.totaliser_before)),
        ("TOTALIZER END", str(d.totaliser_after)),
        ("VOLUME LTR START", "0.0"),
        ("GROSS VOLUME FINISH", str(d.gross)),
        ("NET VOLUME FINISH", str(d.net)),
        ("TEMP THIS DELIVERY", f"{d.temperature:.2f}"),
        ("VOLUME CORRECTED TO", "15.0"),
    ], d.net


def _lectrocount(d: SimulatedDelivery, chance: Chance) -> tuple[Rows, Decimal]:
    start, number, before, after, count, gross, unit = chance.choice(
        (
            "START|SALE NUMBER|START TOTALIZER|END TOTALIZER|START COUNT|GROSS DELIVERY|LITRES",
            "INICIO|NUMERO DE VENTA|INICIO TOTALIZ.|FIN TOTALIZADOR|CUENTA INICIAL|ENTREGA BRUTO|L",
        )
    ).split("|")
    return [
        (start, f"{d.started:%d.%m.%y %H:%M:%S}"),
        (number, str(d.number)),
        (before, str(d.totaliser_before)),
        (after, str(d.totaliser_after)),
        (count, f"0.0 {unit}"),
        (gross, f"{d.gross} {unit}"),
    ], d.gross


def _sening(d: SimulatedDelivery, chance: Chance) -> tuple[Rows, Decimal]:
    rows = [
        ("Datum :", f"{d.started:%d.%m.%Y}"),
        ("Beleg-Nr. :", f"{d.number:06}"),
        ("Produkt :", "Diesel"),
        ("Summe vorher :", f"* {_comma(d.totaliser_before)} L *"),
        ("Summe nachher :", f"* {_comma(d.totaliser_after)} L *"),
        ("Volumen bei 15 °C :", f"* {_comma(d.gross)} L *"),
    ]
    return [("(Kopie)", "")] * chance.happens(0.3) + rows, d.gross


def _columns(d: SimulatedDelivery, chance: Chance) -> tuple[Rows, Decimal]:
    return [
        ("Datum :", f"{d.started:%d.%m.%Y}"),
        ("Beleg-Nr. :", f"{d.number:06}"),
        (f"{'Produkt':12}Temp.", "Menge"),
        (f"{'Diesel':12}{_comma(d.temperature)}", f"* {_comma(d.gross)} L *"),
    ], d.gross


# Each gives the rows, and the volume that is billed.
FAMILIES: dict[str, Callable[[SimulatedDelivery, Chance], tuple[Rows, Decimal]]] = {
    "plain": _plain,
    "leader_dots": _leader_dots,
    "label_above": _label_above,
    "emr4": _emr4,
    "lectrocount": _lectrocount,
    "sening": _sening,
    "columns": _columns,
}

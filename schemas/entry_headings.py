"""Which columns of a drivers' table hold what, from headings in several languages."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ocr_core.values.typed import unit_named
from schemas.settings import EntryColumn

Aliases = Mapping[EntryColumn, tuple[str, ...]]

# Of two headings in one table, the one that stands earlier here is taken.
_HEADINGS: dict[EntryColumn, str] = {
    "ticket_id": """ticketid deliveryid ticketno ticketnr ticketnumber ticketnummer ticketref ticket
        belegnr belegnummer belegid beleg lieferscheinnr lieferscheinnummer lieferschein bonnr
        bonnummer bon numeroticket numerodeticket nticket noticket ndeticket nodeticket numerodebon
        nbon bondelivraison albaran numerodealbaran deliveryno deliverynumber docket docketno id""",
    "volume": """netvolume nettomenge volume volumen deliveredvolume volumedelivered enteredvolume
        liefermenge abgabemenge menge quantity qty quantite hoeveelheid cantidad litres liters
        liter litros gallons vol delivered""",
    "unit": """volumeunit unitofmeasure uom mengeneinheit einheit me eenheid unitedemesure unite
        unidad unit units""",
    "date": "date deliverydate datum lieferdatum leverdatum datedelivraison fecha data dato",
    "driver": "driver drivername driverid fahrer chauffeur bestuurder conducteur conductor chofer",
    "truck": "truck truckid vehicle tanker trailer lkw fahrzeug vrachtwagen camion vehicule",
}
_LAST_WORD = re.compile(r"(.+?)(?:[\W_]+(?:in|en))?[\W_]+([^\W\d_]+)\W*")


@dataclass(frozen=True)
class Columns:
    places: dict[EntryColumn, int]
    unit: str | None  # named in the volume's heading
    headings: list[str]  # up to the last, and no two alike

    def without(self, column: EntryColumn) -> "Columns":
        return replace(self, places={c: at for c, at in self.places.items() if c != column})


def _key(heading: str) -> str:
    return re.sub(r"[\W_º°]", "", unicodedata.normalize("NFD", heading.casefold()))


def _without_unit(heading: str) -> tuple[str, str | None]:
    parts = _LAST_WORD.fullmatch(heading)
    unit = parts and unit_named(parts[2])
    return (parts[1], unit) if parts and unit else (heading, unit_named(heading))


def columns_of(headings: Sequence[str], aliases: Aliases) -> Columns | None:
    """Return the columns if this row is the header. Raises ValueError if it names one twice."""
    places: dict[EntryColumn, int] = {}
    keys = [{_key(heading), _key(_without_unit(heading)[0])} - {""} for heading in headings]
    for column, known in _HEADINGS.items():
        for name in (*map(_key, aliases.get(column, ())), *known.split()):
            found = [place for place, key in enumerate(keys) if name in key]
            if len(found) > 1 and column in ("ticket_id", "volume") and len(set(headings)) > 1:
                twice = " and ".join(f"'{headings[place]}'" for place in found)
                raise ValueError(f"{twice} could each be the {column} column")
            if found:
                places[column] = found[0]
                break
    if not places.keys() >= {"ticket_id", "volume"}:
        return None
    width = max(place for place, heading in enumerate(headings, 1) if heading)
    return Columns(
        places, _without_unit(headings[places["volume"]])[1], _told_apart(headings[:width])
    )


def _told_apart(headings: Sequence[str]) -> list[str]:
    """Number the headings that stand twice. An empty one stays empty."""
    counts, names = Counter[str](), []
    for heading in (" ".join(heading.split()) for heading in headings):
        counts[heading.casefold()] += 1
        count = counts[heading.casefold()]
        names.append(f"{heading} ({count})" if heading and count > 1 else heading)
    return names

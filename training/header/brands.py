"""Derive brands and their trades from OpenStreetMap's name-suggestion-index."""

import gzip
import json
import re
import tarfile
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from ocr_core.documents.receipt.brands import GENERIC_WORDS, NOTICE, WORLDWIDE, name_key

# The expense category of each of the index's trades. Any other shop is "shopping".
_TRADES = {
    "fuel": "fuel charging_station gas",
    "groceries": """supermarket convenience bakery butcher greengrocer deli dairy frozen_food
        alcohol beverages wine wholesale health_food cheese seafood kiosk confectionery
        chocolate""",
    "meals": "restaurant fast_food cafe pub bar ice_cream pastry coffee tea",
    "lodging": "hotel motel hostel caravan_site",
    "vehicle": """car car_repair car_parts car_wash tyres truck truck_repair motorcycle
        motorcycle_repair vehicle_inspection parking""",
    "travel": "car_rental car_sharing travel_agency",
    "hardware": """doityourself hardware trade paint electrical tool_hire garden_centre
        country_store""",
    "office": "stationery copyshop printer_ink post_office computer electronics mobile_phone",
    "health": "pharmacy chemist optician medical_supply hearing_aids",
    "leisure": "cinema fitness_centre theme_park bowling_alley",
}
_CATEGORIES = {trade: name for name, trades in _TRADES.items() for trade in trades.split()}
_NAMES = ("brand", "name", "brand:en", "name:en", "official_name")
_MAIN_TRADES = ("supermarket", "wholesale")  # whose brands also have pumps and pharmacies
_LONGEST = 40
_GENERIC_FROM = 8  # brands that have a word after their first


def _is_latin(name: str) -> bool:
    letters = [unicodedata.name(letter, "") for letter in name if letter.isalpha()]
    return all(letter.startswith("LATIN") for letter in letters)


def _countries(item: dict[str, Any]) -> set[str]:
    places = (re.match(r"[a-z]{2}\b", str(place)) for place in item["locationSet"]["include"])
    codes = {place[0].upper() if place else WORLDWIDE for place in places}
    return {{"FX": "FR", "UK": "GB", "EU": WORLDWIDE}.get(code, code) for code in codes}


def derive(index: dict[str, Any]) -> list[str]:
    """Return a sorted line for each brand: its key, name, category and countries."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    categories: dict[str, Counter[str]] = defaultdict(Counter)
    countries: dict[str, set[str]] = defaultdict(set)
    for path, tree in index.items():
        kind, group, trade = path.split("/")
        category = _CATEGORIES.get(trade, "shopping" if group == "shop" else None)
        for item in tree["items"] if kind == "brands" and category else ():
            for tag in _NAMES:
                name = item["tags"].get(tag, "")
                if _is_latin(name) and len(key := name_key(name)) > 1 and len(name) <= _LONGEST:
                    spellings[key][name] += 1
                    countries[key] |= _countries(item)
                    # "Walmart Pharmacy" has the brand Walmart, but says little of its trade.
                    is_own = name_key(item["tags"].get("name", name)) == key
                    weight = 30 if trade in _MAIN_TRADES else 10 if is_own else 1
                    categories[key][str(category)] += weight
    # "The Corner Shop" is "cornershop" in its web address, and often in its own print.
    bare = {
        name_key(re.sub(r"^The ", "", next(iter(names)))): key for key, names in spellings.items()
    }
    keys = {alias: key for alias, key in bare.items() if len(alias) > 6} | {
        key: key for key in spellings
    }
    return [
        "\t".join(
            (
                alias,
                spellings[key].most_common(1)[0][0],
                max(categories[key], key=lambda name: _standing(name, categories[key])),
                " ".join(sorted(countries[key])),
            )
        )
        for alias, key in sorted(keys.items())
    ]


def generic_words(lines: list[str]) -> list[str]:
    """Return the words that many brands have, such as "Market", which name no shop alone."""
    names = {line.split("\t")[1].upper() for line in lines}
    counts = Counter(word for name in names for word in set(name.split()[1:]) if word.isalpha())
    return sorted(
        word for word, count in counts.items() if count >= _GENERIC_FROM and len(word) > 2
    )


def _standing(category: str, counts: Counter[str]) -> tuple[int, int]:
    return counts[category], -[*_TRADES, "shopping"].index(category)


def write(package: Path, target: Path) -> None:
    """Write the brands and their licence from the index's npm package, a `.tgz`."""
    with tarfile.open(package) as archive:
        index, licence = (
            file.read()
            for name in ("dist/json/nsi.min.json", "LICENSE.md")
            if (file := archive.extractfile(f"package/{name}"))
        )
    content = json.loads(index)
    lines = derive(content["nsi"])
    target.write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))
    GENERIC_WORDS.write_text("\n".join(generic_words(lines)) + "\n", "utf-8")
    source = f"name-suggestion-index {content['_meta']['version']}"
    credit = f"{target.name} and {GENERIC_WORDS.name} are derived from {source}.\n\n"
    NOTICE.write_text(credit + licence.decode(), "utf-8")

"""How much of a labelled set an engine read."""

import re
from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from bench.peers.engines import Run

KEY_FIELDS = ("total", "volume", "date")


def _bare(text: str) -> str:
    return re.sub(r"(?<!\S)\.+(?!\S)|\.\.+|\s", "", text.upper())


def _edits_to_nearest_part(wanted: str, text: str) -> int:
    codes, ramp = np.array(list(map(ord, text)), int), np.arange(len(text) + 1)
    costs = np.zeros(len(text) + 1, int)
    for character in wanted:
        reached = costs + 1
        reached[1:] = np.minimum(reached[1:], costs[:-1] + (codes != ord(character)))
        costs = np.minimum.accumulate(reached - ramp) + ramp
    return int(costs.min())


def _pattern(name: str, value: str) -> str:
    """Any way to print this value, without spaces."""
    if name == "date":
        when = date.fromisoformat(value)
        day, month = f"0?{when.day}", f"(0?{when.month}|{when:%b}[A-Z]*)".upper()
        year = f"(20)?{when:%y}"
        orders = (day, month, year), (month, day, year), (year, month, day)
        return "|".join(r"\W?".join(order) for order in orders)
    whole, _, part = value.partition(".")
    return r"[.,']?".join(whole) + (f"[.,]{part}" if part else "")


def _has(run: Run, page: int, name: str, value: str) -> bool:
    """An engine that extracts no fields has one wherever its text does."""
    if run.fields is None:
        return bool(re.search(_pattern(name, value), re.sub(r"\s", "", run.texts[page].upper())))
    read = run.fields[page].get(name)
    return read == value if name == "date" or not read else Decimal(read) == Decimal(value)


def figures(run: Run, labels: list[dict[str, Any]]) -> dict[str, float]:
    """The first is the set's main figure."""
    counts: dict[str, Any] = defaultdict(lambda: np.zeros(2))
    for page, (text, label) in enumerate(zip(run.texts, labels, strict=True)):
        if "boxes" in label:
            printed = " ".join(box["text"] for box in label["boxes"])
            wanted, read = (Counter(words.upper().split()) for words in (printed, text))
            counts["word F1"] += 2 * (wanted & read).total(), wanted.total() + read.total()
        for line in map(_bare, label.get("lines", ())):
            counts["characters"] += len(line) - _edits_to_nearest_part(line, _bare(text)), len(line)
        for name in KEY_FIELDS:
            if value := label["fields"].get(name):
                values = [value, *label.get("also", {}).get(name, ())]
                counts[name] += any(_has(run, page, name, one) for one in values), 1
    return {name: right / tried for name, (right, tried) in counts.items()}

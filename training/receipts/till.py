"""One till's habits: its country, its words, and how it sets amounts in a line."""

import tomllib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ocr_core.documents.receipt.roles import CONCEPTS, Role
from ocr_core.templates.catalogue import SHIPPED, templates_at
from ocr_core.templates.file import parse_template
from training.synth.chance import Chance


@dataclass(frozen=True)
class Country:
    share: float
    language: str
    signs: list[str]
    decimals: int
    marks: str
    price: int
    step: int
    added: float
    rates: list[float]
    tips: float


class Cell(NamedTuple):
    text: str
    role: Role = Role.OTHER


class Line(NamedTuple):
    text: str
    roles: list[Role]  # of each character
    height: float = 1.0
    is_called_total: bool = False


def _toml(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


COUNTRIES = {code: Country(**one) for code, one in tomllib.loads(_toml("countries.toml")).items()}
_WORDINGS: dict[str, list[str]] = tomllib.loads(_toml("wordings.toml"))
_CONSONANTS, _VOWELS = "bcdfghjklmnnpprrssttvwz", "aaeeiioouy"


@cache
def _phrases() -> dict[tuple[str | None, str], list[str]]:
    found = defaultdict(list)
    for template in templates_at([SHIPPED]):
        for phrase in parse_template(template).phrases.get("receipt", ()):
            found[phrase.language, phrase.meaning].append(phrase.text)
    return dict(found)


class Till:
    def __init__(self, chance: Chance, country: Country) -> None:
        self.chance, self.country = chance, country
        self.lines: list[Line] = []
        self.width = chance.randint(30, 48) if chance.happens(0.92) else chance.randint(60, 80)
        self.sign = chance.choice(country.signs)
        self._point = country.marks[0] if chance.happens(0.85) else "."
        self._group = chance.choice(country.marks[1:]) if chance.happens(0.8) else ""
        self._group = "" if self._group == self._point and country.decimals else self._group
        self._signed = chance.choices(
            [set(), {Role.TOTAL}, {*Role} - {Role.ITEM}, {*Role}], [4, 2, 2, 3]
        )[0]
        is_before = self._point == "." or self.sign[0] in "R$*" or chance.happens(0.3)
        self._with_sign = chance.choice(["{1}{0}", "{1}{0}", "{1} {0}"]) if is_before else "{0} {1}"
        self.minus = chance.choices(["-{}", "{}-", "({})", "{} CR", "- {}"], [12, 4, 2, 0.5, 0.5])[
            0
        ]
        self._indent = chance.choice([0, 0, 0, 4, 12, -1])  # -1 sets labels beside their amounts
        self._colon = chance.choice(["", "", "", ":", ":", " :"])
        self._filler = "." if chance.happens(0.04) else " "
        self._case = chance.choice([str.upper, str.title])
        self._unknown = chance.choices([0.01, 0.15, 1.0], [65, 27, 8])[0] if country.language else 1
        self._language = country.language if chance.happens(0.9) else "en"
        self._own_words: dict[str, str] = {}

    @property
    def is_foreign(self) -> bool:
        """Whether no template knows its words."""
        return self._unknown == 1

    def word(self) -> str:
        chance = self.chance
        syllables = (chance.choice(_CONSONANTS) + chance.choice(_VOWELS) for _ in range(4))
        return "".join(syllables)[: chance.randint(3, 8)]

    def name(self) -> str:
        """Return an item's name, which may hold a keyword, as "Total Care" does."""
        chance = self.chance
        words = [self.word() for _ in range(chance.choice([1, 2, 2, 3]))]
        if chance.happens(0.07):
            words.insert(chance.randint(0, 1), self._phrase(chance.choice(CONCEPTS)))
        if chance.happens(0.15):
            words.append(
                chance.choice(
                    ["500g", "0,5l", "0,51", "0,331", "1.25L", "12", "3.5%", "330ml", "12oz"]
                )
            )
        return self._case(" ".join(words))

    def _phrase(self, concept: str) -> str:
        known = _phrases().get((self._language, concept)) or _phrases()["en", concept]
        return known[int(len(known) * self.chance.random() ** 2.5)]  # the first are the usual

    def label(self, kind: str) -> str:
        return self._worded(self.chance.choice(_WORDINGS[kind]))

    def _worded(self, wording: str) -> str:
        def said(word: str) -> str:
            if word not in CONCEPTS:
                return self.word() if word == "?" else word
            if word not in self._own_words:
                is_near_english = word == "total" and self.chance.happens(0.3)
                is_unknown = self.chance.happens(self._unknown) and not is_near_english
                self._own_words[word] = self.word() if is_unknown else ""
            return self._own_words[word] or self._phrase(word)

        return self._case(" ".join(map(said, wording.split())))

    def figure(self, size: int, decimals: int | None = None) -> str:
        decimals = self.country.decimals if decimals is None else decimals
        whole, part = divmod(abs(size), 10**decimals)
        digits = f"{whole:,}"
        if self._group == "L" and whole >= 100_000:
            digits = f"{whole // 100_000},{whole // 1000 % 100:02},{whole % 1000:03}"
        digits = digits.replace(",", self._group.replace("L", ","))
        return f"{digits}{self._point}{part:0{decimals}}" if decimals else digits

    def money(self, size: int, role: Role = Role.OTHER) -> Cell:
        text = self.figure(size)
        text = self._with_sign.format(text, self.sign) if role in self._signed else text
        return Cell(self.minus.format(text) if size < 0 else text, role)

    def rate(self, rate: float) -> str:
        return self.chance.choice([f"{rate:g}%", f"{rate:g} %", f"{rate:.2f}%"]).replace(
            ".", self._point
        )

    def print(self, left: str, *cells: Cell, after: str = "", height: float = 1.0) -> None:
        """Print a line with its cells in columns that end at the right margin."""
        text, roles = "", list[Role]()
        for cell in cells:
            padded = cell.text.rjust(max(8, len(cell.text) + 1)) if text else cell.text
            text, roles = text + padded, roles + [cell.role] * len(padded)
        gap = max(self.width - len(left) - len(text), 1) if text else 0
        left += self._filler * (gap - 1) + " " * bool(gap) if left else " " * gap
        whole = left + text + after
        if whole.strip():
            self.lines.append(
                Line(whole, [Role.OTHER] * len(left) + roles + [Role.OTHER] * len(after), height)
            )

    def entry(self, kind: str, size: int, role: Role, note: str = "", *before: Cell) -> None:
        """Print a labelled amount."""
        chance, cell = self.chance, self.money(size, role)
        if (
            not note
            and role not in self._signed
            and chance.happens(0.2 if role is Role.TOTAL else 0.05)
        ):
            note = self.sign
        wording = chance.choice(_WORDINGS[kind])
        label = (f"{self._worded(wording)} {note}".strip() or "=") + self._colon
        if chance.happens(0.03):  # a count, a time or a speck
            label = f"{chance.choice(['3', '12', '8:37PM', '****', '=', self.word()])} {label}"
        label = label.rjust(self.width - 12) if self._indent < 0 else " " * self._indent + label
        height = chance.uniform(1.3, 2) if role is Role.TOTAL and chance.happens(0.3) else 1.0
        if role is Role.TOTAL and chance.happens(0.015):  # white on black, or under a pen mark
            self.print(label)
            self.lines[-1].roles[0] = role
            return
        if chance.happens(0.015):
            self.print(label)
            label = ""
        if role not in (Role.TOTAL, Role.SUBTOTAL) and chance.happens(0.02):
            self.print("", cell, after=f" {label.strip()}")
            return
        self.print(label, *before, cell, height=height)
        is_total = role is Role.SUBTOTAL and (wording in _WORDINGS["total"] or self.is_foreign)
        self.lines[-1] = self.lines[-1]._replace(is_called_total=is_total)

"""Lines of text such as slips carry. Digits are always random, so that none can be guessed."""

import random
import re
from functools import cache
from pathlib import Path

from training.networks.charset import ALPHABET
from training.synth.chance import Chance

WORD_LISTS = Path("/usr/share/dict")
_SPELLING_DICTIONARIES = Path("/usr/share/hunspell")
_LANGUAGES = """american-english american-english american-english american-english ngerman
    ngerman ngerman dutch french spanish italian swedish danish bokmaal portuguese
    cs_CZ sk_SK hu_HU pl_PL tr_TR""".split()
_MONTHS = """Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Mär Mai Okt Dez mei avr
    août dic""".split()
_CURRENCIES = """EUR EUR € € € € $ $ $ $ $ $ $ £ £ RM Rp CHF kr SEK DKK NOK USD GBP ¥ Fr.
    ₹ ₹ ₹ Rs. * * Kč zł Ft R$""".split()
_LEADING = {"$", "£", "₹", "*", "R$"}  # signs that mostly stand close before an amount
_UNITS = "kg g ml l L Stk St x X pcs ltr EUR/kg €/kg % cm m² m³ °C V A kW Hz rpm µF".split()
_METER_UNITS = ["L", " L", " l", " ltr", " LITRES", " LITERS", " GAL", " Liter", " litros", "", ""]


@cache
def phrases(section: str) -> list[str]:
    text = Path(__file__).with_name("phrases.txt").read_text("utf-8")
    body = text.split(f"[{section}]\n")[1].split("\n[")[0]
    return [phrase.strip() for phrase in body.replace("\n", "|").split("|") if phrase.strip()]


@cache
def _words(language: str) -> list[str]:
    is_stems = "_" in language
    path = _SPELLING_DICTIONARIES / f"{language}.dic" if is_stems else WORD_LISTS / language
    if not path.exists():
        return [word for phrase in phrases("receipt") for word in phrase.split()]
    content = path.read_bytes()
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = content.decode("iso8859-2" if is_stems else "latin-1")
    words = re.findall(r"^[^\W\d_]+", text, re.M) if is_stems else text.split()
    some = random.Random(language).sample(words, min(len(words), 60_000))
    short = [word for word in some if len(word) <= 11 and "'" not in word and ALPHABET.covers(word)]
    return short + [word for word in short if len(word) <= 6 or not word.isascii()]


class Wording:
    """One slip's language and number style."""

    def __init__(self, chance: Chance) -> None:
        self._chance = chance
        self._language = chance.choice(_LANGUAGES)
        self._words = _words(self._language)
        self._decimal = chance.choice(".,")
        self._currency = chance.choice(_CURRENCIES)

    def receipt_line(self) -> tuple[str, str]:
        """Return the left and the right part of a receipt's line."""
        chance = self._chance
        makers = {
            self._item: 24,
            self._total: 20,
            self._quantity: 8,
            self._date_and_time: 15,
            self._pump: 3,
            self._reference: 12,
            self._sentence: 12,
            self._table: 5,
            self._masked_card: 3,
            self._banner: 3,
            self._jumble: 7,
        }
        return chance.choices(list(makers), list(makers.values()))[0]()

    def punctuated_line(self) -> tuple[str, str]:
        """Return a line whose marks stand close or apart by chance, so that only the gaps tell."""
        chance = self._chance
        label = self._cased(chance.choice(phrases(chance.choice(("receipt", "reference")))))
        values = (self._code, self._code, self._date, self._time, self._price, self.name)
        value, other = (chance.choice(values)() for _ in range(2))
        label += chance.choices(("", ".", "~#", f"~({self._currency})"), (8, 2, 1, 3))[0]
        forms = {
            (f"{label}~:~{value}", ""): 5,
            (f"{label}~:", value): 4,
            (label, f":~{value}"): 2,
            (f"{label}~:~{value}~{chance.choice('-/@&+')}~{other}", ""): 1,
            (f"{value}~{chance.choice('--@,,')}~{self.name()}~{chance.choice(',,.!')}", other): 2,
        }
        left, right = (
            re.sub("~", lambda _: " " * chance.happens(0.55), part)
            for part in chance.choices(list(forms), list(forms.values()))[0]
        )
        return left, right

    def tabulated_line(self) -> tuple[str, str]:
        """Return a line with a part that is easily passed over.

        That is a count, a colon or a tax letter in a column of its own, or marks like a rule's.
        """
        chance = self._chance
        before, after = (" " * chance.randint(4, 10) for _ in range(2))
        count = chance.choice(("1", "1", "1", chance.digits(1)))
        label = self._cased(chance.choice(phrases("reference")))
        return chance.choice(
            (
                (count + after + self.name(), self._price()),
                (self._code() + before + count, self._price()),
                (label + before + ":", self._price()),
                (label + before + ":" + after + self._code(), ""),
                (self.name(), self._amount() + before + chance.choice("12ABSTZ*")),
                self._masked_card(),
                self._masked_card(),
                self._banner(),
            )
        )

    def meter_line(self) -> tuple[str, str]:
        chance = self._chance
        label = self._cased(chance.choice(phrases("meter"))) if chance.happens(0.7) else self.name()
        if chance.happens(0.2):
            value = chance.choice((self._date(), self._time(), f"{self._date()} {self._time()}"))
        elif chance.happens(0.25):
            value = chance.choice((self.name(), self._code(), self._temperature(), self._grade()))
        else:
            value = str(chance.randrange(10 ** chance.randint(2, 9)))
            if chance.happens(0.45):
                value += self._decimal + chance.digits(chance.choice((1, 1, 1, 2, 3)))
            value += chance.choice(_METER_UNITS)
            if chance.happens(0.2):
                value = chance.choice(("* {} *", "* {} *", "*{}*")).format(value)
        return label + chance.choice(
            ("", "", "", ":", ":", " :", "." * chance.randint(2, 9))
        ), value

    def _temperature(self) -> str:
        degrees = f"{self._chance.uniform(-15, 45):.{self._chance.choice((1, 1, 2))}f}"
        unit = self._chance.choice((" °C", "°C", "C", " C", " F", "°F", ""))
        return degrees.replace(".", self._decimal) + unit

    def _grade(self) -> str:
        chance = self._chance
        letters = "".join(chance.choices("ABBCDEEGHNOS", k=chance.randint(1, 2)))
        word = self._cased(chance.choice(self._words))
        return f"{word} {letters}{chance.digits(chance.randint(0, 3))}"

    def _cased(self, text: str) -> str:
        dotted = text.replace("i", "İ") if self._language == "tr_TR" else text
        upper = "".join(c if c in "ßÿµ" else c.upper() for c in dotted)
        return self._chance.choice((upper, upper, text, text, upper[:1] + text[1:]))

    def name(self) -> str:
        chance = self._chance
        words = chance.choices(self._words, k=chance.choice((1, 1, 2, 2, 3)))
        words = [
            word[: chance.randint(2, 6)] + "." if chance.happens(0.1) else word for word in words
        ]
        if chance.happens(0.2):
            words.append(f"{chance.randrange(10 ** chance.randint(1, 3))}{chance.choice(_UNITS)}")
        joint = chance.choices((" ", "-", "/", " & "), (20, 2, 1, 0.5))[0]
        if chance.happens(0.4):
            words = [
                word[:1].upper() + word[1:] if word[0] not in "ßÿµ" else word for word in words
            ]
        return self._cased(joint.join(words))

    def _amount(self) -> str:
        chance = self._chance
        whole = chance.randrange(10 ** chance.choice((1, 1, 1, 2, 2, 2, 3, 4)))
        group = "." if self._decimal == "," else chance.choice(",,,'")
        if chance.happens(0.1):
            return f"{whole + 1:,},{chance.choice(('000', '500', chance.digits(3)))}".replace(
                ",", group
            )
        cents = chance.choice(("00", chance.digits(1) + "0", *[chance.digits(2)] * 4))
        amount = f"{whole:,}".replace(",", chance.choice((group, ""))) + self._decimal + cents
        if chance.happens(0.12):  # a narrow 1 is easily taken for a 7
            amount = re.sub(r"[2-6]", lambda _: chance.choice("117"), amount)
        if chance.happens(0.02):
            amount = self._decimal + cents
        return chance.choices(("{}", "-{}", "{}-", "({})"), (20, 2, 1, 1))[0].format(amount)

    def _price(self) -> str:
        weights = (5, 2, 7, 0.3, 0.2) if self._currency in _LEADING else (9, 1, 1, 2, 0.4)
        form = self._chance.choices(("{0}", "{1} {0}", "{1}{0}", "{0} {1}", "{0}{1}"), weights)
        return form[0].format(self._amount(), self._currency)

    def _date(self) -> str:
        chance = self._chance
        day, month = f"{chance.randint(1, 31):02}", f"{chance.randint(1, 12):02}"
        year = str(chance.randint(1995, 2049))
        short, name = chance.choice((year, year[2:])), self._cased(chance.choice(_MONTHS))
        mark = chance.choice("../-/")
        return chance.choice(
            (
                *[f"{day}{mark}{month}{mark}{short}"] * 4,
                f"{int(month)}{mark}{int(day)}{mark}{short}",
                f"{month}/{day}/{short}",
                f"{year}-{month}-{day}",
                f"{day} {name} {short}",
                f"{name}-{day}-{year}",
                chance.choice((f"{day}{name}'{year[2:]}", f"{name} {day}, {year}")),
            )
        )

    def _time(self) -> str:
        chance = self._chance
        seconds = f":{chance.randrange(60):02}" * chance.happens(0.5)
        suffix = chance.choice(("", "", "", "", "", " Uhr", " PM", " AM", "pm"))
        return f"{chance.randrange(24):02}:{chance.randrange(60):02}{seconds}{suffix}"

    def _code(self) -> str:
        chance = self._chance
        letters = "".join(chance.choices("ABCDEFGHIJKLMNOPQRSTUVWXYZ", k=chance.randint(1, 3)))
        number = chance.digits(chance.randint(2, 10))
        return chance.choice(
            (
                number,
                number,
                letters + number,
                "0" * chance.randint(1, 5) + number[:5],
                chance.choice("-/ ").join((number[:4], chance.digits(3), chance.digits(4))),
                chance.choice("#*Xx") * chance.randint(1, 8) + number[:4],
                f"({number}-{letters})",
                "".join(chance.choices("0123456789ABCDEF", k=chance.randint(4, 14))),
            )
        )

    def _item(self) -> tuple[str, str]:
        chance = self._chance
        count = chance.choice(
            ("", "", "", f"{chance.randint(1, 12)}{chance.choice((' ', 'x ', ' x '))}")
        )
        tax = chance.choice(("", "", "", " A", " B", " 1", " 2", " A *", " SR", "*", " T", "B"))
        return count + self.name(), self._price() + tax

    def _total(self) -> tuple[str, str]:
        chance = self._chance
        label = self._cased(chance.choice(phrases("receipt")))
        if len(label) < 9 and chance.happens(0.12):
            label = " ".join(label.upper().replace(" ", ""))
        return label + chance.choice(("", "", "", ":", " :", f" {self._currency}")), self._price()

    def _pump(self) -> tuple[str, str]:
        chance = self._chance
        figure = f"{chance.randrange(10 ** chance.randint(1, 2))}{self._decimal}{chance.digits(3)}"
        form = chance.choice(("{}", "{}G", "{} L", "${}", "$ {}", "${}/G", "@ {}/Gal", "{} EUR/l"))
        label = self._cased(chance.choice(phrases("pump")))
        return label + chance.choice(("", ":", " #")), form.format(figure)

    def _quantity(self) -> tuple[str, str]:
        chance = self._chance
        weight = f"{chance.randrange(60)}{self._decimal}{chance.digits(3)}"
        count = chance.choice((weight, str(chance.randint(1, 24))))
        times = chance.choice((" x ", " X ", " @ ", "x", " * ", " Stk x ", " kg x ", " à "))
        return f"{count}{times}{self._amount()} {chance.choice(_UNITS)}", self._amount()

    def _date_and_time(self) -> tuple[str, str]:
        label = self._chance.choice(("", "", "Datum ", "Date: ", "DATE : ", "Datum: ", "Fecha "))
        return label + self._date(), self._time()

    def _reference(self) -> tuple[str, str]:
        label = self._cased(self._chance.choice(phrases("reference")))
        return label + self._chance.choice(("", ":", ":", " :", " #")), self._code()

    def _masked_card(self) -> tuple[str, str]:
        """Return a card's number, whose mask looks like a rule and is text all the same."""
        chance = self._chance
        mark = chance.choice("*****XXx#")
        mask = chance.choice((mark * 12, mark * chance.randint(6, 15), f"{mark * 4} " * 3))
        label = self._cased(chance.choice(phrases("reference"))) + chance.choice(("", ":", " #"))
        return label, chance.digits(chance.choice((0, 0, 0, 6))) + mask + chance.digits(4)

    def _banner(self) -> tuple[str, str]:
        chance = self._chance
        marks = chance.choice(("**", "**", "--", "==", "<>", "><", "~~", "##", ("", "!")))
        count, gap = chance.randint(2, 6), " " * chance.happens(0.6)
        return gap.join((marks[0] * count, self.name()[:24], marks[1] * count)).strip(), ""

    def _sentence(self) -> tuple[str, str]:
        return self.prose(), ""

    def prose(self) -> str:
        chance = self._chance
        forms = ("{} {}", "{}, {}.", "{} {}!", "** {} {} **", "{} ({})", "{} {} GmbH", "{}? {}")
        if chance.happens(0.15):  # a bar or a stroke between figures passes for a 1 or a 7
            parts = chance.choices((self.name, self._code, self._date, self._time), k=3)
            return chance.choice((" | ", "|", " / ", " - ")).join(part() for part in parts)[:42]
        if chance.happens(0.15):
            words = (word.lower() for word in chance.choices(self._words, k=2))
            return chance.choice(("www.{}-{}.de", "{}@{}.com", "https://{}.eu/{}")).format(*words)
        return chance.choice(forms).format(self.name(), self.name())[:42]

    def _table(self) -> tuple[str, str]:
        chance = self._chance
        rate = f"{chance.randint(0, 25)}{self._decimal}{chance.digits(chance.randint(1, 2))}%"
        return (
            f"{chance.choice('ABC12')}{chance.choice(('=', '= ', ' '))}{rate} {self._amount()}",
            self._amount(),
        )

    def _jumble(self) -> tuple[str, str]:
        chance = self._chance
        pool = ALPHABET.characters[1 : chance.choice((63, 63, 95, None))]
        words = ("".join(chance.choices(pool, k=chance.randint(1, 7))) for _ in range(3))
        return " ".join(words), chance.choice(pool)

"""Made-up receipts as text, with a known merchant, date, country and currency.

The shares here are assumptions about the world, and the fitted weights inherit them.
"""

import re
import string
import tomllib
from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import babel
from babel.dates import format_date

from ocr_core.documents.receipt import brands, origin
from ocr_core.templates.catalogue import SHIPPED, templates_at
from ocr_core.templates.file import parse_template
from ocr_core.values import cldr
from ocr_core.values.locale import Locale, Order
from training.header.cldr import is_latin
from training.header.examples import ABROAD, FOREIGN_LOCALES, Truth
from training.header.paper import Line
from training.networks.charset import ALPHABET
from training.synth.chance import Chance

_NO_LOCALE, _OTHER_LANGUAGE = 0.35, 0.005
_DRAWN_ABROAD = 0.35  # they are drawn more often and weigh less, since the weights hang on them
_OTHER_ORDER = 0.001  # a till that was left on another country's settings
_UNSET_SIGN = 0.015  # a till that prints its maker's dollar
_NAMESAKE = 0.01  # a shop with the name of a brand that trades elsewhere
_TWELVE_HOURS = ("US", "CA", "AU", "NZ", "IN", "PH", "MY", "SG")
_TRADES = "Cafe,Grill,Market,Deli,Bar,Pharmacy,Hardware,Restaurant,Bakery,Fuel,Auto,Kitchen"
_SLOGANS = (
    "Fresh every day,Save more. Live well.,Family owned,Your neighbourhood store,Open 7 days,"
    "How was your visit?,Tell us what you think,We value your feedback,Take our survey to win,"
    "Store ####,Table ##,Order ###,CUSTOMER COPY,SALE,Server: @,Cashier @,Manager @ @,REPRINT"
)
_THANKS = (
    "Thank you for shopping at {}|Thank you for choosing {}!|Thanks for visiting {}|{} Rewards|"
    "Follow {} online|Join {} today and save|Thank you for dining with {}|Vielen Dank, Ihr {} Team"
)
_NUMERIC = {
    Order.DAY_FIRST: "dd/MM/y dd/MM/y dd/MM/yy dd-MM-y dd-MM-yy d/M/y d/MM/yy",
    Order.MONTH_FIRST: "MM/dd/y MM/dd/y MM/dd/yy MM/dd/yy M/d/y M/d/yy MM-dd-y MM-dd-yy",
    Order.YEAR_FIRST: "y-MM-dd y-MM-dd y-MM-dd y.MM.dd. y/MM/dd yy-MM-dd yy/MM/dd",
}
_NAMED = "dd-MMM-y|d MMM y|MMMdd''yy|dd MMM yy|MMMM d, y|ddMMM''yy|MMM d, y|d MMMM y"
_LIKE_MONEY = "CUP PEN TOP GEL RUB RON SAR CAD AUD RM KR RS RP R L £ € ¥ S$ A$ C$ R$"
_CONFUSIONS = dict(zip("0135689olinceMB", "8786083a1lhoaNR", strict=True))


@cache
def _places() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("places.toml").read_text("utf-8"))


@cache
def _other_locales() -> list[str]:
    spoken = (f"{it.languages[0]}_{code}" for code, it in cldr.countries().items() if it.languages)
    known = filter(babel.localedata.exists, spoken)
    return [
        name for name in known if name[-2:] not in _places() and is_latin(babel.Locale.parse(name))
    ]


@cache
def _wordings() -> dict[tuple[str | None, str, str], list[str]]:
    wordings = defaultdict(list)
    for template in templates_at([SHIPPED]):
        for table, phrases in parse_template(template).phrases.items():
            for phrase in phrases:
                wordings[phrase.language, table, phrase.meaning].append(phrase.text)
    return wordings


@cache
def _brands(country: str) -> list[str]:
    listed = (line.split("\t") for line in brands.lines())
    return [name for _, name, _, codes in listed if {country, brands.WORLDWIDE} & {*codes.split()}]


def _legible(sign: str) -> str:
    """Return the sign if the recogniser can read it."""
    return sign if ALPHABET.covers(sign) else ""


class Receipt:
    """One seeded receipt: its `lines` and `truth`, and the `locale` and `today` of its reader."""

    def __init__(self, seed: str) -> None:
        chance = self._chance = Chance(seed)
        [code] = chance.choices(list(_places()), [place["share"] for place in _places().values()])
        self._place = _places()[code]
        self._locale = self._place.get("locale") or chance.choice(_other_locales())
        self._country = self._locale[-2:]
        self._language = self._place.get("words", "en" if self._locale[:2] == "en" else "")
        if chance.happens(_OTHER_LANGUAGE):  # a shop that serves a minority, or tourists
            self._language = chance.choice(["en", "en", "es", "es", "fr", "de", "it"])
        home = cldr.countries()[self._country]
        self._sign = chance.choice(
            self._place.get("signs") or [home.currency, _legible(home.sign), ""]
        )
        self._sign = "$" if chance.happens(_UNSET_SIGN) else self._sign
        self._moment = datetime(2012, 1, 1) + timedelta(seconds=chance.randrange(450_000_000))
        self.today = self._moment.date() + timedelta(int(chance.spread(1, 4000)) - 1)
        self._pattern = self._date_pattern()
        # Without terse ones the fit never learns what a currency or a language is worth alone.
        self._is_terse = chance.happens(0.27)  # with no address, company, web site or tax
        self._is_bare = self._is_terse and chance.happens(0.45)  # nor words of its own language
        self._sign = "" if self._is_bare and chance.happens(0.7) else self._sign
        self.locale: str | None = None if chance.happens(_NO_LOCALE) else self._locale
        # Where nothing tells the country, the locale is to be believed.
        is_telling = (
            not self._is_terse
            or self._sign not in ("", "$")
            or (not self._is_bare and self._language not in ("", "en"))
        )
        self.weight = (1 - ABROAD) / (1 - _DRAWN_ABROAD) if is_telling else 1.0
        if is_telling and chance.happens(_DRAWN_ABROAD):
            self.locale = chance.choice(FOREIGN_LOCALES)
            self.weight = ABROAD / _DRAWN_ABROAD
        self._has_address = not self._is_terse and chance.happens(0.75)
        is_brand = chance.happens(0.45)
        self._name = chance.choice(_brands(self._country)) if is_brand else self._made_up_name()
        if not is_brand and chance.happens(_NAMESAKE):
            self._name = chance.choice(_brands(chance.choice(["US", "GB", "DE", "FR", "AU", "IN"])))
        head, foot, names = self._merchant(is_brand)
        is_dated = chance.happens(0.98)
        above, below = self._dates(is_dated)
        self.lines = [*head, *above, *self._sums(), *below, *foot]
        day = self._moment.date()
        self.truth = Truth([day] if is_dated else [], names, home.currency, self._country)

    def _word(self) -> str:
        count, choice = self._chance.randint(2, 4), self._chance.choice
        parts = (
            choice("bdfghklmnprstvw") + choice("aeiou") + choice(["", "", *"nrls"])
            for _ in range(count)
        )
        return "".join(parts).capitalize()

    def _filled(self, texts: list[str]) -> str:
        makers = {
            "#": lambda: self._chance.digits(1),
            "?": lambda: self._chance.choice(string.ascii_uppercase),
            "@": self._word,
        }
        return re.sub(r"[#@]|\?(?!$)", lambda mark: makers[mark[0]](), self._chance.choice(texts))

    def _say(self, table: str, meaning: str, unknown: float = 0.1) -> str:
        """Return a template's wording, or a word that no template knows."""
        wordings = _wordings().get((self._language, table, meaning), [])
        known = [word for word in wordings if origin.is_used_in(self._country, word)]
        if not known or self._chance.happens(unknown):
            return self._word()
        return self._chance.choice(known[: self._chance.choice([3, 99])]).capitalize()

    def _made_up_name(self) -> str:
        trade = self._chance.choice(_TRADES.split(","))
        return self._filled(
            ["@", "@ @", f"@ {trade}", f"@'s {trade}", f"{trade} @", f"The @ {trade}"]
        )

    def _misread(self, text: str, size: float, rate: float) -> Line:
        line = Line(text, size)
        for at, character in enumerate(text):
            if self._chance.happens(rate):
                other = _CONFUSIONS.get(character) or self._chance.choice(string.ascii_letters)
                share = self._chance.uniform(0.05, 0.5)
                if self._chance.happens(share):
                    line.text, other = f"{line.text[:at]}{other}{line.text[at + 1 :]}", character
                line.doubts[at] = (other if other.isascii() else "e", share)
        return line

    def _merchant(self, is_brand: bool) -> tuple[list[Line], list[Line], list[str]]:
        chance, place = self._chance, self._place
        name = self._name.upper() if chance.happens(0.5) else self._name
        head = [Line(self._filled(_SLOGANS.split(","))) for _ in range(chance.happens(0.15))]
        foot: list[Line] = []
        logo: list[str] = []
        has_name = chance.happens(0.6 if is_brand else 0.95)
        if not has_name or chance.happens(0.2):  # a logo, which reads as a few doubtful letters
            scrap = self._filled(["?", "?#", "@", "? @", "??", "#"])
            if is_brand and not has_name and len(name) > 4 and chance.happens(0.3):
                at = chance.randrange(len(name))
                scrap, logo = name[:at] + self._filled(["", "?"]) + name[at + 1 :], [self._name]
            head.append(self._misread(scrap, chance.uniform(1, 3), 0.1 if logo else 0.7))
        if has_name:
            branch = self._filled(["", "", "", "", " ####", " @"]) if is_brand else ""
            greeting = (
                f"{self._say('header', 'title', 0)} "
                if self._language and chance.happens(0.06)
                else ""
            )
            head.append(
                self._misread(greeting + name + branch, chance.choice([1, 1, 1.4, 2]), 0.03)
            )
        if chance.happens(0.5 if is_brand else 0.1):
            head.append(
                Line(
                    self._filled(
                        [
                            *_SLOGANS.split(","),
                            "@ @",
                            "@ Center",
                            "@",
                            "Fine Food",
                            "Restaurant",
                            "Our Store",
                            "@ ####",
                        ]
                    )
                )
            )
        names = [self._name] if has_name else logo
        if not self._is_terse and chance.happens(0.25):
            owner = self._name if chance.happens(0.6) else self._made_up_name()
            company = f"{owner} {chance.choice(place['forms'])}"
            if chance.happens(0.15):  # a long name in two rows
                owner, rest = (
                    self._filled(["@ @ &"]),
                    f"{self._word()} {chance.choice(place['forms'])}",
                )
                company = f"{owner} {rest}"
                head += [Line(owner), Line(rest)]
            else:
                (head if chance.happens(0.7) else foot).append(Line(company))
            names.append(company if owner != self._name else owner)
        town = self._word() if chance.happens(0.05) and not self._is_bare else ""
        head += [Line(f"{town} #{chance.digits(3)}")] * bool(town)  # a branch, named after its town
        for part, share in (("streets", 0.9), ("towns", 0.9), ("phones", 0.7), ("ids", 0.7)):
            if part in place and self._has_address and chance.happens(share):
                head.append(self._misread(self._filled(place[part]), 1, 0.02))
        head += [Line(f"{town}, {chance.digits(5)}")] * bool(town)
        cities = origin.places()
        # A terse receipt too may name its town, in an address of no known form.
        if self._country in cities and not self._is_bare and chance.happens(0.4):
            named = chance.choices(cities[self._country], k=1 + chance.happens(0.2))
            head.append(Line(f"{self._filled(['', '@', '@ @,'])} {', '.join(named)}"))
        if chance.happens(0.04):  # a shop, a street or a dish that is named after a foreign city
            city = chance.choice(chance.choice(list(cities.values())))
            head.append(Line(f"{city} {self._filled(['Grill', 'Ave', '@'])}"))
        if chance.happens(0.3):
            head.append(Line(self._say("header", "title"), chance.choice([1, 1, 1.6])))
        if chance.happens(0.55 if is_brand else 0.2):
            foot.append(Line(chance.choice(_THANKS.split("|")).format(name)))
            names.append(self._name)
        if not self._is_terse and chance.happens(0.5 if is_brand else 0.2):
            ending = chance.choice(["com", place.get("domain", self._country.lower())])
            site = re.sub(r"^The |\W", "", self._name).lower() + (
                ".com" if ending == "us" else f".{ending}"
            )
            (head if chance.happens(0.3) else foot).append(
                Line(chance.choice(["www.", "www.", "Visit ", "help@"]) + site)
            )
            names.append(self._name)
        if chance.happens(0.1):
            foot.append(Line(self._filled(["www.@.com", "Powered by @", "@ @ @ @"])))
        if chance.happens(0.2):  # a word that happens to be a brand's name
            word = min(chance.choices(_brands(self._country), k=3), key=len)
            foot.append(Line(f"{self._filled(['@ @', '@'])} {word} {self._filled(['@', '@ @ @'])}"))
        return head, foot, names

    def _sums(self) -> list[Line]:
        chance, sign = self._chance, self._sign
        mark = "." if chance.happens(0.15) else Locale.named(self._locale).decimal_mark
        everywhere, before = chance.happens(0.4), chance.happens(0.6)

        def priced(label: str, is_signed: bool) -> Line:
            amount = f"{chance.spread(1, 200):.2f}".replace(".", str(mark))
            signed = f"{sign}{' ' * sign.isalpha()}{amount}" if before else f"{amount} {sign}"
            return Line(f"{label} {signed if is_signed and sign else amount}")

        goods = ["@", "@ @", "# @", "@ ##-#-## @", "###### @"]
        if self._country == "US":
            goods += ["@ ## FT"] * chance.happens(0.3)
        if chance.happens(0.25):  # a product that bears a brand's name
            goods.append(re.sub("[#@?]", "", chance.choice(_brands(self._country))) + " @")
        lines = [priced(self._filled(goods), everywhere) for _ in range(chance.randint(1, 6))]
        if chance.happens(0.03):  # a word or a misreading that passes for a currency
            lines.append(priced(f"{self._word()} {chance.choice(_LIKE_MONEY.split())}", False))
        if chance.happens(0.05):  # a product whose price stands in the row below
            lines.insert(1, Line(chance.choice(_brands(self._country))))
        if not self._is_bare:
            lines += [priced(self._say("receipt", "subtotal"), everywhere)] * chance.happens(0.5)
        if not self._is_terse:
            lines += [priced(self._filled(self._place["taxes"]), everywhere)] * chance.happens(0.85)
        for meaning in ("total", chance.choice(["cash", "card"]), "change")[: chance.randint(2, 3)]:
            word = meaning.capitalize() if self._is_bare else self._say("receipt", meaning)
            lines.append(priced(word, everywhere or meaning == "total"))
        if sign and chance.happens(0.015):  # the total again, in a visitor's currency
            lines.append(Line(f"{self._word()} {chance.choice(['EUR', 'USD', 'Euro'])} 12{mark}34"))
        return lines

    def _date_pattern(self) -> str:
        chance, order = self._chance, Locale.named(self._locale).order
        if chance.happens(0.15):
            return chance.choice(_NAMED.split("|"))
        if chance.happens(0.05):
            return "long"
        if order is None or chance.happens(_OTHER_ORDER):
            order = chance.choice(list(Order))
        elif chance.happens(0.04):
            return "y-MM-dd"
        elif order is Order.YEAR_FIRST and chance.happens(0.1):
            return "dd/MM/y"
        is_dotted = "." in babel.Locale.parse(self._locale).date_formats["short"].pattern
        if order is Order.DAY_FIRST and chance.happens(0.9 if is_dotted else 0.1):
            return chance.choice(["dd.MM.y", "dd.MM.y", "dd.MM.yy", "d.M.y"])
        return chance.choice(_NUMERIC[order].split())

    def _written(self, day: date, pattern: str | None = None) -> str:
        return format_date(day, pattern or self._pattern, self._locale)

    def _clock(self) -> str:
        has_halves = self._country in _TWELVE_HOURS or self._chance.happens(0.05)
        forms = ["%I:%M %p", "%I:%M:%S %p", "%I:%M%p"] if has_halves else ["%H:%M"]
        return self._moment.strftime(self._chance.choice([*forms, "%H:%M:%S"]))

    def _stamp(self, pattern: str | None = None, wear: float = 0.004) -> list[Line]:
        chance, day = self._chance, self._moment.date()
        text = self._written(day, pattern)
        if chance.happens(0.1):
            text = f"{self._written(day, chance.choice(['EEE', 'EEEE']))} {text}"
        lines = []
        if chance.happens(0.4):
            label = self._say("dates", "purchase", 0.2)
            if self._language == "en" and chance.happens(0.15):
                label = chance.choice(
                    ["Invoice date", "Date of issue", "Order date", f"{self._word()} date"]
                )
            if chance.happens(0.1):
                lines.append(Line(label))
            else:
                text = f"{label}{chance.choice([':', ''])} {text}"
        if chance.happens(0.3):
            text = f"{self._filled(['####', '@ ###', '@: @', '@: @', '@', '@ ## @ #'])} {text}"
        [place] = chance.choices(["after", "before", "below", "none"], [54, 8, 18, 20])
        if text == self._written(day, pattern) and chance.happens(0.12):  # as apps and mails say it
            text, place = f"{self._filled(['@ @', '@ @ on', '@ @ @'])} {text}", "none"
        text = {"after": f"{text} {self._clock()}", "before": f"{self._clock()} {text}"}.get(
            place, text
        )
        text += self._filled([" ####", " @ ##", " ### ## #####"]) if chance.happens(0.25) else ""
        if chance.happens(0.005):  # the end of the year is lost
            text = re.sub(rf"(?<=\D20){day:%y}", self._filled(["' #", " *", "?", " #"]), text)
        lines.append(self._misread(text, 1, wear))
        return lines + [Line(self._filled(["", "@ "]) + self._clock())] * (place == "below")

    def _other_date(self) -> list[Line]:
        """Return a date that is not the purchase's, such as one to pay or return by."""
        chance = self._chance
        days = chance.choice(
            [7, 14, 14, 30, 30, 60, 90, chance.randint(2, 45), chance.randint(2, 900)]
        )
        if chance.happens(0.2):  # an earlier date is seldom a round term away
            days = -days if chance.happens(0.1) else -round(chance.spread(2, 900))
        day = self._moment.date() + timedelta(days)
        label, text = self._say("dates", "other", 0.1), self._written(day)
        if chance.happens(0.15):
            text = f"{self._written(day, chance.choice(['EEE', 'EEEE']))} {text}"
        if chance.happens(0.3):
            label = f"{self._filled(['@ @ @', '@ @ @ @', '@'])} {label.lower()}"
        if self._language == "en" and chance.happens(0.02):
            label = f"{self._word()} date"
        if chance.happens(0.1):  # in a table, whose heading is out of reach
            label = self._filled(["? # ##", "###### @", "@ ##"])
        if chance.happens(0.03):
            text += " 23:59"
        elif chance.happens(0.05):  # an appointment
            text += f" {chance.randint(8, 20)}:{chance.choice(['00', '30'])}"
        return [Line(label), Line(text)] if chance.happens(0.08) else [Line(f"{label} {text}")]

    def _dates(self, is_dated: bool) -> tuple[list[Line], list[Line]]:
        chance = self._chance
        above: list[Line] = []
        below: list[Line] = []
        if is_dated:
            (above if chance.happens(0.6) else below).extend(self._stamp())
            if chance.happens(0.25):
                below += self._stamp(self._date_pattern() if chance.happens(0.4) else None, 0.04)
        if chance.happens(0.12):
            inside = self._moment.strftime(chance.choice(["%Y%m%d", "%y%m%d", "%d%m%y", "%m%d%Y"]))
            below.append(Line(chance.digits(chance.randint(0, 6)) + inside + chance.digits(6)))
        below += [Line(chance.digits(chance.randint(8, 22)))] * chance.happens(0.4)
        for _ in range(chance.happens(0.15) + chance.happens(0.02)):
            side = above if chance.happens(0.2) else below
            at = 0 if chance.happens(0.1) else len(side)
            side[at:at] = [
                *[Line(self._filled(["@ @", "@ ####"]))] * chance.happens(0.6),
                *self._other_date(),
            ]
        if chance.happens(0.05):
            below.append(
                Line(self._filled(["V#.#.##", "@ #.##.1#", "@ ##-0#-1#-???", "?##/0#/1#"]))
            )
        if chance.happens(0.05):  # print that is nearly a date
            nearly = [
                "@ V#.# 0# 0#.201#",
                "1#:0# 20## #",
                "### Mgr.# 1#",
                "Jun# 1# @",
                "Tel 0# 1# 201#",
            ]
            below.append(Line(self._filled(nearly)))
        if chance.happens(0.1):  # a time by itself, such as of opening or of the card's payment
            below.append(Line(f"{self._word()} {self._clock()}"))
        return above, below

"""Every name that a receipt's merchant may have, with the evidence for it as features."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from math import log, log1p
from statistics import median

from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import partial_ratio

from ocr_core.documents.page_text import PageText
from ocr_core.documents.receipt import brands
from ocr_core.documents.receipt.brands import Brand, name_key
from ocr_core.documents.receipt.choice import Features
from ocr_core.documents.receipt.currency_words import currency_words
from ocr_core.documents.receipt.head import POSTCODE, has, head_of, is_address
from ocr_core.documents.receipt.origin import origin_of
from ocr_core.documents.receipt.words import decimal_marks, word_keys
from ocr_core.recognition.logo import read_logo
from ocr_core.recognition.row import Row
from ocr_core.templates.phrases import Match, key_of
from ocr_core.values.span import Span

# A company's or a branch's number, and all that follows it.
_NUMBERED = re.compile(
    r"\s*(?:\(?(?:co\.? ?(?:reg)?\.? ?no\W*)?[A-Z]{0,2}\d{5,}|(?<=\w{3} )# ?\d+$).*$", re.I
)
_TRIMMED = " *-=#:,!<>%|_~\"'"
_SITE = re.compile(
    r"([^\W_][\w-]{2,})[.,](?:coi?m|net|org|co\.\w\w)\b|www[.:, ]{1,2}([\w-]{2,})", re.I
)
_LOGO_ROWS = 3
LARGEST = 0.7  # the logarithm of a height against the usual one
_THANKS = 12  # letters: a greeting that is longer, as "thanks for visiting", leads to a name
_ALIKE = 85  # per cent, for a name inside another row
_SHORT = 5  # letters, below which a name is inside too many words


@dataclass(frozen=True, eq=False)
class Name:
    """A name as it is printed, in one row or two."""

    spans: tuple[Span, ...]
    features: Features
    brand: Brand | None = None  # whose spelling is to replace the printed one

    @property
    def text(self) -> str:
        return self.brand.name if self.brand else " ".join(span.text for span in self.spans)


def merchant_hypotheses(text: PageText, with_logo: bool = True) -> list[Name]:
    """Return the names that the merchant may have. The first, which is empty, stands for none."""
    logos = _with_echoes(list(_in_logo(text)), text) if with_logo else []
    names = [name for name in text.parsed(_in_rows) if not _is_part_of(name, logos)]
    return [Name((), {"absent": 1}), *names, *logos]


def _in_rows(text: PageText) -> list[Name]:
    return _with_echoes([*_in_head(text), *_below_head(text), *_brands(text)], text)


def _with_echoes(names: list[Name], text: PageText) -> list[Name]:
    keys = {
        row: "".join(words)
        for row, words in zip(text.page.rows, text.parsed(word_keys), strict=True)
    }
    sites = [name_key(span.text) for span in text.parsed(_sites)]
    for name in names:
        name.features.update(_echoes(name, keys, sites))
    return names


def _name_in(row: Row, matches: list[Match]) -> Span | None:
    """Return the part of a row that may be a name: after a greeting, before a number or title."""
    start = len(row.text) - len(re.sub(r"^# ?\d+ ", "", row.text))
    for match in matches:
        if (
            match.phrase.meaning == "title"
            and sum(map(str.isalpha, row.text[start : match.start])) < 2
        ):
            start = match.end
    end = start + len(_NUMBERED.sub("", row.text[start:]))
    titles = (m for m in matches if m.phrase.meaning == "title" and not m.edits)
    end = next((m.start for m in titles if m.start > start + _SHORT and m.end == end), end)
    span = Span(row, start, end).trimmed(_TRIMMED)
    is_label = row.text[span.end :] == ":" and " " not in span.text
    return span if sum(map(str.isalpha, span.text)) > 1 and not is_label else None


def _wording(span: Span, matches: list[Match], text: PageText) -> Features:
    name, words = span.text, span.text.split()
    letters = sum(map(str.isalpha, name))
    inside = [match for match in matches if span.start <= match.start < span.end]
    keys = [key_of(word) for word in words]
    forms = {key_of(match.phrase.text) for match in inside if match.phrase.meaning == "company"}
    generic = [brands.is_generic(key) for key in keys if key and key not in forms]
    is_generic = all(generic) and not brands.brand_keyed(name_key(name))
    is_named = not (generic and is_generic)  # or else its name stands in another row
    exact = [match for match in inside if not match.edits]
    titled = sum(match.length for match in inside if match.phrase.meaning == "title")
    return {
        "legal_form": is_named
        and any(m.phrase.meaning == "company" and m.length > 2 for m in inside),
        "short_legal_form": any(m.phrase.meaning == "company" and m.length < 3 for m in inside),
        "only_legal_form": any(
            m.phrase.meaning == "company" and m.start == span.start for m in inside
        ),
        "greeted": any(m.phrase.meaning == "title" and m.end <= span.start for m in matches),
        "title": min(titled / letters, 1),
        "contact": has(exact, "contact", "tax_id") or bool(_SITE.search(name)),
        "street": has(exact, "street"),
        "address": is_address(span.row, matches),
        "till_words": sum(len(key) > 3 and key in text.catalogue.languages for key in keys)
        / len(keys),
        "not_letters": 1 - letters / len(name.replace(" ", "")),
        "colon": ":" in span.row.text[span.start : span.end + 2],
        "few_letters": max(0, 6 - letters) / 4,
        "generic": is_generic,
        "generic_company": not is_named and has(inside, "company"),
        "partly_generic": any(generic) and not all(generic),
        "postcode": bool(POSTCODE.search(span.row.text)) and not has(matches, "company"),
        "masked": "XXX" in name.upper(),
        "one_word": len(words) == 1,
        "lower_case": name[0].islower(),
        "sentence": sum(word.islower() for word in words[1:]) / len(words),
        "doubt": 1 - float(span.row.confidences[span.start : span.end].mean()),
    }


def _branding(span: Span, text: PageText) -> Features:
    """Return how much of a name is a brand's."""
    key = name_key(span.text)
    found = [one.brand for one in brands.mentions(span.text)]
    found = [brand for brand in found if len(brand.key) > 3 or brand.key == key]
    share = max((_is_sold_there(one, text) * len(one.key) / len(key) for one in found), default=0)
    return {"holds_a_brand": share > 0.3, "is_a_brand": share > 0.9}


def _brand_like(span: Span, text: PageText) -> Brand | None:
    alike = brands.brands_like(name_key(span.text), is_doubted=span.confidence < 0.5)
    page = "".join(chain(*text.parsed(word_keys))) if alike[1:] else ""
    return max(alike, key=lambda one: (one.key in page, _is_sold_there(one, text)), default=None)


def _misspelled_brands(names: list[Name], text: PageText) -> Iterator[Name]:
    """Yield the brands that the first names may be, since a logo's letters are easily misread."""
    for name in names[:_LOGO_ROWS]:
        [span] = name.spans
        brand = _brand_like(span, text)
        if brand and (edits := Levenshtein.distance(brand.key, name_key(span.text))):
            place = {key: name.features[key] for key in ("rank", "size", "below_address")}
            misspelling = {
                "misspelled": 1,
                "misspelled_share": edits / len(brand.key),
                "misspelled_clearly": span.confidence,
                "misspelled_sold_there": _is_sold_there(brand, text),
            }
            yield Name((span,), place | misspelling, brand)


def _is_sold_there(brand: Brand, text: PageText) -> float:
    if brands.WORLDWIDE in brand.countries:
        return 1.0
    return text.parsed(origin_of).share(brand.countries)


def _is_a_branch(span: Span, below: list[Row]) -> bool:
    """Whether it is a town with a number, as "Fresno #12" is above "Fresno, CA 93720"."""
    town = f"{span.text},".upper()
    is_numbered = "#" in span.row.text[span.end :]
    return is_numbered and any(row.text.upper().startswith(town) for row in below)


def _is_a_currency(span: Span, text: PageText) -> bool:
    """Whether it is the heading of the prices, as "EUR" is."""
    words = (word.span for word in text.parsed(currency_words))
    return any(word.row is span.row and word.text == span.text for word in words)


def _in_head(text: PageText) -> Iterator[Name]:
    head = text.parsed(head_of)
    rows = list(head)
    addresses = [is_address(row, head[row]) for row in rows]
    first_address = addresses.index(True) if True in addresses else len(rows)
    usual = median(row.height for row in text.page.rows) if rows else 1
    names: dict[int, Name] = {}
    for at, row in enumerate(rows):
        span = _name_in(row, head[row])
        if not span or _is_a_currency(span, text) or _is_a_branch(span, rows[at + 1 :]):
            continue
        branding = _branding(span, text)
        greetings = [m for m in head[rows[at - 1]] if m.phrase.meaning == "title"] if at else []
        place = {
            "first": not names,
            "rank": log1p(len(names)),
            "size": max(-0.5, min(log(row.height / usual), LARGEST)),
            "above_address": at + 1 == first_address,
            "near_address": 0 < first_address - at <= 3 and first_address < len(rows),
            "below_address": at > first_address,
            "numbered": len(_NUMBERED.sub("", row.text)) < len(row.text),
            "below_greeting": any(
                m.end >= len(rows[at - 1].text) - 1 and m.length > 6 for m in greetings
            ),
        }
        names[at] = Name((span,), _wording(span, head[row], text) | branding | place)
    yield from names.values()
    yield from _misspelled_brands(list(names.values()), text)
    for (at, upper), (below, lower) in pairwise(names.items()):
        if below == at + 1 and at < first_address and not addresses[below]:
            yield _joined(upper, lower)


def _in_logo(text: PageText) -> Iterator[Name]:
    place = {"logo": 1, "first": 1, "rank": 0, "size": LARGEST, "below_address": 0}
    for row in read_logo(text.page.rows):
        matches = text.catalogue.header.find(row.text, row.confidences)
        if span := _name_in(row, matches):
            name = Name((span,), _wording(span, matches, text) | _branding(span, text) | place)
            yield name
            yield from _misspelled_brands([name], text)


def _is_part_of(name: Name, logos: list[Name]) -> bool:
    """Whether it is what the detector found of a large word."""
    key, wholes = name_key(name.text), (name_key(logo.text) for logo in logos)
    return name.features.get("size") == LARGEST and any(key in one != key for one in wholes)


def _joined(upper: Name, lower: Name) -> Name:
    [first], [second] = upper.spans, lower.spans
    either = "legal_form short_legal_form title contact street colon doubt sentence".split()
    features = upper.features | {at: max(upper.features[at], lower.features[at]) for at in either}
    features |= {
        "joined": 1,
        "legal_form": features["legal_form"] or lower.features["generic_company"],
        "generic": upper.features["generic"] and lower.features["generic"],
        "joined_to_generic": lower.features["generic"],
        "joined_to_number": lower.features["numbered"],
        "joined_to_non_letters": lower.features["not_letters"],
        "joined_by_and": first.text.endswith("&") or second.text[0] in "&(",
        "joined_to_form": lower.features["only_legal_form"],
        "joined_to_word_and_form": bool(
            lower.features["legal_form"] or lower.features["generic_company"]
        )
        and len(second.text.split()) <= 3,
        "joined_after_form": upper.features["legal_form"],
        "joined_unlike": min(abs(log(first.row.height / second.row.height)), 0.5),
        "joined_length": len(first.text + second.text) / 40,
    }
    return Name((first, second), features)


def _below_head(text: PageText) -> Iterator[Name]:
    """Yield the companies and the names in thanks, such as a footer has."""
    head, telling = text.parsed(head_of), text.catalogue.words("header", "company", "title")
    rows = zip(text.page.rows, text.parsed(word_keys), text.parsed(decimal_marks), strict=True)
    is_announced = False
    for row, keys, mark in rows:
        is_telling = not (row in head or mark or telling.isdisjoint(keys))
        matches = text.catalogue.header.find(row.text, row.confidences) if is_telling else []
        span = _name_in(row, matches) if matches or (is_announced and not mark) else None
        if span and (span.start or is_announced or has(matches, "company")):
            branding = _branding(span, text)
            wording = _wording(span, matches, text)
            place = {
                "footer": 1,
                "footer_announced": is_announced,
                "footer_greeted": wording["greeted"],
                "footer_long_greeting": any(
                    m.length > _THANKS and m.end <= span.start for m in matches
                ),
            }
            yield Name((span,), wording | branding | place)
        is_announced = not span and any(match.length > _THANKS for match in matches)


def _sites(text: PageText) -> list[Span]:
    """Return the name in each web address, without "www" and its ending."""
    rows = (row for row in text.page.rows if re.search(r"www|[.,](?:co|net|org)", row.text, re.I))
    return [
        Span(row, *found.span(1 if found[1] else 2))
        for row in rows
        for found in _SITE.finditer(row.text)
    ]


def _brands(text: PageText) -> Iterator[Name]:
    """Yield each brand that the page mentions, and each web address."""
    head, sites = text.parsed(head_of), text.parsed(_sites)
    marks = dict(zip(text.page.rows, text.parsed(decimal_marks), strict=True))
    goods = {row for row, below in pairwise(marks) if marks[below] and row not in head}
    mentioned: dict[str, tuple[Brand, list[Span]]] = {}
    for row in text.page.rows:
        for brand, start, end in brands.mentions(row.text):
            mentioned.setdefault(brand.key, (brand, []))[1].append(Span(row, start, end))
    for site in sites:
        if like := _brand_like(site, text):
            mentioned.setdefault(like.key, (like, [site]))
        else:
            yield Name((site,), {"site": 1, "site_in_head": site.row in head})
    for brand, spans in mentioned.values():
        if brand.key in text.catalogue.languages or brand.key in brands.generic_keys():
            continue  # "Total" and "Bar" are brands too
        span = max(spans, key=lambda one: (one.text == brand.name, one.confidence))
        features = {
            "brand": 1,
            "brand_sold_there": _is_sold_there(brand, text),
            "brand_length": log(min(len(brand.key), 10)),
            "brand_mentions": log1p(len({one.row for one in spans if not marks[one.row]})),
            "brand_in_head": any(one.row in head for one in spans),
            "brand_in_address": all(
                one.row in head and is_address(one.row, head[one.row]) for one in spans
            ),
            "brand_fills_row": max(len(one.text) / len(one.row.text) for one in spans),
            "brand_only_priced": all(marks[one.row] for one in spans),
            "brand_among_goods": all(one.row in goods for one in spans),
            "brand_in_lower_case": all(
                one.text.islower() != brand.name.islower() and one.text.islower() for one in spans
            ),
            "brand_worldwide": brands.WORLDWIDE in brand.countries,
            "brand_of_words": " " in brand.name,
            "brand_sells_fuel": brand.trade == "fuel",
        }
        yield Name((span,), features, brand)


def _echoes(name: Name, keys: dict[Row, str], sites: list[str]) -> Features:
    """Return how the rest of the page repeats a name."""
    key = name_key(re.sub("(?i)^the ", "", name.text))
    own = [span.row for span in name.spans]
    lead = next((word for word in map(name_key, name.text.split()) if len(word) >= _SHORT), None)
    others = [other for row, other in keys.items() if row not in own]
    echoes = sum(key in other for other in others) if len(key) >= _SHORT else 0
    is_site = "site" in name.features
    return {
        "repeated": log1p(min(echoes, 3)),
        "word_repeated": bool(lead and not echoes and any(lead in other for other in others)),
        "brand_in_site" if name.brand else "in_site": not is_site
        and any(_is_in_site(key, site) for site in sites),
    }


def _is_in_site(key: str, site: str) -> bool:
    if min(len(key), len(site)) < _SHORT:
        return key == site or key.startswith(site)
    return partial_ratio(key, site) >= _ALIKE or key[: _SHORT + 1] == site[: _SHORT + 1]

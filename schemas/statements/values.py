"""Amounts, currencies, dates and card numbers, as statements spell them."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from ocr_core.values import cldr
from ocr_core.values.locale import Order
from ocr_core.values.numbers import THREE_DECIMALS
from ocr_core.values.typed import AmbiguousNumberError, meanings
from schemas.entry_conventions import date_of
from schemas.spreadsheet import Cell, is_rounded
from schemas.workbooks import Unusable

SPENT, RECEIVED = 1, -1
_LARGEST = 10**12
_SYMBOLS = {"€": "EUR", "£": "GBP", "zł": "PLN", "kč": "CZK", "ft": "HUF", "₺": "TRY", "rm": "MYR"}
_DIRECTIONS = {
    SPENT: """d dr db dbit debit debet s soll af belastung lastschrift cargo addebito debito dare
        debe borc purchase sale cardpayment""",
    RECEIVED: """c cr crdt credit kredit h haben bij gutschrift abono accredito credito avere haber
        alacak refund return reversal topup""",
}
_AMOUNT = re.compile(r"([^\d]*?)([.,]?\d(?:[\d.,'’\s]*\d)?)(?:[.,]-(?!\d))?([^\d]*)")
_EXPONENT = re.compile(r"-?\d(?:[.,]\d+)?[eE]\+?0?\d")
_MINUS = re.compile(r"[-−–(]")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.+)""")
_TIME = re.compile(r"(?<![\d:+-])([01]?\d|2[0-3]):([0-5]\d)(?::\d\d)?\s*(?:([ap])\.?m)?", re.I)
_AROUND_A_DATE = re.compile(r"^[^\W\d_]{2,}\.?,\s+|,?[ T]+\d\d?:\d\d.*|\.$")
_MASKED_CARD = re.compile(r"[Xx*•#.]{3,}[ -]?(\d{4})(?![\d.,/]?\d)")
_LABELLED_FOREIGN = re.compile(r"(?:foreign(?: spend)?|original) amount:? (\d[\d.,]*\d)", re.I)
_NEAR_DAYS = 62  # from a statement's own dates, for one without a year
_IN_TEXT = re.compile(
    r"(?<![\w.,=/])(?:([A-Z]{3}) ?(\d[\d.,]*[.,]\d\d)|(\d[\d.,]*[.,]\d\d) ?([A-Z]{3}))"
    r"(?![\w/=]|[.,]\d)"
)


def plain(text: str) -> str:
    """Return a word without case, accents, spaces or marks."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return re.sub(r"[\W_]", "", letters)


def text_of(cell: Cell) -> str:
    if isinstance(cell, Unusable):
        return ""
    text = f"{cell:f}" if isinstance(cell, Decimal) else unicodedata.normalize("NFKC", str(cell))
    protected = _KEPT_AS_TEXT.fullmatch(text)
    return " ".join(((protected[1] or protected[2] or "") if protected else text).split())


@cache
def _codes() -> frozenset[str]:
    return frozenset(country.currency for country in cldr.countries().values())


def currency_of(text: str) -> str | None:
    word = text.strip(" .")
    return word.upper() if word.upper() in _codes() else _SYMBOLS.get(word.casefold())


def direction_of(text: str) -> int | None:
    word = plain(text) or {"-": "d", "+": "c"}.get(text)
    return next((way for way, words in _DIRECTIONS.items() if word in words.split()), None)


@dataclass(frozen=True)
class Money:
    amount: Decimal  # with the sign that is written
    currency: str | None = None
    direction: int | None = None  # where a mark such as CR says it


def figures_of(cell: Cell) -> Cell:
    """Return an amount's digits and marks alone, by which a column shows its decimal mark."""
    parts = isinstance(cell, str) and _AMOUNT.fullmatch(text_of(cell))
    return parts[2] if parts else ""


def money_of(cell: Cell, mark: str | None, currency: str | None) -> Money | None:
    """Parse an amount, if the cell has one. Raises ValueError with the cause."""
    if _EXPONENT.fullmatch(text := text_of(cell)):
        cell = Decimal(text.replace(",", "."))
        text = f"{cell:f}"
    if isinstance(cell, Unusable):
        raise ValueError("the amount is a formula without a value")
    if not text.strip("-–"):
        return None
    parts = _AMOUNT.fullmatch(text)
    around = re.sub(r"[-−–+()]", " ", f"{parts[1]} {parts[3]}").split() if parts else []
    if not parts or any(len(word) > 4 for word in around) or isinstance(cell, date):
        raise ValueError(f"'{text}' is not an amount")
    own = next(filter(None, map(currency_of, around)), None)
    amount = abs(cell) if isinstance(cell, Decimal) else _number(parts[2], mark, own or currency)
    if amount >= _LARGEST:
        raise ValueError(f"'{text}' is not an amount")
    is_negative = _MINUS.search(parts[1] + parts[3])
    direction = next(filter(None, map(direction_of, around)), None)
    return Money(-amount if is_negative else amount, own, direction)


def _number(figures: str, mark: str | None, currency: str | None) -> Decimal:
    if re.fullmatch(r"\d\d?(,\d\d)+,\d{3}(\.\d+)?", figures):  # lakhs and crores
        figures = figures.replace(",", "")
    possible = meanings(figures)
    if not possible:
        raise ValueError(f"'{figures}' is not a number")
    if len(set(possible.values())) == 1:
        return next(iter(possible.values()))
    if mark:
        return possible[mark]
    if currency and currency not in THREE_DECIMALS:
        return max(possible.values())
    raise AmbiguousNumberError(f"'{figures}' could be {' or '.join(map(str, possible.values()))}")


def foreign_amount_in(text: str, billed: Decimal, currency: str | None) -> Money | None:
    """Return the one amount in another currency that a payment's text names."""
    found = {
        Money(max(values.values()), code)
        for parts in _IN_TEXT.findall(text)
        if (code := parts[0] or parts[3]) in _codes() and code != currency
        if (values := meanings(parts[1] or parts[2])) and abs(billed) not in values.values()
    }
    return found.pop() if len(found) == 1 else None


def labelled_foreign_amount(text: str) -> Money | None:
    """Return an amount that a text calls foreign. Its currency is spelt out there, and not read."""
    found = _LABELLED_FOREIGN.search(text)
    return Money(max(values.values())) if found and (values := meanings(found[1])) else None


def date_text(cell: Cell) -> Cell:
    """Return a date without its weekday and time, and with marks where it has none."""
    if isinstance(cell, date | Unusable):
        return cell
    text = _AROUND_A_DATE.sub("", text_of(cell))
    text = re.sub(r"^(20\d\d)([01]\d)([0-3]\d)$", r"\1-\2-\3", text)
    text = re.sub(r"^([45]\d{4})[.,]\d+$", r"\1", text)  # a spreadsheet's day, with its fraction
    return re.sub(r"(?<=\d\.) (?=\d)", "", text)


def with_some_year(cell: Cell) -> Cell:
    """Return `14/03` with a leap year, so that it shows the order of day and month too."""
    text = date_text(cell)
    return re.sub(r"^(\d\d?([/.-])\d\d?)$", r"\1\g<2>2024", text) if isinstance(text, str) else text


def day_of(cell: Cell, order: Order | None) -> date | None:
    return date_of(date_text(cell), order)


def may_be_date(cell: Cell) -> bool:
    """Whether a cell is a date in some order. A spreadsheet's day number could be an amount."""
    is_number = re.fullmatch(r"\d{5}(?:[.,]\d+)?", text_of(cell))
    return not is_number and any(day_of(cell, order) for order in Order)


def day_near(text: str, stated: list[date], order: Order | None) -> date | None:
    """Parse a date without a year, if one year puts it near the dates that its statement gives."""
    mark = next((mark for mark in "/.-" if mark in text), " ")
    years = {day.year + step for day in stated for step in (-1, 0, 1)}
    days = filter(None, (day_of(f"{text.rstrip('.')}{mark}{year}", order) for year in years))
    near = {day for day in days if any(abs((day - one).days) <= _NEAR_DAYS for one in stated)}
    return near.pop() if len(near) == 1 else None


def time_of(cell: Cell) -> str | None:
    text = f"{cell:%H:%M}" if isinstance(cell, datetime) else text_of(cell)
    if not (found := _TIME.search(text)):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3].lower() == "p") if found[3] else int(found[1])
    return f"{hour:02}:{found[2]}" if hour or found[2] != "00" else None  # midnight means no time


def card_of(cell: Cell) -> str | None:
    """Return the last four digits in a cell of card numbers, unless a spreadsheet has lost them."""
    text = text_of(cell)
    if isinstance(cell, Decimal) and is_rounded(cell):
        return None
    if text.isdecimal() and (isinstance(cell, Decimal) or len(text) >= 3):
        return text.zfill(4)[-4:]
    found = re.search(r"(\d{4})\)?$", text.replace(" ", ""))
    return found[1] if found else None


def card_in(text: str) -> str | None:
    found = set(_MASKED_CARD.findall(text))
    return found.pop() if len(found) == 1 else None

"""A statement in CSV or in a workbook: a preamble, a header, payments, and sums."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ocr_core.errors import RefusedError
from ocr_core.templates.catalogue import shipped_months
from ocr_core.values.dates import Calendar, numeric_meanings
from ocr_core.values.locale import Locale, Order
from ocr_core.values.typed import AmbiguousNumberError
from schemas.entry_conventions import date_order, decimal_mark
from schemas.entry_sums import is_sum_label
from schemas.spreadsheet import Cell, sheets_of
from schemas.statements import values
from schemas.statements.header import NAME_THEM, Rows, sections_of
from schemas.statements.headings import Aliases, Columns
from schemas.statements.payments import Payment, Statement
from schemas.statements.signs import with_spending_positive
from schemas.statements.values import RECEIVED, SPENT, Money, plain, text_of

_SHORTEST_REFERENCE = 6  # a shorter one may be a row's number, which another export gives again
_GIVE_LOCALE = "Give --locale, such as en_GB or en_US."
_BALANCE = re.compile(
    r"(opening|closing|previous|new|ending|beginning|statement|alter|neuer|ancien|nouveau)?"
    r"(balance|(anfangs|end|schluss|begin|eind)?saldo|kontostand|solde|egyenleg|zustatek|bakiye)"
    r"(broughtforward|carriedforward|[bc]f|(am|per|au|vom|on|asof)?\d+|inicial|final|anterior)?"
)
_NOT_BOOKED = """pending declined reverted failed cancelled vorgemerkt umsatzvorgemerkt abgelehnt
    enattente pendiente offen reserved reserverat reservert reserveret venter varaus
    gereserveerd""".split()
_CARD_WORD = re.compile(r"card|kart|kaart|cart[aeã]|tarjeta|kort|kárty|visa|amex", re.I)
_IBAN = re.compile(r"\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){3,7}(?: ?[A-Z\d]{1,3})?\b")


def read_table(content: bytes, name: str, aliases: Aliases, locale: Locale) -> Statement:
    statement, found = Statement(), False
    for sheet in sheets_of(content, name):
        place = name + f", sheet {sheet.title}" * bool(sheet.title)
        if table := sections_of(sheet, aliases, place):
            found = True
            _Table(*table, sheet.separator, locale).read_into(statement, place)
            if not sheet.title:  # a text file is offered once for each separator
                break
    if not found:
        remedy = f"{NAME_THEM} If it has no header, add one."
        raise RefusedError(name, "no header names a date and an amount column", remedy)
    return statement


class _Table:
    """The rows below a header, and the conventions that they and the preamble show."""

    def __init__(
        self, preamble: Rows, columns: Columns, rows: Rows, separator: str, locale: Locale
    ) -> None:
        self._columns, self._rows, self._separator = columns, rows, separator
        self._preamble = [" ".join(filter(None, map(text_of, cells))) for _, cells in preamble]
        amounts = self._cells("amount", "debit", "credit", "original_amount")
        self._mark = decimal_mark(map(values.figures_of, amounts), locale)
        dates = [*map(values.with_some_year, self._cells("date", "booked"))]
        order = date_order(dates, Locale()) or date_order(self._stated_dates(), locale)
        self._order = order or (None if columns.is_english else Order.DAY_FIRST)
        named = {values.currency_of(code) for code in re.findall(r"\b[A-Z]{3}\b", self._about)}
        stated = (values.day_of(text, self._order) for text in self._stated_dates())
        self._stated_days = [day for day in stated if day]
        self._currency = columns.currency or _only(named - {None, "ALL"})
        self._account = _only({iban.replace(" ", "") for iban in _IBAN.findall(self._about)})
        self._card = _only(set(map(_card_named, self._preamble)) - {None})

    @property
    def _about(self) -> str:
        return "\n".join(self._preamble)

    def _stated_dates(self) -> list[str]:
        calendar = Calendar(shipped_months())
        return [row[start:end] for row in self._preamble for start, end in calendar.places(row)]

    def _cell(self, cells: list[Cell], column: str) -> Cell:
        at = self._columns.places.get(column, len(cells))
        return cells[at] if at < len(cells) else ""

    def _cells(self, *columns: str) -> list[Cell]:
        return [self._cell(cells, column) for _, cells in self._rows for column in columns]

    def read_into(self, statement: Statement, place: str) -> None:
        read = []
        for number, cells in self._rows:
            try:
                if found := self._payment(cells):
                    read.append(found)
            except AmbiguousNumberError as error:
                raise RefusedError(f"{place}, row {number}", str(error), _GIVE_LOCALE) from error
            except ValueError as error:
                where, remedy = f"{place}, row {number}", "Mend it, and run again."
                statement.bad_rows.append(RefusedError(where, str(error), remedy))
        payments, is_guessed = with_spending_positive(read, "amount" in self._columns.places)
        statement.payments += _joined(payments)
        statement.is_sign_guessed |= is_guessed
        statement.stated_days += self._stated_days

    def _payment(self, cells: list[Cell]) -> tuple[Payment, int | None] | None:
        """Return a row's payment with its amount as written, and its direction if it says."""
        texts = [text_of(cells[at]) for at in self._columns.texts if at < len(cells)]
        if self._is_no_payment(cells, texts):
            return None
        if self._is_split(cells):
            raise ValueError("a comma in a value has split it into two cells")
        day, booked = (self._day(self._cell(cells, column)) for column in ("date", "booked"))
        if not (first_day := day or booked):
            raise ValueError("the date is missing")
        currency = values.currency_of(text_of(self._cell(cells, "currency"))) or self._currency
        money = self._money(cells, currency)
        if not money.amount:
            return None
        text, currency = " ".join(dict.fromkeys(filter(None, texts))), money.currency or currency
        original = self._original(cells, money.amount, currency, text)
        reference = text_of(self._cell(cells, "reference"))
        payment = Payment(
            first_day,
            money.amount,
            text,
            currency,
            booked,
            is_booking_day=not day,
            time=values.time_of(self._cell(cells, "time") or self._cell(cells, "date")),
            original_amount=abs(original.amount) if original else None,
            original_currency=original.currency if original else None,
            card_last4=values.card_of(self._cell(cells, "card"))
            or values.card_in(text)
            or self._card,
            account=self._account,
            reference=reference
            if len(reference) >= _SHORTEST_REFERENCE and re.search(r"\d", reference)
            else None,
        )
        stated = values.direction_of(text_of(self._cell(cells, "direction")))
        return payment.as_its_text_dates_it(), money.direction or stated

    def _is_split(self, cells: list[Cell]) -> bool:
        """Whether a comma has shifted a row's cells. One in a text at its end does no harm."""
        if self._separator != "," or not any(cells[self._columns.width :]):
            return False
        has_cents = re.search(r"\.\d\d$", text_of(self._cell(cells, "amount")))
        return not (has_cents and self._columns.width - 1 in self._columns.texts)

    def _is_no_payment(self, cells: list[Cell], texts: list[str]) -> bool:
        """Whether a row is a note, a sum, a balance, or a payment that has not been booked."""
        amounts = (text_of(self._cell(cells, column)) for column in ("amount", "debit", "credit"))
        has_amount = any(re.search(r"\d", text) for text in amounts)
        dates = [self._cell(cells, column) for column in ("date", "booked")]
        is_dated = any(re.search(r"\d", text_of(cell)) for cell in dates)
        words = [text for text in map(text_of, cells) if text]
        if not (has_amount or (is_dated and len(words) > 2)):
            if len(words) <= 2 and (card := _card_named(" ".join(words))):
                self._card = card  # the heading of another card's payments
            return True
        states = (plain(text_of(cell)) for cell in (self._cell(cells, "status"), *dates))
        if any(state in _NOT_BOOKED for state in states):
            return True
        has_date = is_dated and (dates[0] or values.may_be_date(dates[1]))
        labels = [text_of(dates[0])] if has_date else words
        if any(is_sum_label(label) or is_sum_label(label.partition(" ")[0]) for label in labels):
            return True
        # TOTAL is also a chain of filling stations, so a dated row is never taken for a sum.
        return len(words) == 1 or any(_BALANCE.fullmatch(plain(word)) for word in words)

    def _day(self, cell: Cell) -> date | None:
        if (day := values.day_of(cell, self._order)) or not text_of(cell).strip("-"):
            return day
        if day := values.day_near(text_of(cell), self._stated_days, self._order):
            return day
        if not self._order and len(numeric_meanings(str(values.with_some_year(cell)))) > 1:
            raise AmbiguousNumberError(f"'{cell}' could have the day or the month first")
        raise ValueError(f"'{text_of(cell)}' is not a date with a year")

    def _money(self, cells: list[Cell], currency: str | None) -> Money:
        def of(column: str) -> Money | None:
            return values.money_of(self._cell(cells, column), self._mark, currency)

        if "amount" in self._columns.places:
            money = of("amount")
        elif (debit := of("debit")) and debit.amount:
            money = replace(debit, direction=SPENT)
        else:
            money = replace(credit, direction=RECEIVED) if (credit := of("credit")) else debit
        if not money:
            raise ValueError("the amount is missing")
        return money

    def _original(
        self, cells: list[Cell], billed: Decimal, currency: str | None, text: str
    ) -> Money | None:
        named = values.currency_of(text_of(self._cell(cells, "original_currency")))
        money = values.money_of(self._cell(cells, "original_amount"), self._mark, named)
        if not (money and money.amount):
            labelled = values.labelled_foreign_amount(" ".join(map(text_of, cells)))
            return values.foreign_amount_in(text, billed, currency) or labelled
        money = Money(money.amount, money.currency or named)
        is_same = abs(money.amount) == abs(billed)
        is_domestic = is_same and money.currency in (None, currency)
        return None if is_domestic else money


def _only(found: set[str | None] | set[str]) -> str | None:
    return next(iter(found)) if len(found) == 1 else None


def _card_named(text: str) -> str | None:
    if not _CARD_WORD.search(text):
        return None
    whole = re.search(r"(?:\b(?:\d{4}[ -]?){3}|(?i:ending(?: in)?:? ))(\d{4})\b", text)
    return values.card_in(text) or (whole[1] if whole and not _IBAN.search(text) else None)


def _joined(payments: list[Payment]) -> list[Payment]:
    """Add up the rows of one transaction: a fuel card lists each product on its own."""
    found: dict[object, list[Payment]] = {}
    for at, one in enumerate(payments):
        key = (one.reference, one.day, one.card_last4, one.amount > 0) if one.reference else at
        if one not in found.setdefault(key, []):
            found[key].append(one)
    return [
        replace(
            rows[0],
            amount=sum((one.amount for one in rows), Decimal(0)),
            original_amount=sum((one.original_amount or Decimal(0) for one in rows), Decimal(0))
            or None,
        )
        for rows in found.values()
    ]

"""An ISO 20022 bank statement, camt.053, in any of its versions."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError, fromstring

from ocr_core.errors import RefusedError
from ocr_core.load.text import decode
from schemas.statements import values
from schemas.statements.payments import Payment, Statement

_AGAIN = "Export it from the bank again, as camt.053 or CSV."
_NO_REFERENCE = ("NOTPROVIDED", "NONREF")
_AMOUNT = re.compile(r"\d{0,12}(?:\.\d{0,5})?")
_ORIGINALS = ("AmtDtls/InstdAmt/Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/CntrValAmt/Amt")
_PURCHASE_DATES = ("RltdDts/TxDtTm", "RltdDts/AccptncDtTm", "CardTx/Tx/Indv/TxDtTm")


def is_xml(content: bytes) -> bool:
    return decode(content[:400]).lstrip().startswith("<")


def read_camt(content: bytes, name: str) -> Statement:
    text = decode(content).lstrip()
    if "<!DOCTYPE" in text:  # no statement has one, and its entities could fill the memory
        raise RefusedError(name, "this XML is no camt.053 statement", _AGAIN)
    try:
        root = fromstring(re.sub(r"^<\?xml.*?\?>", "", text, flags=re.S))
    except (ParseError, ValueError) as error:
        raise RefusedError(name, f"the XML is damaged or cut short ({error})", _AGAIN) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if not (accounts := list(root.iter("Stmt"))):
        raise RefusedError(name, "this XML is no camt.053 statement", _AGAIN)
    statement, number = Statement(), 0
    for account in accounts:
        period = (_text(account, f"FrToDt/{end}DtTm") for end in ("Fr", "To"))
        statement.stated_days += filter(None, map(_day, period))
        for entry in account.iterfind("Ntry"):
            number += 1
            try:
                statement.payments += _payments(
                    entry, _text(account, "Acct/Id/IBAN", "Acct/Id/Othr/Id")
                )
            except ValueError as error:
                statement.bad_rows.append(
                    RefusedError(f"{name}, entry {number}", str(error), _AGAIN)
                )
    return statement


def _text(element: Element, *paths: str) -> str:
    found = (" ".join((element.findtext(path) or "").split()) for path in paths)
    return next(filter(None, found), "")


def _day(text: str) -> date | None:
    try:
        day = date.fromisoformat(text[:10])
    except ValueError:
        return None
    return day if 1990 <= day.year < 2200 else None


def _money(element: Element | None) -> values.Money | None:
    if element is None:
        return None
    if not (_AMOUNT.fullmatch(text := (element.text or "").strip()) and text.strip(".")):
        raise ValueError(f"'{text}' is not an amount")
    return values.Money(Decimal(text), element.get("Ccy"))


def _payments(entry: Element, account: str) -> list[Payment]:
    if _text(entry, "Sts/Cd", "Sts") not in ("BOOK", ""):
        return []
    booked = _day(_text(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm"))
    money, side = _money(entry.find("Amt")), _text(entry, "CdtDbtInd")
    if not (booked and money and values.direction_of(side)):
        raise ValueError("its date, its amount or its direction is missing")
    whole = Payment(booked, money.amount, "", money.currency, booked, True, account=account or None)
    details = entry.findall("NtryDtls/TxDtls")
    shares = [_share(one, money.currency) for one in details]
    if len(details) > 1 and all(shares):  # a collective booking
        parts = zip(details, filter(None, shares), strict=True)
        found = (_detailed(replace(whole, amount=share), [one], side) for one, share in parts)
        return list(found)
    return [_detailed(whole, [*details[:1], entry], side)] if money.amount else []


def _share(details: Element, currency: str | None) -> Decimal | None:
    found = filter(None, (_money(details.find(path)) for path in ("Amt", *_ORIGINALS[1:])))
    return next((money.amount for money in found if money.currency == currency), None)


def _detailed(payment: Payment, elements: list[Element], side: str) -> Payment:
    """Add what the details of a transaction say, or else its entry."""

    def first(*paths: str) -> str:
        return next(filter(None, (_text(element, *paths) for element in elements)), "")

    direction = values.direction_of(first("CdtDbtInd") or side) or values.SPENT
    text = " ".join(dict.fromkeys(_texts(elements, direction)))
    amounts = filter(None, (_money(one.find(path)) for one in elements for path in _ORIGINALS))
    foreign = next((money for money in amounts if money.currency != payment.currency), None)
    foreign = foreign or values.foreign_amount_in(text, payment.amount, payment.currency)
    moment = first(*_PURCHASE_DATES)
    reference = first("Refs/AcctSvcrRef", "AcctSvcrRef")
    detailed = replace(
        payment,
        day=_day(moment) or payment.day,
        is_booking_day=not _day(moment),
        time=values.time_of(moment.replace("T", " ")),
        text=text,
        original_amount=foreign.amount if foreign else None,
        original_currency=foreign.currency if foreign else None,
        card_last4=values.card_of(first("CardTx/Card/PlainCardData/PAN")) or values.card_in(text),
        reference=reference if reference and reference not in _NO_REFERENCE else None,
    )
    return detailed.as_its_text_dates_it().directed(direction)


def _texts(elements: list[Element], direction: int) -> Iterator[str]:
    party = "Cdtr" if direction == values.SPENT else "Dbtr"
    names = (f"RltdPties/{role}{party}/{in_}Nm" for role in ("Ultmt", "") for in_ in ("", "Pty/"))
    for path in (*names, "RmtInf/Ustrd", "AddtlTxInf", "AddtlNtryInf"):
        for found in (one for element in elements for one in element.iterfind(path)):
            if text := " ".join((found.text or "").split()):
                yield text

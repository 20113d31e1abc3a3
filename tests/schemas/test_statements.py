import io
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from ocr_core.errors import RefusedError
from ocr_core.values.locale import Locale
from schemas.statements.read import read_statement
from schemas.statements.values import money_of

CAMT = """<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt><Stmt>
<FrToDt><FrDtTm>2026-03-01T00:00:00</FrDtTm><ToDtTm>2026-03-31T23:59:59</ToDtTm></FrToDt>
<Acct><Id><IBAN>DE00000000000000000001</IBAN></Id></Acct>
<Ntry><Amt Ccy="EUR">39.81</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>
 <BookgDt><Dt>2026-03-16</Dt></BookgDt><AcctSvcrRef>REF000001</AcctSvcrRef><NtryDtls><TxDtls>
 <AmtDtls><InstdAmt><Amt Ccy="SEK">450.00</Amt></InstdAmt></AmtDtls>
 <RltdPties><Cdtr><Pty><Nm>Hamnkrogen</Nm></Pty></Cdtr></RltdPties>
 <RmtInf><Ustrd>2026-03-14T19:05 Karte ****1234</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>
<Ntry><Amt Ccy="EUR">5</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts>PDNG</Sts></Ntry>
<Ntry><Amt Ccy="EUR">20.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><RvslInd>true</RvslInd><Sts>BOOK</Sts>
 <BookgDt><DtTm>2026-03-17T10:00:00+01:00</DtTm></BookgDt><AddtlNtryInf>Müller</AddtlNtryInf></Ntry>
<Ntry><Amt Ccy="EUR">3.00</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts>BOOK</Sts>
 <BookgDt><Dt>2026-03-18</Dt></BookgDt><NtryDtls>
 <TxDtls><Amt Ccy="EUR">1.00</Amt><RltdPties><Cdtr><Nm>A</Nm></Cdtr></RltdPties></TxDtls>
 <TxDtls><AmtDtls><TxAmt><Amt Ccy="EUR">2.00</Amt></TxAmt></AmtDtls></TxDtls></NtryDtls></Ntry>
<Ntry><Amt Ccy="EUR">x</Amt></Ntry>
</Stmt></BkToCstmrStmt></Document>"""


def read(content, locale=None, encoding="utf-8", **aliases):
    content = content.encode(encoding) if isinstance(content, str) else content
    return read_statement(content, "card.csv", aliases, Locale.named(locale))


# Each has 1,234.50 and 7.00 spent at two shops, and 20.00 given back.
EXPORTS = {
    "us card": """Transaction Date,Post Date,Description,Category,Type,Amount,Memo
03/14/2026,03/16/2026,Harbour,Gas,Sale,"-1,234.50",
03/02/2026,03/03/2026,Total,Gas,Sale,-7.00,
03/03/2026,03/04/2026,Quay,,Return,20.00,""",
    "spending positive": """Date,Description,Amount
14 Mar 2026,Harbour,"$1,234.50"
2-Mar-26,Total,7.00E+00
"Tue, March 3, 2026",Quay,($20.00)""",
    "paid in and out": """Statement for,Fleet
Date,Balance
Date,Details,Paid out,Paid in,Balance
01/03/2026,Balance brought forward,,,100.00
14/03/2026,Harbour,"£1,234.50",,
02/03/2026,Total,7.00,,
03/03/2026,Quay,,20.00,
,Total,"1,241.50",20.00,""",
    "german": """"Kreditkarte:";"1234********5678";

"Buchungstag";"Umsatz vom";"Beschreibung";"Betrag (€)";"Info"
"16.03.26";"14.03.26";"Harbour";"1.234,50-";"gebucht"
"03.03.26";"02.03.26";"Total";"−7,00";""
"04.03.26";"03.03.26";"Quay";"20,00+";""
"";"20.03.26";"Later";"-1,00";"Umsatz vorgemerkt"
"31.03.26";"";"Endsaldo";"-1.221,50";""
""",
    "dutch": """Datum,Naam / Omschrijving,Af Bij,Bedrag (EUR)
20260314,Harbour,Af,"1234,50"
20260302,Total,Af,"7,00"
20260303,Quay,Bij,"20,00\"""",
    "french": """Date d'opération;Libellé;Débit euros;Crédit euros
14 mars 2026;Harbour;-1 234,50;
02/03/2026;Total;-7,00;
03/03/2026;Quay;;+20,00""",
    "swiss": "Datum\tText\tBetrag\n2026-03-14T10:00:00Z\tHarbour\tCHF 1'234.50\n"
    "2026-03-02\tTotal\tCHF 7.-\n2026-03-03\tQuay\t20.00 CR",
    "hungarian": """Tranzakció dátuma;Partner neve;Összeg
2026. 03. 14.;Harbour;-1 234,50 Ft
2026.03.02.;Total;-7 Ft
2026.03.03.;Quay;20 Ft""",
    "no header": """03/14/2026,"-1,234.50",*,,Harbour
03/02/2026,-7.00,*,,Total
03/03/2026,20.00,*,,Quay""",
    "no years": """Period,15 Feb 2026 to 14 Mar 2026
Date,Description,Amount
14/03,Harbour,1234.50
02/03,Total,7.00
3 March,Quay,20.00 CR""",
    "reserved, and an unknown heading": """Bokföringsdag;Belopp;Typ av post;Motpart
Reserverat;-1,00;Kort;Later
2026/03/14;-1 234,50;Kort;Harbour
2026/03/02;-7,00;Kort;Total
2026/03/03;20,00;Kort;Quay""",
    "a comma in the last text": """Date,Amount,Memo
14/03/2026,-1234.50,Harbour, Port Ellen
02/03/2026,-7.00,Total
03/03/2026,20.00,Quay""",
    "a sum under the booking day": """Purchase date;Booking text;Debit;Credit;Booked
14.03.2026;Harbour;1234.50;;16.03.2026
02.03.2026;Total;7.00;;03.03.2026
03.03.2026;Quay;;20.00;04.03.2026
;Total per currency;1241.50;20.00;-1221.50""",
    "fuel card": """Transaction ID,Date,Site name,Product,Net amount,Gross amount
T000001,2026-03-14,Harbour,Diesel,1000.00,1200.00
T000001,2026-03-14,Harbour,AdBlue,28.75,34.50
T000002,2026-03-02,Total,Wash,5.83,7.00
T000003,2026-03-03,Quay,Oil,-16.67,-20.00""",
}
EXPECTED = [
    (date(2026, 3, 14), Decimal("1234.50"), "Harbour"),
    (date(2026, 3, 2), 7, "Total"),
    (date(2026, 3, 3), -20, "Quay"),
]


def summary(statement):
    assert statement.bad_rows == []
    return [(one.day, one.amount, one.text) for one in statement.payments]


@pytest.mark.parametrize("name", EXPORTS)
def test_tables_as_banks_export_them(name):
    assert summary(read(EXPORTS[name])) == EXPECTED


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Datum transakce;Popis;Částka", "cp1250"),
        ("Data operacji;Tytuł;Kwota", "cp1250"),
        ("Dátum;Obchodník;Suma", "utf-8"),
        ("İşlem Tarihi;Açıklama;Tutar", "cp1254"),
        ("Fecha operación;Concepto;Importe", "cp1252"),
        ("Data operazione;Descrizione;Importo", "utf-16"),
        ("Data mov.;Descrição;Valor", "utf-8"),
        ("Bokföringsdag;Rubrik;Belopp", "utf-8-sig"),
        ("Dato;Tekst;Beløb", "utf-8"),
        ("Kirjauspäivä;Saaja/Maksaja;Määrä EUR", "utf-8"),
        ("Tarikh;Keterangan;Amaun (RM)", "utf-8"),
    ],
)
def test_headings_in_the_shipped_languages(header, encoding):
    found = read(f"{header}\n02/03/2026;Quay;-7,00", encoding=encoding)
    assert summary(found) == [(date(2026, 3, 2), 7, "Quay")]


def test_a_workbook_with_a_preamble_and_typed_cells():
    book, content = Workbook(), io.BytesIO()
    for row in (
        ["Period", datetime(2026, 3, 1), datetime(2026, 3, 31)],
        [],
        ["Date", "Merchant", "Amount", "Card"],
        [datetime(2026, 3, 14, 9, 41), "Harbour", 1234.5, 908],
        [datetime(2026, 3, 2), "Total", 7, 7083051234567890123],
        [datetime(2026, 3, 3), "Quay", -20],
        ["Total", None, "=SUM(C4:C6)"],
    ):
        book.active.append(row)
    book.save(content)
    found = read(content.getvalue())
    assert summary(found) == EXPECTED
    assert [(one.card_last4, one.time) for one in found.payments[:2]] == [
        ("0908", "09:41"),
        (None, None),
    ]
    assert found.stated_days == [date(2026, 3, 1), date(2026, 3, 31)]


@pytest.mark.parametrize(
    "table",
    [
        "Date,Amount,Currency,Amount in EUR\n2026-03-14,-450.00,SEK,-39.81",
        "Date,Original amount,Currency,Amount,Currency\n2026-03-14,450.00,SEK,39.81,EUR",
        "Date,Transaction amount,Transaction currency,Billing amount,Billing currency\n"
        "2026-03-14,450,SEK,39.81,EUR",
        "Date,Amount,Original currency,Currency,Debit,Credit\n2026-03-14,450,SEK,EUR,39.81,",
        "Date,Amount (EUR),Foreign amount\n2026-03-14,39.81,450.00 SEK",
        'Date,Amount (EUR),Text\n2026-03-14,39.81,"HAMNKROGEN 450,00 SEK KURS 11,3037"',
    ],
)
def test_a_foreign_purchase_has_its_original_amount(table):
    [payment] = read(table).payments
    assert (payment.amount, payment.currency, payment.paid) == (
        Decimal("39.81"),
        "EUR",
        (450, "SEK"),
    )


def test_the_text_may_give_the_moment_of_a_purchase_and_its_foreign_amount():
    row = "16.03.26;-9,00;2026-03-14T09:41 Debitk.1;Foreign Spend Amount: 99.50 Swedish Krona"
    [payment] = read(f"Buchungstag;Betrag;Verwendungszweck;Mehr\n{row}").payments
    assert (payment.day.day, payment.booked.day, payment.time) == (14, 16, "09:41")
    assert payment.paid == (Decimal("99.50"), None)


def test_the_card_may_stand_above_its_payments():
    table = "Card ****1111\nDate,Text,Amount\n2026-03-14,A,1\nCard ****2222\n2026-03-14,B,2"
    assert [one.card_last4 for one in read(table).payments] == ["1111", "2222"]


def test_own_headings_are_mapped_in_the_settings():
    table = "When,Amount,Acceptor,Owed\n2026-03-02,1,Quay,7"
    found = read(table, date=("When",), amount=("Owed",), merchant=("Acceptor",))
    assert summary(found) == [(date(2026, 3, 2), 7, "Quay")]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Date,Amount\n03/04/2026,1", "row 2: '03/04/2026' could have the day or the month first"),
        ("Date,Amount\n2026-03-14,1.234", "could be 1.234 or 1234. Give --locale"),
        ("Date,Amount,Amount\n2026-03-14,1,2", "could each be the amount"),
        ("When,Owed\n2026-03-14,1", r"\[statement_columns\]"),
        ("", "no header"),
        ("2026-03-14,Quay,-7.00,93.00", "If it has no header, add one"),
        ("<html><table></table></html>", "save it as xlsx or CSV"),
        ("%PDF-1.7", "not read from a PDF"),
        (CAMT[:400], "damaged or cut short"),
        ("<html></html>", "no camt.053"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><Stmt>&b;</Stmt>', "no camt.053"),
    ],
)
def test_what_cannot_be_trusted_is_refused(content, said):
    with pytest.raises(RefusedError, match=said):
        read(content)


def test_a_bad_row_is_named_and_the_others_are_kept():
    rows = [
        "2026-03-14,A,1.00",
        "2026-03-14,B,1,50",
        "03/14,C,2.00",
        "2026-03-14,D,twelve",
        ",E,3.00",
    ]
    found = read("\n".join(["Date,Text,Amount", *rows]))
    assert [one.text for one in found.payments] == ["A"]
    assert [error.subject for error in found.bad_rows] == [
        f"card.csv, row {n}" for n in range(3, 7)
    ]


def test_camt():
    found = read(CAMT)
    first = found.payments[0]
    assert (first.day, first.time, first.booked) == (date(2026, 3, 14), "19:05", date(2026, 3, 16))
    assert (first.paid, first.card_last4, first.reference) == ((450, "SEK"), "1234", "REF000001")
    assert [(str(one.amount), one.text[:10]) for one in found.payments] == [
        ("39.81", "Hamnkrogen"),
        ("-20.00", "Müller"),
        ("1.00", "A"),
        ("2.00", ""),
    ]
    assert [error.subject for error in found.bad_rows] == ["card.csv, entry 5"]
    assert found.stated_days == [date(2026, 3, 1), date(2026, 3, 31)]


@given(
    st.decimals("0.01", "9999999", places=2),
    st.sampled_from([",.", ".,", " ,", "'."]),
    st.sampled_from(["-{}", "{}-", "({})", "-€{}", "€ -{}", "−{} EUR", "- {} kr"]),
)
def test_any_spelling_of_an_amount_is_read_back(amount, marks, form):
    figures = f"{amount:,f}".translate(str.maketrans(",.", marks))
    assert money_of(form.format(figures), None, None).amount == -amount


@given(st.sampled_from([CAMT, *EXPORTS.values()]), st.data())
def test_a_damaged_statement_is_read_or_refused(text, data):
    at = data.draw(st.integers(0, len(text)))
    damage = data.draw(st.text('0129.,;-"<>\n\0 e²', max_size=4))
    with suppress(RefusedError):
        found = read(text[:at] + damage + text[at + data.draw(st.integers(0, 9)) :])
        assert all(one.amount.is_finite() and one.day.year > 1900 for one in found.payments)

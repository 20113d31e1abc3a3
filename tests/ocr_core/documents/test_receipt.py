import re
from decimal import Decimal

import pytest

from tests.ocr_core.paper import codes, read_text, values

GROCER = """
Frischmarkt am Park GmbH
Lindenweg 4
12345 Neustadt
USt-IdNr. DE123456789
                         EUR
JOGHURT                 1,78 B
  2 Stk x 0,89
  1,086 kg x 1,69 EUR/kg
BANANE                  1,84 B
PFAND                   0,25 A
LEERGUT                -0,75 A
Rabatt                  0,30-
SUMME EUR               2,82
Geg. BAR EUR            5,00
Rückgeld EUR            2,18
Steuer %  Netto  Steuer  Brutto
B= 7,0%    3,10    0,22    3,32
A= 19,0%  -0,42   -0,08   -0,50
19. Dez. 2025 14:05
Umtausch bis 18.01.2026
"""


def test_a_receipt_is_read_whole():
    reading = read_text(GROCER)
    assert (reading.kind, codes(reading), reading.items_add_up) == ("receipt", [], True)
    assert values(reading) == {
        "merchant": "Frischmarkt am Park GmbH",
        "address": "Lindenweg 4, 12345 Neustadt",
        "tax_id": "DE123456789",
        "currency": "EUR",
        "date": "2025-12-19",
        "time": "14:05",
        "tax": "0.14",
        "total": "2.82",
        "given": "5.00",
        "change": "2.18",
    }
    keys = ("name", "amount", "quantity", "unit", "unit_price", "tax_code")
    assert [tuple(map(item.to_dict().get, keys)) for item in reading.items] == [
        ("JOGHURT", "1.78", "2", "stk", "0.89", "B"),
        ("BANANE", "1.84", "1.086", "kg", "1.69", "B"),
        ("PFAND", "0.25", None, None, None, "A"),
        ("LEERGUT", "-0.75", None, None, None, "A"),
        ("Rabatt", "-0.30", None, None, None, None),
    ]
    assert [(row.rate, row.gross) for row in reading.taxes] == [
        (7, Decimal("3.32")),
        (19, Decimal("-0.50")),
    ]


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        (
            "Burger 12.00|Fries 4.00|Subtotal 16.00|Tax 1.32|Tip 3.00|Total 20.32|Visa 20.32",
            "20.32",
        ),
        ("Tea 3.21|Bun 2.11|Total 5.32|Rounding -0.02|Total 5.30|Cash 6.00|Change 0.70", "5.30"),
        ("Uhr 1'200.00|Band 34.50|Total CHF 1'234.50|Karte 1'234.50", "1234.50"),
        ("Nasi 11.000|Teh 4.000|Total 15.000|Tunai 20.000|Kembali 5.000", "15000"),
        ("Lamp 30.00|Cable 5.00|Total 35.00|Gift card 10.00|Cash 25.00", "35.00"),
        ("Leergut -3,00|Brot 1,20|Summe -1,80|Bar -1,80", "-1.80"),
        ("Pain 1,20|Lait 2,30|Total TTC 3,50|Espèces 5,00|Rendu 1,50", "3.50"),
        ("Pan 1,20|Leche 2,30|Total a pagar 3,50|Efectivo 5,00|Cambio 1,50", "3.50"),
        ("Pane 1,20|Latte 2,30|Totale 3,50|Contanti 5,00|Resto 1,50", "3.50"),
        ("Brood 1,20|Melk 2,30|Totaal 3,50|Contant 5,00|Wisselgeld 1,50", "3.50"),
        ("Bröd 21,20|Mjölk 12,30|Att betala 33,50|Kontant 50,00|Växel 16,50", "33.50"),
        ("Bread 1.20|Milk 2.30|Total 3.{8|5}0|Cash 5.00|Change 1.50", "3.50"),
        ("Bread 1.20|Milk 2.30|Grena fotal 3.50|Cash 5.00|Change 1.50", "3.50"),
        ("Bana{n|m}as 1.20|Milk 2.30|Total 3.50", "3.50"),
        ("Latte 4,79|Muffin 2,99|Karte 7,78|1,24 19 % MwSt 7,78|Net total 6,54", "7.78"),
        ("Café 24.00|Thé 32.00|Total Facture : 56.00|Réglé par espèce 56.00", "56.00"),
        ("Total 19.00|Discount 1.90|Xqzvk 17.10|Cash 20.00|Change 2.90", "17.10"),
        ("Apfelsaft 1,79|Leergut -6,75|SUMME -4,96|Rückgeld Bar 4,96", "-4.96"),
        ("Oil 600.00|Tea 35.00|Total {0|6}35.00|Card {0|6}35.00", "635.00"),
    ],
)
def test_totals_are_found_and_proved(rows, total):
    lines = re.sub(r"\|(?!.\})", "\n", rows)
    reading = read_text(f"Corner Shop\n2026-01-31 14:05\n{lines}")
    assert (values(reading)["total"], codes(reading)) == (total, [])


def test_one_item_and_its_payment_give_a_total_without_the_word():
    assert values(read_text("Car Park\n2026-01-31\nParking 6.00\nCash 6.00"))["total"] == "6.00"


def test_included_prices_weights_and_unit_prices_are_no_items():
    rows = "Burger 14.50\n+Menu (14.50)\nTare 0.11 lb\n2x Lager\n3.90\n7.80\nTotal 22.30"
    assert [(i.name, str(i.amount)) for i in read_text(rows).items] == [
        ("Burger", "14.50"),
        ("Lager", "7.80"),
    ]


def test_a_fuel_row_has_litres_and_a_price_to_three_decimals():
    text = "Tankstelle\nSuper E10 72,08\n40,97 l x 1,759 EUR/l\nSumme 72,08\nKarte 72,08"
    [item] = read_text(text).items
    assert (item.quantity, item.unit, item.unit_price) == (Decimal("40.97"), "l", Decimal("1.759"))


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("Total 3.50", "unproved_total"),
        ("Tea 1.20\nBun 2.00\nTotal 3.50", "unproved_total"),
        ("Bread 1.20\nTotal 3.80\nCash 5.00\nChange 1.50", "payment_disagrees"),
        ("Tea 19.00\nTotal 19.00\nTotal 17.10\nCard 17.10\nCard 19.00", "conflicting_totals"),
    ],
)
def test_a_total_that_nothing_proves_goes_to_review(rows, code):
    assert code in codes(read_text(f"Corner Shop\n2026-01-31 14:05\n{rows}"))


def test_a_total_may_be_rounded_without_a_row_that_says_so():
    rows = "Fries 190.00\nTikka 308.00\nSubtotal 498.00\nTax 24.60\nGrand Total {}"
    reading = read_text(f"Corner Shop\n2026-01-31 14:05\n{rows.format('523.00')}")
    assert (values(reading)["total"], codes(reading)) == ("523.00", [])
    assert "Sum 522.60 rounds to total 523.00." in reading.proofs
    assert codes(read_text(f"Corner Shop\n2026-01-31 14:05\n{rows.format('528.00')}"))


def test_a_total_that_is_only_printed_twice_does_not_stand_against_the_payment():
    rows = "Shop\n2026-01-31\nSoap 2.10\nMask 31.00\nMilk 40.00\n{}Total e 2.10\nThank you"
    reading = read_text(rows.format("Paid by card 78.30\n"))
    assert "conflicting_totals" in codes(reading)
    assert "78.30" in (reading.fields["total"].value, *reading.fields["total"].runners_up)


def test_items_that_do_not_add_up_are_marked_though_the_total_stands():
    reading = read_text(
        "Shop\n2026-01-31\nBread 1.20\nMilk 2.00\nTotal 3.50\nCash 5.00\nChange 1.50"
    )
    assert (reading.status, reading.items_add_up) == ("accepted", False)


@pytest.mark.parametrize(
    ("rows", "others"),
    [
        (
            "2 Lager 5.50 11.00\n1 Merlot 9.25\n3 Cola 2.10 6.30\nKitchen 73.50\nTaps 11.00\n"
            "Cellar 9.25\nSoft 6.30\nSubtotal 100.05\nTax 8.00\nTotal 108.05",
            ["Lager", "Merlot", "Cola"],
        ),
        (
            "2 Crab 21.00 42.00\n1 Squid 16.30\n1 Noodles 13.70\n2 Lager 5.50 11.00\n"
            "3 Cola 2.10 6.30\nFood 145.50\nBeverages 11.00\nOthers 6.30\n"
            "Subtotal 162.80\nService 10.00\nTax 8.00\nTotal 180.80",
            ["Crab", "Squid", "Noodles", "Lager", "Cola"],
        ),
    ],
)
def test_a_recap_by_department_neither_joins_the_items_nor_ends_them_early(rows, others):
    reading = read_text(
        "Harbour Grill\n2026-03-04 19:20\n2 Oysters 9.00 18.00\n1 Sea Bass 24.50\n1 Ribeye 31.00\n"
        + rows
    )
    names = ["Oysters", "Sea Bass", "Ribeye", *others]
    assert ([item.name for item in reading.items], reading.items_add_up) == (names, True)


def test_a_name_goes_on_below_only_where_its_next_word_had_no_room():
    reading = read_text(
        "Harbour Grill\n2026-03-04 19:20\n"
        "Smoked Salmon   1  8.50\nSandwich\n"
        "Tea             1  2.00\nMilk\n"
        "Double Burger   1  9.00\n  Onions\n"
        "Carrot Cakes    1  4.00\nDESSERTS\n"
        "Total             23.50"
    )
    names = ["Smoked Salmon Sandwich", "Tea", "Double Burger", "Carrot Cakes"]
    assert [item.name for item in reading.items] == names


def test_an_item_at_the_top_is_no_address():
    reading = read_text("Corner Market\n2026-01-31\nBread 1.20\nMilk 2.30\nTotal 3.50\nCash 3.50")
    assert "address" not in reading.fields


SUMS = "Bread 1.20\nMilk 2.30\nTotal 3.50\nCash 3.50"


@pytest.mark.parametrize(
    ("stamp", "locale", "day"),
    [
        ("03/04/26 14:05", "en_GB", "2026-04-03"),
        ("03/04/26 14:05", "en_US", "2026-03-04"),
        ("03/14/2026 2:05 PM", None, "2026-03-14"),
        ("11.02.18 14:08 2007 2", None, "2018-02-11"),
        ("Return by 2026-03-01\n2026-01-31 14:05", None, "2026-01-31"),
        ("ID: 18 #1 Aug 31,18 01:00 PM", None, "2018-08-31"),
        ("10:24 17/10/19 203 Mgr.3 14", None, "2019-10-17"),
        ("415-555-0153\n05/12/2019 10:20 AM", None, "2019-05-12"),
        ("Platz des 17. Oktober 3\n07.07.20", "de_DE", "2020-07-07"),
        ("No 870 21/09/2017.10:20:37 AM", None, "2017-09-21"),
        ("FEB-27-2028 01:32", None, "2028-02-27"),
        ("14/{l|J}un/2017 08:34", None, "2017-06-14"),
    ],
)
def test_dates_follow_the_page_or_the_locale(stamp, locale, day):
    reading = read_text(f"Corner Shop\n{SUMS}\n{stamp}", locale=locale)
    assert values(reading)["date"] == day
    assert "conflicting_dates" not in codes(reading)


def test_an_ambiguous_date_is_never_guessed():
    assert codes(read_text(f"Corner Shop\n{SUMS}\n03/04/26 14:05")) == ["ambiguous_date"]


def test_which_fields_are_required_is_an_option():
    assert codes(read_text(f"Corner Shop\n{SUMS}")) == ["missing_date"]
    assert codes(read_text(f"Corner Shop\n{SUMS}", required=(("receipt", ("total",)),))) == []


def test_a_second_receipt_below_the_first_goes_to_review():
    second = "Thank you\nOther Shop\nHigh Street\n2026-01-31\nSoap 4.00\nTowel 5.10\nTotal 9.10"
    assert "several_receipts" in codes(read_text(f"Shop\n2026-01-31\n{SUMS}\n{second}"))


def test_small_print_on_a_back_is_skipped_though_a_phone_number_looks_like_a_payment():
    prose = "Payments are passed to our bank, which keeps them as the law requires\n" * 4
    assert read_text(f"{prose}Mastercard Tel.: 0800 10 44 400", number=2).status == "skipped"


def test_a_front_whose_amounts_were_not_understood_is_not_skipped():
    assert read_text("Baso Tahu  *46000\nNasi Putih  *6000\nTeh Manis  *4000").status == "review"


def test_the_witnesses_of_a_disputed_total_are_read_again():
    page = "Shop\n2026-03-14\nTea  165.00\nTOTAL  165.00\nCASH  200.00\nCHANGE  {}5.00"
    assert codes(read_text(page.format(8))) == ["payment_disagrees"]
    reading = read_text(page.format(8), second_look=page.format(3))
    assert (reading.status, values(reading)["change"]) == ("accepted", "35.00")
    assert reading.fields["change"].raw == "85.00"


@pytest.mark.parametrize(
    ("sums", "total"),
    [
        ("5B TOTAL  90,000\nDISCOUNT  9,000\nXq  81,000\nCASH  100,000\nCHANGE  19,000", "81000"),
        ("SUBTOTAL  90,000\nTax  9,00B\nDU  99,008", "99008"),
    ],
)
def test_a_final_sum_whose_label_is_lost(sums, total):
    assert values(read_text(f"Cafe\nTea  40,000\nRice  50,000\n{sums}"))["total"] == total

import tomllib
from datetime import date

import pytest

from ocr_core.documents.receipt import brands
from ocr_core.documents.receipt.brands import DATA, trade_of
from tests.ocr_core.paper import codes, read_text, values

TODAY = date(2026, 6, 15)
SUMS = "Bread 1.20\nMilk 2.30\nTotal 3.50\nCash 3.50"
DOLLARS = "Bread $1.20\nMilk $2.30\nTotal $3.50\nCash $3.50"


def read(head="Corner Shop", foot="", sums=SUMS, **options):
    return read_text(f"{head}\n{sums}\n{foot}", kind="receipt", today=TODAY, **options)


def date_codes(reading):
    return [code for code in codes(reading) if "date" in code]


@pytest.mark.parametrize(
    ("printed", "locale", "day"),
    [
        ("April 10, 2019 12:00pm", None, "2019-04-10"),
        ("October 18, 2025", None, "2025-10-18"),
        ("Chk 4 MAR.19'17 06:10PM", None, "2017-03-19"),
        ("Chk 2031 19Mai'19 17:55", None, "2019-05-19"),
        ("14.11.19/14:23:58", "de_DE", "2019-11-14"),
        ("23.03.20'15:32", "de_DE", "2020-03-23"),
        ("03/04/26 14:05", "en_GB", "2026-04-03"),
        ("03/04/26 14:05", "en_US", "2026-03-04"),
        ("5. listopadu 2025 14:05", "cs_CZ", "2025-11-05"),
        ("Due date: 14 May 2026\nInvoice date: 14 April 2026", None, "2026-04-14"),
        ("Invoice date     Due date\n2026-04-14       2026-05-14", None, "2026-04-14"),
        ("Expected delivery Sat 03/28/2026\n03/24/2026 02:05 PM", None, "2026-03-24"),
        ("RETURN\n03/24/2026 02:05 PM", None, "2026-03-24"),
        ("Check-in 20/03/2026\nCheck-out 24/03/2026", None, "2026-03-24"),
        ("Entry 23/03/2026 22:10\nExit 24/03/2026 06:05", None, "2026-03-24"),
        ("Tarih: 14.04.2026\nSon ödeme tarihi: 14.05.2026", None, "2026-04-14"),
    ],
)
def test_the_date_is_found_and_sure(printed, locale, day):
    reading = read(foot=printed, locale=locale)
    assert (values(reading)["date"], date_codes(reading)) == (day, [])


@pytest.mark.parametrize(
    ("evidence", "day"),
    [
        ("Wed 03/04/2026 14:05", "2026-03-04"),
        ("Fri 03/04/2026 14:05", "2026-04-03"),
        ("03/04/2026 14:05\n00172026040300981", "2026-04-03"),
    ],
)
def test_the_page_settles_the_order(evidence, day):
    reading = read(foot=evidence)
    assert values(reading)["date"] == day
    assert reading.fields["date"].confidence > 0.9


@pytest.mark.parametrize(("named", "day"), [("4 Mar", "2026-03-04"), ("3 Apr", "2026-04-03")])
def test_a_second_printing_with_a_named_month_chooses_the_order(named, day):
    assert values(read(foot=f"03/04/2026 14:05\n{named} 2026 14:06"))["date"] == day


def test_a_weekday_does_not_make_another_date_the_purchases():
    reading = read("Corner Shop\nGala: Sat 28 Mar 2026", "24/03/2026 14:05")
    assert values(reading)["date"] == "2026-03-24" or date_codes(reading) == ["conflicting_dates"]


def test_an_address_outranks_the_locale():
    head = "Corner Shop\n12 Mill Road\nLeeds LS6 2AB\nVAT No 123 4567 89"
    reading = read(head, "03/04/2026 14:05", DOLLARS.replace("$", "£"), locale="en_US")
    assert (values(reading)["date"], values(reading)["currency"]) == ("2026-04-03", "GBP")


@pytest.mark.parametrize(
    ("head", "sums"),
    [
        ("Corner Shop", DOLLARS.replace("$", "RM ")),
        ("Corner Shop\nPanaji Goa\nGST No 30ABC", SUMS),
    ],
)
def test_a_foreign_currency_or_city_puts_the_locales_order_in_doubt(head, sums):
    reading = read(head, "03/04/2026 14:05", sums, locale="en_US")
    assert values(reading)["date"] == "2026-04-03" or date_codes(reading) == ["ambiguous_date"]


@pytest.mark.parametrize(("locale", "advice"), [(None, "A locale would"), ("en_US", "from abroad")])
def test_a_locale_is_asked_for_only_where_none_is_set(locale, advice):
    head = "Corner Shop\nToronto, ON M5V 2T6"
    [reason] = read(head, "03/04/2026 14:05", f"{DOLLARS}\nHST $0.00", locale=locale).reasons
    assert advice in reason.message


def test_a_shop_that_is_named_after_a_city_is_not_in_it():
    reading = read(f"Bangkok Grill\n{TOWN}", "03/04/2026 14:05", DOLLARS, locale="en_US")
    assert (values(reading)["date"], date_codes(reading)) == ("2026-03-04", [])


def test_an_unlabelled_date_ninety_days_on_is_the_end_of_a_term():
    reading = read(foot="10/24/2025 14:05\nPolicy Days\nA 1 90 01/22/2026", locale="en_US")
    assert (values(reading)["date"], date_codes(reading)) == ("2025-10-24", [])


@pytest.mark.parametrize(
    "term", ["Respond by 10/31/2025", "ID DAYS POLICY EXPIRES ON\nA 1 50 12/13/2025"]
)
def test_a_surveys_or_a_policys_last_day_is_not_the_date(term):
    reading = read(foot=f"09:08 AM\n4143 10/24/2025 1983\n{term}", locale="en_US")
    assert (values(reading)["date"], date_codes(reading)) == ("2025-10-24", [])


def test_an_imprint_with_its_address_does_not_displace_the_company_in_the_head():
    head = "GUTE\nAUSWAHL\nSeit jeher\nLeipzig\nBrandt Handel GmbH & Co. KG\nLindenstrasse 44"
    reading = read(
        head, foot="Keller Frische GmbH & Co. KG, Strasse des Friedens 7", locale="de_DE"
    )
    assert values(reading)["merchant"] == "Brandt Handel GmbH & Co. KG"


def test_a_doubtful_letter_does_not_make_a_month_of_a_far_language():
    field = read(foot="FE{B|R} 18/26 8:19PM", locale="en_US").fields["date"]
    assert field.value == "2026-02-18"
    assert field.confidence > 0.95


def test_a_date_that_rests_on_the_countrys_order_is_never_high():
    assert (
        read(foot="Date: 03/04/2026 14:05", locale="en_GB").fields["date"].reliability == "MEDIUM"
    )


@pytest.mark.parametrize(("day", "reasons"), [("2026-06-16", []), ("2026-06-17", ["future_date"])])
def test_a_date_after_tomorrow_goes_to_review(day, reasons):
    reading = read(foot=f"Date: {day} 14:05")
    assert (values(reading)["date"], date_codes(reading)) == (day, reasons)


@pytest.mark.parametrize(
    "printed",
    [
        "Return by 2026-05-14",
        "04/13/20' 9 15:54",
        "2026-05-1{4|9} 14:05",
        "2026-05-14 14:05\n2026-04-02 09:30",
        "06.07.2017 22:06",
        "3 Mar 8.49",
    ],
)
def test_a_doubtful_date_goes_to_review(printed):
    assert date_codes(read(foot=printed, locale="en_US"))


@pytest.mark.parametrize(
    ("printed", "clock"),
    [
        ("27-Apr-2025 7:19:46P", "19:19"),
        ("SUN JUN 24 20:49:53 2018", "20:49"),
        ("Open 07:30 AM-09:00 PM\nThank you\n2026-01-31\n08:38 PM - 09:17 PM", "20:38"),
        ("2026-01-31 15:03:55\n2026-01-31 15:04:00", "15:03"),
    ],
)
def test_the_time_is_the_one_beside_the_date(printed, clock):
    assert values(read(foot=printed))["time"] == clock


def test_a_time_that_may_have_lost_its_half_of_the_day_is_not_high():
    assert read(foot="2026-01-31 07:24:32").fields["time"].reliability != "HIGH"


TOWN = "410 Alder Street\nSalem, OR 97301"


@pytest.mark.parametrize(
    ("head", "foot", "merchant"),
    [
        (f"Harbour Gril1\n{TOWN}", "", "Harbour Gril1"),
        (f"Welcome to\nBirch Lane Bakery\n{TOWN}", "", "Birch Lane Bakery"),
        (f"Birch Lane Bakery #4417\n{TOWN}", "", "Birch Lane Bakery"),
        (f"Alder Timber &\nHardware Ltd\n{TOWN}", "", "Alder Timber & Hardware Ltd"),
        (f"Good things, every day.\n{TOWN}", "Join Safeway today\nwww.safeway.com", "Safeway"),
        (TOWN, "Thank you for shopping at Birch Lane Bakery", "Birch Lane Bakery"),
        (f"Wa{{i|l}}gree{{m|n}}s\n{TOWN}", "walgreens.com", "Walgreens"),
        (TOWN, "", None),
    ],
)
def test_the_merchant_is_found_wherever_it_is_named(head, foot, merchant):
    assert values(read(head, foot, DOLLARS)).get("merchant") == merchant


def test_a_brand_among_the_goods_is_not_the_merchant():
    sums = "Nespresso pods 1.20\nMilk 2.30\nTotal 3.50"
    assert values(read(f"Birch Lane Stores\n{TOWN}", sums=sums))["merchant"] == "Birch Lane Stores"


@pytest.mark.parametrize(
    ("head", "sums", "locale", "currency"),
    [
        ("Fresno, CA 93720", DOLLARS, None, "USD"),
        ("Fresno, CA 93720", "Hose 25 FT 3.50\nTotal 3.50", None, "USD"),
        ("Fresno, CA 93720\nTbl 4 Gst 2", DOLLARS, None, "USD"),
        ("(912)341-8897\nChk 4427 Gst O", SUMS, "en_US", "USD"),
        ("Toronto, ON M5V 2T6", f"{DOLLARS}\nHST $0.40", "en_US", "CAD"),
        ("Lot 4 Jalan 2\n40000 SHAH ALAM, 5ELANGOR", SUMS, None, "MYR"),
        ("Perth WA 6000\nABN 12 345 678 901", f"{DOLLARS}\nGST $0.32", None, "AUD"),
        ("", DOLLARS, "en_NZ", "NZD"),
        ("", SUMS, None, None),
        ("", DOLLARS.replace("$", "RM "), "en_US", "MYR"),
        ("", DOLLARS.replace("$", "€"), "en_US", "EUR"),
        ("", "Brood 3,50\nTotaal 3,50\nPin 3,50\nPIN 3,50", "nl_NL", "EUR"),
        ("", "Chléb 35,00\nCelkem 35,00 Kc\nDPH 3,75", None, "CZK"),
        ("", "Kenyér 650 Ft\nOsszesen 650 Ft\nÁFA 27%", None, "HUF"),
        ("", "Brot CHF 3.50\nTotal CHF 3.50\nMWST 0.09\nTotal in EUR 3.70", None, "CHF"),
    ],
)
def test_the_currency_follows_the_sign_and_the_country(head, sums, locale, currency):
    assert (
        values(read(f"Corner Shop\n{head}", sums=sums, locale=locale)).get("currency") == currency
    )


@pytest.mark.parametrize(
    ("sign", "currency"),
    [("TRY ", "TRY"), ("EGP", "EGP"), ("S/ ", "PEN"), ("R", "ZAR"), ("Rs. ", "INR"), ("S$", "SGD")],
)
def test_any_countrys_money_outranks_the_locale(sign, currency):
    reading = read(foot="03/04/2026 14:05", sums=DOLLARS.replace("$", sign), locale="en_US")
    assert (values(reading)["currency"], values(reading)["date"]) == (currency, "2026-04-03")


@pytest.mark.parametrize("sign", ["VND", "COP", "kr", "Rs"])
def test_a_total_in_other_money_is_not_given_the_locales_currency_or_order(sign):
    sums = SUMS.replace("Total 3.50", f"Total 3.50 {sign}")
    reading = read(foot="03/04/2026 14:05", sums=sums, locale="en_US")
    assert values(reading).get("currency") != "USD"
    assert values(reading)["date"] == "2026-04-03" or date_codes(reading) == ["ambiguous_date"]


@pytest.mark.parametrize("item", ["COFFEE CUP ", "BLUE PEN ", "SHIRT S $", "BREAD R $"])
def test_goods_and_sizes_are_no_currency(item):
    sums = f"{item}1.20\n{item}1.20\n{item}1.10\nTotal 3.50\nCash 3.50"
    reading = read(foot="03/04/2026 14:05", sums=sums, locale="en_US")
    assert (values(reading)["currency"], values(reading)["date"]) == ("USD", "2026-03-04")
    assert date_codes(reading) == []


def test_a_date_in_another_order_puts_the_locales_currency_in_doubt():
    sure, doubted = (
        read("Corner Shop\nDubai Mall", f"{printed} 14:05", locale="en_US").fields.get("currency")
        for printed in ("03/26/2026", "26/03/2026")
    )
    assert sure.value == "USD"
    assert not doubted or doubted.value == "AED"


def test_a_dollar_that_is_read_as_an_s_is_no_shilling():
    reading = read(foot="03/04/2026 14:05", sums=DOLLARS.replace("$", "S"), locale="en_US")
    assert (values(reading)["currency"], values(reading)["date"]) == ("USD", "2026-03-04")


@pytest.mark.parametrize(("head", "paid"), [("Waitrose", "Cash"), ("Corner Shop", "EFTPOS")])
def test_a_foreign_chain_or_way_to_pay_puts_the_locales_order_in_doubt(head, paid):
    reading = read(head, "03/04/2026 14:05", SUMS.replace("Cash", paid), locale="en_US")
    assert values(reading)["date"] == "2026-04-03" or date_codes(reading) == ["ambiguous_date"]


def test_two_prices_and_their_sum_in_an_unknown_language_are_no_delivery():
    rows = "Banh mi 15.000\nSua 32.000\nTong cong 47.000\nTien mat 50.000\nTien thua 3.000"
    reading = read_text(f"Ngay 04/03/2026 14:05\n{rows}", locale="en_US")
    assert (reading.kind, values(reading)["total"]) == ("receipt", "47000")


def test_a_sum_of_unnamed_figures_of_one_size_confirms_no_volume():
    reading = read_text("04/03/2026 14:05\nAlfa 1512\nBravo 3233\nDelta 4745", locale="en_US")
    assert (reading.status, reading.proved_volume) == ("review", None)


def test_a_misread_digit_does_not_cut_a_grouped_total_short():
    reading = read(sums="Subtotal 1,360.00\nTax 95.20\nTotal 1,45{s|5}.20")
    assert values(reading)["total"] == "1455.20"


@pytest.mark.parametrize(
    ("printed", "number"),
    [
        ("Invoice No: CS-004417", "CS-004417"),
        ("Order 12\nReceipt # 120081", "120081"),
        ("Bon-Nr.:4417 Kasse 2", "4417"),
        ("Chk 3466 Tbl 4", "3466"),
        ("Invoice: 14/05/2026", None),
        ("Keep your receipt 30 days", None),
    ],
)
def test_the_receipts_number(printed, number):
    assert values(read(foot=printed)).get("receipt_number") == number


@pytest.mark.parametrize(
    ("printed", "digits"),
    [
        ("VISA XXXXXXXXXXXX4417", "4417"),
        ("Mastercard\nAcct **** **** **** 0923", "0923"),
        ("Card ending in 7788", "7788"),
        ("Visa 5120", "5120"),
        ("Member *******3049", None),
        ("Visa 1234.50", None),
    ],
)
def test_the_cards_last_digits(printed, digits):
    assert values(read(foot=printed)).get("card_last4") == digits


@pytest.mark.parametrize(
    ("merchant", "trade"),
    [
        ("SHELL", "fuel"),
        ("REWE Markt GmbH", "groceries"),
        ("Walmart", "groceries"),
        ("Ridge Road Chevron", "fuel"),
        ("Sea Shell Gifts", None),
        ("unknown", None),
    ],
)
def test_a_brand_gives_its_trade(merchant, trade):
    assert trade_of(merchant) == trade


def test_the_list_of_brands_stays_small():
    assert DATA.stat().st_size < 1 << 20


def test_a_second_printing_chooses_the_reading_of_a_worn_date():
    page = "Shop\nTea 1.20\nTotal 1.20\n27/08/201{8|9} 16:39\nClosed 27/08/2019 16:40"
    found = read_text(page, locale="en_GB").fields["date"]
    assert (found.value, found.confidence > 0.9) == ("2019-08-27", True)


_BOUGHT = "14 March 2026\nRope   4.50\nNails   2.30\nTotal   6.80"


@pytest.mark.parametrize(
    ("text", "merchant"),
    [
        (f"Save noney.\nLive better.\n12 Main Street\n{_BOUGHT}", "Walmart"),
        (f"12 Main Street\n{_BOUGHT}\nwww.homedepot.com\nHOME DEPOT thanks you", "The Home Depot"),
        (f"Better Living Store\n12 Main Street\n{_BOUGHT}", "Better Living Store"),
        (f"Drogeriemarkt\nHARBOUR CHEMIST\n12 Main Street\n{_BOUGHT}", "HARBOUR CHEMIST"),
    ],
)
def test_a_chain_is_known_by_its_slogan_or_without_its_article(text, merchant):
    assert values(read_text(text))["merchant"] == merchant


def test_every_legend_is_telling_and_names_a_listed_brand():
    listed = tomllib.loads(brands.DATA.with_name("legends.toml").read_text("utf-8"))
    assert [name for name in listed if not brands.brand_keyed(brands.name_key(name))] == []
    assert [key for key in brands.legends() if len(key) < 12] == []


def test_a_payment_that_is_set_off_with_a_minus_is_no_refund():
    reading = read_text(f"Corner Market\n{_BOUGHT}\nVisa   -6.80\nBalance   0.00")
    assert (reading.status, reading.fields["total"].runners_up) == ("accepted", ())


@pytest.mark.parametrize(
    ("above", "name"),
    [("1001-Choco Bun", "Choco Bun"), ("Fried Rice with Pra\nwns", "Fried Rice with Pra wns")],
)
def test_the_first_items_name_above_its_amount_in_a_currency_without_decimals(above, name):
    rows = "1x 22.000   22.000\nIced Tea\n2x 4.000   8.000\nTotal   30.000\nCash   30.000"
    reading = read_text(f"{above}\n{rows}", locale="id_ID")
    assert [(item.name, item.amount) for item in reading.items] == [
        (name, 22000),
        ("Iced Tea", 8000),
    ]


def test_a_date_whose_slash_was_first_read_as_a_7_is_offered_but_an_invoices_number_is_not():
    assert values(read(foot="Server: Ann   04{7|/}07/2018", locale="en_US"))["date"] == "2018-04-07"
    assert "date" not in values(read(foot="Invoice 04727/2018", locale="en_US"))


@pytest.mark.parametrize(
    ("head", "no_name"),
    [("Fresno #12\n40 Mill Road\nFresno, CA 93720", "Fresno"), ("Ring 4\n24103 Kiel\nEUR", "EUR")],
)
def test_a_branchs_town_or_a_currency_is_no_merchant_where_the_logo_is_unread(head, no_name):
    assert values(read(head)).get("merchant") != no_name


@pytest.mark.parametrize(
    "cited",
    [
        "Permit No 0412-123 Date Issued: 04/25/2019",
        "Accreditation 0412-123\nDate Issued: 04/25/2019",
        "D.Lgs. n.127 del 25/08/2015",
    ],
)
def test_the_day_of_a_permit_or_a_law_is_not_the_sales(cited):
    assert date_codes(read(foot=cited))
    reading = read("Corner Shop\n2026-03-24 14:05", cited)
    assert (values(reading)["date"], date_codes(reading)) == ("2026-03-24", [])


def test_a_town_and_its_language_together_outrank_the_locale():
    sums = "Soep 7.50\nThee 1.50\nTotaal 9.00\nContant 9.00"
    reading = read("Eethuis\nKade 1 Amsterdam\nDatum 03-04-26", sums=sums, locale="en_US")
    assert (values(reading)["date"], values(reading)["currency"]) == ("2026-04-03", "EUR")


@pytest.mark.parametrize("label", ["EXPIRATION TIME\n", "Valid until:\n", "Showtime "])
def test_a_time_of_day_does_not_make_another_date_the_sales(label):
    assert date_codes(read(foot=f"{label}2026-03-25 10:15"))

"""What ordinary receipts do with their sums. Rows are parted by "|"."""

import re
from decimal import Decimal

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.ocr_core.paper import codes, read_text, values


def read(rows, **options):
    """Set each row's last column at the right margin, as a till does."""
    lines = []
    for row in re.split(r"\|(?!.\})", rows):
        label, _, amount = row.rpartition("  ")
        lines.append(f"{label:<24}{amount:>12}" if label else row)
    return read_text("\n".join(["Corner Shop", "2026-01-31 14:05", *lines, "Thank you"]), **options)


MEAL = "Soup  8.50|Noodles  14.00|Subtotal  22.50|Tax  1.86|"
ACCEPTED = {
    "a printed tip": (MEAL + "Total  24.36|Tip  4.00|Total  28.36|Visa  28.36", "28.36"),
    "cash rounded below the total": (
        MEAL + "Total  24.36|Rounding  -0.01|Cash  30.00|Change  5.65",
        "24.36",
    ),
    "cash rounded in the change": (MEAL + "Total  24.36|Cash  30.00|Change  5.65", "24.36"),
    "a thousand whose 1 is read as a letter": (
        "Kebab  900.00|Rice  1,071.00|Total  Rs{l|1},971.00|Cash  Rs{l|1},971.00",
        "1971.00",
    ),
    "a hotel's account": (
        "Room  120.00|Tax  12.00|Room  120.00|Tax  12.00|Visa  -264.00|Balance  0.00",
        "264.00",
    ),
    "suggested tips": (
        MEAL
        + "Total  24.36|Suggested gratuity|18%: Tip 4.05 Total 28.41|20%: Tip 4.50 Total 28.86",
        "24.36",
    ),
    "another currency": (
        "Fondue  31.00|Tee  4.50|Total CHF  35.50|Total in EUR  37.28|Karte  35.50",
        "35.50",
    ),
    "cash back": (MEAL + "Total  24.36|Debit  44.36|Cash back  20.00", "24.36"),
    "a gift card": (
        MEAL + "Total  24.36|Gift card  10.00|Balance due  14.36|Visa  14.36|Card balance  0.00",
        "24.36",
    ),
    "points": (MEAL + "Total  24.36|Visa  24.36|Points balance  310.00", "24.36"),
    "a card's fee": (MEAL + "Card fee  0.73|Total to pay  25.09|Visa  25.09", "25.09"),
    "a total without tax": (
        "Toner  40.00|Paper  12.50|Total ex VAT  52.50|VAT 20%  10.50|Total  63.00",
        "63.00",
    ),
    "two taxes": ("Boots  80.00|Subtotal  80.00|GST 5%  4.00|PST 7%  5.60|Total  89.60", "89.60"),
    "dinars": ("Rice  2.250|Juice  1.125|Total KWD  3.375|Cash  5.000|Change  1.625", "3.375"),
    "yen": ("Onigiri  ¥160|Tea  ¥140|Total  ¥300|Cash  ¥1,000|Change  ¥700", "300"),
    "lakhs": (
        "Laptop  1,02,500.00|Bag  2,400.00|Total  1,04,900.00|Card  1,04,900.00",
        "104900.00",
    ),
    "spaces": ("Sofa  1 249,00|Lampa  310,50|Celkem  1 559,50|Kartou  1 559,50", "1559.50"),
    "no word is known": (
        "Kruh  1,20|Mlijeko  2,35|Sir  4,10|Ukupno  7,65|Gotovina  10,00|Povrat  2,35",
        "7.65",
    ),
    "seats": (
        "Soup  8.50|Tea  3.00|Total  11.50|Seat 2|Guest|Mains|Pie  9.25|Beer  6.00|Total  15.25"
        "|Grand total  26.75|Visa  26.75",
        "26.75",
    ),
    "parentheses": ("REFUND|Kettle  (30.00)|Tax  (2.40)|Total  (32.40)|Visa  (32.40)", "-32.40"),
    "a credit": ("Kettle  30.00 CR|Filter  4.00 CR|Total  34.00 CR|Card  34.00 CR", "-34.00"),
    "a policy on returns": (
        "Keep this slip for any return or exchange|Nails  3.10|Glue  4.20|Total  7.30|Visa  7.30",
        "7.30",
    ),
    "opening hours": (
        "Mo-Sa 7.00 Uhr - 21.00 Uhr|Brot  2,39|Milch  1,19|Summe  3,58|Karte  3,58",
        "3.58",
    ),
    "a dollar sign like a 5": ("Tea  $4.25|Pie  $9.50|Tax  $1.10|Total  {5|$}14.85", "14.85"),
}


@pytest.mark.parametrize(("rows", "total"), ACCEPTED.values(), ids=ACCEPTED)
def test_the_total_is_what_the_purchase_cost(rows, total):
    reading = read(rows)
    assert (values(reading)["total"], codes(reading)) == (total, [])


def test_a_tip_is_a_field_only_where_it_was_charged():
    assert values(read(ACCEPTED["a printed tip"][0]))["tip"] == "4.00"
    assert "tip" not in values(read(ACCEPTED["suggested tips"][0]))


def test_a_heading_alone_makes_a_refund():
    reading = read("CREDIT NOTE|Lamp  30.00|Cable  5.00|Total  35.00|Card  35.00")
    assert values(reading)["total"] == "-35.00"
    assert [item.amount for item in reading.items] == [-30, -5]


def test_the_account_is_told_in_words():
    assert read(MEAL + "Total  24.36|Cash  30.00|Change  5.64").proofs == (
        "Item 8.50 + item 14.00 = subtotal 22.50.",
        "Subtotal 22.50 + tax 1.86 = total 24.36.",
        "Payment 30.00 - change 5.64 = total 24.36.",
    )


@pytest.mark.parametrize(
    ("rows", "fuel", "grade", "total"),
    [
        (
            "PUMP# 4|UNLEADED|GALLONS  9.081|PRICE/GAL  $3.499|FUEL SALE  $31.77",
            ("9.081", "3.499", "gal"),
            "UNLEADED",
            "31.77",
        ),
        (
            "PRODUCT: E-85|GALLONS:  12.004|PRICE/G:  $2.799|FUEL SALE  $33.60|Debit fee  $0.40"
            "|DEBIT  $34.00|DEBIT  $34.00",
            ("12.004", "2.799", "gal"),
            "E-85",
            "34.00",
        ),
        (
            "Pump Gallons Price|7 10.005 $ 4.959|Regular  $ 49.61|Tota{l|1} S{a|e}{l|i}e  $ 49.61",
            ("10.005", "4.959", "gal"),
            "Regular",
            "49.61",
        ),
        (
            "Pump 3 Diesel|41.20 L @ 148.9p/L  £61.35|Total  £61.35|Card  £61.35",
            ("41.20", "1.489", "L"),
            "Diesel",
            "61.35",
        ),
    ],
)
def test_a_pump_proves_its_amount_by_volume_and_price(rows, fuel, grade, total):
    reading = read(rows)
    found = values(reading)
    assert (reading.kind, codes(reading), found["total"]) == ("receipt", [], total)
    assert (found["fuel_volume"], found["fuel_unit_price"], found["fuel_unit"]) == fuel
    assert reading.items[0].name == grade


def test_a_tax_row_has_a_real_rate_and_a_reliability():
    reading = read(
        "Brot  11,90|Summe  11,90|Bar  11,90|MwSt Netto Steuer Brutto|A 19,008 10,00 1,90 11,90"
    )
    [row] = reading.taxes
    assert (row.rate, row.tax, row.reliability) == (19, Decimal("1.90"), "HIGH")


def test_names_lose_leader_dots_and_article_numbers_and_a_street_is_no_item():
    reading = read(
        "12 Mill Road 4.10|Tea......  2.00|E 1473917 Oat Bar  3.00"
        "|Glue 30 ml 003444194263  4.00|Total  9.00"
    )
    assert [item.name for item in reading.items] == ["Tea", "Oat Bar", "Glue 30 ml"]


@pytest.mark.parametrize(
    "rows",
    [
        "Soup  8.50|Noodles  14.00|Tea  3.00",
        "Soup  8.50|Noodles  14.00|Subtotal  22.50|Tax  1.86",
        "Ordner  24,00|Papier  38,50|Übertrag  62,50",
        MEAL + "Total  24.86",
        "Label  0.00|Total  0.00",
    ],
)
def test_a_page_that_does_not_prove_a_total_is_not_accepted(rows):
    assert read(rows).status == "review"


@settings(max_examples=40, derandomize=True)
@given(st.lists(st.integers(1, 30_000), min_size=2, max_size=9), st.integers(1, 999))
def test_arithmetic_never_supplies_a_digit(cents, error):
    """The paper's own total is wrong: the sum of the items is printed nowhere."""
    assume((sum(cents) + error) % 100 or error > 50)  # or else it is merely rounded
    items = "|".join(f"Thing {chr(65 + at)}x  {size / 100:.2f}" for at, size in enumerate(cents))
    printed = [f"{size / 100:.2f}" for size in (*cents, sum(cents) + error)]
    reading = read(f"{items}|Total  {printed[-1]}")
    assert values(reading).get("total", printed[-1]) in printed
    assert reading.status == "review"


def test_total_and_date_must_be_sure_together():
    sure = {name: found.confidence for name, found in read(MEAL + "Total  24.36").fields.items()}
    each, both = min(sure["total"], sure["date"]), sure["total"] * sure["date"]
    assert read(MEAL + "Total  24.36", min_confidence=both - 1e-6).status == "accepted"
    assert read(MEAL + "Total  24.36", min_confidence=(each + both) / 2).status == "review"


@pytest.mark.parametrize(
    "totals",
    [
        "Cash total  24.36|Card total  25.33",
        "Total  24.36|Non-cash total  25.33",
        "Total  24.36|Cash price  23.39",
    ],
)
def test_a_price_for_cash_and_one_for_a_card_need_a_payment(totals):
    reading = read(MEAL + totals)
    assert "conflicting_totals" in codes(reading)
    total = reading.fields["total"]
    assert {total.value, *total.runners_up} == set(re.findall(r"[\d.]{5}", totals))


def test_cash_with_its_change_settles_which_price_was_paid():
    reading = read(MEAL + "Cash total  24.36|Card total  25.33|Cash  30.00|Change  5.64")
    assert (reading.status, values(reading)["total"]) == ("accepted", "24.36")


FREE = "Soup  8.50|Promo  -8.50|Subtotal  0.00|Tax  0.00|Total  0.00"


def test_a_free_sale_costs_nothing_and_is_no_refund_of_its_discount():
    reading = read(FREE + "|Discount total  (8.50)")
    assert (reading.status, values(reading)["total"]) == ("accepted", "0.00")


@pytest.mark.parametrize(
    "rows",
    [
        "Total  0.00",
        FREE + "|Tip",
        FREE + "|Visa  8.50",
        MEAL + "Total  0.00",
        "Soup  6.50|Tea  3.50|Subtotal  0.00|Total  0.00",
    ],
)
def test_a_zero_is_not_accepted_where_something_may_have_been_paid(rows):
    reading = read(rows)
    assert (reading.status, values(reading).get("total")) != ("accepted", "0.00")


def test_an_estimated_total_is_not_accepted():
    assert read(MEAL + "Estimated total  24.36").status == "review"


def test_what_a_late_payment_would_cost_is_not_accepted_as_the_total():
    reading = read(MEAL + "Total due  24.36|Late fee  5.00|Total if paid late  29.36")
    assert (reading.status, values(reading)["total"]) != ("accepted", "29.36")


@pytest.mark.parametrize(
    ("below", "paid"),
    [
        ("Staff discount 10%   -2.40\nVisa   21.60", "21.60"),
        ("Staff discount 10%   -2.40\nCash   30.00\nChange   8.40", "21.60"),
        ("Happy hour   -3.00\nCash   30.00\nChange   9.00", "21.00"),
        ("Pfand   -3.00\nVisa   21.00", "21.00"),
        ("Voucher   -3.00\nVisa   21.00", "24.00"),
        ("Visa   28.00\nincl. tip   4.00", "28.00"),
        ("Visa   24.00\nTotal discount   2.40", "24.00"),
    ],
)
def test_what_only_the_payment_takes_in_is_not_passed_over(below, paid):
    reading = read_text(
        f"The Crown\n14 March 2026\nBeer  10.00\nWine  14.00\nTotal  24.00\n{below}"
    )
    total = reading.fields["total"]
    offered = (total.value,) if reading.status == "accepted" else total.runners_up
    assert offered == (paid,)


def test_a_coupon_below_the_total_is_a_payment():
    bill = "The Crown\n14 March 2026\nBeer  10.00\nWine  14.00\nTotal  24.00"
    total = read_text(f"{bill}\nCoupon  5.00\nCash  20.00\nChange  1.00").fields["total"]
    assert (total.value, total.runners_up) == ("24.00", ())

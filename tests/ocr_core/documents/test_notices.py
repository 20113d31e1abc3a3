"""Paper that is no sale, and pages that are nothing."""

import tomllib

import pytest

from tests.ocr_core.paper import codes, read_text, values
from tests.support import ROOT

SALE = "14 March 2026 12:30\nMilk   1.20\nBread   2.30\nTotal   3.50\nCash   5.00\nChange   1.50"
METER = "Totaliser before  1000\nVolume  250 {unit}\nTotaliser after  1250"
SMALL_PRINT = "\n".join(
    ["Goods may be returned within thirty days if they are unused and whole"] * 8
)


@pytest.mark.parametrize(
    "notice",
    [
        "*** VOID ***",
        "Transaction cancelled",
        "DECLINED - please call your bank",
        "TRAINING MODE",
        "Pro forma invoice",
        "PRE-AUTHORIZATION",
        "QUOTATION",
        "Z REPORT",
        "Statement of account",
        "WITHDRAWAL FROM CHECKING",
        "PAID OUT",
        "Payslip",
        "Order confirmation",
        "PAYMENT REMINDER",
        "REMITTANCE ADVICE",
        "2. Mahnung",
        "STORNO",
        "Zahlung abgelehnt",
        "DEVIS",
        "ANULADO",
    ],
)
def test_what_is_no_sale_is_queued_with_that_reason(notice):
    reading = read_text(f"Corner Market\n{notice}\n{SALE}")
    assert (reading.status, codes(reading)) == ("review", ["no_sale"])
    assert reading.reasons[0].message.endswith(notice)


@pytest.mark.parametrize(
    "remark",
    [
        "Void if altered or copied",
        "PRE-AUTHORIZATION COMPLETION",
        "MANUAL ENTRY",  # of the card's number
        "SUSPENDED ON 14.03.2026",
        "Reminder: keep your receipt",
        "See our cancellation policy online",
        "Ask us for a free quotation today",
        "Your statement will show CORNER MKT",
    ],
)
def test_the_same_words_in_a_sentence_cost_nothing(remark):
    assert read_text(f"Corner Market\n{SALE}\n{remark}").status == "accepted"


def test_a_delivery_note_is_no_sale_unless_it_was_paid_or_a_meter_printed_it():
    unpaid = SALE.partition("\nCash")[0]
    assert codes(read_text(f"Corner Market\nDELIVERY NOTE\n{unpaid}")) == ["no_sale"]
    assert codes(read_text(f"Corner Market\nINVOICE\nDelivery note 4411\n{unpaid}")) == []
    assert codes(read_text(f"Corner Market\nDELIVERY NOTE\n{SALE}")) == []
    assert codes(read_text(f"DELIVERY NOTE\n14 March 2026\n{METER.format(unit='L')}")) == []


def test_a_shopping_cart_is_no_sale_unless_it_was_paid():
    unpaid = SALE.partition("\nCash")[0]
    assert codes(read_text(f"Corner Market\nShopping cart (2)\n{unpaid}")) == ["no_sale"]
    assert codes(read_text(f"Corner Market\n{unpaid}\nProceed to checkout")) == ["no_sale"]
    assert codes(read_text(f"Corner Market\nYOUR BASKET\n{SALE}")) == []
    assert codes(read_text(f"Corner Market\n{unpaid}\nPlease return your cart")) == []


def test_one_voided_item_does_not_void_the_sale():
    sale = SALE.replace("Bread", "Eggs   2.00\nVOID\nEggs   -2.00\nBread")
    reading = read_text(f"Corner Market\n{sale}")
    assert (reading.status, values(reading)["total"]) == ("accepted", "3.50")


def test_every_shipped_language_has_every_notice():
    files = (ROOT / "ocr_core" / "templates" / "library").glob("*.toml")
    tables = [tomllib.loads(file.read_text()) for file in files]
    notices = [set(table.get("notices", ())) for table in tables if "language" in table]
    assert len(notices) > 10
    assert all(one == notices[0] and "void" in one for one in notices)


def test_a_ticket_with_a_correction_or_in_another_unit_proves_nothing():
    assert read_text(METER.format(unit="L")).proved_volume == 250
    for text, code in (
        (METER.format(unit="L") + "\nCorrection  -40 L", "corrected_delivery"),
        (METER.format(unit="L") + "\n** POWER FAILURE **", "meter_fault"),
        (METER.format(unit="kL"), "other_unit"),
        (METER.format(unit="Rg"), "other_unit"),
        (METER.format(unit="dal"), "other_unit"),
        (METER.format(unit="%"), "other_unit"),
        (METER.format(unit="L/min"), "other_unit"),
        (METER.format(unit="L") + "\nAIR DETECTED", "meter_fault"),
        (METER.format(unit="imp gal"), "other_unit"),
        (METER.format(unit="L") + "\nDELIVERY INTERRUPTED", "meter_fault"),
        (METER.format(unit="L").replace("Volume", "Volume (x10)"), "other_unit"),
        ("T 1: DIESEL\nVOLUME = 5230 GALS\nULLAGE = 4770 GALS\nTEMP = 61.2 DEG F", "no_sale"),
        ("DEL{ |I}VERY CANCELLED\n" + METER.format(unit="L"), "no_sale"),
        ("BILL OF LADING\n" + METER.format(unit="L"), "no_sale"),
        ("PRODUCT TRANSFER\n" + METER.format(unit="L"), "no_sale"),
        (METER.format(unit="L") + "\n* MANUAL ENTRY *", "meter_fault"),
        ("SHIFT TICKET\n" + METER.format(unit="L"), "no_sale"),
        (METER.format(unit="L") + "\nNicht geeicht", "meter_fault"),
        (METER.format(unit="L") + "\n** CANCELLED **", "no_sale"),
        (METER.format(unit="kg"), "other_unit"),
        (METER.format(unit="bs").replace("1250", "1250 lbs"), "other_unit"),
    ):
        reading = read_text(text)
        assert (code in codes(reading), reading.proved_volume) == (True, None)


def test_a_ticket_may_refer_to_its_bill_of_lading():
    assert read_text("Bill of lading: 48213\n" + METER.format(unit="L")).proved_volume == 250


def test_a_note_that_names_a_volume_is_no_meters_ticket():
    reading = read_text("Dear customer\nVolume  250 L\nKind regards")
    assert (codes(reading), reading.proved_volume) == (["no_meter"], None)


def test_a_page_with_a_price_is_never_a_back():
    assert codes(read_text(SMALL_PRINT, number=2)) == ["back"]
    assert read_text(f"Corner Market\n{SALE}\n{SMALL_PRINT}", number=2).status == "accepted"
    top = "Corner Market Ltd\nStation Road\nThank you for shopping with us\nMilk   1.20"
    assert read_text(top, number=2).status == "review"


def test_a_phone_number_that_a_back_repeats_is_no_total():
    back = f"{SMALL_PRINT}\nCard help Tel.: 0800-10 44 400\n" * 3
    assert codes(read_text(back, number=2)) == ["back"]

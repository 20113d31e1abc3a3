from decimal import Decimal

import pytest

from ocr_core.documents.ticket.verdict import judge
from ocr_core.reading import Kind
from ocr_core.templates.catalogue import templates_at
from tests.ocr_core.paper import codes, read_text, values
from tests.support import saved
from training.synth.chance import Chance
from training.synth.meters import FAMILIES, any_delivery


def plain(volume, before="500000", after="501902"):
    return read_text(f"Total before: {before}L\nTotal after: {after}L\nVolume: {volume}L")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_and_language_gives_the_billed_volume(family, seed):
    chance = Chance(f"{seed}")
    delivery = any_delivery(chance)
    rows, billed = FAMILIES[family](delivery, chance)
    reading = read_text("\n".join(left + right.rjust(40 - len(left)) for left, right in rows))
    assert (reading.kind, reading.proved_volume, codes(reading)) == (Kind.TICKET, billed, [])
    assert values(reading)["date"] == str(delivery.started.date())
    assert int(values(reading)["ticket_number"]) == delivery.number


def test_a_row_is_read_again_under_its_template():
    reading = read_text("Total before: 5OOOOOL\nTotal after: 5O19O2L\nVo1ume: 19O2L")
    assert (reading.lines[-1].text, reading.lines[-1].raw) == ("Volume: 1902L", "Vo1ume: 19O2L")
    assert reading.fields["volume"].reliability == "CORRECTED"


def test_a_label_whose_last_letters_were_read_as_digits():
    reading = read_text("SALE NUMBER 41\nGRO{5|S}{5|S} DELIVERY 1902 LITRES")
    assert (reading.lines[1].text, reading.proved_volume) == ("GROSS DELIVERY 1902 LITRES", 1902)


def test_totalisers_choose_among_readings_of_the_volume():
    assert plain("1{8|9}02").proved_volume == 1902


def test_totalisers_never_invent_a_digit():
    reading = plain("1802")
    assert (values(reading)["volume"], reading.proved_volume) == ("1802", None)
    assert codes(reading) == ["totalisers_disagree"]


def test_an_entry_does_not_pull_a_doubtful_digit():
    reading = read_text("Product: Diesel\nVolume: 1{8|9}02L")
    assert [judge(Decimal(n), reading).outcome for n in (1802, 1902)] == ["unreadable"] * 2
    assert reading.fields["volume"].runners_up == ("1902",)


def test_rounding_of_the_totalisers_does_not_confirm_a_neighbour():
    reading = plain("1902", after="501903")
    assert [judge(Decimal(n), reading).outcome for n in (1902, 1903)] == ["confirmed", "mismatch"]


NET = """TOTALIZER START 700000.0
TOTALIZER END 706435.0
GROSS VOLUME FINISH 6435.0
NET VOLUME FINISH {}
TEMP THIS DELIVERY 24.00"""


def test_the_gross_volume_is_not_the_billed_one():
    reading = read_text(NET.format("6386.3"))
    assert [judge(Decimal(n), reading).confirmed for n in ("6386.3", "6435.0")] == [True, False]


def test_totalisers_of_the_gross_volume_are_not_said_to_prove_the_net_one():
    assert "agree" not in judge(Decimal(1), read_text(NET.format("6386.3"))).message
    assert "agree" in judge(Decimal(1), plain("1902")).message


def test_temperature_chooses_among_net_volumes_but_not_their_last_digit():
    assert values(read_text(NET.format("63{0|8}6.3")))["volume"] == "6386.3"
    assert read_text(NET.format("6386.{3|8}")).proved_volume is None


def test_an_unread_net_volume_does_not_leave_the_gross_one_confirmed():
    assert read_text(NET.format("#?")).proved_volume is None


def test_the_ordered_volume_is_a_trap():
    assert (
        read_text("Ordered volume: 2000 L\nProduct: Diesel\nVolume: 1902 L").proved_volume == 1902
    )


def test_a_label_without_its_figure_does_not_take_the_next_row_s():
    assert values(read_text("Volume\n1902 L", kind=Kind.TICKET))["volume"] == "1902"
    reading = read_text("Volume\nCapacity 4000 L", kind=Kind.TICKET)
    assert (reading.status, values(reading).get("volume")) == ("review", None)


def test_a_plate_s_heading_that_is_like_a_meter_s_label_makes_no_ticket():
    assert read_text("TOTAL CHANG\nVoltage 400 V\nPower 7.5 kW\nSerial No 4471").kind == "plate"


def test_more_than_a_tanker_holds_is_not_accepted():
    assert "implausible_volume" in codes(read_text("Product: Diesel\nVolume: 91902 L"))


def test_specks_are_not_punctuation():
    text = (
        "Date: 2026-01-31\nTicket no: 41\nProduct:{:| } Diesel\nTotal{.| }after: 5019L\nVolume 19L"
    )
    assert [line.text for line in read_text(text).lines][2:] == [
        "Product: Diesel",
        "Total after: 5019L",
        "Volume: 19L",
    ]


def test_one_file_adds_a_meter(tmp_path):
    text = "Dato: 2026-01-31\nKiadott olaj: 1902 L"
    assert "volume" not in read_text(text).fields
    saved(tmp_path / "mine.toml", '[meter]\nvolume = ["Kiadott (olaj|benzin)"]'.encode("utf-16"))
    reading = read_text(text, templates=templates_at([tmp_path]))
    assert (reading.proved_volume, reading.lines[1].template) == (1902, "mine: volume")


@pytest.mark.parametrize(
    ("worn", "meant"), [("2261 l L", "2261.1"), ("214: L", "2141"), ("254.l", "254.1")]
)
def test_a_last_1_that_is_worn_to_a_stroke_or_two_dots_is_not_dropped(worn, meant):
    reading = read_text(f"Product: Diesel\nVolume: {worn}")
    volume = reading.fields["volume"]
    assert reading.proved_volume is None
    assert meant in (volume.value, *volume.runners_up)


@pytest.mark.parametrize(
    "clear",
    ["2261 l", "2261l", "2261 L", "2261L :", "2261. L", "2261L:", "2261 litres"],
)
def test_a_small_l_is_still_the_unit_and_a_speck_no_digit(clear):
    assert read_text(f"Product: Diesel\nVolume: {clear}").proved_volume == 2261


@pytest.mark.parametrize("printed", ["20585. 1L", "20585, 1ltr", "20585. 1 L"])
def test_a_tenth_of_1_that_stands_apart_and_touches_the_unit_is_read(printed):
    assert values(read_text(f"Product: Diesel\nVolume: {printed}"))["volume"] == "20585.1"


def test_totalisers_choose_a_worn_last_1():
    text = "Total before: 500000.0 L\nTotal after: 502141.0 L\nVolume: 214{:|1} L"
    assert read_text(text).proved_volume == 2141


def test_totalisers_have_one_precision_and_differ_by_what_a_tanker_holds():
    reading = plain("1{8|9}02.5", before="500000.0", after="{8|5}01902{ |.}5")
    assert reading.proved_volume == Decimal("1902.5")
    assert values(reading)["totaliser_after"] == "501902.5"


def test_totalisers_prove_no_volume_that_its_own_doubtful_row_speaks_against():
    rows = "Date: 2025-09-06\nTotal before: 53775050 L\nTotal after: 53775219 L\nVolume: 1{3|6}1 L"
    assert read_text(rows).proved_volume is None


def test_a_net_volume_has_as_many_decimals_as_the_gross_one():
    reading = read_text("Date: 2025-09-06\nGross volume: 253.6 L\nNet volume: 254.l")
    assert values(reading)["volume"] == "254.1"
    assert reading.fields["volume"].confidence > 0.98


def test_a_totaliser_with_one_misread_digit_still_settles_the_volume_s_other_digits():
    text = "Total before: 49854427 L\nTotal after: 4986{8|#}887 L\nVolume: 946{0|8} L"
    volume = read_text(text).fields["volume"]
    assert (volume.value, volume.confidence > 0.8) == ("9460", True)


@pytest.mark.parametrize(
    "text",
    ["Produkt     Temp.0 Menge\nDiesel      4,3 * 1921 L *", "Product: Diesel\nVolume\n1921:ltr"],
)
def test_a_speck_among_the_headings_or_before_the_unit_hides_no_volume(text):
    assert values(read_text(text, kind=Kind.TICKET))["volume"] == "1921"


_PRICES = "PRICE/GALLON 3.4990\nSUBTOTAL 532.90\nTAX 31.97\nTOTAL 564.87\nCASH 564.87"


@pytest.mark.parametrize(
    "meter",
    [
        "METER NUMBER 12345\nGROSS DELIVERY 152.3 GALLONS",
        "START 03/24/26 10:02\nFINISH 03/24/26 10:09\nNET DELIVERY 152.3 GALLONS",
    ],
)
def test_a_delivery_with_its_prices_is_still_a_ticket(meter):
    reading = read_text(f"03/24/26\n{meter}\n{_PRICES}")
    assert (reading.kind, reading.proved_volume) == (Kind.TICKET, Decimal("152.3"))


def test_a_pumps_receipt_with_a_register_and_a_correction_is_no_ticket():
    pump = "Register No 2\nPump 4\nGallons 152.3\nVolume corrected to 60 F"
    reading = read_text(f"03/24/26\n{pump}\n{_PRICES}")
    assert (reading.kind, values(reading)["total"]) == (Kind.RECEIPT, "564.87")


def test_two_like_compartments_are_not_one_volume_printed_twice():
    reading = read_text("Meter No 4411\nCompartment 1\nVolume 3000 L\nCompartment 2\nVolume 3000 L")
    assert (reading.proved_volume, codes(reading)) == (None, ["conflicting_volumes"])


@pytest.mark.parametrize(
    ("rows", "proved"),
    [
        ("Diesel 250 L\nHeating oil 300 L", None),
        ("Product: Diesel\nProduct: Kerosene", None),
        ("Product: Diesel\nGrade: ULSD", 550),
        ("Valley Propane\nProduct: Heating oil", 550),
    ],
)
def test_the_sum_of_two_products_is_no_delivery(rows, proved):
    assert read_text(f"Meter No 4411\n{rows}\nTotal volume 550 L").proved_volume == proved


def test_an_odometer_is_no_totaliser():
    reading = read_text("Meter No 4411\nOdometer start 412345\nOdometer end 412545\nTrip 200")
    assert reading.proved_volume is None


def test_a_tills_serial_number_and_its_table_of_tax_make_no_delivery():
    rows = "Brot 2,39\nMilch 1,19\nSumme 3,58\nSerien-Nr. : 00 075 00\nBRUTTO [€l 3,58"
    assert read_text(f"17.09.2022 13:49\n{rows}").kind is Kind.RECEIPT


def test_a_worn_first_digit_of_a_date_is_not_left_out():
    reading = read_text("Datum : {£|1}1.11.2026\nMenge 250 L\nZähler-Nr. 7", kind="ticket")
    assert values(reading)["date"] == "2026-11-11"

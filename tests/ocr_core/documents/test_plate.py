import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.options import Template
from ocr_core.reading import Kind, Reliability, Status
from tests.ocr_core.paper import codes, read_text, values

MOTOR = """
3~ MOT  Type 1LA7 096-4AA10
Serial No. UD 0609/70582-04     Year 2009
230/400 V    50 Hz     1,5 kW
5,9/3,4 A    1420 1/min    cos 0,81
IP 55     Weight 15,6 kg
"""


def plate(text, **options):
    return read_text(text, kind=Kind.PLATE, **options)


def ratings(text):
    found = values(plate(text)).items()
    return {name: value for name, value in found if not name.endswith(("_unit", "_label"))}


def test_a_motors_plate_is_read_whole():
    reading = plate(MOTOR)
    assert values(reading) == {
        "serial_number": "UD 0609/70582-04",
        "year": "2009",
        "voltage": "230/400",
        "voltage_unit": "V",
        "frequency": "50",
        "frequency_unit": "Hz",
        "power": "1.5",
        "power_unit": "kW",
        "current": "5.9/3.4",
        "current_unit": "A",
        "speed": "1420",
        "speed_unit": "1/min",
        "mass": "15.6",
        "mass_unit": "kg",
        "mass_label": "Weight",
        "model": "1LA7 096-4AA10",
    }
    assert codes(reading) == ["doubtful_serial_number"]
    assert reading.fields["power"].reliability is Reliability.MEDIUM


@pytest.mark.parametrize(
    ("rating", "status"),
    [
        ("421 A", Status.ACCEPTED),
        ("Current 1421 A", Status.ACCEPTED),
        ("1421 A", Status.REVIEW),  # or "I 421 A"
        ("0012 HP", Status.REVIEW),
    ],
)
def test_a_plate_is_accepted_unless_a_rating_is_odd(rating, status):
    assert plate(f"Voltage 400 V\n{rating}").status is status


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("V 400    Hz 50    kW 7.5", {"voltage": "400", "frequency": "50", "power": "7.5"}),
        ("400V 50Hz 7.5kW", {"voltage": "400", "frequency": "50", "power": "7.5"}),
        ("3x400V  50/60Hz", {"voltage": "400", "frequency": "50/60"}),
        ("AC220-240V  2000W", {"voltage": "220-240", "power": "2000"}),
        ("Mass (kg) 12", {"mass": "12"}),
        ("Drehzahl 1.450 U/min", {"speed": "1450"}),
        ("MAX. GROSS 30,480 KG\nTARE 2,200 KG", {"mass": "30480", "mass_2": "2200"}),
        ("Output 12 V  2 A", {"voltage": "12", "current": "2"}),
        ("Test voltage 2500 V\nSpannung 230 V", {"voltage": "230"}),
        ("Model No. 4471   Baujahr 03/1998", {"model": "4471", "year": "1998"}),
        ("400V/50Hz/2kW", {"voltage": "400", "frequency": "50", "power": "2"}),
        ("IP 55    400 V", {"voltage": "400"}),
        ("Input 203 V In 42 A", {"voltage": "203", "current": "42"}),
        ("401 A No. W6042-HX", {"current": "401", "serial_number": "W6042-HX"}),
        ("230V~50Hz", {"voltage": "230", "frequency": "50"}),
        ("Class F\n400 V", {"voltage": "400"}),
        ("Tare.......2200 kg", {"mass": "2200"}),
        ("Gesamtgewicht 2,5 t   IP 23 T", {"mass": "2.5"}),
        ("N° 88213   MFG DATE JUN 2018", {"serial_number": "88213", "year": "2018"}),
        ("230/400 V A/Y", {"voltage": "230/400"}),
        (
            "V      Hz     kW\n400    50     11\n460    60     12.6",
            {"voltage": "400", "frequency": "50", "power": "11"}
            | {"voltage_2": "460", "frequency_2": "60", "power_2": "12.6"},
        ),
        (
            "Serial number       Year\n88213-A             1987",
            {"serial_number": "88213-A"} | {"year": "1987"},
        ),
    ],
)
def test_values_find_their_labels_and_units(text, wanted):
    assert ratings(text) == wanted


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("4{0|8}0 V  50 Hz", "doubtful_voltage"),
        ("1.500 kW  50 Hz", "doubtful_power"),  # one and a half, or fifteen hundred
        ("Voltage 400\n50 Hz", "doubtful_voltage"),
        ("Serial No.\n\n\n400 V", "missing_serial_number"),
        ("Made in Sweden", "no_ratings"),
        ("Hall 3\n12 A", "no_ratings"),
        ("Type K 45 230 V  50 Hz", "doubtful_voltage"),
        ("2301400 V  50 Hz", "doubtful_voltage"),
        ("400 V  10-04 A", "doubtful_current"),
        ("400 V  50 Hz\nDATE 06/08", "doubtful_year"),
    ],
)
def test_a_plate_with_any_doubt_goes_to_review(text, code):
    reading = plate(text)
    assert reading.status is Status.REVIEW
    assert code in codes(reading)


def test_a_template_adds_labels_and_units():
    own = Template("own.toml", '[plate]\nserial_number = "Valmistusnro"\n[units]\nspeed = "kierr"')
    read = values(plate("Valmistusnro 55012\n960 kierr", templates=(own,)))
    assert read == {"serial_number": "55012", "speed": "960", "speed_unit": "kierr"}


_UNITS = {"voltage": "V", "current": "A", "power": "kW", "frequency": "Hz", "mass": "kg"}
_figures = st.from_regex(r"[1-9][0-9]{0,2}(\.[0-9]{1,2})?", fullmatch=True)


@given(st.dictionaries(st.sampled_from(sorted(_UNITS)), _figures, min_size=1), st.booleans())
def test_any_row_of_ratings_reads_back(wanted, unit_first):
    way = -1 if unit_first else 1
    cells = (" ".join((value, _UNITS[name])[::way]) for name, value in wanted.items())
    assert ratings("     ".join(cells)) == wanted


@given(st.text("0123456789 .,/-~VAkWHzNo:()\n", max_size=40))
def test_no_digit_is_given_that_was_not_printed(text):
    for value in ratings(f"Plate\n{text}").values():
        assert set(value) & set("123456789") <= set(text)


@pytest.mark.parametrize(
    ("read", "meant"),
    [
        ("EXP:28.{8|0}3.2028 L4", "EXP:28.03.2028 L4"),
        ("MFG {0|J}UN042003", "MFG JUN042003"),
        ("2026{ |-}09-03", "2026-09-03"),
        ("28.{0|8}3.2028", "28.03.2028"),
        ("28.83.2028", "28.83.2028"),
        ("050CT09", "05OCT09"),
        ("EXP 05 N0V 2027", "EXP 05 NOV 2027"),
        ("L950CT09", "L950CT09"),
        ("02:28:09 PM", "02:28:09 PM"),
        ("08May'23", "08May'23"),
        ("230/40{0|8} 50", "230/400 50"),
    ],
)
def test_a_field_is_a_date_only_if_its_pixels_allow_it(read, meant):
    reading = read_text(read, kind=Kind.LINE)
    assert values(reading) == {"text": meant}
    assert (reading.status == "accepted") == (read == meant)

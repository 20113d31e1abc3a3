"""Plates as containers, vehicles and machines have them, and what on them proves what."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.documents.plate.check_digits import container_digit, vin_digit
from ocr_core.documents.plate.masses import are_same_mass
from ocr_core.reading import Kind, Status
from tests.ocr_core.paper import codes, read_text, values

DOOR = """
                  CSQU 305438 3
                  22G1

MAX. GROSS        30,480 KG
                  67,200 LB
TARE               2,200 KG
                   4,850 LB
PAYLOAD           28,280 KG
                  62,350 LB
CU. CAP.            33.2 CU.M
                   1,173 CU.FT
"""
CSC = """
APPROVED FOR TRANSPORT UNDER CUSTOMS SEAL
TYPE CB22-01A
OWNED BY NORDIC BOX LEASING LTD
MANUFACTURED BY EASTPORT CONTAINER CO., LTD.
CSC SAFETY APPROVAL
F/BV/9876/17
DATE MANUFACTURED   06/2018
IDENTIFICATION NO.   CSQU 305438 3
MAXIMUM OPERATING GROSS MASS   30,480 KG   67,200 LB
ALLOW. STACK. LOAD FOR 1.8 G   192,000 KG  423,280 LB
TRANSVERSE RACKING TEST FORCE  150,000 N
FIRST MAINTENANCE EXAMINATION DATE  06/2023
"""
TRUCK = """
MFD. BY LAKESIDE MOTOR CO.
DATE: 06/15      GVWR: 3175 KG (7000 LB)
FRONT GAWR: 1565 KG (3450 LB)   REAR GAWR: 1837KG/4050LB
AT 240 kPa/35 PSI COLD
THIS VEHICLE CONFORMS TO ALL APPLICABLE FEDERAL MOTOR
VEHICLE SAFETY STANDARDS IN EFFECT ON THE DATE OF
MANUFACTURE SHOWN ABOVE.
VIN: 1M8GDM9AXKP042788    TYPE: TRUCK
"""
CAR = """
AUTOWERK NORD AG
e1*2001/116*0242
WVWZZZ1KZ8W123456
1890 kg
3290 kg
1- 1000 kg
2- 940 kg
"""
PUMP = """
WASSERMANN
Type XR 12-03 A-GK-B
230/400 V   50 Hz
1.5 kW   5.45/3.15 A
2890 rpm   IP55
"""


def plate(text):
    return read_text(text, kind=Kind.PLATE)


def masses(reading):
    found = values(reading)
    names = (name for name in found if name.rstrip("_0123456789") == "mass")
    return [(found.get(f"{name}_label"), found[name], found[f"{name}_unit"]) for name in names]


def test_a_containers_door_proves_itself():
    reading = plate(DOOR)
    assert masses(reading) == [
        ("MAX. GROSS", "30480", "kg"),
        ("TARE", "2200", "kg"),
        ("PAYLOAD", "28280", "kg"),
    ]
    assert values(reading).items() >= {"serial_number": "CSQU3054383", "model": "22G1"}.items()
    assert reading.status is Status.ACCEPTED
    assert {"30480 kg is 67200 lb.", "2200 kg and 28280 kg make 30480 kg."} < set(reading.proofs)


def test_a_safety_approval_plate():
    reading = plate(CSC)
    assert masses(reading) == [
        ("MAXIMUM OPERATING GROSS MASS", "30480", "kg"),
        ("ALLOW. STACK. LOAD FOR 1.8 G", "192000", "kg"),
    ]
    assert {name: value for name, value in values(reading).items() if "mass" not in name} == {
        "serial_number": "CSQU3054383",
        "year": "2018",
        "manufacturer": "EASTPORT CONTAINER CO., LTD.",
        "model": "CB22-01A",
    }
    assert reading.status is Status.ACCEPTED


def test_a_vehicles_label():
    reading = plate(TRUCK)
    assert masses(reading) == [
        ("GVWR", "3175", "kg"),
        ("FRONT GAWR", "1565", "kg"),
        ("REAR GAWR", "1837", "kg"),
    ]
    assert {name: value for name, value in values(reading).items() if "mass" not in name} == {
        "serial_number": "1M8GDM9AXKP042788",
        "year": "2015",
        "manufacturer": "LAKESIDE MOTOR CO.",
    }
    assert reading.status is Status.ACCEPTED


def test_a_vin_without_a_check_digit_is_kept_and_goes_to_review():
    reading = plate(CAR)
    assert [mass[:2] for mass in masses(reading)] == [
        *((None, "1890"), (None, "3290")),
        *(("1", "1000"), ("2", "940")),
    ]
    assert values(reading)["serial_number"] == "WVWZZZ1KZ8W123456"
    assert values(reading)["manufacturer"] == "AUTOWERK NORD AG"
    assert codes(reading) == ["doubtful_serial_number"]


def test_a_models_letters_are_no_units():
    reading = plate(PUMP)
    assert {name: value for name, value in values(reading).items() if "_unit" not in name} == {
        "manufacturer": "WASSERMANN",
        "model": "XR 12-03 A-GK-B",
        "voltage": "230/400",
        "frequency": "50",
        "power": "1.5",
        "current": "5.45/3.15",
        "speed": "2890",
    }
    assert (reading.status, len(reading.proofs)) == (Status.ACCEPTED, 3)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("        30,480 KGS\nM.G.W.\n        67,200 LBS", ("M.G.W.", "30480", "kgs")),
        ("        30.480 KG\nTARA    67.200 LB", ("TARA", "30480", "kg")),
        ("GVWR 7000 LB  3175 KG", ("GVWR", "3175", "kg")),
        ("Tare   KG 2200   LB 4850", ("Tare", "2200", "kg")),
        ("TARE  2200 K6  4850 LB", ("TARE", "4850", "lb")),
        ("Laadvermogen   500 kg", ("Laadvermogen", "500", "kg")),
        ("Class F Gewicht / Weight 12 kg", ("Gewicht / Weight", "12", "kg")),
        ("Duty S1  12 kg", (None, "12", "kg")),
    ],
)
def test_a_mass_keeps_its_label(text, wanted):
    assert masses(plate(text)) == [wanted]


@pytest.mark.parametrize(
    ("text", "name", "wanted"),
    [
        ("Hersteller: Pumpenfabrik Ost   Nr. 4711", "manufacturer", "Pumpenfabrik Ost"),
        ("Manufactured by\nHill & Sons Ltd.", "manufacturer", "Hill & Sons Ltd."),
        ("DREHSTROMMOTOR\nWerk Süd GmbH Berlin", "manufacturer", "Werk Süd GmbH"),
        ("Asynchron\nSIEMENS   3~ Mot. 1LA7 096", "manufacturer", "SIEMENS"),
        ("WARNING\nMade in Italy\nAsk the manufacturer before use", "manufacturer", None),
        ("Owner: Box Leasing Ltd", "manufacturer", None),
        ("SIEMENS   3~ Mot. 1LA7 096", "model", "1LA7 096"),
        ("Modèle K 4500 230 V 50 Hz", "model", "K 4500"),
        ("Model E{M|N} 80M-4", "model", "EM 80M-4"),
        ("Typ/Type DR 63   Nr. 4711", "model", "DR 63"),
        ("Model       Serial No.\nGX-200      4711", "model", "GX-200"),
        ("Type approval no. 4711\nMotor 400 V", "model", None),
    ],
)
def test_manufacturer_and_model(text, name, wanted):
    assert values(plate(text)).get(name) == wanted


@pytest.mark.parametrize(
    ("text", "printed", "read"),
    [
        (DOOR, "30,480", "30,4{3|8}0"),
        (DOOR, "305438", "305{1|4}38"),
        (DOOR, "CSQU", "CS{O|Q}U"),
        (DOOR, "305438 3", "3O5438 [3]"),
        (DOOR, "CSQU 305438", "CSQU\n                  305438"),
        (DOOR, "CSQU", "CsQU"),
        (CSC, "423,280 LB", "423,280 L8"),
        (TRUCK, "3175 KG", "3175-KG"),
        (TRUCK, "042788", "0427{3|8}8"),
        (TRUCK, "KP04", "KPO4"),
    ],
)
def test_a_proof_chooses_among_the_readings(text, printed, read):
    reading = plate(text.replace(printed, read))
    assert (reading.status, values(reading)) == (Status.ACCEPTED, values(plate(text)))


@pytest.mark.parametrize(
    ("text", "printed", "read", "code"),
    [
        (DOOR, "30,480", "30,430", "doubtful_mass"),
        (DOOR, "305438 3", "305438 8", "doubtful_serial_number"),
        (DOOR, "305438 3", "305438", "doubtful_serial_number"),
        (CSC, "192,000 KG  423,280 LB", "92,000 KG", "doubtful_mass_2"),
        (CSC, "30,480 KG   67,200 LB", "", "missing_mass"),
        (TRUCK, "042788", "042738", "doubtful_serial_number"),
        (TRUCK, "KP04", "{B|K}P04", "doubtful_serial_number"),  # both have one check digit
        (PUMP, "2890", "8890", "doubtful_speed"),
        (PUMP, "WASSERMANN", "WASSERMANN 6HZ", "doubtful_frequency"),
        (PUMP, "1.5 kW", "15 kW", "doubtful_power"),
        (PUMP, "5.45/", "545/", "doubtful_current"),
        (PUMP, "230/400 V ", "400 VA", "doubtful_power"),
        ("MAX GROSS 2200 KG\nTARE 28280 KG", "", "", "doubtful_mass_2"),
    ],
)
def test_what_breaks_a_proof_goes_to_review(text, printed, read, code):
    assert code in codes(plate(text.replace(printed, read)))


@pytest.mark.parametrize(
    ("text", "name", "wanted"),
    [
        ("50 Hz  {7|1}450 rpm", "speed", "1450"),
        ("630 kVA  400 V  9{8|0}9 A", "current", "909"),
        ("230/400 V  5.{9|4}5/3.15 A", "current", "5.45/3.15"),
    ],
)
def test_physics_chooses_among_the_readings(text, name, wanted):
    assert values(plate(text))[name] == wanted


def test_published_check_digits():
    assert container_digit("CSQU305438") == "3"
    assert vin_digit("1M8GDM9AXKP042788") == "X"
    assert vin_digit("1" * 17) == "1"


@given(st.integers(100, 25_000), st.sampled_from([1, 5, 10]))
def test_pounds_may_be_rounded_but_prove_all_but_the_last_digit(tens, step):
    pounds = str(step * round(tens * 22.0462 / step))
    assert are_same_mass(f"{tens}0", pounds)
    # Some makers convert with 2.2, so 106,040 lb stands for 48,100 kg and for 48,200.
    others = (other for other in (tens - 10, tens + 10) if other * 22 != int(pounds))
    assert not any(are_same_mass(f"{other}0", pounds) for other in others)


_WORDS = [*(DOOR + CSC + TRUCK + CAR + PUMP).split(), "\n", "\n", "   ", "0", "0/0", "(", "kVA"]


@given(st.lists(st.sampled_from(_WORDS), max_size=30))
def test_no_jumble_of_a_plates_words_fails(words):
    assert all(field.value for field in plate(" ".join(["Plate", *words])).fields.values())


@pytest.mark.parametrize(
    ("text", "is_plate"),
    [
        *((text, True) for text in (DOOR, CSC, TRUCK, CAR, PUMP)),
        (DOOR.replace("PAYLOAD", "NET    "), True),
        ("Spannung 230 V\nFrequenz 50 Hz\nLeistung 0,75 kW\nStrom 4,40 A", True),
        ("Kettle 230 V 50 Hz\n2 kW 9 A   19.99\nTOTAL   19.99\nCASH   20.00\nCHANGE   0.01", False),
        ("Dumbbell 10 kg 22 lb   19.99\nTOTAL   19.99", False),
    ],
)
def test_a_plate_is_told_from_a_slip(text, is_plate):
    assert (read_text(text, is_typeset=True).kind is Kind.PLATE) == is_plate

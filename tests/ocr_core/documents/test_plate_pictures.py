"""Plates and single fields, from simulated pictures."""

import json

import cv2
import numpy as np
import pytest

import slipread
from tests.ocr_core.paper import values
from tests.store.steps import ingest
from tests.support import encoded, results, saved, shared_set
from tests.support import slipread as run
from training.examples import motor_plate
from training.synth.chance import Chance
from training.synth.receipts import printed

RATINGS = {"voltage": "400", "current": "14.6", "power": "7.5", "speed": "1455", "year": "2019"}


@pytest.mark.parametrize(
    "seen",
    [np.asarray, cv2.bitwise_not, lambda p: cv2.rotate(p, cv2.ROTATE_90_CLOCKWISE)],
    ids=["as it is", "light on dark", "turned"],
)
def test_a_plate_gives_its_ratings(seen):
    [reading] = slipread.read(encoded(seen(motor_plate())), kind="plate")
    assert values(reading).items() >= (RATINGS | {"power_unit": "kW"}).items()
    assert all(field.reliability != "HIGH" for field in reading.fields.values())


def test_a_plate_among_slips_is_known_and_reaches_parquet(workspace, tmp_path):
    ingest(workspace, saved(tmp_path / "in" / "motor.png", encoded(motor_plate())).parent)
    assert results(workspace, "documents", "kind") == [("plate",)]
    assert dict(results(workspace, "fields", "name, value")).items() >= RATINGS.items()


def test_a_picture_with_no_plate_goes_to_review():
    [reading] = slipread.read(encoded(np.full((300, 400), 128, np.uint8)), kind="plate")
    assert (reading.status, reading.fields) == ("review", {})


def field(text):
    """Cropped closely."""
    page = printed(Chance("field"), [(text, "")])
    left, top, wide, tall = cv2.boundingRect((cv2.medianBlur(page, 3) < 128).astype(np.uint8))
    return encoded(page[top - 5 : top + tall + 5, left - 5 : left + wide + 5])


@pytest.mark.parametrize(
    ("text", "allow", "wanted"),
    [
        ("Lot 4471, best before May", None, "Lot 4471, best before May"),
        ("7", "0123456789", "7"),
        ("R", None, "R"),
        ("4O7", "0123456789", "407"),
    ],
)
def test_one_field_down_to_one_character(text, allow, wanted):
    [reading] = slipread.read(field(text), kind="line", allow=allow)
    assert values(reading) == {"text": wanted}


def test_real_digits_on_meters(tmp_path):
    said = run("evaluate", shared_set("meter-digits"), "--json", cwd=tmp_path).stdout
    assert json.loads(said)["fields"]["accuracy"] >= 0.95

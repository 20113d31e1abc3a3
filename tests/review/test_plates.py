"""A plate's fields in the desk's form, in real Chromium."""

from dataclasses import replace

from playwright.sync_api import expect

from ocr_core.reading import Kind
from tests.ocr_core.documents.test_plate_proofs import DOOR
from tests.ocr_core.paper import read_text
from tests.review.keyboard import go
from tests.support import record, results


def test_a_planner_sees_labels_and_proofs_and_adds_the_manufacturer(log_in, workspace):
    reading = read_text(DOOR.replace("305438 3", "305438"), kind=Kind.PLATE)
    record(workspace, replace(reading, source="door.jpg", picture_size=None))
    page = log_in()
    page.goto("/next?kind=plate")
    expect(page.get_by_label("Serial number")).to_be_focused()
    expect(page.get_by_label("Mass 2 label")).to_have_value("TARE")
    expect(page.get_by_text("2200 kg is 4850 lb.")).to_be_visible()
    page.get_by_label("Serial number").fill("CSQU3054383")
    page.get_by_label("Manufacturer").fill("Eastport")
    go(page, "Enter")
    wanted = {"manufacturer": "Eastport", "model": "22G1", "mass_2_label": "TARE"}
    assert dict(results(workspace, "fields", "name, value")).items() >= wanted.items()

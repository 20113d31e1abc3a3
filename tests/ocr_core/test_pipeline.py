"""The whole way from pixels, with the shipped model, on simulated slips."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from ocr_core.documents.ticket.qr import read_codes
from ocr_core.layout.deskew import Upright
from ocr_core.layout.form import find_form
from ocr_core.layout.geometry import Pyramid
from ocr_core.options import Options
from ocr_core.page import Page
from ocr_core.pipeline import Pipeline
from ocr_core.reading import Kind, Reading
from ocr_core.stage import Stage
from tests.ocr_core.paper import codes, values
from tests.support import receipt, ticket
from training.synth.chance import Chance
from training.synth.fonts import DotFace
from training.synth.meters import FAMILIES
from training.synth.printers import Head, Printer
from training.synth.receipts import photographed, printed
from training.synth.sheet import InkSheet
from training.synth.tickets import turned


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_of_ticket(pipeline, family):
    drawn = ticket(3, family)
    reading = pipeline.read(drawn.picture)
    assert (reading.kind, reading.proved_volume) == (Kind.TICKET, drawn.volume)
    assert values(reading)["ticket_id"] == drawn.delivery.ticket_id


@pytest.mark.parametrize("turn", [-45, 12, 90, 180, -135])
def test_a_ticket_at_any_angle(pipeline, turn):
    drawn = ticket(2, turn=turn)
    reading = pipeline.read(drawn.picture)
    assert reading.proved_volume == drawn.volume
    assert abs((reading.skew_degrees - drawn.skew_degrees + 180) % 360 - 180) < 1


def test_a_ticket_without_a_form_and_a_photo_of_one_with(pipeline):
    bare, formed = ticket(3, has_form=False), ticket(3)
    assert pipeline.read(bare.picture).proved_volume == bare.volume
    assert pipeline.read(photographed(Chance("a"), formed.picture)).proved_volume == formed.volume


def test_a_volume_that_the_pictures_edge_cuts_short_is_not_proved(pipeline):
    picture = printed(Chance("a"), [("Product", "Diesel"), ("Volume", "19026"), ("Date", "")])
    assert pipeline.read(picture).proved_volume == 19026
    cut = pipeline.read(np.ascontiguousarray(picture[:, :638]))
    assert (values(cut)["volume"], cut.proved_volume) == ("1902", None)


@pytest.mark.parametrize(
    "way",
    [
        lambda picture: picture,
        lambda picture: np.rot90(picture, 2),
        lambda picture: turned(picture, 70, 0),
        lambda picture: np.pad(picture, ((300, 1500), (900, 200)), constant_values=250),
        lambda picture: photographed(Chance("b"), picture),
        lambda picture: np.where(picture > 140, 255, 0).astype(np.uint8),
        lambda picture: picture // 6,
    ],
    ids=["scan", "upside down", "on black", "large bed", "photo", "one bit", "dark"],
)
def test_a_receipt_from_whatever_picture(pipeline, way):
    drawn = receipt(1)
    reading = pipeline.read(np.ascontiguousarray(way(drawn.picture)))
    assert values(reading)["total"] == str(drawn.total)
    assert values(reading)["date"] == str(drawn.bought_at.date())
    assert [item.amount for item in reading.items] == [amount for _, amount in drawn.items]
    assert Reading.from_dict(reading.to_dict()).fields.keys() == reading.fields.keys()


@pytest.mark.parametrize("seed", "abc")
def test_a_count_in_a_column_of_its_own_is_read(pipeline, seed):
    goods = ["Whole milk", "Rye bread", "Bananas", "Olive oil", "Cheddar", "Orange juice"]
    rows = [(f"1{' ' * 10}{name}", "2.50") for name in goods]
    picture = printed(Chance(seed), [("Corner Market", ""), *rows, ("Total", "15.00")], worn=True)
    assert [row.text[:2] for row in pipeline.recognise(picture).rows[1:-1]] == ["1 "] * 6


def test_a_rule_of_asterisks_is_no_line_and_a_masked_number_is(pipeline):
    rows = [("Corner Market", ""), ("*" * 40, ""), ("Total", "15.00"), ("Visa", "*" * 12 + "4821")]
    lines = [row.text for row in pipeline.recognise(printed(Chance("a"), rows)).rows]
    assert lines == ["Corner Market", "Total 15.00", "Visa ************4821"]


@pytest.mark.parametrize("height", [35, 50, 65])
def test_large_print_whose_dots_do_not_touch(pipeline, height):
    chance = Chance("a")
    printer = Printer(Head.PINS, DotFace(chance), height, dot_cell=8)
    lines = ["OMELETTE 9.75", "COFFEE 2.50", "TOTAL 12.25", "CASH 15.00", "CHANGE 2.75"]
    sheet = InkSheet(16 * height, 12 * height)
    for at, line in enumerate(lines, 1):
        sheet.place(printer.print(line, chance), height, 2 * at * height)
    assert values(pipeline.read((255 - 250 * sheet.ink).astype(np.uint8)))["total"] == "12.25"


def test_a_very_long_receipt(pipeline):
    rows = [("Corner Market", ""), *[("Bananas", "1.25")] * 200, ("Total", "250.00")]
    reading = pipeline.read(printed(Chance("a"), rows))
    assert (values(reading)["total"], len(reading.items)) == ("250.00", 200)


@pytest.mark.parametrize("gap", [" ", "    "], ids=["few segments", "many segments"])
def test_a_page_crowded_with_figures_is_queued_without_a_search(pipeline, gap):
    page = np.full((1500, 1900), 250, np.uint8)
    for y in range(30, 1480, 22):
        cv2.putText(page, gap.join([f"{y % 97}.{y % 7}5"] * 45), (20, y), 0, 0.5, 0, 1, cv2.LINE_AA)
    reading = pipeline.read(page)
    assert (reading.status, codes(reading)) == ("review", ["too_dense"])


def test_a_blank_page_is_skipped_and_an_unreadable_one_is_not(pipeline):
    assert pipeline.read(np.full((900, 600), 245, np.uint8)).status == "skipped"
    faint = 245 - (255 - cv2.GaussianBlur(receipt().picture, (0, 0), 5)) // 3
    assert pipeline.read(faint).status == "review"


def test_a_back_with_four_rules_on_it_is_no_ticket(pipeline):
    back = printed(Chance("a"), [("Keep this slip away from heat and sunlight always", "")] * 30)
    for top in (10, 230, 800, 1170):
        back[top : top + 9, 20:-20] = 0
    assert find_form(Pyramid(back))
    assert pipeline.read(back, number=2).status == "skipped"


def test_one_line_with_a_limited_alphabet():
    line = printed(Chance("a"), [("40712", "")])[50:85, 35:150]
    reading = Pipeline(Options(Kind.LINE, allow="0123456789")).read(np.ascontiguousarray(line))
    assert values(reading) == {"text": "40712"}


def test_small_print_on_a_large_bed_is_looked_for_again():
    small = cv2.resize(receipt(1).picture, None, fx=0.6, fy=0.6, interpolation=cv2.INTER_AREA)
    bed = cv2.copyMakeBorder(small, 1500, 1500, 1500, 1500, cv2.BORDER_CONSTANT, value=(245,))
    pipeline = Pipeline(Options())
    misled = Upright(Pyramid(bed), np.array([[0, 0.1, 0], [-0.1, 0, 400]]), (400, 400))
    page = Page("", 1, misled.original, None, next_stage=Stage.SEGMENT)
    page = replace(page, upright=misled, detector=pipeline.model.detector)
    assert pipeline.advance(page, Stage.TEMPLATE).fields["total"].value == str(receipt(1).total)


def test_what_the_fast_detector_misses_the_full_one_finds(pipeline):
    def blind(picture):
        return np.full((len(picture) // 4, picture.shape[1] // 4, 9), -9, np.float32)

    helped = Pipeline(
        Options(),
        replace(pipeline.model, fast_detector=replace(pipeline.model.fast_detector, network=blind)),
    )
    assert values(helped.read(receipt(1).picture))["total"] == str(receipt(1).total)


def test_a_ticket_without_a_form_is_read_as_if_there_were_no_fast_detector(pipeline):
    slow, picture = replace(pipeline.model, fast_detector=None), ticket(3, has_form=False).picture
    assert pipeline.model.fast_detector
    # The second attempt runs the detector in slices, which can move a corner by a pixel.
    with_fast, without = (one.read(picture).lines for one in (pipeline, Pipeline(Options(), slow)))
    assert [one.text for one in with_fast] == [one.text for one in without]
    assert np.allclose([one.box for one in with_fast], [one.box for one in without], atol=1)


def test_the_form_is_found_on_a_scan_that_is_cropped_to_the_slip(pipeline):
    drawn = ticket(turn=0)
    xs = np.concatenate([bar.ends[:, 0] for bar in find_form(Pyramid(drawn.picture)).bars])
    slip = np.ascontiguousarray(drawn.picture[:, int(xs.min()) - 40 : int(xs.max()) + 40])
    assert len(slip) > 1.8 * slip.shape[1]
    assert values(pipeline.read(slip))["ticket_id"] == drawn.delivery.ticket_id
    assert find_form(Pyramid(slip))


def test_a_receipt_with_four_rules_and_a_code_is_no_ticket(pipeline):
    sale = [("Corner Market", ""), *[("", "")] * 6, *[("Bananas", "1.25")] * 2]
    sums = [("Total", "2.50"), ("Cash", "5.00"), ("Change", "2.50")]
    words = [("Keep this slip for any exchange", "")] * 8
    picture = printed(Chance("a"), [*sale, *sums, ("", ""), *words, *[("", "")] * 9])
    ruled = np.flatnonzero((picture < 128).any(axis=1))[-1] + 20
    for top in (10, ruled - 8 * 38 - 40, ruled, len(picture) - 20):
        picture[top : top + 9, 20:-20] = 0
    code = cv2.QRCodeEncoder.create().encode("SIGNED-1234").repeat(7, 0).repeat(7, 1)
    picture[ruled + 60 :, 200:][: len(code), : len(code)] = code
    assert (form := find_form(Pyramid(picture)))
    assert read_codes(Pyramid(picture), form)
    reading = pipeline.read(picture)
    assert (reading.kind, values(reading).get("total")) == (Kind.RECEIPT, "2.50")


def test_a_ticket_on_which_the_meter_printed_nothing_is_known_by_its_code(pipeline):
    drawn = ticket(turn=0)
    blank = drawn.picture.copy()
    cv2.fillConvexPoly(blank, find_form(Pyramid(blank)).meter_section.astype(np.int32), 240)
    reading = pipeline.read(blank)
    assert (reading.kind, reading.status) == (Kind.TICKET, "review")
    assert values(reading) == {"ticket_id": drawn.delivery.ticket_id}


def test_long_rules_do_not_decide_the_way_up(pipeline):
    rule = [("*" * 44, "")] * 3
    page = printed(
        Chance("a"), [*rule, ("Rope", "4.50"), ("Nails", "2.30"), ("Total", "6.80"), *rule]
    )
    assert values(pipeline.read(np.ascontiguousarray(np.rot90(page, 2))))["total"] == "6.80"

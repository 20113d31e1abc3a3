"""The whole way from pixels, with the shipped model, on simulated slips."""

import json
from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from ocr_core.engine import Engine, Page
from ocr_core.model_files import SHIPPED, ModelFiles
from ocr_core.options import Options
from ocr_core.reading import Kind, Reading
from ocr_core.ticket.cleaning import without_scanner_lines
from ocr_core.ticket.form import find_form
from ocr_core.ticket.qr import read_ticket_id
from ocr_core.vision import strips
from ocr_core.vision.crops import read_crops
from ocr_core.vision.ctc import best_path
from ocr_core.vision.deskew import Upright
from ocr_core.vision.model import load_model, model_from
from ocr_core.vision.quick import read_quickly
from ocr_core.vision.strips import Pyramid
from ocr_core.vision.textmap import even_contrast, find_text
from tests.ocr_core.paper import codes, values
from tests.support import receipt, ticket
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN
from training.synth.meters import FAMILIES
from training.synth.receipts import photographed, printed
from training.synth.scraps import scrap
from training.synth.tickets import turned


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_of_ticket(engine, family):
    drawn = ticket(3, family)
    reading = engine.read(drawn.picture)
    assert (reading.kind, reading.proved_volume) == (Kind.TICKET, drawn.volume)
    assert values(reading)["ticket_id"] == drawn.delivery.ticket_id


@pytest.mark.parametrize("turn", [-45, 12, 90, 180, -135])
def test_a_ticket_at_any_angle(engine, turn):
    drawn = ticket(2, turn=turn)
    reading = engine.read(drawn.picture)
    assert reading.proved_volume == drawn.volume
    assert abs((reading.skew_degrees - drawn.skew_degrees + 180) % 360 - 180) < 1


def test_a_ticket_without_a_form_and_a_photo_of_one_with(engine):
    bare, formed = ticket(3, has_form=False), ticket(3)
    assert engine.read(bare.picture).proved_volume == bare.volume
    assert engine.read(photographed(Chance("a"), formed.picture)).proved_volume == formed.volume


def test_the_form_is_found_when_it_lies_slanting_on_a_large_bed():
    assert find_form(Pyramid(np.pad(ticket(turn=42).picture, 800, constant_values=255)))


@pytest.mark.parametrize("turn", [0, 10, 20])
def test_light_scanner_lines_do_not_hide_the_form_in_a_long_picture(turn):
    picture = np.pad(ticket(turn=turn).picture, ((600, 600), (0, 0)), constant_values=255)
    for left in range(150, picture.shape[1], 200):
        picture[:, left : left + 4] = 255
    assert find_form(Pyramid(picture))
    assert find_form(Pyramid(np.rot90(picture).copy()))


def test_a_thick_scanner_line_does_not_hide_the_form():
    picture = ticket(turn=0).picture.copy()
    picture[:, 600:604] = 20
    assert find_form(Pyramid(picture))


def test_a_scanner_line_goes_and_the_stroke_that_it_crosses_stays():
    clean = np.full((300, 100), 240, np.uint8)
    clean[150:153, 30:70] = 90
    lined = clean.copy()
    lined[:, 50:52] = 30
    assert np.array_equal(without_scanner_lines(lined), clean)


def test_a_volume_that_the_pictures_edge_cuts_short_is_not_proved(engine):
    picture = printed(Chance("a"), [("Product", "Diesel"), ("Volume", "19026"), ("Date", "")])
    assert engine.read(picture).proved_volume == 19026
    cut = engine.read(np.ascontiguousarray(picture[:, :638]))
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
def test_a_receipt_from_whatever_picture(engine, way):
    drawn = receipt(1)
    reading = engine.read(np.ascontiguousarray(way(drawn.picture)))
    assert values(reading)["total"] == str(drawn.total)
    assert values(reading)["date"] == str(drawn.bought_at.date())
    assert [item.amount for item in reading.items] == [amount for _, amount in drawn.items]
    assert Reading.from_dict(reading.to_dict()).fields.keys() == reading.fields.keys()


def test_a_very_long_receipt(engine):
    rows = [("Corner Market", ""), *[("Bananas", "1.25")] * 200, ("Total", "250.00")]
    reading = engine.read(printed(Chance("a"), rows))
    assert (values(reading)["total"], len(reading.items)) == ("250.00", 200)


def test_two_receipts_side_by_side_go_to_review(engine):
    left, right = (np.pad(receipt(n).picture, ((0, 300), (0, 0)), "edge")[:800] for n in (1, 2))
    assert "several_receipts" in codes(engine.read(np.hstack([left, right])))


def test_a_blank_page_is_skipped_and_an_unreadable_one_is_not(engine):
    assert engine.read(np.full((900, 600), 245, np.uint8)).status == "skipped"
    faint = 245 - (255 - cv2.GaussianBlur(receipt().picture, (0, 0), 5)) // 3
    assert engine.read(faint).status == "review"


def test_a_back_with_four_rules_on_it_is_no_ticket(engine):
    back = printed(Chance("a"), [("Keep this slip away from heat and sunlight always", "")] * 30)
    for top in (10, 230, 800, 1170):
        back[top : top + 9, 20:-20] = 0
    assert find_form(Pyramid(back))
    assert engine.read(back, number=2).status == "skipped"


def test_one_line_with_a_limited_alphabet():
    line = printed(Chance("a"), [("40712", "")])[50:85, 35:150]
    reading = Engine(Options(Kind.LINE, allow="0123456789")).read(np.ascontiguousarray(line))
    assert values(reading) == {"text": "40712"}


def test_the_quick_reader_with_the_full_ones_help_reads_as_the_full_one_does():
    model, pages = load_model(), [scrap(Chance(f"quick {n}"), BUILT_IN, rows=7) for n in range(12)]
    lines = [(strips.Pyramid(page.picture), one.piece) for page in pages for one in page.labels]
    worn, narrow = ([strips.cut(*line, by) for line in lines] for by in (1, model.quick_stretch))
    printed = [one.text for page in pages for one in page.labels]

    def errors(results):
        texts = ("".join(map(model.alphabet.character, best_path(r).classes)) for r in results)
        return sum(map(Levenshtein.distance, texts, printed))

    def with_help(squeezed, crop):
        if not (read := read_quickly([squeezed], model, lambda _: crop)):
            return read_crops([crop], model.reader)[0]
        [steps] = read
        assert len(steps.places) == len(steps.odds)
        assert (np.diff([0, *steps.places, 1]) > 0).all()
        return steps.odds

    helped = list(map(with_help, narrow, worn))
    assert errors(helped) <= 1.1 * errors(read_crops(worn, model.reader))
    assert errors(helped) < 0.9 * errors(read_crops(worn, model.quick))
    assert errors(helped) < 0.9 * errors(read_crops(narrow, model.quick))


def test_a_model_that_names_no_stretch_has_its_print_as_it_is():
    files = ModelFiles.at(SHIPPED).contents
    described = json.loads(files["model.json"])
    assert described.pop("quick_stretch") == load_model().quick_stretch < 1
    older = model_from(
        ModelFiles.of("older", files | {"model.json": json.dumps(described).encode()})
    )
    assert older.quick_stretch == 1
    reading = Engine(Options(), older).read(receipt(1).picture)
    assert reading.fields["total"].value == str(receipt(1).total)


@pytest.mark.parametrize("offset", [0, -40, -300, 30, 300])
def test_probabilities_do_not_depend_on_how_high_the_logits_lie(offset):
    logits = np.random.default_rng(0).normal(0, 4, (1, 12, 30)).astype(np.float32)
    [odds] = read_crops([np.zeros((32, 40), np.uint8)], lambda _: logits + offset)
    powers = np.exp(logits[0, :10].astype(float))
    assert odds == pytest.approx(powers / powers.sum(axis=1, keepdims=True), rel=1e-3, abs=1e-9)


def test_scribbles_beside_clear_print_are_not_read_again():
    model, shown = load_model(), []
    line = printed(Chance("a"), [("Wholemeal bread and milk", "")])[50:82, 36:436].copy()
    scribble, dice = np.full((32, 200), 245, np.uint8), np.random.default_rng(1)
    cv2.polylines(scribble, [dice.integers(0, (200, 32), (30, 2), np.int32)], False, 0, 2)

    def watched(strip):
        shown.append(strip.shape[1])
        return model.reader(strip)

    crops = [line] * 4 + [scribble]
    assert read_quickly(crops, replace(model, reader=watched), crops.__getitem__)
    assert sum(shown) < 100


def test_a_network_answers_alike_whatever_shapes_came_before():
    dice, used = np.random.default_rng(0), load_model().quick
    for width in (64, 64, 64, 64, 32, 64, 48, 48, 48, 32, 64):
        strip = dice.normal(size=(32, width)).astype(np.float32)
        assert used(strip) == pytest.approx(load_model().quick(strip), abs=1e-4)


def test_small_print_on_a_large_bed_is_looked_for_again():
    small = cv2.resize(receipt(1).picture, None, fx=0.6, fy=0.6, interpolation=cv2.INTER_AREA)
    bed = cv2.copyMakeBorder(small, 1500, 1500, 1500, 1500, cv2.BORDER_CONSTANT, value=(245,))
    engine = Engine(Options())
    misled = Upright(strips.Pyramid(bed), np.array([[0, 0.1, 0], [-0.1, 0, 400]]), (400, 400))
    page = engine.classify(engine.segment(Page("", 1, misled.original, upright=misled)))
    assert engine.template(page).fields["total"].value == str(receipt(1).total)


def test_what_the_quick_finder_misses_the_full_one_finds(engine):
    def blind(picture):
        return np.full((len(picture) // 4, picture.shape[1] // 4, 9), -9, np.float32)

    helped = Engine(Options(), replace(engine.model, quick_finder=blind))
    assert values(helped.read(receipt(1).picture))["total"] == str(receipt(1).total)


def test_a_ticket_without_a_form_is_read_as_if_there_were_no_quick_finder(engine):
    slow, picture = replace(engine.model, quick_finder=None), ticket(3, has_form=False).picture
    assert engine.model.quick_finder
    assert engine.read(picture).lines == Engine(Options(), slow).read(picture).lines


@pytest.mark.parametrize("middle", [[], [(200, 39_009)]])
def test_a_line_is_cut_from_the_far_end_of_a_very_long_picture(middle):
    long = np.random.default_rng(0).integers(0, 255, (40_000, 500), np.uint8)
    spine = np.array([(30, 39_000), *middle, (450, 38_990)], float)
    far, near = (
        strips.cut(Pyramid(long[top:]), strips.Piece(spine - (0, top), 18)) for top in (0, 38_000)
    )
    assert np.abs(far.astype(int) - near).max() <= 2


@pytest.mark.parametrize("length", [16, 256, 272, 480, 496, 1_824])
def test_the_slices_of_a_long_picture_join_without_a_shift(length):
    def pointwise(picture):
        return picture[::4, ::4, None].repeat(9, axis=2)

    picture = np.random.default_rng(0).integers(0, 255, (length, 368), np.uint8)
    assert np.array_equal(
        find_text(pointwise, picture).axis[..., 0], even_contrast(picture)[::4, ::4]
    )


def test_the_form_is_found_on_a_scan_that_is_cropped_to_the_slip(engine):
    drawn = ticket(turn=0)
    xs = np.concatenate([bar.ends[:, 0] for bar in find_form(Pyramid(drawn.picture)).bars])
    slip = np.ascontiguousarray(drawn.picture[:, int(xs.min()) - 40 : int(xs.max()) + 40])
    assert len(slip) > 1.8 * slip.shape[1]
    assert values(engine.read(slip))["ticket_id"] == drawn.delivery.ticket_id
    assert find_form(Pyramid(slip))


def test_a_receipt_with_four_rules_and_a_code_is_no_ticket(engine):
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
    assert read_ticket_id(Pyramid(picture), form)
    reading = engine.read(picture)
    assert (reading.kind, values(reading).get("total")) == (Kind.RECEIPT, "2.50")


def test_a_ticket_on_which_the_meter_printed_nothing_is_known_by_its_code(engine):
    drawn = ticket(turn=0)
    blank = drawn.picture.copy()
    cv2.fillConvexPoly(blank, find_form(Pyramid(blank)).meter_section.astype(np.int32), 240)
    reading = engine.read(blank)
    assert (reading.kind, reading.status) == (Kind.TICKET, "review")
    assert values(reading) == {"ticket_id": drawn.delivery.ticket_id}


@given(st.lists(st.integers(1, 900)))
def test_every_crop_has_a_place_of_its_own_in_the_strips(steps):
    def echo(strip):
        return np.stack([strip[0, ::4], -strip[0, ::4]], axis=1)[None]

    chance = np.random.default_rng(0)
    crops = [chance.integers(0, 255, (32, 4 * count), np.uint8) for count in steps]
    for crop, odds in zip(crops, read_crops(crops, echo), strict=True):
        ink = strips.standardise(crop)[0, ::4]
        assert odds[:, 0] == pytest.approx(1 / (1 + np.exp(-2 * ink)), abs=1e-4)

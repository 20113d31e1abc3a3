"""Torn, struck, stamped and striped paper, simulated."""

from datetime import date

import cv2
import numpy as np
import pytest

from ocr_core.documents.damage.covers import is_covered
from ocr_core.documents.damage.patch import Frame
from ocr_core.documents.landmarks import Mark
from ocr_core.layout.geometry import Pyramid
from tests.ocr_core.paper import codes, page_of_text, read_text, values
from tests.support import shared_set
from training.synth.chance import Chance
from training.synth.harm import Harm, harmed_ticket
from training.synth.receipts import printed
from training.synth.tickets import Condition, any_ticket

BILL = [("Harbour Inn", ""), ("25.03.2026", ""), ("Fish pie", "14.50"), ("Cider", "5.20")]
PAID = [*BILL, ("Total", "19.70"), ("Visa", "19.70")]


def middle_of(row):
    return 68 + 36 * row


def read_harmed(pipeline, harm, number):
    harmed = harmed_ticket(Chance(f"test {harm} {number}"), harm, Condition(0.2))
    return pipeline.read(harmed.picture), harmed.tickets[0].volume


@pytest.mark.parametrize("number", range(2))
@pytest.mark.parametrize("harm", sorted(set(Harm) - {Harm.NONE, Harm.TWO_TICKETS}))
def test_a_harmed_ticket_confirms_no_wrong_volume(pipeline, harm, number):
    reading, volume = read_harmed(pipeline, harm, number)
    assert reading.status != "skipped"
    assert reading.proved_volume in (None, volume if harm.leaves_volume_true else None)


@pytest.mark.parametrize("number", range(4))
def test_a_signature_and_a_note_in_the_margin_cost_nothing(pipeline, number):
    reading, volume = read_harmed(pipeline, Harm.NONE, number)
    assert reading.proved_volume == volume


@pytest.mark.parametrize(
    ("before", "after", "volume", "proved"),
    [
        ("74162 42", "74163 77", "35", None),
        ("7954957.0", "796 3430.5", "8473.5", None),
        ("9261708.1", "9262594.9", "886.", None),
        ("7 416 242", "7 416 277", "35", 35),
    ],
)
def test_a_column_that_is_blank_in_the_figures(before, after, volume, proved):
    text = f"Totaliser before  {before} L\nTotaliser after  {after} L\nVolume  {volume} L"
    assert read_text(text).proved_volume == proved


@pytest.mark.parametrize(
    ("start", "finish", "proved"), [("09:2", "09:3", None), ("9:20", "9:30", 161)]
)
def test_times_that_lack_their_last_digit_betray_a_lost_column(start, finish, proved):
    rows = {"Meter ID": "671", "Start": start, "Finish": finish, "Litres delivered": "161"}
    text = "\n".join(f"{label:20}{value:>6}" for label, value in rows.items())
    assert read_text(text).proved_volume == proved


@pytest.mark.parametrize("number", [78, 158])
def test_specks_do_not_hide_a_stripe(pipeline, number):
    chance = Chance(f"study2 stripe {number}")
    condition = Condition(chance.uniform(0.3, 1), has_form=chance.happens(0.8))
    reading = pipeline.read(harmed_ticket(chance, Harm.STRIPE, condition).picture)
    assert (reading.proved_volume, "volume_cut_off" in codes(reading)) == (None, True)


def test_a_date_at_the_edge_may_have_lost_its_first_digit(pipeline):
    picture = printed(Chance("a"), PAID)
    whole = pipeline.read(picture)
    assert whole.status == "accepted"
    (left, _), (right, _) = whole.fields["date"].box[:2]
    cut = pipeline.read(np.ascontiguousarray(picture[:, left + (right - left) // 9 :]))
    assert (values(cut)["date"], codes(cut)) == ("2026-03-05", ["date_cut_off"])


def test_a_year_that_fades_away_is_not_2020(pipeline):
    picture = printed(Chance("a"), PAID)
    (left, _), (right, _) = pipeline.read(picture).fields["date"].box[:2]
    kept = np.interp(
        range(picture.shape[1]),
        left + (right - left) * np.array([0.5, 0.62, 0.76, 0.77]),
        [1, 0.35, 0.3, 0],
    )
    row = slice(middle_of(1) - 18, middle_of(1) + 18)
    picture[row] = 247 - (247 - picture[row].astype(int)) * kept
    faded = pipeline.read(picture)
    assert (values(faded)["date"], "date_cut_off" in codes(faded)) == ("2020-03-25", True)


@pytest.mark.parametrize(("hidden", "tone"), [((-0.1, 0.1), 20), ((0.8, 1.1), 130)])
def test_a_date_that_is_partly_covered_is_queued(pipeline, hidden, tone):
    picture = printed(Chance("a"), [BILL[0], ("25.03.2026    12:41", ""), *PAID[2:]])
    (left, _), (right, _) = pipeline.read(picture).fields["date"].box[:2]

    def looks_covered():
        axes = np.array([(left, middle_of(1)), (18, 0), (0, 18)], float)
        return is_covered(Frame(Pyramid(picture), *axes, (right - left) / 18), True, True)

    assert not looks_covered()
    start, end = (round(left + share * (right - left)) for share in hidden)
    picture[middle_of(1) - 14 : middle_of(1) + 14, start:end] = tone
    assert looks_covered()
    assert pipeline.read(picture).status == "review"


def test_a_year_that_a_thumb_covers_is_not_2020(pipeline):
    picture = printed(Chance("a"), [BILL[0], ("31/03/20", "12:41"), *PAID[2:]])
    whole = pipeline.read(picture)
    assert whole.status == "accepted"
    right = whole.fields["date"].box[1][0]
    cv2.ellipse(picture, (right + 42, middle_of(1)), (40, 20), 0, 0, 360, 130, -1)
    assert codes(pipeline.read(picture)) == ["date_cut_off"]


@pytest.mark.parametrize(("again", "reasons"), [("", ["struck_through"]), ("25.03.2026", [])])
def test_a_struck_date_is_queued_unless_it_is_printed_again(pipeline, again, reasons):
    (left, _), (right, _) = pipeline.read(printed(Chance("a"), PAID)).fields["date"].box[:2]
    picture = printed(Chance("a"), [*PAID, (again, "")])
    cv2.line(picture, (left, middle_of(1) + 1), (right, middle_of(1) - 1), 70, 2)
    assert codes(pipeline.read(picture)) == reasons


def test_an_underline_that_touches_another_total_is_no_scribble(pipeline):
    rows = [*BILL, ("Total net", "19.70"), ("Tax", "3.94"), ("Total", "23.64"), ("Visa", "23.64")]
    picture = printed(Chance("a"), rows)
    cv2.line(picture, (560, middle_of(4) + 9), (660, middle_of(4) + 9), 50, 2)
    assert codes(pipeline.read(picture)) == []


def test_a_total_that_is_scribbled_out_is_queued(pipeline):
    picture = printed(Chance("a"), PAID)
    (left, _), (right, _) = pipeline.read(picture).fields["total"].box[:2]
    turns = [(x, middle_of(4) + 13 * (-1) ** at) for at, x in enumerate(range(left, right + 9, 9))]
    cv2.polylines(picture, [np.array(turns)], False, 60, 2, cv2.LINE_AA)
    assert "struck_through" in codes(pipeline.read(picture))


def test_a_total_that_is_struck_through_is_queued(pipeline):
    picture = printed(Chance("a"), PAID)
    (left, _), (right, _) = pipeline.read(picture).fields["total"].box[:2]
    cv2.line(picture, (left - 12, middle_of(4) + 2), (right + 12, middle_of(4) - 2), 70, 2)
    assert "struck_through" in codes(pipeline.read(picture))


def test_a_total_that_a_stroke_makes_illegible_is_not_taken_from_the_payment(pipeline):
    picture = printed(Chance("a"), PAID)
    (left, _), (right, _) = pipeline.read(picture).fields["total"].box[:2]
    cv2.line(picture, (left - 12, middle_of(4)), (right + 12, middle_of(4)), 50, 7)
    struck = pipeline.read(picture)
    assert (struck.lines[4].text, codes(struck)) == ("Total", ["struck_through"])


@pytest.mark.parametrize("boldness", [1, 2])
def test_white_on_black_is_queued_only_when_it_is_struck_through(pipeline, boldness):
    picture = 255 - cv2.erode(printed(Chance("a"), PAID), np.ones((boldness,) * 2, np.uint8))
    whole = pipeline.read(picture)
    assert (whole.status, values(whole)["total"]) == ("accepted", "19.70")
    (left, _), (right, _) = whole.fields["total"].box[:2]
    cv2.line(picture, (left - 12, middle_of(4) + 2), (right + 12, middle_of(4) - 2), 200, 2)
    assert "struck_through" in codes(pipeline.read(picture))


def test_a_free_sale_is_checked_for_harm_too(pipeline):
    rows = [*BILL[:2], ("Water", "0.00"), ("Subtotal", "0.00"), ("Total", "0.00")]
    picture = printed(Chance("a"), rows)
    whole = pipeline.read(picture)
    assert (whole.status, values(whole)["total"]) == ("accepted", "0.00")
    (left, _), (right, _) = whole.fields["total"].box[:2]
    cv2.line(picture, (left - 12, middle_of(4) + 2), (right + 12, middle_of(4) - 2), 70, 2)
    assert "struck_through" in codes(pipeline.read(picture))


def test_a_tip_line_is_doubted_only_once_it_is_written_on(pipeline):
    rows = [*BILL, ("Amount", "19.70"), ("", ""), ("Tip", ""), ("", ""), ("Total", "")]
    picture = printed(Chance("a"), rows)
    for row in (6, 8):
        cv2.line(picture, (150, middle_of(row) + 14), (450, middle_of(row) + 14), 60, 2)
    assert "written_on" not in codes(pipeline.read(picture))
    for row, text in ((6, "4-"), (8, "23 70")):
        font = cv2.FONT_HERSHEY_SCRIPT_SIMPLEX
        cv2.putText(picture, text, (190, middle_of(row) + 8), font, 1.4, 70, 2, cv2.LINE_AA)
    assert "written_on" in codes(pipeline.read(picture))


def test_a_blank_stripe_through_the_total_is_betrayed_by_the_items(pipeline):
    items = [("Fish pie", "4.50"), ("Cider", "5.20"), ("Chips", "3.10")]
    picture = printed(Chance("a"), [*BILL[:2], *items, ("Total", "12.80"), ("Visa", "12.80")])
    (left, _), (right, _) = pipeline.read(picture).fields["total"].box[:2]
    picture[:, left - 4 : left + (right - left) // 5] = 247
    reading = pipeline.read(picture)
    assert (reading.status, values(reading)["total"]) == ("review", "2.80")


def _ticket_with(pipeline, draw):
    drawn = any_ticket(Chance("astray"), Condition(0, turn=0), "plain")
    picture = drawn.picture.copy()
    draw(picture)
    return pipeline.read(picture)


def test_a_neat_number_that_stands_astray_below_the_meters_print_is_doubted(pipeline):
    def write(picture):
        cv2.putText(
            picture, "6394", (260, 900), cv2.FONT_HERSHEY_SIMPLEX, 0.75, 110, 1, cv2.LINE_AA
        )

    assert codes(_ticket_with(pipeline, lambda _: None)) == []
    assert codes(_ticket_with(pipeline, write)) == ["written_on"]


def test_a_small_cross_in_the_meters_section_is_doubted(pipeline):
    def cross(picture):
        cv2.drawMarker(picture, (500, 880), 60, cv2.MARKER_TILTED_CROSS, 30, 3)

    assert codes(_ticket_with(pipeline, cross)) == ["written_on"]


def test_a_date_that_other_evidence_chose_among_readings_is_checked_for_harm_too(pipeline):
    page = page_of_text(pipeline, "Harbour Inn\n03/25/{4|2}0 10:15\nTotal 3.50\nCash 3.50")
    paper = pipeline.finish(page)
    assert paper.values(Mark.DATE) >= {date(2020, 3, 25)}


@pytest.mark.parametrize(
    ("harm", "number", "reason"),
    [
        pytest.param(Harm.TORN_BESIDE, 26, "volume_cut_off", id="the closing asterisks are gone"),
        pytest.param(Harm.WEIGHED, 114, "other_unit", id="KG is misread"),
        pytest.param(Harm.WEIGHED, 142, "other_unit", id="lbs passes for ltrs"),
    ],
)
def test_harm_that_is_easily_missed(pipeline, harm, number, reason):
    chance = Chance(f"study {harm} {number}")
    condition = Condition(chance.uniform(0.3, 1), has_form=chance.happens(0.8))
    reading = pipeline.read(harmed_ticket(chance, harm, condition).picture)
    assert (reading.proved_volume, reason in codes(reading)) == (None, True)


def test_a_stroke_through_a_volume_need_not_reach_its_unit(pipeline):
    counters = [("Total before", "71000.0L"), ("Total after", "71256.2L")]
    picture = printed(Chance("a"), [("Ticket no", "4711"), *counters, ("Volume", "256.2L")])
    whole = pipeline.read(picture)
    assert str(whole.proved_volume) == "256.2"
    left = whole.fields["volume"].box[0][0]
    cv2.line(picture, (left - 4, middle_of(3)), (left + 58, middle_of(3)), 70, 2)
    struck = pipeline.read(picture)
    assert (struck.proved_volume, "struck_through" in codes(struck)) == (None, True)


def test_a_bold_heading_over_the_totals_is_no_scribble(pipeline):
    reading = pipeline.read(cv2.imread(shared_set("sroie") / "images/080.jpg", 0))
    assert (values(reading)["total"], "struck_through" in codes(reading)) == ("10.40", False)

"""Several papers on one page."""

from datetime import date

import cv2
import numpy as np
import pytest

from ocr_core.arrangement import Arrangement
from ocr_core.device import verify
from ocr_core.documents.landmarks import Mark
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.separation import _has_figures, _is_foot_of
from tests.ocr_core.paper import codes, page_of_text, values
from tests.support import encoded, receipt, shared_set, ticket
from training.synth.chance import Chance
from training.synth.harm import Harm, harmed_ticket, laid_together
from training.synth.receipts import printed
from training.synth.tickets import Condition, turned


def parts(pipeline, picture, **arranged):
    page = pipeline.start(np.ascontiguousarray(picture), arrangement=Arrangement(**arranged))
    return [paper.reading for paper in pipeline.papers(page)]


def on_a_bed(*pictures, axis=1):
    side = max(picture.shape[1 - axis] for picture in pictures)

    def padded(picture):
        margins = [(0, side - picture.shape[1 - axis])]
        margins.insert(axis, (25, 25))
        return np.pad(picture, margins, constant_values=247)

    return np.concatenate(list(map(padded, pictures)), axis)


def sales(readings):
    return [(one.part, one.status, values(one)["total"], values(one)["date"]) for one in readings]


def expected(*drawn):
    return [
        (part, "accepted", str(one.total), str(one.bought_at.date()))
        for part, one in enumerate(drawn, 1)
    ]


@pytest.mark.parametrize("number", [15, 31])
def test_a_receipt_upside_down_is_not_lost_though_much_of_it_seems_to_read(pipeline, number):
    first, second = receipt(number), receipt(number + 1)
    page = on_a_bed(first.picture, turned(second.picture, 180, 247), axis=0)
    assert [values(one)["total"] for one in parts(pipeline, page)] == [
        str(first.total),
        str(second.total),
    ]


@pytest.mark.parametrize("axis", [0, 1], ids=["stacked", "side by side"])
@pytest.mark.parametrize("turn", [0, 20, 90, 180])
def test_each_of_two_receipts_is_a_document(pipeline, axis, turn):
    first, second = receipt(1), receipt(2)
    page = on_a_bed(first.picture, turned(second.picture, turn, 247), axis=axis)
    found = parts(pipeline, page)
    assert sales(found) == expected(first, second)
    for reading in found:
        assert reading.picture_size == page.shape[::-1]
        middle = np.mean(reading.fields["total"].box, axis=0)
        assert cv2.pointPolygonTest(np.float32(reading.region), tuple(middle), False) > 0


def test_three_in_a_row(pipeline):
    drawn = [receipt(seed) for seed in (1, 2, 3)]
    assert sales(parts(pipeline, on_a_bed(*(one.picture for one in drawn)))) == expected(*drawn)


def test_each_of_two_tickets_keeps_its_own_id_on_the_device_too(pipeline):
    drawn = ticket(1, turn=0), ticket(2, turn=0)
    page = laid_together(Chance("a"), [one.picture for one in drawn])
    found = {values(one)["ticket_id"]: one.proved_volume for one in parts(pipeline, page)}
    assert found == {one.delivery.ticket_id: one.volume for one in drawn}
    crossed = verify(encoded(page), drawn[0].volume, ticket_id=drawn[1].delivery.ticket_id)
    assert crossed.answer != "confirmed"


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("has_form", [False, True])
def test_a_ticket_and_a_receipt(pipeline, axis, has_form):
    sale, delivery = receipt(1), ticket(2, turn=0, has_form=has_form)
    first, second = parts(pipeline, on_a_bed(sale.picture, delivery.picture, axis=axis))
    assert (sales([first]), second.proved_volume) == (expected(sale), delivery.volume)


def test_totalisers_with_letters_for_digits_betray_a_ticket(pipeline):
    meter = [("Opening", "1B032868"), ("Closing", "18033O27"), ("Delivered", "159")]
    paper = pipeline.finish(pipeline.start(printed(Chance("a"), [*_BILL, *meter])))
    assert paper.values(Mark.TOTALISER) == {18032868, 18033027}


@pytest.mark.parametrize("quarter_turns", [0, 1])
def test_a_receipt_on_an_expense_form_is_read_without_the_form(pipeline, quarter_turns):
    drawn = receipt(2)
    rows = [("EXPENSE CLAIM", ""), ("Cost centre: Transport", ""), ("Submitted", "30.12.2026")]
    form = printed(Chance("a"), [*rows, ("Attach your receipts", ""), ("Approved by", "")])
    [found] = parts(pipeline, on_a_bed(form, np.rot90(drawn.picture, quarter_turns), axis=0))
    assert sales([found]) == [(None, *expected(drawn)[0][1:])]


def test_a_receipt_sideways_below_a_page_of_prose_is_not_skipped_with_it(pipeline):
    drawn = receipt(2)
    prose = printed(Chance("a"), [("Please hand this sheet to the office by Friday", "")] * 14)
    page = on_a_bed(np.hstack([prose, prose]), np.rot90(drawn.picture), axis=0)
    assert [values(one).get("total") for one in parts(pipeline, page)] == [str(drawn.total)]


def test_a_returns_policy_is_no_expense_form(pipeline):
    rows = [*_BILL, ("Total", "19.70"), *[("", "")] * 2, ("Exchange with original receipt", "")]
    [whole] = parts(pipeline, printed(Chance("a"), [*rows, *[("Thank you, come again", "")] * 2]))
    assert (whole.region, len(whole.lines)) == (None, 8)


_BILL = [("Harbour Inn", ""), ("10.03.2026", "23:03"), ("Fish pie", "14.50"), ("Cider", "5.20")]


@pytest.mark.parametrize("paid_at", [("10.03.2026", "23:04"), ("11.03.2026", "00:32")])
def test_a_bill_and_its_card_slip_never_count_twice(pipeline, paid_at):
    slip = [
        ("Card payment", ""),
        paid_at,
        ("Terminal 7", ""),
        ("Total", "19.70"),
        ("Visa", "19.70"),
    ]
    page = printed(Chance("a"), [*_BILL, ("Total", "19.70"), *[("", "")] * 3, *slip])
    assert [values(one)["total"] for one in parts(pipeline, page)] == ["19.70"]


def test_a_street_named_after_a_day_suggests_no_second_sale(pipeline):
    head = [("Harbour Inn", ""), ("Strasse des 18. Oktober 44", ""), *_BILL[2:]]
    slip = [("Card payment", ""), ("Terminal 7", ""), _BILL[1], ("Visa", "19.70")]
    picture = printed(Chance("a"), [*head, ("Total", "19.70"), *[("", "")] * 2, *slip])
    dated = Pipeline(Options(today=date(2026, 12, 1)), pipeline.model)
    assert {day.year for day in dated.finish(dated.start(picture)).values(Mark.DATE)} == {2026}


@pytest.mark.parametrize("quarter_turns", [0, 1])
def test_a_column_of_prices_is_no_paper_of_its_own(pipeline, quarter_turns):
    items = [(f"Bolt M{size}", f"{size}.25") for size in range(4, 34)]
    page = cv2.resize(printed(Chance("a"), [*items, ("Total", "562.50")]), None, fx=0.7, fy=0.7)
    [whole] = parts(pipeline, np.rot90(page, quarter_turns))
    assert (whole.part, values(whole)["total"]) == (None, "562.50")


def test_a_planners_boxes_decide(pipeline):
    first, second = receipt(1), receipt(2)
    page = on_a_bed(first.picture, second.picture)
    height = len(page)
    boxes = [((x, 0), (x + 750, 0), (x + 750, height), (x, height)) for x in (750, 0)]
    assert sales(parts(pipeline, page, boxes=tuple(boxes))) == expected(second, first)
    [alone] = parts(pipeline, page, boxes=(boxes[0],))
    assert (alone.part, codes(alone), values(alone)["total"]) == (None, [], str(second.total))


@pytest.mark.parametrize(
    ("row", "is_slip"), [("Tel.: 02 11/93 41.30", False), ("Total 41.30", True)]
)
def test_the_end_of_a_phone_number_is_not_the_price_of_another_slip(pipeline, row, is_slip):
    paper = pipeline.finish(page_of_text(pipeline, f"Frischmarkt GmbH\nLindenweg 4\n{row}"))
    assert _has_figures(paper) is is_slip


def test_a_bill_that_was_closed_later_keeps_its_foot(pipeline):
    bill = [("Harbour Inn", ""), ("25.03.2026 13:02", ""), ("Fish pie", "14.50"), ("Cider", "5.20")]
    foot = [
        ("Closed 25.03.2026", "13:50"),
        ("Server 4", ""),
        ("Cash", "50.00"),
        ("Change", "30.30"),
    ]
    tax = [("", ""), ("VAT 20% net 16.42", "3.28")]
    picture = printed(Chance("a"), [*bill, ("Total", "19.70"), ("", ""), *foot, *tax])
    assert sales(parts(pipeline, picture)) == [(None, "accepted", "19.70", "2026-03-25")]


def test_a_real_bill_with_handwriting_on_its_foot_stays_whole(pipeline):
    picture = cv2.imread(str(shared_set("sroie") / "images" / "105.jpg"), cv2.IMREAD_GRAYSCALE)
    assert sales(parts(pipeline, picture)) == [(None, "accepted", "30.30", "2018-02-14")]


def test_a_jpegs_mottle_does_not_hide_the_gap_between_two_tickets(pipeline):
    picture = cv2.imread(shared_set("traps") / "images/two-tickets-0.jpg", 0)
    assert [(one.kind, str(one.proved_volume)) for one in parts(pipeline, picture)] == [
        ("ticket", "24634"),
        ("ticket", "2390"),
    ]


def test_a_foot_is_known_by_the_cash_and_the_change_for_the_total(pipeline):
    def paper(text):
        return pipeline.finish(page_of_text(pipeline, text))

    bill = "Harbour Inn\n25.03.2026 13:02\nFish pie  14.50\nCider  5.20\nTotal  19.70\n"
    foot = "Closed 25.03.2026 13:50\nCash  50.00\nChange  30.30\n"
    whole = paper(bill + foot)
    assert _is_foot_of(whole, paper(foot))
    assert not _is_foot_of(whole, paper(bill))
    assert not _is_foot_of(whole, paper("Kiosk\nWine  30.30\nTotal  30.30\nCash  50.00"))


def test_a_ticket_of_four_rows_is_not_lost_beside_another(pipeline):
    chance = Chance("bench two_tickets 42")
    condition = Condition(chance.uniform(0.3, 1), has_form=chance.happens(0.8))
    found = parts(pipeline, harmed_ticket(chance, Harm.TWO_TICKETS, condition).picture)
    assert [one.proved_volume for one in found] == [367, 286]

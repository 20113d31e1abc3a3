"""A slip that is merely unsure is read again, enlarged."""

from dataclasses import replace

import numpy as np
import pytest

from ocr_core.page import Attempt
from ocr_core.second_look import with_second_look
from tests.ocr_core.paper import codes, page_of_text, values
from tests.support import receipt, ticket

RECEIPT = """
CORNER SHOP
{date} 10:15
BREAD      2.40
MILK       1.35
TOTAL      3.75
CASH       5.00
CHANGE     1.25
"""
SURE = RECEIPT.format(date="2025-03-18")
UNSURE = RECEIPT.format(date="2025-03-1{8|3}")


@pytest.fixture
def looks(pipeline):
    """Return the reading that is kept of two looks at a page, and the attempts that were made."""

    def paper(text):
        page = page_of_text(pipeline, text)
        return pipeline.finish(replace(page, upright=page.rows[0].page))

    def kept(first, second):
        attempts = []

        def finish(page):
            attempts.append(page.attempt)
            return paper(second)

        return with_second_look(paper(first), finish).reading, attempts

    return kept


def test_a_second_look_that_is_sure_of_the_same_date_is_accepted(looks):
    reading, attempts = looks(UNSURE, SURE)
    assert (reading.status, values(reading)["date"]) == ("accepted", "2025-03-18")
    assert attempts == [Attempt.ENLARGED]


@pytest.mark.parametrize(
    "second",
    [
        RECEIPT.format(date="2025-03-13"),
        SURE.replace("1.35", "1.85").replace("3.75", "4.25").replace("1.25", "0.75"),
        UNSURE,
    ],
    ids=["another date", "another total", "no surer"],
)
def test_a_second_look_that_differs_or_is_no_surer_leaves_the_doubt(looks, second):
    reading, _ = looks(UNSURE, second)
    assert codes(reading) == ["doubtful_date"]
    assert (values(reading)["date"], values(reading)["total"]) == ("2025-03-18", "3.75")


@pytest.mark.parametrize(
    ("first", "reasons"),
    [
        (SURE, []),
        (RECEIPT.format(date=""), ["missing_date"]),
        ("*** VOID ***" + UNSURE, ["doubtful_date", "no_sale"]),
    ],
    ids=["sure", "nothing to confirm", "void"],
)
def test_only_a_merely_unsure_page_gets_a_second_look(looks, first, reasons):
    reading, attempts = looks(first, SURE)
    assert (sorted(codes(reading)), attempts) == (reasons, [])


def test_a_close_rival_for_the_total_gets_no_second_look(looks):
    unpaid = SURE.partition("TOTAL")[0] + "CASH TOTAL 3.75\nCARD TOTAL 3.90"
    reading, attempts = looks(unpaid, SURE)
    assert ("conflicting_totals" in codes(reading), attempts) == (True, [])


@pytest.mark.parametrize(("slip", "name"), [(receipt, "total"), (ticket, "volume")])
def test_an_enlarged_look_finds_the_same_value_in_the_same_place(pipeline, slip, name):
    first = pipeline.finish(pipeline.start(slip().picture))
    second = pipeline.finish(first.page.retry(Attempt.ENLARGED))
    assert second.page.upright.size[0] > 1.1 * first.page.upright.size[0]
    assert second.field(name) == first.field(name) == str(getattr(slip(), name))
    boxes = [np.array(paper.reading.fields[name].box) for paper in (first, second)]
    assert np.abs(boxes[0] - boxes[1]).max() < 10

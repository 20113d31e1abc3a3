"""Several pages to one document."""

from decimal import Decimal

import pytest

from ocr_core.sequence import read_pages
from tests.ocr_core.paper import codes, page_of_text, values

HEAD = "Lakeside Lodge Ltd\nInvoice No. 20417\nDate 17 March 2026"
FIRST = "Room          180.00\nBreakfast      37.80"
REST = "Parking        12.00\nDinner         19.90\nTotal         249.70\nVisa          249.70"
SLIP = "Corner Market\n{day} March 2026 12:3{day}\nMilk  1.20\nBread  2.{day}0\nTotal  3.{sum}0"


def read(pipeline, *pages):
    return read_pages(pipeline, lambda n: page_of_text(pipeline, pages[n - 1], n), len(pages))


def slip(day):
    return SLIP.format(day=day, sum=day + 2)


@pytest.mark.parametrize(
    ("foot", "head"),
    [
        ("Page 1 of 2", "Page 2 of 2"),
        ("Carried forward   217.80", "Brought forward   217.80"),
        ("Übertrag   217.80", "Übertrag   217.80"),
        ("", "Invoice No. 20417"),
        ("", ""),
    ],
    ids=["numbered", "carried", "carried in German", "same number", "only the sum"],
)
def test_an_invoice_over_two_pages_is_one_document(pipeline, foot, head):
    whole, later = read(pipeline, f"{HEAD}\n{FIRST}\n{foot}", f"{head}\n{REST}")
    assert (whole.status, whole.pages, values(whole)["total"]) == ("accepted", (1, 2), "249.70")
    assert [item.amount for item in whole.items] == [
        Decimal(amount) for amount in ("180.00", "37.80", "12.00", "19.90")
    ]
    assert (later.page, later.status, codes(later), later.fields) == (
        2,
        "skipped",
        ["continued"],
        {},
    )


def test_it_goes_on_across_a_blank_back(pipeline):
    whole, back, later = read(pipeline, f"{HEAD}\n{FIRST}\nPage 1 of 2", "", f"Page 2 of 2\n{REST}")
    assert (whole.pages, codes(back), codes(later)) == ((1, 3), ["blank"], ["continued"])


@pytest.mark.parametrize("numbered", ["", "Page {} of 3"], ids=["plain", "numbered by a fax"])
def test_a_stack_of_slips_stays_separate(pipeline, numbered):
    found = read(pipeline, *(f"{numbered.format(day)}\n{slip(day)}" for day in (1, 2, 3)))
    assert [(one.status, values(one)["total"]) for one in found] == [
        ("accepted", total) for total in ("3.30", "3.40", "3.50")
    ]


def test_a_slip_without_its_foot_does_not_take_the_next_one(pipeline):
    torn, whole = read(pipeline, f"{HEAD}\n{FIRST}", slip(2))
    assert (torn.status, whole.status, values(whole)["total"]) == ("review", "accepted", "3.40")


def test_a_first_page_without_the_rest_is_queued(pipeline):
    [alone] = read(pipeline, f"{HEAD}\n{FIRST}\nTotal         217.80\nPage 1 of 2")
    assert codes(alone) == ["pages_missing"]

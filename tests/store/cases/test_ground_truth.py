"""What settled fields teach, with no one labelling."""

from dataclasses import replace

import pytest

from ocr_core.reading import Field
from store.cases.ground_truth import implied
from tests.ocr_core.paper import read_text

RECEIPT = (
    "Corner Market\n{date}\nBread   1,20\nBananas   2,30\nTotal   3,50\nCash   5,00\nChange   1,50"
)


def taught(date, typed=None):
    read = read_text(RECEIPT.format(date=date), locale="de_DE")
    fields = dict(read.fields)
    if typed:
        fields["date"] = Field(typed, 1.0, fields["date"].value, fields["date"].box)
    return [label.text for label in implied(replace(read, fields=fields), read, bool(typed))]


def test_a_proved_total_is_a_label_and_an_unproved_date_is_not():
    assert taught("19.12.2025") == ["3,50"]


@pytest.mark.parametrize(
    ("printed", "typed", "labels"),
    [
        ("1{8|9}.12.25", "2025-12-19", ["19.12.25"]),
        ("18.12.25", "2025-12-19", []),  # clearly read, so the till's clock was wrong
        ("1{8|9}.12.25", "2024-03-07", []),  # another date altogether
    ],
)
def test_a_correction_is_a_label_as_it_was_printed(printed, typed, labels):
    assert taught(printed, typed) == labels

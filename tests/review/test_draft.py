from ocr_core.values.locale import Locale
from review.draft import Draft
from tests.ocr_core.paper import read_text

DINARS = "Cafe\n2026-01-31\nRice  2.250\nJuice  1.125\nTotal KWD  3.375\nCard  3.375"


def test_dinars_keep_their_three_decimals_when_a_planner_approves_them():
    reading = read_text(DINARS)
    draft = Draft.of(reading, reading.kind, ())
    draft.texts["total"] = "3.380"
    approved = draft.approved(Locale.named(None))
    assert approved.fields["total"].value == "3.380"
    assert [str(item.amount) for item in approved.items] == ["2.250", "1.125"]

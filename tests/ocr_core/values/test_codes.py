from hypothesis import given
from hypothesis import strategies as st

from ocr_core.values.codes import id_in, possible_ids

IDS = st.from_regex(r"[A-Z0-9]{3,8}(-[0-9]{1,4})?", fullmatch=True)
CODES = st.sampled_from(
    ["https://example.com/t/{}?v=2", "FUEL|{}|2026", "D;{};L", '{{"id": "{}"}}', "a=1&id={}"]
)


@given(IDS, CODES)
def test_an_id_is_found_between_any_separators(ticket_id, code):
    assert ticket_id in possible_ids(code.format(ticket_id))


@given(st.text())
def test_any_code_is_itself_where_no_pattern_matches(code):
    assert id_in(code, None) == id_in(code, "(?!)") == code
    assert code not in possible_ids(code)


def test_a_pattern_gives_its_group_or_else_its_match():
    assert id_in("v=2&id=T-17&x", r"id=([\w-]+)") == "T-17"
    assert id_in("v=2&id=T-17&x", r"T-\d+") == "T-17"
    assert "T-1" not in possible_ids("v=2&id=T-17&x")

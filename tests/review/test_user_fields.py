"""Users' own fields in the desk's form, in real Chromium."""

from playwright.sync_api import expect

from ocr_core.reading import Kind
from tests.review.keyboard import go
from tests.support import record, results, saved, stated

TEMPLATE = """
[fields.odometer]
label = "Odometer"
type = "number"

[fields.action]
label = "Job"
type = "text"
"""


def opened(log_in, workspace, **values):
    record(
        workspace,
        stated("fuel.jpg", Kind.RECEIPT, "odometer", total="9999.00", date="2026-01-31", **values),
    )
    page = log_in()
    page.goto("/next")
    return page


def stored(workspace):
    return dict(results(workspace, "fields", "name, value", "WHERE name IN ('odometer', 'action')"))


def test_a_planner_corrects_one_and_fills_in_another(log_in, workspace):
    saved(workspace.templates / "fleet.toml", TEMPLATE)
    page = opened(log_in, workspace, odometer=84512)
    expect(page.get_by_label("Odometer")).to_be_focused()
    page.keyboard.type("84.572")
    expect(page.locator(".current .said")).to_contain_text("could be 84572 or 84.572")
    page.get_by_label("Odometer").fill("84 572")
    page.get_by_label("Action").fill("<b>reject</b>")
    go(page, "Enter")
    assert stored(workspace) == {"odometer": "84572", "action": "<b>reject</b>"}


def test_a_field_whose_template_is_broken_or_gone_survives_approval(log_in, workspace):
    saved(workspace.templates / "fleet.toml", "[fields.odometer")
    page = opened(log_in, workspace, odometer=84512)
    expect(page.get_by_label("Odometer")).to_have_value("84512")
    go(page, "Enter")
    assert stored(workspace) == {"odometer": "84512"}
    assert results(workspace, "decisions", "action, name") == [("approve", None)]

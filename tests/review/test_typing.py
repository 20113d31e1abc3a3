"""Quick hands, in real Chromium."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from ocr_core.reading import Item, Kind
from store.access import accounts
from tests.review.conftest import PASSWORD
from tests.review.keyboard import go, look, type_over
from tests.support import record, results, stated


@pytest.fixture
def page(log_in, workspace):
    """On the first of two receipts, which are ahead of the rest."""
    items = [Item("Tea", Decimal("1.00"), 0.9), Item("Jam", Decimal("2.00"), 0.9)]
    for name, total in (("First", "9000.00"), ("Second", "8000.00")):
        values = {"merchant": name, "total": total, "date": "2026-01-31"}
        record(workspace, stated(f"{name}.jpg", Kind.RECEIPT, "total", items, **values))
    page = log_in()
    page.goto("/next")
    return page


def totals(workspace):
    return results(workspace, "decisions", "after", "WHERE name = 'total' ORDER BY 1")


def test_no_value_is_taken_for_a_command(page, workspace):
    keys = page.keyboard
    keys.type("11,00", delay=25)
    go(page, "Enter")
    typed = {
        "#total": ("EUR 20,00", "USD 5", "Rp 20.000", "kr 12"),
        "#time": ("2:30pm",),
        "#date": ("Dec 19, 2025",),
        "#fuel_volume": ("1902L",),
        "#items tr:first-child [name=item_quantity]": ("0,5kg",),
    }
    for selector, texts in typed.items():
        for text in texts:
            type_over(page, selector, text)
            expect(page.locator(selector)).to_have_value(text)
    page.locator("[data-adds]").first.focus()
    keys.type("rup")
    type_over(page, "#merchant", "r")
    expect(page.locator("#merchant-said")).to_contain_text("hold Alt")
    keys.press("Escape")
    expect(page.locator("#merchant")).to_have_value("Second")
    assert (page.inner_text("h1"), page.locator("dialog[open]").count()) == ("Second", 0)

    keys.type("r")  # outside a field, it is the command
    keys.type("Abandoned")
    keys.press("Escape")
    page.locator("#items [name=item_amount]").last.focus()
    for text in ("", "Bag", "2", "0,10", "0,20", ""):
        keys.type(text)
        keys.press("Enter")
    expect(page.locator("#total")).to_be_focused()
    keys.press("Alt+a")
    for text in ("7", "", "0,21"):
        keys.type(text)
        keys.press("Enter")
    go(page, "Control+Enter")
    assert totals(workspace) == [("11.00",), ("12.00",)]
    assert results(workspace, "decisions", "DISTINCT coalesce(note, '')") == [("",)]
    assert results(
        workspace, "items", "name, quantity::float, unit", "WHERE quantity > 0 ORDER BY 1"
    ) == [
        ("Bag", 2, None),
        ("Tea", 0.5, "kg"),
    ]
    assert (7, Decimal("0.21")) in results(workspace, "taxes", "rate, tax")

    page.goto("/next?kind=ticket")
    for selector in ("#billed_volume", "#volume"):
        type_over(page, selector, "1902L")
        expect(page.locator(selector)).to_have_value("1902L")


def test_a_second_enter_and_a_lacking_value_approve_nothing(page, workspace):
    page.route("**/case.js", lambda route: route.abort())  # as while the page is still loading
    page.reload()
    page.locator("#total").press("Enter")
    page.unroute("**/case.js")
    page.reload()
    expect(page.locator("h1")).to_have_text("First")
    look(page)
    page.clock.install(time=0)
    page.clock.pause_at(60)
    go(page, "Enter")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("This is a new case")
    assert len(results(workspace, "decisions", "planner")) == 1
    page.clock.resume()

    page.keyboard.press("Delete")
    for _ in range(2):
        go(page, "Enter")
        expect(page.locator(".caution")).to_contain_text("There is no total.")
    page.keyboard.type("EUR 20,00", delay=25)  # its space ticks nothing
    expect(page.locator("#total")).to_have_value("EUR 20,00")
    expect(page.locator("[name=meant]")).not_to_be_checked()
    page.goto("/next?reason=refused")
    go(page, "Enter")
    expect(page.locator(".caution")).to_contain_text("nothing is typed")
    assert len(results(workspace, "decisions", "planner")) == 1
    page.keyboard.press("Space")
    go(page, "Enter")
    assert len(results(workspace, "decisions", "DISTINCT case_id")) == 2


def test_a_value_that_is_typed_beside_the_fields_or_too_early_changes_nothing(page, workspace):
    keys, held = page.keyboard, []
    look(page)
    page.clock.install(time=0)
    page.route("**/case/*", lambda route: held.append(route), times=1)
    keys.press("Enter")
    expect(page.locator("body")).to_have_attribute("aria-busy", "true")
    page.clock.pause_at(60)
    keys.type("12,")
    with page.expect_navigation():
        held[0].continue_()
    keys.type("50")
    expect(page.get_by_role("alert")).to_contain_text("You began typing before")
    expect(page.locator("#total")).to_have_value("8000.00")

    page.locator("h1").click()
    keys.type("EUR 20,00")
    assert page.locator("dialog[open]").count() == 0
    expect(page.get_by_role("status")).to_contain_text("Approved First")
    assert len(results(workspace, "decisions", "planner")) == 1


def test_typed_work_outlasts_undo_postponing_and_another_kind(page, workspace):
    keys, total = page.keyboard, page.locator("#total")
    keys.type("11,00")
    go(page, "Enter")
    expect(page.get_by_role("status")).to_contain_text("Approved First")
    keys.type("22,00")
    go(page, "Alt+u")
    expect(total).to_have_value("11,00")
    assert page.locator("[data-key=u]").count() == 0
    go(page, "Enter")
    expect(total).to_have_value("22,00")

    type_over(page, "#items tr:first-child [name=item_name]", "Green tea")
    go(page, "Alt+p")
    expect(page.get_by_role("status")).to_contain_text("Postponed Second")
    go(page, "Alt+u")
    assert totals(workspace) == [("11.00",)]
    type_over(page, "#date", "1 Feb 26")
    go(page, "Alt+k")
    expect(page.locator("#date")).to_have_value("1 Feb 26")
    type_over(page, "#volume", "5")
    go(page, "Alt+k")
    page.goto("/next")  # it is no longer postponed
    expect(total).to_have_value("22,00")
    expect(page.locator("[name=item_name]").first).to_have_value("Green tea")
    with page.expect_navigation():
        page.get_by_role("button", name="Discard it").click()
    expect(total).to_have_value("8000.00")


def test_a_form_is_saved_after_logging_in_again_and_back_shows_nothing_after_logging_out(
    page, workspace
):
    accounts.set_password(workspace.ledger, "p1", PASSWORD)  # ends the login
    page.keyboard.type("11,00")
    look(page)
    page.keyboard.press("Enter")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Log in again").click()
    opened.value.fill("#name", "p1")
    opened.value.fill("#password", PASSWORD)
    with opened.value.expect_navigation():
        opened.value.keyboard.press("Enter")
    page.locator("#total").focus()
    go(page, "Enter")
    assert totals(workspace) == [("11.00",)]

    page.goto("/next?kind=ticket")
    seen = [page.get_attribute("#photo", "href"), "/report", "/overview"]
    for address in seen:
        page.goto(address)
    with page.expect_navigation():
        page.get_by_role("button", name="Log out").click()
    for _ in range(len(seen) + 1):
        page.go_back()
        expect(page.locator("#password")).to_be_visible()

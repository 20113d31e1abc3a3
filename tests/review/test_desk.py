"""In real Chromium."""

from datetime import date
from decimal import Decimal

import duckdb
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.review.conftest import HOSTILE
from tests.review.keyboard import go
from tests.store.steps import enter, handed_over, ingest
from tests.support import encoded, query, record, results, saved, stated, ticket, wait_for

DRAWN = ticket(1)


def add_item(keys, amount):
    keys.press("Alt+i")
    keys.type("Bottle return")
    for _ in ("name", "quantity", "unit price"):
        keys.press("Enter")
    keys.type(amount)


def test_a_whole_shift_by_keyboard(log_in, workspace):
    page = log_in()
    keys = page.keyboard
    keys.press("?")
    expect(page.locator("#keys")).to_be_visible()
    keys.press("Escape")
    page.evaluate("document.activeElement.blur()")
    go(page, "Enter")

    expect(page.locator(".reasons")).to_contain_text(f"The driver entered {DRAWN.volume + 900:,f}")
    expect(page.locator("#billed_volume")).to_be_focused()
    expect(page.locator("#mark")).to_be_visible()
    expect(page.locator(".current .loupe")).to_be_visible()
    keys.press("d")
    expect(page.locator("#checks .fails").last).to_contain_text(
        f"This bills {DRAWN.volume + 900:,f}"
    )
    go(page, "Enter")  # the failed check does not block
    assert results(workspace, "reconciliation", "ticket_volume, billed_volume") == [
        (DRAWN.volume, DRAWN.volume + 900)
    ]
    go(page, "Alt+u")
    expect(page.locator("#volume")).to_have_value(str(DRAWN.volume))
    keys.press("t")
    go(page, "Enter")

    expect(page.locator("#date")).to_be_focused()
    first = page.input_value("#date")
    keys.press("ArrowDown")
    assert {first, page.input_value("#date")} == {"2026-03-04", "2026-04-03"}
    go(page, "Alt+p")

    expect(page.locator(".reasons")).to_contain_text("cut short")
    keys.press("Alt+r")
    go(page, "Enter")
    expect(page.locator("#note-said")).to_contain_text("Say why")
    keys.type("Scanned again")
    go(page, "Enter")

    expect(page.locator(".cases")).to_contain_text("postponed")
    page.locator(".cases a").focus()
    go(page, "Enter")
    keys.type("3 Apr 26")
    add_item(keys, "4,-")
    expect(page.locator("#checks .fails")).to_contain_text("4.00 off the total")
    keys.press("Alt+Delete")
    add_item(keys, "4,00-")
    page.locator("#total").focus()
    keys.press("Control+a")
    keys.type("-0,50")
    expect(page.locator("#checks .holds")).to_contain_text("The items add up to -0.50")
    go(page, "Enter")
    expect(page.locator("main")).to_contain_text("Nothing needs you")

    wait_for(lambda: query(workspace, "documents", "count(decided_by)") == [(3,)], duckdb.Error)
    assert results(workspace, "documents", "total, date, status", "WHERE kind = 'receipt'") == [
        (Decimal("-0.50"), date(2026, 4, 3), "accepted")
    ]
    assert query(workspace, "decisions", "planner, before", "WHERE name = 'total'") == [
        ("p1", "3.50")
    ]
    assert query(workspace, "reconciliation", "outcome, billed_volume") == [
        ("confirmed", DRAWN.volume)
    ]


def test_two_planners_get_different_cases_and_a_stale_save_keeps_what_was_typed(log_in, workspace):
    one, two = log_in("p1"), log_in("p2")
    one.goto("/next")
    two.goto("/next")
    assert one.url != two.url
    two.goto(one.url)
    expect(two.locator(".banner")).to_contain_text("p1 has this open")
    two.keyboard.type("777")
    go(one, "Enter")
    go(two, "Enter")
    expect(two.get_by_role("alert")).to_contain_text("Nothing was saved")
    expect(two.locator("#billed_volume")).to_have_value("777")
    assert results(workspace, "reconciliation", "billed_volume, decided_by") == [
        (DRAWN.volume, "p1")
    ]


def test_what_cannot_be_understood_is_asked_again(log_in):
    page = log_in()
    page.goto("/next?kind=receipt")
    page.keyboard.type("05/06/2026")
    go(page, "Enter")
    expect(page.locator("#date-said")).to_contain_text("could be 2026-05-06 or 2026-06-05")
    expect(page.locator("#date")).to_have_value("05/06/2026")


def test_the_picture_tools_and_changing_the_kind(log_in, workspace):
    page = log_in()
    page.goto("/next?kind=receipt")
    seen = page.get_attribute("#view", "viewBox")
    page.keyboard.press("Escape")
    page.keyboard.press("z")
    assert page.get_attribute("#view", "viewBox") != seen
    page.keyboard.press("e")
    assert "rotate(90)" in page.get_attribute("#turned", "transform")
    page.keyboard.press("c")
    expect(page.locator("#replica")).to_have_attribute("visibility", "visible")
    page.keyboard.press("w")
    expect(page.locator("#whole")).to_be_visible()
    page.wait_for_timeout(800)  # so soon after another letter, it would be taken for typing
    go(page, "k")
    page.fill("#volume", "1 902,5 l")
    go(page, "Enter")
    assert results(workspace, "decisions", "before, after", "WHERE name = 'kind'") == [
        ("receipt", "ticket")
    ]
    assert (Decimal("1902.5"),) in query(workspace, "documents", "volume")


def test_filters_and_search(log_in):
    page = log_in()
    expect(page.locator(".cases tbody tr")).to_have_count(3)
    for wanted, count in (
        ("kind=ticket", 1),
        ("reason=refused", 1),
        ("days=1", 0),
        ("text=%25", 0),
    ):
        page.goto(f"/?{wanted}")
        expect(page.locator(".cases tbody tr")).to_have_count(count)
    page.goto("/")
    page.keyboard.press("/")
    page.keyboard.type("BANANAS")
    go(page, "Enter")
    expect(page.locator(".cases tbody tr")).to_have_count(1)


def test_print_and_file_names_stay_text(log_in):
    page = log_in()
    page.goto("/next?kind=receipt")
    expect(page.locator(".source")).to_have_text(HOSTILE)
    expect(page.locator("#replica")).to_contain_text("<script>")
    page.fill("#merchant", '"><script>alert(1)</script>')
    page.fill("#date", "2026-04-03")
    go(page, "Enter")
    page.goto("/expenses")
    expect(page.locator("main")).to_contain_text("<script>alert(1)</script>")
    assert page.locator("main script, main img").count() == 0


IS_IN_VIEW = """() => {
    const { x, y, height } = document.activeElement.getBoundingClientRect();
    return document.elementFromPoint(x + 5, y + height / 2).matches(".field input");
}"""
PAGES = (
    "/",
    "/next",
    "/next?kind=receipt",
    "/next?reason=refused",
    "/search",
    "/search?text=nothing&read_since=2026-01-01",
    "/delivery/1",
    "/overview",
    "/expenses",
    "/upload",
    "/label",
    "/report",
    "/login",
)


def every_page(page):
    page.goto("/search?kind=receipt")
    own = page.get_attribute(".found a", "href")
    return (*PAGES, own, f"{own}/repair")


def test_accessibility(log_in):
    page = log_in(bypass_csp=True)
    for address in every_page(page):
        page.goto(address)
        found = Axe().run(page)
        assert found.violations_count == 0, f"{address}: {found.generate_report()}"


def test_a_narrow_screen_needs_no_sideways_scrolling(log_in):
    page = log_in(viewport={"width": 360, "height": 700})
    for address in every_page(page):
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
    for address in ("/next", "/next?kind=receipt", "/next?reason=refused"):
        page.goto(address)
        assert page.evaluate(IS_IN_VIEW), address
    page.goto("/report")
    assert page.locator("table").evaluate("table => table.scrollWidth <= table.clientWidth")


def bills(workspace):
    return results(
        workspace, "reconciliation", "ticket_id, billed_volume", "WHERE billed_volume > 0"
    )


def test_gallons_are_converted_and_a_change_after_the_hand_over_is_announced(log_in, workspace):
    id = DRAWN.delivery.ticket_id
    enter(workspace, f"{id},971 gal")
    page = log_in()
    page.goto("/next?reason=mismatch")
    case = page.url.partition("?")[0]
    page.keyboard.press("d")
    expect(page.locator("#checks")).to_contain_text("This bills 3,675.635 L")
    go(page, "Enter")
    assert handed_over(workspace) == [("new", id, "3675.635", "")]

    page.goto(case)
    expect(page.locator(".panel")).to_contain_text("Invoicing has 3,675.635 L for this delivery")
    go(page, "Enter")  # as it stands, which is no change
    assert handed_over(workspace) == []
    page.goto(case)
    page.keyboard.press("t")
    go(page, "Enter")
    expect(page.get_by_role("alert")).to_contain_text("a delivery that invoicing already has")
    assert handed_over(workspace) == [("corrected", id, str(DRAWN.volume), "3675.635")]


def test_a_mistyped_id_is_billed_only_after_a_tick(log_in, workspace):
    record(workspace, stated("scan.jpg", volume=250))
    enter(workspace, "DT17,250", name="more.csv")
    page = log_in(bypass_csp=True)
    page.goto("/next?reason=missing_entry")
    page.keyboard.type("DT71")
    for _ in range(2):
        go(page, "Enter")
        expect(page.locator(".caution")).to_contain_text("No entry has the id DT71")
    assert (bills(workspace), Axe().run(page).violations_count) == ([], 0)
    page.keyboard.press("Space")
    go(page, "Enter")
    assert bills(workspace) == [("DT71", 250)]
    go(page, "Alt+u")
    page.keyboard.type("DT17")
    go(page, "Enter")
    assert bills(workspace) == [("DT17", 250)]


def test_a_case_shows_both_scans(log_in, workspace, tmp_path):
    ingest(workspace, saved(tmp_path / "again.jpg", encoded(DRAWN.picture, format="JPEG")))
    page = log_in()
    page.goto("/next?kind=ticket")
    expect(page.locator(".source")).to_have_text("ticket.png")
    expect(page.locator(".scans figcaption")).to_contain_text("again.jpg")
    assert page.locator(".scans img").evaluate("image => image.naturalWidth") > 0


def test_billing_the_drivers_volume_does_not_vouch_for_a_doubtful_one(log_in, workspace):
    record(workspace, stated("scan.jpg", ticket_id="U", volume=280, doubt="volume"))
    enter(workspace, "U,230", name="more.csv")
    page = log_in()
    page.goto("/next?reason=unreadable")
    page.keyboard.press("d")
    go(page, "Enter")
    assert results(
        workspace, "reconciliation", "ticket_volume, billed_volume", "WHERE ticket_id = 'U'"
    ) == [(None, 230)]


def test_a_receipt_shows_the_account_that_was_found(log_in):
    page = log_in()
    page.goto("/next?kind=receipt")
    expect(page.locator(".account li").first).to_have_text("Item 1.20 + item 2.30 = total 3.50.")

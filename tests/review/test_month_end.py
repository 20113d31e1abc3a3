"""Duplicates, card payments and the downloads, in real Chromium."""

import zipfile

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.review.keyboard import go, look
from tests.store.receipts import bought, id_of, keep, statement, statuses
from tests.store.steps import decide
from tests.support import record, results


def test_questions_are_answered_by_key_and_undone(log_in, workspace):
    keep(workspace, *(bought(name, time=None) for name in ("first.jpg", "second.jpg")), van="7")
    page = log_in(bypass_csp=True)
    page.goto("/next?reason=possible_duplicate")
    expect(page.locator("figcaption")).to_contain_text(["second.jpg", "first.jpg"])
    expect(page.locator("figcaption .tag")).to_have_text(["van=7", "van=7"])
    assert Axe().run(page).violations_count == 0
    for key, status in (("g", "skipped"), ("Alt+f", "accepted")):
        look(page)
        page.keyboard.press("Enter")
        go(page, key)
        assert statuses(workspace)["second.jpg"] == status
        go(page, "u")
        assert statuses(workspace)["second.jpg"] == "review"

    with page.expect_navigation():
        page.locator("figcaption a").first.click()
    expect(page.locator(".history .undone")).to_contain_text(["purchase of its own", "be a copy"])

    statement(workspace, "2026-03-02,<b>Hotel</b>,-120.00")
    page.goto("/next?reason=missing_receipt")
    expect(page.locator(".facts")).to_contain_text("<b>Hotel</b>")
    look(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Book it without a receipt").click()
    assert results(workspace, "queue", "case_id", "WHERE topic = 'match'") == []


def test_to_reject_a_purchase_names_the_copy_that_would_count(log_in, workspace):
    record(workspace, first := bought("first.jpg"), bought("second.jpg"))
    page = log_in()
    page.goto(f"/document/{id_of(first)}")
    expect(page.locator(".found")).to_contain_text("second.jpg")
    with page.expect_navigation():
        page.get_by_role("button", name="Reopen").click()
    page.keyboard.press("Alt+r")
    expect(page.locator("dialog[open]")).to_contain_text("second.jpg, which will count")


def test_the_downloads_follow_the_period(log_in, workspace):
    decide(workspace, typed={"date": "2026-04-03"}, kind="receipt")
    record(workspace, bought("march.jpg", "77.00", date="2026-03-14"))
    page = log_in()
    page.goto("/expenses")
    page.get_by_label("Dated from").fill("2026-04-01")
    go(page, "Enter")
    files = {}
    for name in ("Receipts with their originals", "sums"):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).last.click()
        files[download.value.suggested_filename] = download.value.path()
    sums = files["expenses-from-2026-04-01.csv"].read_text("utf-8")
    assert ("3.50" in sums, "77.00" in sums) == (True, False)
    with zipfile.ZipFile(files["receipts-from-2026-04-01.zip"]) as archive:
        assert sum(name.endswith(".png") for name in archive.namelist()) == 1

"""Keys, as a person sends them."""

from playwright.sync_api import expect


def look(page):
    """Wait until the desk takes the case as seen."""
    expect(page.locator("body")).not_to_have_attribute("data-unseen", "")


def go(page, key):
    if key.endswith("Enter"):
        look(page)
    with page.expect_navigation():
        page.keyboard.press(key)
    expect(page.locator("body")).not_to_have_attribute("aria-busy", "true")


def type_over(page, selector, text):
    page.locator(selector).focus()
    page.keyboard.press("Control+a")
    page.keyboard.type(text, delay=25)

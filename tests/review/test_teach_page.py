"""In real Chromium."""

from playwright.sync_api import expect

from store.cases.ground_truth import ground_truths

expect.set_options(timeout=30_000)


def test_lines_are_confirmed_mended_and_left_out_by_keyboard(log_in, workspace):
    page = log_in()
    page.goto("/label?source=onerror")
    keys, inputs, said = page.keyboard, page.locator(".lines [name=text]"), page.locator(".said")
    offered = [one.input_value() for one in inputs.all()]
    assert page.locator(".lines img").first.evaluate("picture => picture.naturalWidth") > 0
    expect(inputs.first).to_be_focused()
    keys.press("Enter")
    for typed in ("Mended  “here”", ""):
        keys.press("Control+a")
        keys.press("Delete")
        keys.type(typed)
        keys.press("Enter")
    keys.type("語")
    keys.press("Enter")
    expect(said).to_contain_text(["Saved", "Saved", "Left out", "The model has no '語'"])
    expect(page.locator("#count")).to_have_text("2")
    with workspace.ledger.reading() as ledger:
        taught = {one.text for truth in ground_truths(ledger) for one in truth.labels}
    assert taught >= {offered[0], 'Mended "here"'}
    page.reload()
    assert [one.input_value() for one in inputs.all()] == offered[3:]

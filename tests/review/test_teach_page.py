"""In real Chromium."""

from playwright.sync_api import expect

from store.cases.ground_truth import ground_truths


def test_lines_are_confirmed_mended_and_left_out_by_keyboard(log_in, workspace):
    page = log_in()
    page.goto("/label?source=onerror")
    keys, inputs, said = page.keyboard, page.locator("#new [name=text]"), page.locator(".said")
    offered = [one.input_value() for one in inputs.all()]
    expect(page.locator(".lines img").first).not_to_have_js_property("naturalWidth", 0)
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
    expect(inputs.nth(4)).to_be_focused()
    expect(page.locator("#count")).to_have_text("2")
    with workspace.ledger.reading() as ledger:
        taught = {one.text for truth in ground_truths(ledger) for one in truth.labels}
    assert taught >= {offered[0], 'Mended "here"'}
    page.reload()
    assert [one.input_value() for one in inputs.all()] == offered[3:]

    for key in ("ArrowUp", "ArrowDown", "Control+a"):
        keys.press(key)
    expect(page.locator("#saved :focus")).to_have_value('Mended "here"')
    keys.type("Mended again")
    keys.press("Enter")
    expect(page.locator("#saved-2")).to_have_text("Saved")
    with workspace.ledger.reading() as ledger:
        taught = {one.text for truth in ground_truths(ledger) for one in truth.labels}
    assert taught & {'Mended "here"', "Mended again"} == {"Mended again"}

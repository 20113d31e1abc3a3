"""Finding, reopening, uploading and repairing, in real Chromium."""

import io
import zipfile

import numpy as np
from PIL import Image
from playwright.sync_api import expect
from reportlab.pdfgen.canvas import Canvas

from ocr_core.reading import Kind
from tests.review.conftest import HOSTILE
from tests.review.keyboard import go, type_over
from tests.store.receipts import slip
from tests.store.steps import ingest
from tests.support import encoded, record, results, saved, stated, ticket

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files)
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.dispatchEvent(new DragEvent("drop", {dataTransfer}));
}"""


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()


def follow(page, selector):
    with page.expect_navigation():
        page.locator(selector).first.click()


def test_a_document_is_found_reopened_and_corrected_and_figures_lead_to_it(log_in, workspace):
    values = {"merchant": "Café Zoë", "total": "377859.00", "currency": "IDR", "date": "2026-01-31"}
    record(workspace, stated("big.jpg", Kind.RECEIPT, **values))
    page = log_in()
    page.keyboard.press("/")
    page.keyboard.type("cafe 377,859.00", delay=25)
    go(page, "Enter")
    click(page, "Café Zoë", "link")
    own = page.url
    for address, figure in (("/overview", ".tiles b a"), ("/expenses", ".sums a")):
        page.goto(address)
        follow(page, figure)
        expect(page.locator(".found a")).to_have_text(["Café Zoë"])

    page.goto(own)
    click(page, "Reopen")
    type_over(page, "#currency", "€")
    go(page, "Enter")
    assert results(workspace, "decisions", "name, before, after") == [("currency", "IDR", "EUR")]
    page.goto(own)
    expect(page.locator(".history > li")).to_contain_text(["Currency: IDR → EUR", "Read as a"])
    click(page, "Undo this")
    expect(page.locator("#currency")).to_have_value("€")

    page.goto("/report")
    follow(page, ".tiles p:nth-child(2) a")
    click(page, ticket(1).delivery.ticket_id, "link")
    expect(page.locator("main")).to_contain_text("Delivery: mismatch")
    page.goto("/search?text=bananas")
    follow(page, ".found a")
    assert page.locator(".photos img").evaluate("picture => picture.naturalWidth") > 0
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the original").click()
    assert download.value.suggested_filename == HOSTILE.translate({60: "_", 62: "_"})


def test_a_born_digital_page_is_shown_where_its_print_is(log_in, workspace, tmp_path):
    canvas = Canvas(content := io.BytesIO(), (600, 800))
    for row, line in enumerate(["Typeset Ltd", "2026-03-23", "Milk 1.00", "TOTAL 1.00"]):
        canvas.drawString(400, 200 - 20 * row, line)
    canvas.save()
    ingest(workspace, saved(tmp_path / "typeset.pdf", content.getvalue()))
    page = log_in()
    page.goto("/search?text=typeset")
    pictures = [page.get_attribute(".found a", "href") + "/picture"]
    page.goto("/label?source=typeset")
    for address in [*pictures, page.get_attribute("#new img", "src")]:
        assert np.min(Image.open(io.BytesIO(page.request.get(address).body()))) < 100


def test_an_upload_says_what_became_of_each_file(log_in):
    whole, packed = encoded(slip("Kiosk", "1.10", "2.20"), format="JPEG"), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("inside.jpg", whole)
    files = [("image.jpg", b"no picture"), ("image.jpg", b"no picture")]
    files += [
        ("image.jpg", whole[: len(whole) // 2]),
        ("image.jpg", whole),
        ("a.zip", packed.getvalue()),
    ]
    page = log_in()
    page.goto("/upload")
    page.evaluate(DROP, [(name, list(content)) for name, content in files])
    lines = page.locator("#sent li")
    expect(lines).to_have_class(["holds", "holds", "fails", "fails", "fails"])
    expect(lines).to_contain_text(
        ["inside.jpg", "3.30", "cut short", "not a picture", "not a picture"]
    )
    follow(page, "#sent li:last-child a")
    expect(page.get_by_role("link", name="Open its case")).to_be_visible()


def test_a_page_is_split_joined_parted_turned_and_brought_back(log_in, workspace, tmp_path):
    one, two = slip("Kiosk", "1.10", "2.20"), slip("Bakery", "4.10", "5.30")
    pages = (np.hstack([one, two]), np.full_like(one, 255), np.rot90(slip("Deli", "7.00", "1.25")))
    ingest(workspace, saved(tmp_path / "stack.tif", encoded(*pages, format="TIFF")))

    def standing():
        columns = "page, status <> 'skipped', total::text"
        return results(workspace, "documents", columns, "WHERE source LIKE '%.tif' ORDER BY ALL")

    page = log_in()
    page.goto("/search?text=stack&status=skipped")
    file = page.get_attribute(".found a", "href").partition("-")[0]
    page.goto(f"{file}-1/repair")
    click(page, "It is one document")
    assert len(standing()) == 3
    page.goto(f"{file}-1/repair")
    click(page, "Read each box")
    expect(page.get_by_role("alert")).to_contain_text("No box is drawn")
    x, y, width, height = page.locator("#sheet").bounding_box().values()
    for left in (x + 1, x + width / 2):
        page.mouse.move(left, y + 1)
        page.mouse.down()
        page.mouse.move(left + width / 2, y + height + 20, steps=3)
        page.mouse.up()
    click(page, "Read each box")
    assert standing()[:2] == [(1, True, "3.30"), (1, True, "9.40")]
    click(page, "Undo")
    assert len(standing()) == 3

    page.goto(f"{file}-2")
    click(page, "Bring it back")
    assert standing()[1] == (2, True, None)
    page.goto(f"{file}-3/repair")
    click(page, "Turned right")
    assert standing()[2] == (3, True, "8.25")
    for button, stands in (("Join with page 3", False), ("Part from page 3", True)):
        page.goto(f"{file}-2/repair")
        click(page, button)
        assert standing()[2][:2] == (3, stands)

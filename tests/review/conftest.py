import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from review.server import desk_running
from store.access import accounts
from store.workspace import Workspace
from tests.store.steps import enter, ingest
from tests.support import configured, encoded, missing, saved, ticket
from training.synth.chance import Chance
from training.synth.receipts import printed

PASSWORD = "a long password"
HOSTILE = "<img src=x onerror=alert(1)>.png"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def _prepared(tmp_path_factory):
    """By stake: a mismatch of 900 L, a receipt of 3.50 with an ambiguous date, a broken file."""
    folder, drawn = tmp_path_factory.mktemp("desk"), ticket(1)
    workspace = configured(Workspace(folder / "workspace"), "[accept]\naudit_share = 0")
    rows = [("<script>alert(1)</script>", ""), ("Corner Market", ""), ("03/04/2026", "14:05")]
    rows += [("Bread", "1.20"), ("Bananas", "2.30"), ("Total", "3.50"), ("Cash", "3.50")]
    saved(folder / "in" / HOSTILE, encoded(printed(Chance("a"), rows)))
    saved(folder / "in" / "ticket.png", encoded(drawn.picture))
    saved(folder / "in" / "cut.jpg", encoded(drawn.picture, format="JPEG")[:4000])
    ingest(workspace, folder / "in")
    enter(workspace, f"{drawn.delivery.ticket_id},{drawn.volume + 900}")
    for name in ("p1", "p2"):
        accounts.add(workspace.ledger, name, PASSWORD)
    workspace.ledger.engine.dispose()
    return workspace.folder


@pytest.fixture
def workspace(_prepared, tmp_path):
    return Workspace(shutil.copytree(_prepared, tmp_path / "workspace"))


@pytest.fixture
def desk(workspace):
    with desk_running(workspace, 0, print, reads_uploads=True) as address:
        yield address


@pytest.fixture(scope="module")
def _browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        missing("Chromium is missing: apt install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def log_in(_browser, desk):
    """Gives a planner's page. No script on it may fail, or open a dialog."""
    pages, trouble = [], []

    def log_in(name="p1", **context):
        pages.append(page := _browser.new_page(base_url=f"{desk}/", **context))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
        page.goto("./")
        page.fill("#name", name)
        page.fill("#password", PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        return page

    yield log_in
    for page in pages:
        page.close()
    assert trouble == []

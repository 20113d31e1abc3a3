"""From Enter to the next case, picture and all, in Chromium with 100,000 cases queued."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from bench.ledgers import filled
from store.access import accounts

_CASES, _PASSWORD = 100_000, "only a benchmark"
_LOADED = "performance.getEntriesByType('navigation')[0].loadEventStart"
# From the key's own time stamp to the first frame after the new case's picture is decoded.
_WATCH = """addEventListener("keydown", ({ timeStamp }) => {
  window.shown = new Promise((resolve) => new MutationObserver(async (_, observer) => {
    observer.disconnect();
    await document.getElementById("photo").decode();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
  }).observe(document.body, { childList: true }));
}, true)"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        workspace = filled(Path(folder, "workspace"), _CASES, _CASES)
        accounts.add(workspace.ledger, "planner", _PASSWORD)
        command = [sys.executable, "-m", "slipread", "review", "--port", "0"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as desk:
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(base_url=desk.stdout.readline().split()[-1])
                page.goto("/login?then=/next")
                page.fill("#name", "planner")
                page.fill("#password", _PASSWORD)
                with page.expect_navigation():
                    page.keyboard.press("Enter")
                page.evaluate(_WATCH)
                cases, bare = [], []
                for _ in range(21):
                    time.sleep(2)  # a very quick planner
                    last = page.url
                    page.keyboard.press("Enter")
                    cases.append(page.evaluate("shown"))
                    assert page.url != last
                for _ in range(10):
                    page.goto("/upload")
                    bare.append(page.evaluate(_LOADED))
                _report(cases, bare)
            finally:
                desk.terminate()


def _report(cases: list[float], bare: list[float]) -> None:
    middle, slow = np.quantile(cases[1:], (0.5, 0.9))
    print(f"next case: {middle:.0f} ms as a rule, {slow:.0f} ms for nine in ten")
    print(
        f"that is {middle / np.median(bare):.1f} times the load of a page with no case on it",
        flush=True,
    )


if __name__ == "__main__":
    main()

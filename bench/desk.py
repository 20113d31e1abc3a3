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
from store import accounts

_CASES, _PASSWORD = 100_000, "only a benchmark"
_LOADED = "performance.getEntriesByType('navigation')[0].loadEventStart"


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
                cases, bare = [], []
                for _ in range(21):
                    with page.expect_navigation():
                        page.keyboard.press("Enter")
                    assert "/case/" in page.url
                    cases.append(page.evaluate(_LOADED))
                    time.sleep(2)  # a very quick planner
                for _ in range(10):
                    page.goto("/upload")
                    bare.append(page.evaluate(_LOADED))
                _report(cases, bare)
            finally:
                desk.terminate()


def _report(cases: list[float], bare: list[float]) -> None:
    middle, slow = np.quantile(cases[1:], (0.5, 0.9))
    print(f"next case: {middle:.0f} ms as a rule, {slow:.0f} ms for nine in ten")
    print(f"that is {middle / np.median(bare):.1f} times a page with no case on it", flush=True)


if __name__ == "__main__":
    main()

"""How much 200 labelled lines teach of a simulated print that the shipped model reads badly."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ocr_core.drawing.canvas import encoded
from store.cases import labels
from store.intake import backlog
from store.intake.arrivals import take_in
from store.intake.sources import LocalFile
from store.ledger.recorder import Recorder
from store.workspace import Workspace
from training.synth.chance import Chance
from training.synth.unfamiliar import printed_at, unfamiliar_receipt

_LINES, _ROWS = 200, 16


def _drawn(folder: Path, count: int) -> dict:
    folder.mkdir()
    pages = {
        str(folder / f"{n}.png"): unfamiliar_receipt(Chance(f"{folder.name} {n}"), _ROWS)
        for n in range(count)
    }
    with (folder / "labels.jsonl").open("w") as known:
        for name, page in pages.items():
            Path(name).write_bytes(encoded(page.picture, ".png"))
            lines = [label.text for label in page.labels]
            print(json.dumps({"image": name, "lines": lines}), file=known)
    return pages


def _label(workspace: Workspace, pages: dict) -> None:
    """As a planner would, who types what was printed for the least sure lines."""
    for name in pages:
        take_in(workspace, LocalFile(Path(name)))
    for batch in backlog.batches(workspace, backlog.unread(workspace, 99), workspace.options(), 1):
        Recorder(workspace).record(batch, batch.read())
    with workspace.ledger.writing() as ledger:
        for offer in labels.least_sure(ledger, _LINES):
            text = printed_at(pages[offer.source], offer.line.box)
            labels.save(ledger, offer.reading, offer.position, text, "simulated")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "others", nargs="*", type=Path, help="labelled sets, to see what it forgets"
    )
    others = [folder.absolute() for folder in parser.parse_args().others]
    with tempfile.TemporaryDirectory() as place:

        def slipread(*arguments: object) -> str:
            command = [sys.executable, "-m", "slipread", *map(str, arguments)]
            return subprocess.check_output(command, cwd=place, text=True)

        def wrong(folder: Path) -> float:
            return 1 - json.loads(slipread("evaluate", folder, "--json"))["characters"]["accuracy"]

        _label(Workspace(Path(place, "workspace")), _drawn(Path(place, "labelled"), 16))
        _drawn(unseen := Path(place, "unseen"), 12)
        before, started = {one: wrong(one) for one in (unseen, *others)}, time.perf_counter()
        print(slipread("train"), f"It took {(time.perf_counter() - started) / 60:.1f} minutes.")
        for folder, then in before.items():
            now = wrong(folder)
            print(f"{folder.name}: {then:.2%} wrong, then {now:.2%}: {now / then:.2f} times")


if __name__ == "__main__":
    main()

"""What a second worker gains, what `ingest` costs beside `read`, and how soon a command answers."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from itertools import cycle
from pathlib import Path
from statistics import median

_ROUNDS = 3


def _seconds(*arguments: object) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "slipread", *map(str, arguments)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def _archive(pictures: list[Path], pages: int, folder: Path) -> Path:
    """Bytes after the picture make each a file of its own."""
    folder.mkdir()
    for number, picture in zip(range(pages), cycle(pictures)):
        (folder / f"{number}.jpg").write_bytes(picture.read_bytes() + b"%d" % number)
    return folder


def _compare(scans: Path, pages: int, is_first: bool) -> None:
    """A run swings with the machine's other work, so there are several rounds."""

    def ingest(name: object) -> float:
        return _seconds("ingest", "--workers", 2, "--workspace", f"{scans}-{name}", scans)

    first = ingest("first") if is_first else None
    rounds: dict[str, list[float]] = defaultdict(list)
    for number in range(_ROUNDS):
        ingested, read = ingest(number), _seconds("read", "--json", "--workers", 2, scans)
        rounds["seconds of read"].append(read)
        rounds["ingest, in times read"].append(ingested / read)
        if is_first:
            alone = _seconds("read", "--json", "--workers", 1, scans)
            rounds["two workers, in times one"].append(alone / read)
    if first:
        rounds["the machine's first ingest"].append(first / median(rounds["seconds of read"]))
    for name, found in rounds.items():
        print(
            f"{pages:,} pages, {name}: {median(found):.2f} ({min(found):.2f} to {max(found):.2f})"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with JPEG files in images/")
    parser.add_argument("--pages", type=int, nargs="+", default=[300, 3_000])
    arguments = parser.parse_args()
    pictures = sorted((arguments.set / "images").glob("*.jpg"))
    print(f"--help: {median(_seconds('--help') for _ in range(9)):.2f} s")
    print(f"one receipt: {median(_seconds('read', one) for one in pictures[:9]):.2f} s")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        for pages in arguments.pages:
            scans = _archive(pictures, pages, Path(scratch, str(pages)))
            _compare(scans, pages, is_first=pages == arguments.pages[0])


if __name__ == "__main__":
    main()

"""What a second worker gains, what `ingest` costs beside `read`, and how soon a command answers."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path
from statistics import median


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
            read = _seconds("read", "--json", "--workers", 2, scans)
            if pages == arguments.pages[0]:
                alone = _seconds("read", "--json", "--workers", 1, scans)
                print(f"two workers: {alone / read:.2f} times one ({alone:.0f} s)")
                first = _seconds("ingest", "--workers", 2, "--workspace", f"{scans}-first", scans)
                print(f"the machine's first ingest: {first / read:.2f} times read")
            ingest = _seconds("ingest", "--workers", 2, "--workspace", f"{scans}-space", scans)
            print(f"{pages:,} pages: ingest takes {ingest / read:.2f} times read ({read:.0f} s)")


if __name__ == "__main__":
    main()

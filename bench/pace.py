"""What a second worker gains, what `ingest` costs beside `read`, and how soon a command answers."""

import argparse
import subprocess
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path
from statistics import median

from bench.turns import seconds_in_turns

_FEW = 200


def _slipread(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "slipread", *map(str, arguments)]


def _seconds(command: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def _archive(pictures: list[Path], pages: int, folder: Path) -> Path:
    """Bytes after the picture make each a file of its own."""
    folder.mkdir()
    for number, picture in zip(range(pages), cycle(pictures)):
        (folder / f"{number}.jpg").write_bytes(picture.read_bytes() + b"%d" % number)
    return folder


def _read(scans: Path, workers: int) -> list[str]:
    return _slipread("read", "--json", "--workers", workers, scans)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with JPEG files in images/")
    parser.add_argument("--pages", type=int, default=3_000, help="for ingest against read")
    arguments = parser.parse_args()
    pictures = sorted((arguments.set / "images").glob("*.jpg"))
    print(f"--help: {median(_seconds(_slipread('--help')) for _ in range(9)):.2f} s")
    print(f"one receipt: {median(_seconds(_slipread('read', one)) for one in pictures[:9]):.2f} s")
    with tempfile.TemporaryDirectory() as scratch:
        few = _archive(pictures, _FEW, Path(scratch, "few"))
        two, one = seconds_in_turns((_read(few, 2), 1.1), (_read(few, 1), 2))
        print(f"two workers: {one / two:.2f} times the speed of one, on {_FEW} pages", flush=True)
        many = _archive(pictures, arguments.pages, Path(scratch, "many"))
        ingest = _slipread("ingest", "--workers", 2, "--workspace", Path(scratch, "ws"), many)
        read, ingested = seconds_in_turns((_read(many, 2), 1), (ingest, 1.1))
        print(f"ingest: {ingested / read:.2f} times the {read:.0f} s of read")


if __name__ == "__main__":
    main()

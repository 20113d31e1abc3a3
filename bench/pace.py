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

_PAGES_IN_ALL_ROUNDS = 2_100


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


def _compare(scans: Path, pages: int, is_first: bool) -> None:
    def ingest(name: object) -> list[str]:
        return _slipread("ingest", "--workers", 2, "--workspace", f"{scans}-{name}", scans)

    two, one = (_slipread("read", "--json", "--workers", count, scans) for count in (2, 1))
    print(f"{pages:,} pages")
    if is_first:
        _compare_workers(two, one)
    rounds = range(max(3, _PAGES_IN_ALL_ROUNDS // pages))
    ratios = [_seconds(ingest(number)) / _seconds(two) for number in rounds]
    _show("ingest", "read", ratios)
    read, ingested = seconds_in_turns((two, 1), (ingest("turns"), median(ratios)))
    print(f"  ingest, in turns: {ingested / read:.3f} times the {read:.0f} s of read", flush=True)


def _compare_workers(two: list[str], one: list[str]) -> None:
    def twice(command: list[str]) -> list[str]:
        return ["sh", "-c", '"$@" & "$@" && wait $!', "sh", *command]

    loop = [sys.executable, "-c", "for _ in range(500_000_000): pass"]
    shared, alone, apart, one_loop, two_loops = seconds_in_turns(
        (two, 1.1), (one, 2), (twice(one), 2.2), (loop, 1), (twice(loop), 1.1)
    )
    print(f"  two workers, in turns: {alone / shared:.2f} times one")
    print(f"  two commands that share nothing, in turns: {2 * alone / apart:.2f} times one")
    print(f"  two empty loops, in turns: {2 * one_loop / two_loops:.2f} times one")
    _show("two workers", "one", [_seconds(one) / _seconds(two) for _ in range(5)])


def _show(name: str, against: str, ratios: list[float]) -> None:
    found = f"{median(ratios):.2f} times {against} ({min(ratios):.2f} to {max(ratios):.2f})"
    print(f"  {name}, one after the other: {found}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with JPEG files in images/")
    parser.add_argument("--pages", type=int, nargs="+", default=[300, 3_000])
    arguments = parser.parse_args()
    pictures = sorted((arguments.set / "images").glob("*.jpg"))
    print(f"--help: {median(_seconds(_slipread('--help')) for _ in range(9)):.2f} s")
    print(f"one receipt: {median(_seconds(_slipread('read', one)) for one in pictures[:9]):.2f} s")
    with tempfile.TemporaryDirectory() as scratch:
        for pages in arguments.pages:
            scans = _archive(pictures, pages, Path(scratch, str(pages)))
            _compare(scans, pages, is_first=pages == arguments.pages[0])


if __name__ == "__main__":
    main()

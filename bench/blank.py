"""What a simulated blank A4 page costs, against a receipt of a labelled set, decoding included."""

import argparse
import time
from pathlib import Path

import cv2

import slipread
from ocr_core.workers.process import dedicate
from training.synth.blank import blank_page
from training.synth.chance import Chance


def _timed(content: bytes) -> tuple[float, slipread.Reading]:
    started = time.process_time()
    first, *_ = slipread.read(content)
    return time.process_time() - started, first


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("receipts", type=Path, help="a folder with images/")
    receipts = sorted((parser.parse_args().receipts / "images").iterdir())
    dedicate()
    slipread.read(receipts[0])
    of_receipts = of_blanks = skipped = 0
    for path in receipts:  # in turns, so that the machine's swings slow both alike
        blank = cv2.imencode(".jpg", blank_page(Chance(path.name)), (cv2.IMWRITE_JPEG_QUALITY, 80))
        seconds, reading = _timed(blank[1].tobytes())
        of_blanks, skipped = of_blanks + seconds, skipped + (reading.status == "skipped")
        of_receipts += _timed(path.read_bytes())[0]
    print(f"{skipped} of {len(receipts)} skipped, at {of_blanks / of_receipts:.2f} of a receipt")


if __name__ == "__main__":
    main()

"""A ticket on one core: warm, from cold, and in memory; int8 against float; beside Tesseract."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path
from statistics import median

import numpy as np

from ocr_core.device import Device
from ocr_core.device.update import Update
from ocr_core.options import Options
from ocr_core.reading import Kind
from ocr_core.recognition.model_files import shipped
from ocr_core.workers.process import dedicate
from training.networks.architectures import Architecture, detector, recogniser
from training.networks.export import converter_for
from training.networks.initial_weights import initial_weights
from training.networks.stored_weights import stored_weights

# The peak is asked of the kernel inside the process, since a child inherits its parent's.
_COLD = """import atexit, re, runpy, sys
status = lambda: open("/proc/self/status").read()
atexit.register(lambda: print(re.search(r"VmHWM:\\s+(\\d+)", status())[1]))
runpy.run_module("ocr_core", run_name="__main__")"""


def _timed(command: list[object]) -> tuple[float, str]:
    started = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    return time.perf_counter() - started, done.stdout


def _in_float(architecture: Architecture, network: bytes) -> bytes:
    weights = initial_weights(architecture, exported=stored_weights(network))
    return converter_for(architecture, weights).convert()


def _warm(device: Device, tickets: dict[Path, Decimal]) -> str:
    seconds, confirmed, right = [], 0, 0
    for path, volume in tickets.items():
        started = time.perf_counter()
        result = device.verify(path, volume)
        seconds.append(time.perf_counter() - started)
        read = result.verdict.reading.fields.get("volume")
        confirmed += result.verdict.confirmed
        right += bool(read and Decimal(read.value) == volume)
    return f"{np.mean(seconds[1:]):.3f} s; of {len(tickets)}, {right} right, {confirmed} confirmed"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with images/ and labels.jsonl")
    folder = parser.parse_args().set
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    os.environ["OMP_THREAD_LIMIT"] = "1"
    dedicate()
    labels = map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines())
    tickets = {folder / one["image"]: Decimal(one["fields"]["volume"]) for one in labels}
    some = list(tickets)[:9]
    cold = [_timed([sys.executable, "-c", _COLD, "verify", path, "--volume", 1]) for path in some]
    seconds, peak = median(s for s, _ in cold), max(int(said.split()[-1]) for _, said in cold)
    print(f"cold: {seconds:.2f} s, {peak / 1024:.0f} MB at most")
    if shutil.which("tesseract"):
        peer = median(_timed(["tesseract", path, "-", "--psm", 6])[0] for path in some)
        print(f"Tesseract: {peer:.2f} s, so a cold check takes {seconds / peer:.2f} times as long")
    with tempfile.TemporaryDirectory() as home:
        device, files = Device(home), shipped().for_devices().contents
        print("warm, int8: ", _warm(device, tickets))
        networks = {"finder.tflite": detector, "reader.tflite": recogniser}
        changed = {name: _in_float(network, files[name]) for name, network in networks.items()}
        Path(home, "float").write_bytes(Update(files | changed, Options(Kind.TICKET)).packed())
        device.install(Path(home, "float"))
        print("warm, float:", _warm(device, tickets))


if __name__ == "__main__":
    main()

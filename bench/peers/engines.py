"""Each engine as one process on one thread, with its start included."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import venv
from dataclasses import dataclass
from pathlib import Path

_RAPIDOCR_HOME = Path("build/rapidocr")  # apart, since it brings an OpenCV of its own
_RAPIDOCR = """import json, sys, cv2
from rapidocr import RapidOCR
cv2.setNumThreads(1)
threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
engine = RapidOCR(params=threads | {"Global.log_level": "error", "Global.use_cls": False})
for path in sys.argv[1:]:
    print(json.dumps(" ".join(engine(path).txts or ())))"""
_ONE_THREAD = dict.fromkeys(("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Run:
    engine: str
    texts: list[str]
    fields: list[dict[str, str]] | None  # None from an engine that extracts none
    seconds: float  # of the processor, for a page
    megabytes: float


def _measured(command: list[object], pages: int) -> tuple[str, float, float]:
    with tempfile.TemporaryFile() as out:
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=out,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
        )
        peak = 0
        # The peak that `wait4` gives would include this process's own.
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = int(found[1]) if found else peak
            time.sleep(0.05)
        _, process.returncode, used = ended
        if process.returncode:
            sys.exit(f"{command[0]} failed.")
        out.seek(0)
        return out.read().decode(), (used.ru_utime + used.ru_stime) / pages, peak / 1024


def install() -> None:
    has_german = shutil.which("tesseract") and b"deu" in subprocess.check_output(
        ["tesseract", "--list-langs"]
    )
    if not has_german:
        sys.exit("Tesseract is missing: apt install tesseract-ocr tesseract-ocr-deu")
    if not (_RAPIDOCR_HOME / "bin/rapidocr").exists():
        venv.create(_RAPIDOCR_HOME, with_pip=True)
        pip = [_RAPIDOCR_HOME / "bin/pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "rapidocr==3.10.*", "onnxruntime"], check=True)


def slipread(pages: list[Path], options: list[str]) -> Run:
    command = [sys.executable, "-m", "slipread", "read", "--json", "--workers", 1]
    said, *cost = _measured([*command, *options, *pages], len(pages))
    firsts = map(json.loads, reversed(said.splitlines()))  # a picture may hold several documents
    by_name = {Path(one["source"]).name: one for one in firsts}
    readings = [by_name[page.name] for page in pages]
    texts = [" ".join(line["text"] for line in one["lines"]) for one in readings]
    fields = [{name: f["value"] for name, f in one["fields"].items()} for one in readings]
    return Run("slipread", texts, fields, *cost)


def tesseract(pages: list[Path], language: str, layout: int) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as names:
        print(*pages, sep="\n", file=names, flush=True)
        command = ["tesseract", names.name, "-", "-l", language, "--psm", layout]
        said, *cost = _measured([*command, "-c", "tessedit_do_invert=0"], len(pages))
    return Run(f"Tesseract (`--psm {layout}`)", said.split("\f")[: len(pages)], None, *cost)


def rapidocr(pages: list[Path]) -> Run:
    said, *cost = _measured([_RAPIDOCR_HOME / "bin/python", "-c", _RAPIDOCR, *pages], len(pages))
    return Run("RapidOCR", list(map(json.loads, said.splitlines())), None, *cost)

"""From dropping a file under `slipread serve` to finding it in Parquet, beside `slipread read`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyarrow.parquet as pq

from ocr_core.drawing.canvas import encoded
from training.synth.chance import Chance
from training.synth.receipts import any_receipt

_SLIPREAD = [sys.executable, "-m", "slipread"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*_SLIPREAD, "init"], cwd=folder, check=True, capture_output=True)
        workspace, waits = Path(folder, "workspace"), []
        documents = workspace / "results" / "documents" / "part-00000.parquet"
        command = [*_SLIPREAD, "serve", "--port", "0", *sys.argv[1:]]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as serve:
            try:
                next(line for line in serve.stdout if "Watching" in line)
                for number in range(5):
                    scan = workspace / "inbox" / f"{number}.jpg"
                    scan.write_bytes(encoded(any_receipt(Chance(f"{number}")).picture, ".jpg"))
                    started = time.perf_counter()
                    while pq.read_metadata(documents).num_rows <= number:
                        time.sleep(0.1)
                    waits.append(time.perf_counter() - started)
            finally:
                serve.terminate()
                serve.communicate()
        started = time.perf_counter()
        subprocess.run([*_SLIPREAD, "read", scan], check=True, capture_output=True)
        alone = time.perf_counter() - started
    print(f"{min(waits):.1f} to {max(waits):.1f} s; `read` takes {alone:.1f} s")


if __name__ == "__main__":
    main()

import json
import subprocess
import sys

import numpy as np

from ocr_core.documents.receipt.scoring import load_weights
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from tests.support import encoded, saved
from training.receipts.fit import check
from training.receipts.pages import REAL_SETS, generated_pages
from training.synth.chance import Chance
from training.synth.receipts import printed


def test_a_seed_gives_the_same_pages_and_the_shipped_weights_read_them():
    pipeline = Pipeline(Options())
    pages, again = (list(generated_pages("unseen", 150, 7, pipeline)) for _ in range(2))
    assert [[w.row.text for w in page.words] for page in pages] == [
        [w.row.text for w in page.words] for page in again
    ]
    statements = [(check(page, load_weights()), page.total) for page in pages]
    sure = [
        found.total == total for found, total in statements if found and found.confidence > 0.99
    ]
    assert len(sure) > 100
    assert sure.count(False) <= 1


def test_the_command_fits_weights_that_the_core_loads(tmp_path):
    rows = [("Corner Market", ""), ("Bread", "1.20"), ("Bananas", "2.30"), ("Total", "3.50")]
    picture = encoded(printed(Chance("a"), [*rows, ("Cash", "5.00"), ("Change", "1.50")]))
    for name in (*REAL_SETS, "unlabelled"):
        saved(tmp_path / name / "images" / "one.png", picture)
        label = {"image": "images/one.png", "fields": {"merchant": name, "total": "3.50"}}
        (tmp_path / name / "labels.jsonl").write_text(json.dumps(label))
    out = tmp_path / "new" / "weights.npz"
    flags = ["--data", tmp_path, "--out", out, "--pages", "200"]
    run = [sys.executable, "-m", "training", "receipts", *flags]
    said = subprocess.run(run, capture_output=True, text=True, check=True).stdout
    assert "sroie: 1 pages, 1 right" in said
    fitted, shipped = load_weights(out), load_weights()
    assert fitted.total.hidden.shape == shipped.total.hidden.shape
    assert np.isfinite(fitted.roles.hidden).all()

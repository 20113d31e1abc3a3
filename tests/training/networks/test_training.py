import json
import re
import shutil
import subprocess
import sys
import unicodedata
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from ocr_core import templates
from ocr_core.errors import UsageError
from ocr_core.recognition.calibration import Curve
from ocr_core.recognition.model import load_model
from ocr_core.recognition.model_files import SHIPPED
from training.__main__ import main
from training.datasets import harvest
from training.datasets.harvest import agreed_text
from training.networks.calibrate import uncalibrate
from training.networks.charset import ALPHABET, widened
from training.networks.line_batches import Crop, batches_of
from training.networks.regression import fitted
from training.networks.sizes import FAST, SLIPS
from training.networks.stages import STAGES, as_begun
from training.networks.stored_weights import stored_weights
from training.synth.chance import Chance
from training.synth.fonts import BUILT_IN
from training.synth.snippets import snippet


def test_synthesis_is_seeded_and_within_the_alphabet():
    for seed in range(30):
        one, again = (snippet(Chance(str(seed)), BUILT_IN, 5, clutter=0.5) for _ in range(2))
        assert np.array_equal(one.picture, again.picture)
        assert all(ALPHABET.covers(label.text) for label in one.labels)


def test_a_shipped_recogniser_reads_as_it_did_with_the_whole_alphabet():
    *_, last, bias = stored_weights((SHIPPED / "reader.tflite").read_bytes())
    assert ALPHABET.characters.startswith(load_model().recogniser.alphabet.characters)
    # As it was before the letters of central Europe came.
    known = ALPHABET.classes["¡"] + 1
    features = np.random.default_rng(0).random((50, last.shape[2]))
    before = features @ last[0, 0, :, :known] + bias[:known]
    after = features @ widened(last[0, 0, :, :known], False) + widened(bias[:known], True)
    assert after.shape[1] == ALPHABET.size > known
    assert after[:, :known] == pytest.approx(before)
    assert (after.argmax(axis=1) == before.argmax(axis=1)).all()
    assert after[:, ALPHABET.classes["ě"]] == pytest.approx(after[:, ALPHABET.classes["e"]] - 7)


def test_the_alphabet_spells_every_shipped_template():
    library = Path(templates.__file__).with_name("library")
    text = "".join(path.read_text("utf-8") for path in library.glob("*.toml"))
    assert not {c for c in text if c.isalpha() and unicodedata.name(c).startswith("LATIN")} - set(
        ALPHABET.characters
    )


def test_show_through_alone_is_labelled_with_nothing():
    paper = np.full((32, 60), 200, np.uint8)
    crops = [Crop(paper, text) for text in ("12", "", "", "12") * 40]
    _, _, classes = next(batches_of(crops, Chance("ghosts")))
    texts = ["".join(map(ALPHABET.character, row[row > 0])) for row in classes]
    assert all(re.fullmatch(r"(12( 12)*)?", text) for text in texts)


def test_no_strip_is_show_through_alone():
    paper = np.full((32, 600), 200, np.uint8)
    crops = [Crop(paper, text) for text in ("12", "") * 40]
    assert all(classes[:, 0].all() for *_, classes in batches_of(crops, Chance("wide ghosts")))


def test_transcribed_lines_can_be_learned_and_hold_no_card_number():
    lines = Path(harvest.__file__).with_name("transcribed.jsonl").read_text("utf-8").splitlines()
    for text in (json.loads(line)["text"] for line in lines):
        assert ALPHABET.covers(text)
        assert not re.search(r"[Xx*]{3} ?\d|(?<!\w)(\d ?){15}", text)


def test_calibration_finds_how_often_a_claim_is_right():
    random = np.random.default_rng(0)
    claimed = 1 / (1 + np.exp(-random.uniform(0, 9, 40_000)))
    curve = fitted(list(zip(claimed, random.random(40_000) > 5 * (1 - claimed), strict=True)))
    assert curve(np.array([0.99, 0.999])) == pytest.approx([0.95, 0.995], abs=0.008)


@pytest.mark.parametrize(("given", "kept"), [(None, 0.8), (1.0, 1.0)])
def test_new_weights_void_the_calibration_and_only_a_fast_networks_its_width(tmp_path, given, kept):
    copy = shutil.copytree(SHIPPED, tmp_path / "model")
    uncalibrate(copy / "model.json", given)
    model = load_model(copy)
    assert (model.recogniser.fast_stretch, model.recogniser.character_curve) == (kept, Curve())


def test_only_lines_on_which_both_readings_agree_are_harvested():
    theirs, common = ["Summe", "EUR", "12,34"], Counter({"Summe": 50})
    assert agreed_text("Sunme EUR 12,34", theirs, common) == "Summe EUR 12,34"
    assert agreed_text("Summe EUR 12,84", theirs, common) is None


def test_a_run_resumes_with_the_sizes_that_it_was_begun_with(tmp_path):
    stage = next(stage for stage in STAGES if stage.command == "recogniser")
    checkpoint = tmp_path / "reader.npz"
    assert as_begun(stage, checkpoint).sizes == SLIPS
    assert as_begun(stage, checkpoint, FAST).sizes == FAST
    np.savez(checkpoint, *stored_weights((SHIPPED / "quick.tflite").read_bytes()), step=250)
    assert as_begun(stage, checkpoint).sizes == as_begun(stage, checkpoint, FAST).sizes == FAST
    with pytest.raises(UsageError, match=f"begun with the sizes {FAST}"):
        as_begun(stage, checkpoint, SLIPS)


def test_a_tiny_run_learns_resumes_and_exports(tmp_path):
    """On one made-up batch; no shipped model is trained."""
    script = """
import sys
from pathlib import Path
import numpy as np
import pytest
import tensorflow as tf
from ocr_core.errors import UsageError
from ocr_core.recognition.model_files import SHIPPED
from training.networks import architectures, checkpoints
from training.networks.charset import ALPHABET

PIXELS = np.random.default_rng(0).normal(size=(1, 32, 64, 1)).astype("float32")

def batches(chance):
    while True:
        yield PIXELS, np.zeros((1, 16, 1), "float32"), np.array([ALPHABET.encode("19")], "int32")

def make():
    return batches

if __name__ == "__main__":
    from ocr_core.recognition.ctc import best_path
    from ocr_core.network import LiteRtNetwork
    from training.networks.export import converter_for, exported
    from training.networks.fit import fit
    from training.networks.initial_weights import initial_weights
    from training.networks.losses import LOSSES
    from training.networks.objectives import Objective
    from training.networks.recipes import Recipe
    from training.networks.stored_weights import stored_weights

    def loss(any_case):
        logits = 30 * np.eye(ALPHABET.size, dtype="float32")[[[ALPHABET.encode("a")]]]
        wanted = np.array([ALPHABET.encode("A")], "int32")
        either = np.full((1, 1, 1), any_case, "float32")
        return LOSSES[Objective.CTC](logits.reshape(1, 1, 1, -1), either, wanted)

    assert loss(1) < 0.01 < 10 < loss(0)
    recipe = Recipe(architectures.recogniser, Objective.CTC, make, 4e-3)
    checkpoint = Path("c.npz")
    for until in (60, None):
        fit(recipe, checkpoint, 120, 1, until, lambda step, *_: print("step", step))
    logits = LiteRtNetwork(exported(architectures.recogniser, checkpoint))(PIXELS[0, :, :, 0])[0]
    print("reads", "".join(map(ALPHABET.character, best_path(logits).classes)))

    _, weights = checkpoints.load(checkpoint, initial_weights(architectures.recogniser))
    as_released = converter_for(architectures.recogniser, weights)
    as_released.optimizations = [tf.lite.Optimize.DEFAULT]
    as_released.target_spec.supported_types = [tf.float16]
    for file in (as_released.convert(), exported(architectures.recogniser, checkpoint)):
        for stored, trained in zip(stored_weights(file), weights.values(), strict=True):
            assert abs(stored - trained).max() < abs(trained).max() / 200

    Path("start.tflite").write_bytes(file)
    np.savez(checkpoint, step=0, **{name: 3 * value for name, value in weights.items()})
    blend = exported(architectures.recogniser, checkpoint, Path("start.tflite"), share=0.25)
    for stored, start in zip(stored_weights(blend), weights.values(), strict=True):
        assert abs(stored - 1.5 * start).max() < abs(start).max() / 100
    with pytest.raises(UsageError, match="other sizes"):
        exported(architectures.recogniser, checkpoint, SHIPPED / "quick.tflite")
"""
    (tmp_path / "run.py").write_text(script)
    done = subprocess.run([sys.executable, "run.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [
        line.split()[1] for line in done.stdout.splitlines() if line.startswith(("step", "reads"))
    ] == ["60", "120", "19"]


@pytest.mark.parametrize(
    ("earlier", "present"),
    [
        ("finder", "detector"),
        ("reader", "recogniser"),
        ("quick", "distil-recogniser"),
        ("polish", "fine-tune"),
        ("quick-finder", "distil-detector"),
        ("plate-finder", "plate-detector"),
        ("plate-reader", "plate-recogniser"),
    ],
)
def test_a_command_keeps_its_earlier_spelling(earlier, present, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["training", earlier, "--help"])
    with pytest.raises(SystemExit):
        main()
    assert capsys.readouterr().out.startswith(f"usage: python -m training {present} ")

"""From planners' labels to a model in use. No shipped model is trained."""

import json
import re
import shutil
import signal
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.recognition.model_files import SHIPPED
from store.cases import labels
from store.workspace import Workspace
from tests.store.steps import ingest
from tests.support import SLIPREAD, encoded, saved, slipread, wait_for
from training.finetune.comparison import ErrorCounts, ModelComparison
from training.finetune.samples import shared_out
from training.synth.chance import Chance
from training.synth.unfamiliar import printed_at, unfamiliar_receipt


@pytest.fixture(scope="module")
def _labelled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("labelled")
    pages = {f"{n}.png": unfamiliar_receipt(Chance(f"test {n}"), 12) for n in range(5)}
    for name, page in pages.items():
        saved(folder / "in" / name, encoded(page.picture))
    ingest(workspace := Workspace(folder / "workspace"), folder / "in")
    with workspace.ledger.writing() as ledger:
        for offer in labels.least_sure(ledger, 60):
            text = printed_at(pages[offer.source.rpartition("/")[2]], offer.line.box)
            labels.save(ledger, offer.reading, offer.position, text, "p1")
    workspace.ledger.engine.dispose()
    return workspace.folder


@pytest.fixture
def place(_labelled, tmp_path):
    shutil.copytree(_labelled, tmp_path / "workspace")
    return tmp_path


def test_training_resumes_learns_the_print_and_can_be_undone(place):
    def wrong():
        figures = json.loads(slipread("evaluate", "--json", cwd=place).stdout)
        return 1 - figures["characters"]["accuracy"]

    before, train = wrong(), ("train", "--steps", "45", "--rate", "0.00015")
    # A shell's background job ignores Ctrl-C, and would hand that down.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*SLIPREAD, *train], cwd=place, stderr=subprocess.PIPE) as first:
        wait_for(lambda: list(place.glob("workspace/models/.training/????????????????.npz")))
        first.send_signal(signal.SIGINT)
        assert b"Traceback" not in first.stderr.read()
    said = slipread(*train, cwd=place).stdout
    assert "Resuming" in said
    assert "trained-1 is now in use" in said
    assert wrong() < 0.7 * before
    assert "trained-1  (in use)" in slipread("model", "list", cwd=place).stdout
    assert "shipped is now in use" in slipread("model", "back", cwd=place).stdout
    assert Workspace(place / "workspace").options().model is None


def test_a_search_keeps_its_trials_and_plots_them(place):
    said = slipread("tune", "--minutes", "0.001", "--steps", "1", cwd=place).stdout
    assert "1 trial done" in said
    assert re.search(r"--sizes [\d,]+ --rate", said)
    assert "<svg" in (place / "workspace" / "reports" / "tuning.html").read_text("utf-8")


def test_too_few_labels_and_a_missing_extra_say_what_to_do(workspace):
    _ = workspace.ledger
    assert "Teach" in slipread("train", "--workspace", workspace.folder, code=2).stderr
    script = """import runpy, sys
sys.modules["tensorflow"] = None
runpy.run_module("slipread", run_name="__main__")"""
    command = [sys.executable, "-c", script, "train"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert "pip install '.[train]'" in done.stderr


def test_a_damaged_model_is_not_put_to_use(workspace):
    _ = workspace.ledger
    copy = shutil.copytree(SHIPPED, workspace.models.folder / "copied")
    (copy / "reader.tflite").write_bytes(b"cut short")
    done = slipread("model", "use", "copied", "--workspace", workspace.folder, code=2)
    assert "cannot be loaded" in done.stderr
    assert workspace.models.present_name == "shipped"


@pytest.mark.parametrize(
    ("own", "simulated", "objection"),
    [
        (([3, 2, 2, 4], [0, 1, 0, 1]), ([100], [105]), None),
        (([3, 2, 2, 4], [0, 4, 2, 4]), ([100], [90]), "not clearly better"),
        (([3, 2, 2, 4], [0, 0, 0, 0]), ([100], [140]), "other print worse"),
    ],
)
def test_only_a_better_model_wins(own, simulated, objection):
    found = ModelComparison(ErrorCounts(80, *own), ErrorCounts(2000, *simulated)).objection
    assert objection in found if objection else found is None


@given(
    st.lists(st.from_regex(r"[a-c1]{1,4}( [a-c1]{1,4})?", fullmatch=True), min_size=1, max_size=4)
)
def test_a_line_is_shared_out_among_its_pieces_as_they_read(segments):
    assert shared_out(" ".join(segments), segments) == segments

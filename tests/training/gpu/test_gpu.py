"""The GPU's trainer, run on the CPU. No shipped model is trained."""

import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from itertools import islice

import numpy as np
import pytest

from ocr_core.errors import UsageError
from ocr_core.layout.textmap import CHANNELS
from ocr_core.network import LiteRtNetwork
from ocr_core.recognition.ctc import best_path
from ocr_core.recognition.model_files import SHIPPED
from tests.support import missing
from training.networks import architectures, checkpoints
from training.networks.charset import ALPHABET
from training.networks.initial_weights import initial_weights
from training.networks.objectives import Objective
from training.networks.recipes import Recipe, recipe_for
from training.networks.sizes import FAST, PLATES, SLIPS
from training.networks.stages import STAGES
from training.networks.stored_weights import stored_weights

SMALL = partial(architectures.recogniser, sizes=FAST)
PIXELS = np.random.default_rng(0).normal(size=(1, 32, 64, 1)).astype("float32")


@pytest.fixture
def torch():
    if not find_spec("torch"):
        missing("needs PyTorch: pip install '.[gpu]'")
    import torch

    return torch


@pytest.fixture
def cpu(torch):
    torch.set_num_threads(1)
    return torch.device("cpu")


def output(torch, architecture, weights):
    from training.gpu.layers import Weights

    return architecture(Weights(weights, torch.device("cpu")), torch.tensor(PIXELS)).detach()


@pytest.mark.parametrize(
    "architecture",
    [
        SMALL,
        partial(architectures.recogniser, sizes=PLATES),
        architectures.detector,
        partial(architectures.detector, fast=True),
    ],
)
def test_both_libraries_compute_one_network(torch, architecture):
    from training.networks.layers import Weights

    random = np.random.default_rng(1)
    weights = {
        name: values + random.normal(0, 0.01, values.shape).astype("float32")
        for name, values in initial_weights(architecture).items()
    }
    expected = architecture(Weights(weights), PIXELS).numpy()
    assert output(torch, architecture, weights).numpy() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("objective", Objective)
def test_both_libraries_compute_one_loss(torch, objective):
    from training.gpu.losses import LOSSES as IN_PYTORCH
    from training.networks.losses import LOSSES

    def some(*shape):
        return random.random(shape, np.float32)

    random = np.random.default_rng(0)
    classes = np.array([ALPHABET.encode("AA1"), [*ALPHABET.encode("b"), 0, 0]], "int32")
    cells, targets = (2, 4, 4, CHANNELS), (2, 4, 4, CHANNELS + 1)
    values = {
        Objective.TEACHERS_STEPS: (some(2, 1, 9, 5), some(2, 1, 9, 5)),
        Objective.TEXT_MAP: (some(*cells), some(*targets)),
        Objective.TEACHERS_MAP: (some(*cells), some(*cells), some(*targets)),
    }.get(objective, (9 * some(2, 1, 9, ALPHABET.size), some(2, 9, 1).round(), classes))
    loss = IN_PYTORCH[objective](*(torch.tensor(one).float() for one in values))
    assert float(loss) == pytest.approx(float(LOSSES[objective](*values)), rel=1e-4)


def test_a_larger_recogniser_begins_nearly_as_the_one_that_it_starts_from(torch):
    start = stored_weights((SHIPPED / "reader.tflite").read_bytes())
    same, grown = (
        output(torch, one, initial_weights(one, 0, start)).flatten()
        for one in (partial(architectures.recogniser, sizes=sizes) for sizes in (SLIPS, PLATES))
    )
    assert np.corrcoef(same, grown)[0, 1] > 0.95


def nineteen(chance):
    while True:
        yield PIXELS, np.zeros((1, 16, 1), "float32"), np.array([ALPHABET.encode("19")], "int32")


def test_a_tiny_run_learns_resumes_and_exports(cpu, tmp_path):
    from training.gpu.fit import Budget, fit
    from training.networks.export import exported

    recipe, reports = Recipe(SMALL, Objective.CTC, lambda: nineteen, 2e-2), []
    checkpoint, budget = tmp_path / "quick.npz", Budget(0, workers=1, batch=2, buffer=32)
    # However slow the machine, the schedule is lengthened until it has had these steps.
    while not reports or reports[-1].step < 300:
        budget = Budget(budget.minutes + 0.1, 1, 2, 32)
        fit(recipe, checkpoint, budget, 1, cpu, reports.append)
    done = checkpoint.read_bytes()
    fit(recipe, checkpoint, budget, 1, cpu, reports.append)
    assert checkpoint.read_bytes() == done
    fit(recipe, checkpoint, Budget(budget.minutes + 0.02, 1, 2, 32), 1, cpu, reports.append)
    assert reports[-1].step > reports[-2].step >= 300
    logits = LiteRtNetwork(exported(SMALL, checkpoint))(PIXELS[0, :, :, 0])[0]
    assert "".join(map(ALPHABET.character, best_path(logits).classes)) == "19"


def failing(chance):
    yield from islice(nineteen(chance), 20)
    raise FileNotFoundError("a font")


def test_a_workers_failure_ends_the_run(cpu, tmp_path):
    from training.gpu.fit import Budget, fit

    recipe = Recipe(SMALL, Objective.CTC, lambda: failing, 1e-3)
    with pytest.raises(FileNotFoundError, match="a font"):
        fit(recipe, tmp_path / "quick.npz", Budget(5, 1, 2, 32), 1, cpu)


def test_a_run_is_not_resumed_on_the_other_kind_of_processor(tmp_path):
    checkpoint, weights = tmp_path / "quick.npz", initial_weights(SMALL)
    checkpoints.save(checkpoint, 5, weights)
    with pytest.raises(UsageError, match="begun on a CPU"):
        checkpoints.gpu_seconds(checkpoint)
    checkpoints.save(checkpoint, 5, weights, gpu_seconds=9.0)
    with pytest.raises(UsageError, match="begun on a GPU"):
        checkpoints.load(checkpoint, weights | {"mean/first": weights["first"]})


def test_a_start_that_is_too_large_or_missing_is_refused(tmp_path):
    stage = next(stage for stage in STAGES if stage.command == "recogniser")
    with pytest.raises(UsageError, match=f"Give --sizes {PLATES}"):
        recipe_for(stage, tmp_path, tmp_path, tmp_path, SHIPPED / "plates")
    with pytest.raises(UsageError, match="no such network"):
        recipe_for(stage, tmp_path, tmp_path, tmp_path, tmp_path)


def test_without_a_gpu_the_command_says_so(torch, tmp_path, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    command = [sys.executable, "-m", "training", "detector", "--gpu", "1", "--run", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "finds no GPU" in done.stderr) == (2, True)

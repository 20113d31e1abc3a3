"""Search the recogniser's sizes and learning rate for the best trade of accuracy against speed."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import optuna
from optuna.storages.journal import JournalFileBackend

from ocr_core.network import LiteRtNetwork, Network
from ocr_core.recognition import strips
from ocr_core.recognition.model import load_model
from ocr_core.recognition.recogniser import Recogniser
from training.datasets.page import LabelledPage
from training.finetune.batches import FineTuningBatches, simulated_pages
from training.finetune.comparison import characters, errors
from training.networks import architectures
from training.networks.charset import ALPHABET
from training.networks.export import exported
from training.networks.fit import fit
from training.networks.objectives import Objective
from training.networks.recipes import Recipe
from training.networks.sizes import FAST, SLIPS, Sizes

_RANGES = {  # least, most and step
    "first": (16, 32, 8),
    "strokes": (24, 64, 8),
    "parts": (48, 128, 16),
    "shape_layers": (0, 2, 1),
    "context": (80, 240, 16),
    "context_layers": (2, 6, 1),
}


@dataclass(frozen=True)
class Trial:
    number: int
    sizes: Sizes
    rate: float
    accuracy: float
    speed: float  # times the shipped recogniser's
    is_best: bool = False  # no other is both quicker and more accurate


class _OutOfTime(Exception):
    pass


class Search:
    """An Optuna search.

    Trials of different lengths cannot be compared, so each has its own study.
    """

    def __init__(self, folder: Path, steps: int) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        journal = JournalFileBackend(str(folder / "trials.log"))
        self._study = optuna.create_study(
            storage=optuna.storages.JournalStorage(journal),
            study_name=f"{steps} steps",
            directions=("maximize", "maximize"),
            sampler=optuna.samplers.TPESampler(n_startup_trials=5),
            load_if_exists=True,
        )
        self._folder, self._steps = folder, steps
        for sizes in (FAST, SLIPS) if not self._study.trials else ():
            self._study.enqueue_trial(asdict(sizes) | {"rate": 3e-3})

    def trials(self) -> list[Trial]:
        best = {trial.number for trial in self._study.best_trials}
        return [
            Trial(one.number, *_settings(one.params), *one.values, one.number in best)  # type: ignore[call-arg]
            for one in self._study.get_trials(states=[optuna.trial.TrialState.COMPLETE])
        ]

    def run(
        self,
        learned: list[LabelledPage],
        left_out: list[LabelledPage],
        seconds: float,
        on_progress: Callable[[int, int], None],
    ) -> None:
        """Run trials for so many seconds. One that is cut short goes on the next time."""
        shipped, lines = load_model().recogniser, left_out + simulated_pages("", 60)
        deadline = time.monotonic() + seconds

        def on_step(number: int, step: int, *_: float) -> None:
            on_progress(number, step)
            if step < self._steps and time.monotonic() > deadline:
                raise _OutOfTime

        while time.monotonic() < deadline:
            number, sizes, rate = self._next()
            recogniser = partial(architectures.recogniser, sizes=sizes)
            recipe = Recipe(
                recogniser, Objective.CTC, partial(FineTuningBatches, learned, ""), rate
            )
            checkpoint = self._folder / f"trial-{self._steps}-{number}.npz"
            try:
                fit(
                    replace(recipe, round=10),
                    checkpoint,
                    self._steps,
                    1,
                    on_progress=partial(on_step, number),
                )
            except _OutOfTime:
                return
            network = LiteRtNetwork(exported(recogniser, checkpoint))
            self._study.tell(number, _measured(network, shipped, lines))
            checkpoint.unlink()

    def _next(self) -> tuple[int, Sizes, float]:
        for trial in self._study.get_trials(states=[optuna.trial.TrialState.RUNNING]):
            if "rate" in trial.params:
                return trial.number, *_settings(trial.params)
        asked = self._study.ask()
        for name, (least, most, step) in _RANGES.items():
            asked.suggest_int(name, least, most, step=step)
        asked.suggest_float("rate", 5e-4, 1e-2, log=True)
        return asked.number, *_settings(asked.params)


def _settings(chosen: dict[str, float]) -> tuple[Sizes, float]:
    return Sizes(**{name: int(chosen[name]) for name in _RANGES}), chosen["rate"]


def _measured(network: Network, shipped: Recogniser, lines: list[LabelledPage]) -> list[float]:
    strip = np.zeros((strips.HEIGHT, 1024), np.float32)

    def seconds(recogniser: Network) -> float:
        started = time.thread_time()
        recogniser(strip)
        return time.thread_time() - started

    ours, theirs = np.min([(seconds(network), seconds(shipped.full)) for _ in range(12)], axis=0)
    wrong = sum(errors(lines, replace(shipped, alphabet=ALPHABET, full=network)))
    return [max(0.0, 1 - wrong / characters(lines)), float(theirs / ours)]

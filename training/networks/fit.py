"""The training loop, with checkpoints that resume."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import tensorflow as tf

from ocr_core.arrays import Floats
from ocr_core.layout import textmap
from ocr_core.recognition import strips
from training.networks.architectures import Architecture, Weights, recogniser
from training.networks.charset import widened
from training.networks.feed import Batches, feed
from training.networks.optimiser import Optimiser
from training.networks.stored_weights import sizes_of

_WARM_UP_STEPS = 150
_COOLING_SHARE = 0.6
_FAINT = 0.1  # of a random start


@dataclass(frozen=True)
class Recipe:
    architecture: Architecture
    loss: Callable[..., tf.Tensor]
    batches: Callable[[], Batches]
    peak_rate: float
    start_from: list[Floats] | None = None  # an exported network's weights; else random ones
    round: int = 250  # steps between checkpoints


def _fastest_dtype() -> tf.DType:
    """Return bfloat16 where the processor has it, which doubles the speed; else float32."""
    info = Path("/proc/cpuinfo")
    return tf.bfloat16 if info.exists() and "avx512_bf16" in info.read_text() else tf.float32


def build(architecture: Architecture, seed: int = 0) -> Weights:
    weights = Weights(seed)
    architecture(weights, tf.zeros((1, strips.HEIGHT, 64, 1)))
    return weights


def _assign(variable: tf.Variable, name: str, values: Floats) -> None:
    has_fewer_classes = "last" in name and values.shape[-1] < variable.shape[-1]
    variable.assign(widened(values, name == "last.bias") if has_fewer_classes else values)


def load_exported(weights: Weights, architecture: Architecture, exported: list[Floats]) -> None:
    """Load an exported network's weights. Layers that it lacks start faint, to disturb little."""
    for variable in weights.variables.values():
        variable.assign(_FAINT * variable)
    is_detector = exported[-1].size == textmap.CHANNELS
    older = architecture if is_detector else partial(recogniser, sizes=sizes_of(exported))
    for name, values in zip(build(older).variables, exported, strict=True):
        _assign(weights.variables[name], name, values)


def restore(variables: dict[str, tf.Variable], checkpoint: Path) -> int:
    """Load these variables, and return the number of steps taken."""
    with np.load(checkpoint) as saved:
        for name, variable in variables.items():
            _assign(variable, name, saved[name])
        return int(saved["step"])


def fit(
    recipe: Recipe,
    checkpoint: Path,
    steps: int,
    seed: int,
    until: int | None = None,
    on_progress: Callable[[int, float, float], None] = lambda *_: None,
) -> None:
    """Train to step `until` of a schedule of `steps`, from the checkpoint if there is one.

    At each checkpoint, `on_progress` is told the step, the loss, and the seconds that a step takes.
    """
    dtype, weights = _fastest_dtype(), build(recipe.architecture, seed)
    if recipe.start_from:
        load_exported(weights, recipe.architecture, recipe.start_from)
    optimiser = Optimiser(weights.variables, dtype)
    state = weights.variables | optimiser.state
    todo = range(restore(state, checkpoint) if checkpoint.exists() else 0, until or steps)

    def learn(rate: tf.Tensor, pixels: tf.Tensor, *targets: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            output = recipe.architecture(weights, tf.cast(pixels, dtype))
            loss = recipe.loss(tf.cast(output, tf.float32), *targets)
        optimiser.apply(tape.gradient(loss, weights.variables), rate)
        return loss

    compiled, losses, started = tf.function(learn, autograph=False), [], time.monotonic()
    warm_up = min(_WARM_UP_STEPS, steps / 8)
    for step, batch in enumerate(feed(recipe.batches, seed, todo, recipe.round), todo.start + 1):
        share = min(step / warm_up, 1, (steps - step + 1) / (steps * _COOLING_SHARE))
        losses.append(float(compiled(tf.constant(recipe.peak_rate * share, tf.float32), *batch)))
        if step % recipe.round == 0 or step == todo.stop:
            unfinished = checkpoint.with_suffix(".partial.npz")
            np.savez(
                unfinished, step=step, **{name: value.numpy() for name, value in state.items()}
            )
            unfinished.replace(checkpoint)
            on_progress(step, float(np.mean(losses)), (time.monotonic() - started) / len(losses))
            losses, started = [], time.monotonic()

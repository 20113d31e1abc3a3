"""The training loop for a CPU, with checkpoints that resume."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import tensorflow as tf

from training.networks import checkpoints
from training.networks.feed import feed
from training.networks.initial_weights import initial_weights
from training.networks.layers import Weights
from training.networks.losses import LOSSES
from training.networks.optimiser import Optimiser
from training.networks.recipes import Recipe

_WARM_UP_STEPS = 150
_COOLING_SHARE = 0.6


def _fastest_dtype() -> tf.DType:
    """Return bfloat16 where the processor has it, which doubles the speed; else float32."""
    info = Path("/proc/cpuinfo")
    return tf.bfloat16 if info.exists() and "avx512_bf16" in info.read_text() else tf.float32


def _restore(variables: dict[str, tf.Variable], checkpoint: Path) -> int:
    """Load these variables, and return the number of steps taken."""
    step, saved = checkpoints.load(checkpoint, variables)
    for name, variable in variables.items():
        variable.assign(saved[name])
    return step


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
    dtype = _fastest_dtype()
    values = initial_weights(recipe.architecture, seed, recipe.start_from)
    variables = {name: tf.Variable(one, dtype=tf.float32) for name, one in values.items()}
    optimiser = Optimiser(variables, dtype)
    state = variables | optimiser.state
    todo = range(_restore(state, checkpoint) if checkpoint.exists() else 0, until or steps)

    def learn(rate: tf.Tensor, pixels: tf.Tensor, *targets: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            output = recipe.architecture(Weights(variables), tf.cast(pixels, dtype))
            loss = LOSSES[recipe.objective](tf.cast(output, tf.float32), *targets)
        optimiser.apply(tape.gradient(loss, variables), rate)
        return loss

    compiled, losses, started = tf.function(learn, autograph=False), [], time.monotonic()
    warm_up = min(_WARM_UP_STEPS, steps / 8)
    for step, batch in enumerate(feed(recipe.batches, seed, todo, recipe.round), todo.start + 1):
        share = min(step / warm_up, 1, (steps - step + 1) / (steps * _COOLING_SHARE))
        losses.append(float(compiled(tf.constant(recipe.peak_rate * share, tf.float32), *batch)))
        if step % recipe.round == 0 or step == todo.stop:
            checkpoints.save(checkpoint, step, {name: one.numpy() for name, one in state.items()})
            on_progress(step, float(np.mean(losses)), (time.monotonic() - started) / len(losses))
            losses, started = [], time.monotonic()

"""The training loop for a GPU. Its schedule is in minutes, since its pace is hard to foresee."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import torch
from torch.nn import functional

from training.gpu.layers import Weights
from training.gpu.losses import LOSSES
from training.gpu.replay import ReplayBuffer
from training.networks import checkpoints
from training.networks.architectures import is_hidden_kernel
from training.networks.initial_weights import initial_weights
from training.networks.objectives import Objective
from training.networks.recipes import Recipe

_WARM_UP_STEPS = 300
_COOLING_SHARE = 0.7
_DECAY = 0.08
_SECONDS_A_CHECKPOINT = 30
_WARPED, _GRAIN, _MOST_SHIFT = 0.5, 10, 1.0  # a share of the strips; pixels


@dataclass(frozen=True)
class Budget:
    minutes: float
    workers: int  # processes that simulate
    batch: int
    buffer: int = 120_000  # examples; 5 GB of strips, or up to 30 GB of tiles


@dataclass(frozen=True)
class Progress:
    step: int
    loss: float
    minutes_left: float
    reuse: float  # how often an example has been seen, on average

    def __str__(self) -> str:
        return (
            f"step {self.step}  loss {self.loss:.4f}  {self.minutes_left:.1f} minutes left"
            f"  each example seen {self.reuse:.1f} times"
        )


def _warped(strips: torch.Tensor) -> torch.Tensor:
    """Bend the strokes of some strips, and change their contrast, so that none comes twice."""
    count, rows, columns, _ = strips.shape

    def chances() -> torch.Tensor:
        return torch.rand(count, 1, 1, 1, device=strips.device)

    coarse = torch.randn(count, 2, rows // _GRAIN + 1, columns // _GRAIN + 1, device=strips.device)
    coarse *= _MOST_SHIFT * chances() * (chances() < _WARPED)
    across, down = functional.interpolate(coarse, (rows, columns), mode="bilinear").unbind(1)
    across = (across + torch.arange(columns, device=strips.device) + 0.5) / columns
    down = (down + torch.arange(rows, device=strips.device)[:, None] + 0.5) / rows
    places = 2 * torch.stack([across, down], -1) - 1
    bent = functional.grid_sample(
        strips.permute(0, 3, 1, 2), places, padding_mode="border", align_corners=False
    )
    return bent.reshape(strips.shape) * (0.85 + 0.3 * chances())


def _optimisers(weights: Weights) -> list[torch.optim.Optimizer]:
    """Return Muon for the hidden layers, and Adam for the rest."""
    named = weights.parameters.items()
    outer = [one for name, one in named if not is_hidden_kernel(name)]
    hidden = [one for name, one in named if is_hidden_kernel(name)]
    return [
        torch.optim.Muon(hidden, weight_decay=_DECAY, ns_steps=4, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(outer, betas=(0.9, 0.99), weight_decay=_DECAY / 2, fused=True),
    ]


def fit(
    recipe: Recipe,
    checkpoint: Path,
    budget: Budget,
    seed: int,
    device: torch.device,
    on_progress: Callable[[Progress], None] = lambda _: None,
) -> None:
    """Train for the budget's minutes, of which the checkpoint may have had some."""
    values = initial_weights(recipe.architecture, seed, recipe.start_from)
    first, before = 0, 0.0
    if checkpoint.exists():
        before = checkpoints.gpu_seconds(checkpoint)
        first, values = checkpoints.load(checkpoint, values)
    seconds = 60 * budget.minutes
    if before >= seconds:
        return
    started = time.monotonic() - before
    examples = ReplayBuffer(
        recipe.batches(), f"{seed}/{first}", budget.workers, budget.buffer, device
    )
    torch.manual_seed(seed + first)
    torch.backends.cudnn.benchmark = True
    weights = Weights(values, device)
    dtype = torch.bfloat16 if device.type == "cuda" else torch.float32
    optimisers, step, losses, saved = _optimisers(weights), first, [], before
    with closing(examples):
        while saved < seconds:
            pixels, *targets = examples.draw(budget.batch)
            if recipe.objective in (Objective.CTC, Objective.SHARPENED_CTC):
                pixels = _warped(pixels)
            output = recipe.architecture(weights, pixels.to(dtype))
            loss = LOSSES[recipe.objective](output.float(), *targets)
            torch.autograd.backward(loss)
            norm = torch.nn.utils.clip_grad_norm_(weights.parameters.values(), 2.0)
            step, spent = step + 1, time.monotonic() - started
            cooling = max(0.0, seconds - spent) / (seconds * _COOLING_SHARE)
            share = min((step - first) / _WARM_UP_STEPS, 1, cooling)
            is_finite = bool(norm.isfinite())
            for optimiser in optimisers:
                optimiser.param_groups[0]["lr"] = recipe.peak_rate * share
                if is_finite:
                    optimiser.step()
                optimiser.zero_grad()
            losses.append(loss.detach())
            if spent >= min(saved + _SECONDS_A_CHECKPOINT, seconds):
                mean = float(torch.stack(losses).mean())
                checkpoints.save(checkpoint, step, weights.arrays(), gpu_seconds=spent)
                reuse = (step - first) * budget.batch / examples.made
                on_progress(Progress(step, mean, max(0.0, seconds - spent) / 60, reuse))
                losses, saved = [], spent

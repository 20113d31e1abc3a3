"""A checkpoint holds the steps taken and the weights. Names with a slash are a trainer's own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.errors import UsageError
from training.networks.initial_weights import with_all_classes

_GPU_SECONDS = "gpu/seconds"
_ELSEWHERE = "Resume it as it was begun, or export it and give --start-from and another --run."


def save(
    checkpoint: Path, step: int, values: dict[str, Floats], gpu_seconds: float | None = None
) -> None:
    contents: dict[str, Any] = {"step": step, **values}
    if gpu_seconds is not None:
        contents[_GPU_SECONDS] = gpu_seconds
    unfinished = checkpoint.with_suffix(".partial.npz")
    np.savez(unfinished, **contents)
    unfinished.replace(checkpoint)


def load(checkpoint: Path, like: Mapping[str, Floats]) -> tuple[int, dict[str, Floats]]:
    """Return the number of steps taken, and the values of these names and shapes."""
    with np.load(checkpoint) as saved:
        if _GPU_SECONDS in saved and not like.keys() <= saved.keys():
            raise UsageError(str(checkpoint), "it was begun on a GPU", _ELSEWHERE)
        return int(saved["step"]), {
            name: with_all_classes(name, saved[name], one.shape[-1]) for name, one in like.items()
        }


def gpu_seconds(checkpoint: Path) -> float:
    with np.load(checkpoint) as saved:
        if _GPU_SECONDS not in saved:
            raise UsageError(str(checkpoint), "it was begun on a CPU", _ELSEWHERE)
        return float(saved[_GPU_SECONDS])

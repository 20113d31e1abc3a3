"""The weights that training begins with: random ones, or an exported network's."""

from functools import partial

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.layout import textmap
from training.networks.architectures import Architecture, Conv, recogniser
from training.networks.charset import widened
from training.networks.stored_weights import sizes_of

_FAINT = 0.1  # of a random start


class _Initialiser:
    """Layers that only make their weights. What passes through is a zero for each channel."""

    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        self.values: dict[str, Floats] = {}

    def convolve(self, values: Floats, layer: Conv) -> Floats:
        shape = (*layer.kernel, len(values), layer.channels)
        deviation = layer.gain / np.sqrt(np.prod(shape[:3]))
        self.values[layer.name] = self._random.normal(0, deviation, shape).astype(np.float32)
        self.values[f"{layer.name}.bias"] = np.zeros(layer.channels, np.float32)
        return np.zeros(layer.channels)

    def relu(self, values: Floats) -> Floats:
        return values

    def depth_to_space(self, values: Floats) -> Floats:
        return values[::4]


def initial_weights(
    architecture: Architecture, seed: int = 0, exported: list[Floats] | None = None
) -> dict[str, Floats]:
    """Return each layer's weights and bias, in TensorFlow's layout.

    Layers and channels that the exported network lacks start faint, to disturb little.
    """
    architecture(initialiser := _Initialiser(seed), np.zeros(1))
    if not exported:
        return initialiser.values
    weights = {name: _FAINT * values for name, values in initialiser.values.items()}
    is_detector = exported[-1].size == textmap.CHANNELS
    older = architecture if is_detector else partial(recogniser, sizes=sizes_of(exported))
    for name, stored in zip(initial_weights(older), exported, strict=True):
        values = with_all_classes(name, stored, weights[name].shape[-1])
        weights[name][tuple(map(slice, values.shape))] = values
    return weights


def with_all_classes(name: str, values: Floats, classes: int) -> Floats:
    has_fewer = "last" in name and values.shape[-1] < classes
    return widened(values, name == "last.bias") if has_fewer else values

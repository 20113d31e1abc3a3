"""The two networks, as plain functions of their weights.

Neither has normalisation layers: on a CPU they would double the cost of a training step.
"""

from collections.abc import Callable

import numpy as np
import tensorflow as tf

from ocr_core.layout import textmap
from training.networks.charset import ALPHABET
from training.networks.sizes import SLIPS, Sizes

_DILATIONS = (1, 2, 4, 1, 8, 2)


class Weights:
    """Named variables, made at first use from a seed."""

    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        self.variables: dict[str, tf.Variable] = {}

    def convolve(
        self,
        name: str,
        values: tf.Tensor,
        channels: int,
        kernel: tuple[int, int] = (3, 3),
        stride: tuple[int, int] = (1, 1),
        *,
        dilation: int = 1,
        padding: str = "SAME",
        gain: float = 1.4,
    ) -> tf.Tensor:
        if name not in self.variables:
            shape = (*kernel, values.shape[-1], channels)
            start = self._random.normal(0, gain / np.sqrt(np.prod(shape[:3])), shape)
            self.variables[name] = tf.Variable(start, dtype=tf.float32)
            self.variables[f"{name}.bias"] = tf.Variable(tf.zeros(channels))
        weight, bias = (
            tf.cast(self.variables[key], values.dtype) for key in (name, f"{name}.bias")
        )
        if dilation > 1 and values.shape[2]:
            return tf.nn.bias_add(_dilated_by_folding(values, weight, dilation), bias)
        return tf.nn.bias_add(
            tf.nn.conv2d(values, weight, stride, padding, dilations=(1, dilation)), bias
        )


def _dilated_by_folding(values: tf.Tensor, weight: tf.Tensor, dilation: int) -> tf.Tensor:
    """Compute a dilated convolution by reshaping: most CPUs have no fast gradient for dilation."""
    batch, _, width, channels = values.shape
    folded = tf.reshape(values, (batch, width // dilation, dilation, channels))
    result = tf.nn.conv2d(folded, tf.transpose(weight, (1, 0, 2, 3)), 1, "SAME")
    return tf.reshape(result, (batch, 1, width, -1))


Architecture = Callable[[Weights, tf.Tensor], tf.Tensor]


def recogniser(weights: Weights, strips: tf.Tensor, sizes: Sizes = SLIPS) -> tf.Tensor:
    """Map strips 32 pixels high to logits for every fourth column."""
    convolve, relu = weights.convolve, tf.nn.relu
    # A recogniser with no layers for shapes is one for speed, so it also narrows sooner.
    strides = ((2, 1), (2, 2)) if sizes.shape_layers else ((2, 2), (2, 1))
    values = relu(convolve("first", strips, sizes.first, (4, 4), (2, 2)))
    values = relu(convolve("strokes", values, sizes.strokes, stride=strides[0]))
    values = relu(convolve("parts", values, sizes.parts, stride=strides[1]))
    if sizes.shape_layers:
        values = relu(convolve("shapes", values, sizes.parts))
    for index in range(1, sizes.shape_layers):
        values = values + relu(convolve(f"shapes{index}", values, sizes.parts, gain=0.2))
    values = relu(convolve("columns", values, sizes.context, (4, 1), padding="VALID"))
    for index, dilation in enumerate(_DILATIONS[: sizes.context_layers]):
        name = f"context{index}"
        context = convolve(name, values, sizes.context, (1, 3), dilation=dilation, gain=0.6)
        values = values + relu(context)
    return convolve("last", values, ALPHABET.size, (1, 1), gain=0.1)


def detector(weights: Weights, pictures: tf.Tensor, fast: bool = False) -> tf.Tensor:
    """Map pictures to the cells of a text map, with a small U-net."""
    convolve, relu = weights.convolve, tf.nn.relu
    first, fine, middle, wide = (8, 16, 32, 48) if fast else (16, 32, 48, 64)

    def doubled(name: str, values: tf.Tensor, channels: int) -> tf.Tensor:
        return tf.nn.depth_to_space(convolve(name, values, channels * 4, (1, 1), gain=0.7), 2)

    half = relu(convolve("first", pictures, first, (4, 4), (2, 2)))
    quarter = relu(convolve("quarter", half, fine, stride=(2, 2)))
    eighth = relu(convolve("eighth", quarter, middle, stride=(2, 2)))
    if not fast:
        eighth = relu(convolve("eighth2", eighth, middle))
    coarse = relu(convolve("coarse", eighth, wide, stride=(2, 2)))
    for index in range(2):
        coarse = coarse + relu(convolve(f"coarse{index}", coarse, wide, gain=0.7))
    eighth = relu(convolve("merge8", eighth + doubled("up8", coarse, middle), middle))
    quarter = relu(convolve("merge4", quarter + doubled("up4", eighth, fine), fine))
    return convolve("last", quarter, textmap.CHANNELS, (1, 1), gain=0.1)

"""The layers in TensorFlow, which trains on a CPU and exports."""

from collections.abc import Mapping

import tensorflow as tf

from ocr_core.arrays import Floats
from training.networks.architectures import Conv


class Weights:
    relu = staticmethod(tf.nn.relu)

    def __init__(self, values: Mapping[str, tf.Variable | Floats]) -> None:
        self._values = values

    def convolve(self, values: tf.Tensor, layer: Conv) -> tf.Tensor:
        weight, bias = (
            tf.cast(self._values[key], values.dtype) for key in (layer.name, f"{layer.name}.bias")
        )
        if layer.dilation > 1 and values.shape[2]:
            return tf.nn.bias_add(_dilated_by_folding(values, weight, layer.dilation), bias)
        return tf.nn.bias_add(
            tf.nn.conv2d(
                values, weight, layer.stride, layer.padding, dilations=(1, layer.dilation)
            ),
            bias,
        )

    def depth_to_space(self, values: tf.Tensor) -> tf.Tensor:
        return tf.nn.depth_to_space(values, 2)


def _dilated_by_folding(values: tf.Tensor, weight: tf.Tensor, dilation: int) -> tf.Tensor:
    """Compute a dilated convolution by reshaping: most CPUs have no fast gradient for dilation."""
    batch, _, width, channels = values.shape
    folded = tf.reshape(values, (batch, width // dilation, dilation, channels))
    result = tf.nn.conv2d(folded, tf.transpose(weight, (1, 0, 2, 3)), 1, "SAME")
    return tf.reshape(result, (batch, 1, width, -1))

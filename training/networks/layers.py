"""The layers in TensorFlow, which trains on a CPU and exports."""

import tensorflow as tf

from ocr_core.arrays import Floats


class Weights:
    relu = staticmethod(tf.nn.relu)

    def __init__(self, values: dict[str, Floats]) -> None:
        self.variables = {name: tf.Variable(one, dtype=tf.float32) for name, one in values.items()}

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
        weight, bias = (
            tf.cast(self.variables[key], values.dtype) for key in (name, f"{name}.bias")
        )
        if dilation > 1 and values.shape[2]:
            return tf.nn.bias_add(_dilated_by_folding(values, weight, dilation), bias)
        return tf.nn.bias_add(
            tf.nn.conv2d(values, weight, stride, padding, dilations=(1, dilation)), bias
        )

    def depth_to_space(self, values: tf.Tensor) -> tf.Tensor:
        return tf.nn.depth_to_space(values, 2)


def _dilated_by_folding(values: tf.Tensor, weight: tf.Tensor, dilation: int) -> tf.Tensor:
    """Compute a dilated convolution by reshaping: most CPUs have no fast gradient for dilation."""
    batch, _, width, channels = values.shape
    folded = tf.reshape(values, (batch, width // dilation, dilation, channels))
    result = tf.nn.conv2d(folded, tf.transpose(weight, (1, 0, 2, 3)), 1, "SAME")
    return tf.reshape(result, (batch, 1, width, -1))

"""Muon for the hidden layers, Adam for the rest: few steps matter most on two cores."""

import tensorflow as tf

from training.networks.architectures import is_hidden_kernel

_MOMENTUM, _SQUARES, _DECAY = 0.93, 0.99, 0.03
# The quintic iteration published with Muon (Keller Jordan and others, 2024).
_NEWTON_SCHULZ = 3.4445, -4.7750, 2.0315


def _orthogonalised(update: tf.Tensor, dtype: tf.DType) -> tf.Tensor:
    matrix = tf.reshape(update, (-1, update.shape[-1]))
    tall = matrix.shape[0] > matrix.shape[1]
    matrix = tf.transpose(matrix) if tall else matrix
    matrix = tf.cast(matrix / (tf.norm(matrix) + 1e-9), dtype)
    linear, cubic, quintic = _NEWTON_SCHULZ
    for _ in range(4):
        gram = tf.matmul(matrix, matrix, transpose_b=True)
        matrix = linear * matrix + (cubic * gram + quintic * gram @ gram) @ matrix
    # Scaled to the size of a typical Adam step, so that one rate serves both.
    matrix = tf.cast(matrix, tf.float32) * 0.2 * matrix.shape[1] ** 0.5
    return tf.reshape(tf.transpose(matrix) if tall else matrix, update.shape)


class Optimiser:
    def __init__(self, variables: dict[str, tf.Variable], dtype: tf.DType) -> None:
        self._variables, self._dtype = variables, dtype
        self.state = {
            f"mean/{name}": tf.Variable(tf.zeros_like(v)) for name, v in variables.items()
        }
        for name, variable in variables.items():
            if not is_hidden_kernel(name):
                self.state[f"squares/{name}"] = tf.Variable(tf.zeros_like(variable))

    def apply(self, gradients: dict[str, tf.Tensor], rate: tf.Tensor) -> None:
        clipped, norm = tf.clip_by_global_norm(list(gradients.values()), 2.0)
        for name, raw in zip(gradients, clipped, strict=True):
            gradient = tf.where(tf.math.is_finite(norm), raw, 0.0)
            variable, mean = self._variables[name], self.state[f"mean/{name}"]
            mean = mean.assign(_MOMENTUM * mean + (1 - _MOMENTUM) * gradient)
            if (squares := self.state.get(f"squares/{name}")) is not None:
                squares = squares.assign(_SQUARES * squares + (1 - _SQUARES) * gradient**2)
                update = 0.5 * mean / (tf.sqrt(squares) + 1e-8)
            else:
                ahead = _MOMENTUM * mean + (1 - _MOMENTUM) * gradient
                update = _orthogonalised(ahead, self._dtype)
            variable.assign_sub(rate * (update + _DECAY * variable))

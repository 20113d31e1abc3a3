"""From a checkpoint to the file that LiteRT runs."""

from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import tensorflow as tf

from training.networks.architectures import Architecture, Weights
from training.networks.fit import build, restore


def converter_for(architecture: Architecture, weights: Weights) -> tf.lite.TFLiteConverter:
    # Constants, so that the converter has no variables to freeze.
    weights.variables = {name: value.numpy() for name, value in weights.variables.items()}
    network = tf.function(lambda pixels: architecture(weights, pixels), autograph=False)
    traced = network.get_concrete_function(tf.TensorSpec((1, None, None, 1)))
    return tf.lite.TFLiteConverter.from_concrete_functions([traced], network)


def exported(architecture: Architecture, checkpoint: Path) -> bytes:
    """Convert a checkpoint. Weights are int8, and each layer scales its input to int8 as it runs.

    Ranges fixed beforehand would be no faster, and would stray further from the float results.
    """
    weights = build(architecture)
    restore(weights.variables, checkpoint)
    converter = converter_for(architecture, weights)
    converter.optimizations = [tf.lite.Optimize.DEFAULT]
    with redirect_stdout(StringIO()):
        return bytes(converter.convert())

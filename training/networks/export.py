"""From a checkpoint to the file that LiteRT runs."""

from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import tensorflow as tf

from ocr_core.errors import UsageError
from training.networks.architectures import Architecture, Weights
from training.networks.fit import build, restore
from training.networks.stored_weights import stored_weights


def converter_for(architecture: Architecture, weights: Weights) -> tf.lite.TFLiteConverter:
    # Constants, so that the converter has no variables to freeze.
    weights.variables = {name: value.numpy() for name, value in weights.variables.items()}
    network = tf.function(lambda pixels: architecture(weights, pixels), autograph=False)
    traced = network.get_concrete_function(tf.TensorSpec((1, None, None, 1)))
    return tf.lite.TFLiteConverter.from_concrete_functions([traced], network)


def _blend(weights: Weights, start: Path, share: float) -> None:
    """Keep this share of the weights, and take the rest from the network that they started as.

    A run forgets some of what earlier ones learned, so a blend can read better than either.
    """
    earlier, variables = stored_weights(start.read_bytes()), list(weights.variables.values())
    if [values.shape for values in earlier] != [tuple(one.shape) for one in variables]:
        cause = "it has other sizes or another alphabet than the checkpoint"
        raise UsageError(str(start), cause, "Export without --blend-with.")
    for variable, values in zip(variables, earlier, strict=True):
        variable.assign(share * variable + (1 - share) * values)


def exported(
    architecture: Architecture, checkpoint: Path, blend_with: Path | None = None, share: float = 0.5
) -> bytes:
    """Convert a checkpoint. Weights are int8, and each layer scales its input to int8 as it runs.

    Ranges fixed beforehand would be no faster, and would stray further from the float results.
    """
    weights = build(architecture)
    restore(weights.variables, checkpoint)
    if blend_with:
        _blend(weights, blend_with, share)
    converter = converter_for(architecture, weights)
    converter.optimizations = [tf.lite.Optimize.DEFAULT]
    with redirect_stdout(StringIO()):
        return bytes(converter.convert())

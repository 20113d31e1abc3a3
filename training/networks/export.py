"""From a checkpoint to the file that LiteRT runs."""

from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import tensorflow as tf

from ocr_core.arrays import Floats
from ocr_core.errors import UsageError
from training.networks import checkpoints
from training.networks.architectures import Architecture
from training.networks.initial_weights import initial_weights
from training.networks.layers import Weights
from training.networks.stored_weights import stored_weights


def converter_for(architecture: Architecture, values: dict[str, Floats]) -> tf.lite.TFLiteConverter:
    weights = Weights(values)  # constants, so that the converter has no variables to freeze
    network = tf.function(lambda pixels: architecture(weights, pixels), autograph=False)
    traced = network.get_concrete_function(tf.TensorSpec((1, None, None, 1)))
    return tf.lite.TFLiteConverter.from_concrete_functions([traced], network)


def _blended(weights: dict[str, Floats], start: Path, share: float) -> dict[str, Floats]:
    """Keep this share of the weights, and take the rest from the network that they started as.

    A run forgets some of what earlier ones learned, so a blend can read better than either.
    """
    earlier = stored_weights(start.read_bytes())
    if [values.shape for values in earlier] != [one.shape for one in weights.values()]:
        cause = "it has other sizes or another alphabet than the checkpoint"
        raise UsageError(str(start), cause, "Export without --blend-with.")
    pairs = zip(weights.items(), earlier, strict=True)
    return {name: share * new + (1 - share) * old for (name, new), old in pairs}


def exported(
    architecture: Architecture, checkpoint: Path, blend_with: Path | None = None, share: float = 0.5
) -> bytes:
    """Convert a checkpoint. Weights are int8, and each layer scales its input to int8 as it runs.

    Ranges fixed beforehand would be no faster, and would stray further from the float results.
    """
    _, weights = checkpoints.load(checkpoint, initial_weights(architecture))
    if blend_with:
        weights = _blended(weights, blend_with, share)
    converter = converter_for(architecture, weights)
    converter.optimizations = [tf.lite.Optimize.DEFAULT]
    with redirect_stdout(StringIO()):
        return bytes(converter.convert())

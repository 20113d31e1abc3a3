"""What each network is trained to do."""

import numpy as np
import tensorflow as tf

from ocr_core.arrays import Floats
from ocr_core.layout import textmap
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.cascade import SHARPNESS
from training.networks.charset import ALPHABET

_LONE_WEIGHT = 4.0  # a lone character has so few cells that missing it would cost next to nothing


def _case_folding() -> Floats:
    """Return a matrix that adds each small letter's probability to its capital's."""
    folding = np.zeros((ALPHABET.size, ALPHABET.size), np.float32)
    folding[BLANK, BLANK] = 1
    for character, index in ALPHABET.classes.items():
        folding[index, ALPHABET.classes.get(character.upper(), index)] = 1
    return folding


def recogniser_loss(logits: tf.Tensor, any_case: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
    """Return the CTC loss a character.

    Where `any_case` is 1, a capital in the label may be either.
    """
    exact = tf.nn.softmax(logits[:, 0])
    either = tf.tensordot(exact, _case_folding(), 1)
    probabilities = any_case * either + (1 - any_case) * exact
    # TensorFlow's fast kernel wants the blank last.
    scores = tf.math.log(tf.roll(probabilities, -1, axis=2) + 1e-12)
    labels = tf.sparse.from_dense(classes)
    losses = tf.compat.v1.nn.ctc_loss(
        labels.with_values(labels.values - 1),
        scores,
        tf.fill(tf.shape(scores)[:1], tf.shape(scores)[1]),
        ignore_longer_outputs_than_inputs=True,
        time_major=False,
    )
    possible = tf.where(tf.math.is_finite(losses), losses, 0.0)
    return tf.reduce_sum(possible) / tf.cast(tf.size(labels.values), tf.float32)


def fine_tuning_loss(logits: tf.Tensor, any_case: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
    """Return the CTC loss of the fast network, whose logits are sharpened when it reads."""
    return recogniser_loss(SHARPNESS * logits, any_case, classes)


def distillation_loss(logits: tf.Tensor, teacher_logits: tf.Tensor) -> tf.Tensor:
    """Return the KL divergence from the teacher's probabilities."""
    apart = tf.nn.log_softmax(teacher_logits) - tf.nn.log_softmax(logits)
    return 4 * tf.reduce_mean(tf.reduce_sum(tf.nn.softmax(teacher_logits) * apart, axis=-1))


def detector_loss(cells: tf.Tensor, targets: tf.Tensor, eagerness: float = 1.5) -> tf.Tensor:
    """Score the band everywhere, and size and angle only on it. `eagerness` weighs missed text."""
    band, logits = targets[..., textmap.BAND], cells[..., textmap.BAND]
    weights = eagerness * (1 + (_LONE_WEIGHT - 1) * targets[..., textmap.CHANNELS :])
    entropy = tf.reduce_mean(tf.nn.weighted_cross_entropy_with_logits(band, logits, weights))
    on_band = tf.reduce_mean(band, axis=-1)
    errors = cells - targets[..., : textmap.CHANNELS]

    def on_text(values: tf.Tensor) -> tf.Tensor:
        return tf.reduce_sum(values * on_band) / (tf.reduce_sum(on_band) + 1)

    size = on_text(tf.abs(errors[..., textmap.LOG_HEIGHT]))
    axis = on_text(tf.reduce_sum(tf.abs(errors[..., textmap.AXIS]), axis=-1))
    direction = on_text(tf.reduce_sum(errors[..., textmap.DIRECTION] ** 2, axis=-1))
    return 5 * entropy + size + 0.3 * axis + 0.15 * direction


def detector_distillation_loss(
    cells: tf.Tensor, teacher_logits: tf.Tensor, labelled: tf.Tensor
) -> tf.Tensor:
    """Follow the teacher, but add the labels' lone characters, of which it misses many."""
    lone, rest = labelled[..., textmap.CHANNELS :], slice(textmap.BAND.stop, textmap.CHANNELS)
    taught = tf.sigmoid(teacher_logits[..., textmap.BAND])
    band = tf.maximum(taught, lone * labelled[..., textmap.BAND])
    shape = lone * labelled[..., rest] + (1 - lone) * teacher_logits[..., rest]
    return detector_loss(cells, tf.concat([band, shape, lone], -1), eagerness=1.1)

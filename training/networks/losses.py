"""The loss of each objective, in TensorFlow."""

from collections.abc import Callable

import tensorflow as tf

from ocr_core.layout import textmap
from ocr_core.recognition.cascade import SHARPNESS
from training.networks import objectives
from training.networks.charset import case_folding
from training.networks.objectives import Objective


def _ctc(logits: tf.Tensor, any_case: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
    """Return the CTC loss a character.

    Where `any_case` is 1, a capital in the label may be either.
    """
    exact = tf.nn.softmax(logits[:, 0])
    either = tf.tensordot(exact, case_folding(), 1)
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


def _sharpened_ctc(logits: tf.Tensor, any_case: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
    return _ctc(SHARPNESS * logits, any_case, classes)


def _teachers_steps(logits: tf.Tensor, teacher_logits: tf.Tensor) -> tf.Tensor:
    """Return the KL divergence from the teacher's probabilities."""
    apart = tf.nn.log_softmax(teacher_logits) - tf.nn.log_softmax(logits)
    divergence = tf.reduce_sum(tf.nn.softmax(teacher_logits) * apart, axis=-1)
    return objectives.DIVERGENCE_WEIGHT * tf.reduce_mean(divergence)


def _text_map(
    cells: tf.Tensor, targets: tf.Tensor, eagerness: float = objectives.EAGERNESS
) -> tf.Tensor:
    """Score the band everywhere, and size and angle only on it."""
    band, logits = targets[..., textmap.BAND], cells[..., textmap.BAND]
    weights = eagerness * (1 + (objectives.LONE_WEIGHT - 1) * targets[..., textmap.CHANNELS :])
    entropy = tf.reduce_mean(tf.nn.weighted_cross_entropy_with_logits(band, logits, weights))
    on_band = tf.reduce_mean(band, axis=-1)
    errors = cells - targets[..., : textmap.CHANNELS]

    def on_text(values: tf.Tensor) -> tf.Tensor:
        return tf.reduce_sum(values * on_band) / (tf.reduce_sum(on_band) + 1)

    size = on_text(tf.abs(errors[..., textmap.LOG_HEIGHT]))
    axis = on_text(tf.reduce_sum(tf.abs(errors[..., textmap.AXIS]), axis=-1))
    direction = on_text(tf.reduce_sum(errors[..., textmap.DIRECTION] ** 2, axis=-1))
    shape = size + objectives.AXIS_WEIGHT * axis + objectives.DIRECTION_WEIGHT * direction
    return objectives.BAND_WEIGHT * entropy + shape


def _teachers_map(cells: tf.Tensor, teacher_logits: tf.Tensor, labelled: tf.Tensor) -> tf.Tensor:
    """Follow the teacher, but add the labels' lone characters, of which it misses many."""
    lone, rest = labelled[..., textmap.CHANNELS :], slice(textmap.BAND.stop, textmap.CHANNELS)
    taught = tf.sigmoid(teacher_logits[..., textmap.BAND])
    band = tf.maximum(taught, lone * labelled[..., textmap.BAND])
    shape = lone * labelled[..., rest] + (1 - lone) * teacher_logits[..., rest]
    return _text_map(cells, tf.concat([band, shape, lone], -1), objectives.STUDENTS_EAGERNESS)


LOSSES: dict[Objective, Callable[..., tf.Tensor]] = {
    Objective.CTC: _ctc,
    Objective.SHARPENED_CTC: _sharpened_ctc,
    Objective.TEACHERS_STEPS: _teachers_steps,
    Objective.TEXT_MAP: _text_map,
    Objective.TEACHERS_MAP: _teachers_map,
}

"""The losses of `training.networks.losses`, in PyTorch. A test holds the two alike."""

from collections.abc import Callable
from functools import cache

import torch
from torch import Tensor
from torch.nn import functional

from ocr_core.layout import textmap
from ocr_core.recognition.alphabet import BLANK
from ocr_core.recognition.cascade import SHARPNESS
from training.networks import objectives
from training.networks.charset import case_folding
from training.networks.objectives import Objective


@cache
def _case_folding(device: torch.device) -> Tensor:
    return torch.tensor(case_folding(), device=device)


def _ctc(logits: Tensor, any_case: Tensor, classes: Tensor) -> Tensor:
    exact = logits[:, 0].softmax(-1)
    probabilities = torch.lerp(exact, exact @ _case_folding(exact.device), any_case)
    lengths = (classes != BLANK).sum(1)
    loss = functional.ctc_loss(
        (probabilities + 1e-12).log().transpose(0, 1),
        classes.long(),
        torch.full_like(lengths, exact.shape[1]),
        lengths,
        BLANK,
        reduction="sum",
        zero_infinity=True,
    )
    return loss / lengths.sum()


def _sharpened_ctc(logits: Tensor, any_case: Tensor, classes: Tensor) -> Tensor:
    return _ctc(SHARPNESS * logits, any_case, classes)


def _teachers_steps(logits: Tensor, teacher_logits: Tensor) -> Tensor:
    apart = teacher_logits.log_softmax(-1) - logits.log_softmax(-1)
    return objectives.DIVERGENCE_WEIGHT * (teacher_logits.softmax(-1) * apart).sum(-1).mean()


def _text_map(cells: Tensor, targets: Tensor, eagerness: float = objectives.EAGERNESS) -> Tensor:
    band, logits = targets[..., textmap.BAND], cells[..., textmap.BAND]
    weights = eagerness * (1 + (objectives.LONE_WEIGHT - 1) * targets[..., textmap.CHANNELS :])
    entropy = functional.binary_cross_entropy_with_logits(logits, band, pos_weight=weights)
    on_band, errors = band.mean(-1), cells - targets[..., : textmap.CHANNELS]
    shape = (
        errors[..., textmap.LOG_HEIGHT].abs()
        + objectives.AXIS_WEIGHT * errors[..., textmap.AXIS].abs().sum(-1)
        + objectives.DIRECTION_WEIGHT * errors[..., textmap.DIRECTION].square().sum(-1)
    )
    return objectives.BAND_WEIGHT * entropy + (shape * on_band).sum() / (on_band.sum() + 1)


def _teachers_map(cells: Tensor, teacher_logits: Tensor, labelled: Tensor) -> Tensor:
    lone, rest = labelled[..., textmap.CHANNELS :], slice(textmap.BAND.stop, textmap.CHANNELS)
    taught = teacher_logits[..., textmap.BAND].sigmoid()
    band = torch.maximum(taught, lone * labelled[..., textmap.BAND])
    shape = torch.lerp(teacher_logits[..., rest], labelled[..., rest], lone)
    return _text_map(cells, torch.cat([band, shape, lone], -1), objectives.STUDENTS_EAGERNESS)


LOSSES: dict[Objective, Callable[..., Tensor]] = {
    Objective.CTC: _ctc,
    Objective.SHARPENED_CTC: _sharpened_ctc,
    Objective.TEACHERS_STEPS: _teachers_steps,
    Objective.TEXT_MAP: _text_map,
    Objective.TEACHERS_MAP: _teachers_map,
}

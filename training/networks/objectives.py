"""What a network can be trained to give, and how much each part of a loss weighs."""

from enum import Enum, auto

DIVERGENCE_WEIGHT = 4.0
BAND_WEIGHT, AXIS_WEIGHT, DIRECTION_WEIGHT = 5.0, 0.3, 0.15  # against the height's
EAGERNESS, STUDENTS_EAGERNESS = 1.5, 1.1  # the weight of missed text
LONE_WEIGHT = 4.0  # a lone character has so few cells that missing it would cost next to nothing


class Objective(Enum):
    CTC = auto()
    SHARPENED_CTC = auto()  # for the fast recogniser, whose logits are sharpened when it reads
    TEACHERS_STEPS = auto()
    TEXT_MAP = auto()
    TEACHERS_MAP = auto()

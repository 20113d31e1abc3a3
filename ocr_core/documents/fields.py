"""The description of one field, built in or a user's own."""

from dataclasses import dataclass
from enum import Enum, auto

from ocr_core.values.field_type import FieldType


class Required(Enum):
    """When a field must be sure for its page to be accepted."""

    ON_REQUEST = auto()  # only if `[accept]` names it
    BY_DEFAULT = auto()  # unless `[accept]` names others instead
    IF_PRINTED = auto()  # it may be absent, but it must not be misread


@dataclass(frozen=True)
class FieldSpec:
    name: str
    type: FieldType
    required: Required = Required.ON_REQUEST

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()

"""What a field can hold. The type decides its grammar, its column and how it is typed in."""

from enum import auto

from ocr_core.compat import StrEnum


class FieldType(StrEnum):
    NUMBER = auto()
    AMOUNT = auto()  # of money
    DATE = auto()
    CODE = auto()
    TEXT = auto()
    TIME = auto()
    YEAR = auto()
    CURRENCY = auto()
    VOLUME = auto()
    VOLUME_UNIT = auto()
    RATING = auto()  # on a plate: 5.5, 230/400 or 380-415

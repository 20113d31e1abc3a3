"""The stages of reading a page. Kept apart, so that handing out work needs no OpenCV."""

from enum import IntEnum, auto


class Stage(IntEnum):
    DESKEW = auto()
    SEGMENT = auto()
    CLASSIFY = auto()
    TEMPLATE = auto()

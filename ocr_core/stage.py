"""The stages of reading a page. Processes that only hand out work import no more than this."""

from enum import IntEnum, auto


class Stage(IntEnum):
    DESKEW = auto()
    SEGMENT = auto()
    CLASSIFY = auto()
    TEMPLATE = auto()

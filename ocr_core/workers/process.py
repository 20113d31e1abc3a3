"""Settings for a whole process whose job is to read pages."""

import ctypes
from contextlib import suppress
from functools import cache

import cv2

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them
_KEPT_BYTES, _LARGEST_FROM_HEAP = 192 << 20, 32 << 20


@cache
def dedicate() -> None:
    """Tune this process for reading. A library must not call this in its host's process."""
    cv2.setNumThreads(1)  # pages are the unit of parallel work
    # glibc would give freed memory back to the kernel after each page, which costs 5%.
    with suppress(OSError, AttributeError, TypeError):
        libc = ctypes.CDLL(None)
        libc.mallopt(_MMAP_THRESHOLD, _LARGEST_FROM_HEAP)
        libc.mallopt(_TRIM_THRESHOLD, _KEPT_BYTES)

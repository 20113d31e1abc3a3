"""Settings for a whole process whose job is to read pages."""

import ctypes
import gc
from contextlib import suppress
from functools import cache

import cv2
import numpy as np

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them
_BLOCK, _BLOCKS = 16 << 20, 6  # about what reading a page needs at once


@cache
def dedicate() -> None:
    """Tune this process for reading. A library must not call this in its host's process."""
    cv2.setNumThreads(1)  # pages are the unit of parallel work
    gc.set_threshold(50_000)  # a page makes many objects, and hardly any cycles
    with suppress(OSError, AttributeError, TypeError, MemoryError):
        _keep_a_heap(ctypes.CDLL(None))


def _keep_a_heap(libc: ctypes.CDLL) -> None:
    """Keep freed memory, which glibc would give back to the kernel after each page."""
    libc.mallopt(_MMAP_THRESHOLD, 2 * _BLOCK)
    libc.mallopt(_TRIM_THRESHOLD, 2 * _BLOCKS * _BLOCK)
    # numpy asks for huge pages for a large array. Freed, it leaves them to whatever comes next.
    blocks = [np.empty(_BLOCK, np.uint8) for _ in range(_BLOCKS)]
    del blocks

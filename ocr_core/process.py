"""Settings for a whole process whose job is to read pages."""

import ctypes
import gc
from contextlib import suppress

import cv2

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them


def dedicate() -> None:
    """For commands and workers only: a library must leave its host's settings alone."""
    cv2.setNumThreads(1)  # pages are the unit of parallel work
    gc.set_threshold(50_000)  # a page makes many objects, and hardly any cycles
    # Otherwise glibc gives each page's arrays back to the kernel, which must then clear them again.
    with suppress(OSError, AttributeError, TypeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 64 << 20)

"""The check on a driver's device, its outbox and its updates."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ocr_core.device.api import Answer, Device, Result, verify

__all__ = ["Answer", "Device", "Result", "verify"]


def __getattr__(name: str) -> object:
    """Import the pipeline on first use: the back office needs the outbox's format without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ocr_core.device import api

    return getattr(api, name)

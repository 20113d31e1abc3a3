"""What the commands that run flows or servers share."""

import os
import signal
from threading import Event
from urllib.parse import urlsplit

from flows.caller import log as log
from ocr_core.errors import UsageError


def check_cluster(scheduler: str | None) -> None:
    host = scheduler and urlsplit(scheduler if "//" in scheduler else f"//{scheduler}").hostname
    if scheduler and host not in ("127.0.0.1", "localhost") and not os.getenv("PREFECT_API_URL"):
        cause = "workers on other machines cannot reach the built-in Prefect server"
        raise UsageError(scheduler, cause, "Set PREFECT_API_URL to a server that they can reach.")


def stop_signal() -> Event:
    """Return an event that SIGTERM and Ctrl-C set."""
    stop = Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    return stop

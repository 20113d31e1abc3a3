"""Prefect for the length of one command: private, quiet, and reporting to nobody."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_NO_REPORTING = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_DEFAULTS = {
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300",
    "PREFECT_LOGGING_LEVEL": "WARNING",
    # A traceback could quote a receipt, and Prefect's database must hold none.
    "PREFECT_LOGGING_TO_API_ENABLED": "false",
}


def stop_usage_reporting() -> None:
    """Prefect reads these as it is imported."""
    os.environ.update(_NO_REPORTING)


@contextmanager
def prefect_running(home: Path) -> Iterator[None]:
    """Enter before importing Prefect. Its output, and its processes', goes to `home/log.txt`."""
    home.mkdir(parents=True, exist_ok=True)
    for name, value in {**_DEFAULTS, "PREFECT_HOME": str(home)}.items():
        os.environ.setdefault(name, value)
    if "PREFECT_API_URL" not in os.environ:
        # An HTTP proxy cannot reach our loopback, and must not see what goes there.
        for name in ("NO_PROXY", "no_proxy"):
            os.environ[name] = ",".join(filter(None, (os.environ.get(name), "127.0.0.1")))
    with _errors_to(home / "log.txt"):
        try:
            yield
        finally:
            _stop_embedded_server()


@contextmanager
def _errors_to(log: Path) -> Iterator[None]:
    sys.stderr.flush()
    kept = os.dup(2)
    with log.open("wb") as file:
        os.dup2(file.fileno(), 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(kept, 2)
        os.close(kept)
        # Prefect's background threads complain at exit that their server has gone.
        logging.disable(logging.CRITICAL)


def _stop_embedded_server() -> None:
    if "prefect.server.api.server" not in sys.modules:
        return
    from prefect.events.worker import EventsWorker
    from prefect.server.api.server import SubprocessASGIServer

    EventsWorker.drain_all(timeout=10)
    SubprocessASGIServer().stop()

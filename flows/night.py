"""What a night does beside reconciling, and what follows when it fails."""

import json
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date

from flows.caller import log
from flows.run import Run
from ocr_core.errors import SlipreadError
from store.reconciliation import nights
from store.workspace import Workspace
from tasks.matching import forget_for_the_night
from tasks.results import hand_over

_WEBHOOK_SECONDS = 20


def close_the_day(run: Run) -> None:
    """Hand what is reconciled to invoicing, and only then erase what has been kept long enough."""
    for written in hand_over(run.workspace):
        run.caller.on_news(str(written))
        run.counts["changes for invoicing"] += written.changes.total()
        run.links[f"Batch {written.batch}"] = written.address
    run.counts.update(forget_for_the_night(run.workspace))


def described(error: BaseException) -> str:
    return str(error) if isinstance(error, SlipreadError) else f"{type(error).__name__}: {error}"


@contextmanager
def failures_reported(workspace: Workspace, day: date) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        report_failure(workspace, day, described(error))
        raise


def report_failure(workspace: Workspace, day: date, error: str) -> None:
    """Log a night's failure and keep it for `status`. Only its first calls the webhook."""
    log(f"the night of {day} failed: {error}")
    if nights.record_failure(workspace, day, error) and (url := workspace.settings.night.webhook):
        text = f"slipread: the reconciliation of {day} failed. {error}"
        body = {"event": "night_failed", "day": str(day), "error": error, "text": text}
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(url, json.dumps(body).encode(), headers)
        with suppress(OSError, ValueError), urllib.request.urlopen(request, None, _WEBHOOK_SECONDS):
            return
        log("the webhook did not take the message")

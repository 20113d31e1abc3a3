"""Sends the events to a webhook: one at a time, in order, each until it is taken.

They are signed as the Standard Webhooks specification says.
"""

import base64
import hmac
import json
import os
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC
from threading import Event
from typing import Any

import httpx
from sqlalchemy import Connection, func, select

from ocr_core.errors import UsageError
from store.ledger.database import upsert
from store.ledger.events import events_after
from store.ledger.tables import cursors, events
from store.workspace import Workspace

_CURSOR, _SECRET_PREFIX = "webhook", "whsec_"
_SHORTEST_KEY = 24  # bytes
_AT_ONCE = 100
_POLL_SECONDS, _TIMEOUT_SECONDS, _LONGEST_PAUSE = 0.5, 15, 300


def _taken(ledger: Connection) -> int:
    return ledger.scalar(select(cursors.c.event).filter_by(name=_CURSOR)) or 0


def backlog(ledger: Connection) -> dict[str, Any]:
    """Return how many events wait, since when, and why the last attempt failed."""
    waiting = select(func.count(), func.min(events.c.at)).where(events.c.number > _taken(ledger))
    count, oldest = ledger.execute(waiting).one()
    return {
        "backlog": count,
        "oldest_at": oldest and oldest.replace(tzinfo=UTC).isoformat(timespec="seconds"),
        "error": ledger.scalar(select(cursors.c.error).filter_by(name=_CURSOR)),
    }


def _signing_key(workspace: Workspace) -> bytes:
    """Read the secret, after making one that only this user can read if there is none."""
    path = workspace.folder / workspace.settings.webhook.secret_file
    if not path.exists():
        with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            print(_SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode(), file=file)
    with suppress(ValueError):
        key = base64.b64decode(path.read_text().strip().removeprefix(_SECRET_PREFIX), validate=True)
        if len(key) >= _SHORTEST_KEY:
            return key
    cause = f"the webhook's secret is not {_SHORTEST_KEY} or more bytes in base64"
    raise UsageError(str(path), cause, "Delete the file to have a new one made.")


class WebhookSender:
    def __init__(self, workspace: Workspace, url: str, log: Callable[[str], None]) -> None:
        self._workspace, self._url, self._log = workspace, url, log
        self._key = _signing_key(workspace)

    def run(self, stop: Event) -> None:
        """Send until `stop` is set. After a failure, each pause is twice the one before."""
        pause, failures = 0.0, 0
        with httpx.Client(timeout=_TIMEOUT_SECONDS) as client:
            while not stop.wait(pause):
                try:
                    error = self._send_waiting(client, stop)
                except Exception as fault:
                    error = str(fault)
                if error and not failures:
                    self._log(f"the webhook failed, and will be tried again: {error}")
                failures = failures + 1 if error else 0
                pause = min(_POLL_SECONDS * 2 ** min(failures, 20), _LONGEST_PAUSE)

    def _waiting(self) -> list[dict[str, Any]]:
        with self._workspace.ledger.reading() as ledger:
            return events_after(ledger, _taken(ledger), _AT_ONCE)

    def _send_waiting(self, client: httpx.Client, stop: Event) -> str | None:
        """Send all that waits, and return why an event was not taken, if one was not."""
        while self._waiting() and not stop.is_set():
            with self._workspace.lock("webhook"):  # two desks must not overtake each other
                for event in self._waiting():
                    error = self._post(client, event)
                    with self._workspace.ledger.writing() as ledger:
                        taken = _taken(ledger) if error else event["number"]
                        upsert(ledger, cursors, [{"name": _CURSOR, "event": taken, "error": error}])
                    if error or stop.is_set():
                        return error
        return None

    def _post(self, client: httpx.Client, event: dict[str, Any]) -> str | None:
        name, moment, body = f"event_{event['number']}", str(int(time.time())), json.dumps(event)
        signature = hmac.digest(self._key, f"{name}.{moment}.{body}".encode(), "sha256")
        headers = {
            "content-type": "application/json",
            "webhook-id": name,
            "webhook-timestamp": moment,
            "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
        }
        try:
            answer = client.post(self._url, content=body, headers=headers)
        except httpx.HTTPError as error:
            return f"the receiver does not answer ({error or type(error).__name__})"
        return None if answer.is_success else f"the receiver answered {answer.status_code}"

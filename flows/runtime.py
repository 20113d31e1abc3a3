"""Connect a command to Prefect. Its settings are made here, before Prefect is imported."""

import atexit
import logging
import os
import sys
from contextlib import ExitStack
from http import HTTPStatus
from pathlib import Path
from types import TracebackType
from typing import Self

import httpx

from flows.own_server import OwnServer, database_in, password_in
from flows.serving import home_of, serving
from ocr_core.command import errors_to
from ocr_core.errors import SlipreadError, UsageError

_DEFAULTS = {
    "PREFECT_LOGGING_LEVEL": "WARNING",
    # A traceback could quote a receipt, and Prefect's database must hold none.
    "PREFECT_LOGGING_TO_API_ENABLED": "false",
}
_WITH_OWN_SERVER = {
    "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",  # both are this installation
    "PREFECT_CLIENT_MAX_RETRIES": "2",  # on loopback, a server that is gone does not come back
}
_USERS_SERVER = "PREFECT_API_URL"


class Prefect(ExitStack):
    """A connection to Prefect: the user's server, else that of `slipread serve`, else a new one.

    Import the flows within the block, while the server starts, and then call `wait`.
    """

    def __init__(self, workspace: Path, with_ui: bool = False) -> None:
        super().__init__()
        self._workspace, self._home, self._with_ui = workspace, home_of(workspace), with_ui
        self._server: OwnServer | None = None
        self.password_file = self._home / "auth"
        self.api = os.environ.get(_USERS_SERVER, "")
        self.is_users_own, self._was_greeted = bool(self.api), False

    def __enter__(self) -> Self:
        self._home.mkdir(parents=True, exist_ok=True)
        database = database_in(self._home)
        for name, value in {**_DEFAULTS, "PREFECT_HOME": str(self._home)}.items():
            os.environ.setdefault(name, value)
        with ExitStack() as stack:
            stack.enter_context(
                errors_to(self._home / f"{'serve' if self._with_ui else 'run'}.log")
            )
            stack.callback(_silence)
            if not self.is_users_own:
                self._use_own_server(database)
            self.push(stack.pop_all())
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        super().__exit__(kind, error, traceback)
        if error and (explained := self.explained(error)) is not error:
            raise explained from error

    @property
    def address(self) -> str:
        """Where its UI is, without any password that the user's address has."""
        from prefect.settings import get_current_settings

        users = self.is_users_own and get_current_settings().ui_url
        return str(httpx.URL(users or self.api.removesuffix("/api")).copy_with(userinfo=b""))

    def wait(self) -> None:
        """Wait until the server answers. One of ours that has died is started again."""
        if self._server:
            self._server.wait()
        elif self.is_users_own and not self._was_greeted:
            self._greet()
            self._was_greeted = True

    def explained(self, error: BaseException) -> BaseException:
        """Return an error of Prefect's as one that a user can act on, and any other as it is."""
        from prefect.exceptions import Abort, CancelledRun, ObjectNotFound, UnfinishedRun

        if isinstance(error, Abort | CancelledRun | ObjectNotFound | UnfinishedRun):
            cause = "the run was cancelled or deleted there"
            return UsageError("Prefect", cause, "What was finished is kept; run it again to go on.")
        if not isinstance(error, httpx.HTTPError):
            return error
        # On a full disk, Prefect fails as it records the failure that tells why.
        earlier = error.__context__
        while earlier and not isinstance(earlier, SlipreadError):
            earlier = earlier.__context__
        if earlier:
            return earlier
        if self.is_users_own:
            return _users_server_failed(error)
        remedy = "Check the free space, then run it again. What was finished is kept."
        return UsageError(str(self._home), "Prefect's server cannot record the run", remedy)

    def _use_own_server(self, database: Path) -> None:
        # An HTTP proxy cannot reach our loopback, and must not see what goes there.
        for name in ("NO_PROXY", "no_proxy"):
            os.environ[name] = ",".join(filter(None, (os.environ.get(name), "127.0.0.1")))
        password, running = password_in(self.password_file), serving(self._workspace)
        if running and running.api and not self._with_ui:
            self.api = running.api
        else:
            self._server = OwnServer(self._home, database, password, self._with_ui)
            self.api = self._server.api
            atexit.register(self._server.stop)  # only on the way out does Prefect send its last
        os.environ.update(
            _WITH_OWN_SERVER, PREFECT_API_URL=self.api, PREFECT_API_AUTH_STRING=password
        )

    def _greet(self) -> None:
        from prefect import get_client

        try:
            with get_client(sync_client=True) as client:
                client.read_flows(limit=1)  # its health check needs no key
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            raise _users_server_failed(error) from error


def _users_server_failed(error: Exception) -> UsageError:
    status = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        cause = "the Prefect server there refuses the API key or password"
        remedy = "Check PREFECT_API_KEY, or PREFECT_API_AUTH_STRING for a server that you host."
    elif status and status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        cause, remedy = f"the Prefect server there fails ({status})", "See its log."
    else:
        cause = "no Prefect server answers there"
        remedy = "Start it, or unset the variable to have slipread run its own."
    return UsageError(_USERS_SERVER, cause, remedy)


def _silence() -> None:
    """Keep from the terminal what Prefect logs from now on, and what a full disk did not take."""
    logging.disable(logging.CRITICAL)
    try:
        sys.stderr.flush()
    except OSError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)

"""Configure and start Prefect for the length of one command, with usage reporting off."""

import logging
import os
import socket
import subprocess
import sys
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from ocr_core.command import errors_to
from ocr_core.errors import UsageError

_NO_REPORTING = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_DEFAULTS = {
    "PREFECT_LOGGING_LEVEL": "WARNING",
    # A traceback could quote a receipt, and Prefect's database must hold none.
    "PREFECT_LOGGING_TO_API_ENABLED": "false",
}
_OWN_SERVER = {
    "PY_KEY_VALUE_DISABLE_BEARTYPE": "true",  # a library's type checks, a tenth of the start
    "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",  # both are this installation
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",  # it would import every Prefect plug-in
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
    "PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD": "P14D",
    # One by one, the states of tasks take a twentieth of the time of reading.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
}
# Without a UI nobody follows events or sets automations, and runs are recorded without them.
_FOR_ONE_COMMAND = {
    "PREFECT_SERVER_EVENTS_STREAM_OUT_ENABLED": "false",
    "PREFECT_SERVER_LOGS_STREAM_OUT_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "30",
}
_START_SECONDS = 300
_UI_PORT = 4200


def stop_usage_reporting() -> None:
    """Turn Prefect's usage reporting off. It reads these variables as it is imported."""
    os.environ.update(_NO_REPORTING)


def _answers(api: str, seconds: float) -> bool:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(f"{api}/health", timeout=seconds) as answer:
            return bool(answer.read() == b"true")
    except (OSError, ValueError):
        return False


class Prefect(ExitStack):
    """A connection to Prefect: the user's server, else that of `slipread serve`, else a new one."""

    def __init__(self, workspace: Path, with_ui: bool = False) -> None:
        super().__init__()
        self._home, self._with_ui = workspace / ".prefect", with_ui
        self._server: subprocess.Popen[bytes] | None = None
        self._unserved: socket.socket | None = None
        self._stop_thread: Callable[[], None] = lambda: None
        self.is_users_own = bool(os.environ.get("PREFECT_API_URL"))
        self.api, self._port = "", 0

    def wake(self) -> None:
        """Begin to start the server, and return at once. Call this before importing Prefect."""
        if self.api:
            return
        self._home.mkdir(parents=True, exist_ok=True)
        for name, value in {**_DEFAULTS, "PREFECT_HOME": str(self._home)}.items():
            os.environ.setdefault(name, value)
        self.enter_context(errors_to(self._home / ("serve.log" if self._with_ui else "run.log")))
        self.callback(self._stop)
        if self.is_users_own:
            self.api = os.environ["PREFECT_API_URL"]
            return
        # An HTTP proxy cannot reach our loopback, and must not see what goes there.
        for name in ("NO_PROXY", "no_proxy"):
            os.environ[name] = ",".join(filter(None, (os.environ.get(name), "127.0.0.1")))
        serving = self._home / "api"
        self.api = serving.read_text() if serving.exists() and not self._with_ui else ""
        if self._with_ui:
            self._start(_UI_PORT)
        elif not (self.api and _answers(self.api, 5)):
            self._unserved = self._listen(0)
            os.environ.update(self._server_settings())
        os.environ["PREFECT_API_URL"] = self.api

    def wait(self) -> None:
        """Wait until the server answers.

        One of ours that has died is started again, as a process.
        """
        self.wake()
        if listener := self._unserved:
            from flows.server import ServerThread

            self._unserved, thread = None, ServerThread(listener)
            self._stop_thread = thread.stop
            thread.start()
            if thread.has_started():
                return
            listener.close()
            self._start(self._port)
        for attempt in range(3) if self._server else ():
            if _answers(self.api, _START_SECONDS):
                if self._with_ui:
                    (self._home / "api").write_text(self.api)
                return
            self._end_server()
            # It holds only the history of runs, and a kill can leave it half made.
            for file in self._home.glob("prefect.db*") if attempt else ():
                file.unlink()
            self._start(self._port)
        if self._server:
            raise UsageError(str(self._home), "Prefect's server does not start", "See its log.")
        if self.is_users_own:
            self._greet()

    def _greet(self) -> None:
        from prefect import get_client

        with get_client(sync_client=True) as client:
            if client.api_healthcheck():
                remedy = "Start it, or unset the variable to have slipread run its own."
                raise UsageError("PREFECT_API_URL", "no Prefect server answers there", remedy)

    def _listen(self, port: int) -> socket.socket:
        """Listen on this port, or else on any free one, and set the API's address to match."""
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except OSError:
            listener = socket.create_server(("127.0.0.1", 0))
        self._port = listener.getsockname()[1]
        self.api = f"http://127.0.0.1:{self._port}/api"
        return listener

    def _server_settings(self) -> dict[str, str]:
        own = {
            "PREFECT_HOME": str(self._home),
            "PREFECT_API_URL": self.api,
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(self._home / "ui"),
            "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": self.api.removesuffix("/api"),
        }
        return _OWN_SERVER | ({} if self._with_ui else _FOR_ONE_COMMAND) | os.environ | own

    def _start(self, port: int) -> None:
        with self._listen(port) as listener:
            arguments = [str(listener.fileno()), *["--ui"] * self._with_ui]
            self._server = subprocess.Popen(
                [sys.executable, "-P", "-m", "flows.server", *arguments],
                stdin=subprocess.PIPE,
                stdout=2,
                pass_fds=[listener.fileno()],
                env=self._server_settings(),
                start_new_session=True,
            )

    def _end_server(self) -> None:
        if self._server:
            try:
                self._server.communicate(timeout=5)
            except subprocess.TimeoutExpired:
                self._server.kill()
                self._server.wait()

    def _stop(self) -> None:
        if "prefect.events.worker" in sys.modules:
            from prefect.events.worker import EventsWorker

            EventsWorker.drain_all(timeout=5)
        # Prefect's background threads complain at exit that their server has gone.
        logging.disable(logging.CRITICAL)
        if self._with_ui:
            (self._home / "api").unlink(missing_ok=True)
        if self._unserved:
            self._unserved.close()
        self._stop_thread()
        self._end_server()

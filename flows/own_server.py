"""slipread's own Prefect server: on loopback, with a password and a database of its own."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

from filelock import FileLock

from ocr_core.errors import UsageError

# The environment may change these. All of Prefect's other settings are kept from the server, since
# some of them name a database, whose old runs it would delete.
_DEFAULTS = {
    "PREFECT_LOGGING_LEVEL": "WARNING",
    "PREFECT_SERVER_LOGGING_LEVEL": "WARNING",
    "PY_KEY_VALUE_DISABLE_BEARTYPE": "true",  # a library's type checks, a tenth of the start
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",  # it would import every Prefect plug-in
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
    "PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD": "P14D",
    # One by one, the states of tasks take a twentieth of the time of reading.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
}
# Without a UI nobody follows events or sets automations, and they are a tenth of the start.
_FOR_ONE_COMMAND = {
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
}
NO_REPORTING = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_UI_PORT = 4200
_START_SECONDS, _STOP_SECONDS = 300, 5
_ROOM_TO_START = 20 << 20  # bytes


def password_in(path: Path) -> str:
    """Return the workspace's `user:password`, after making one that only this user can read."""
    with FileLock(path.with_suffix(".lock")):
        if not (path.exists() and ":" in path.read_text()):
            path.unlink(missing_ok=True)
            with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(f"slipread:{secrets.token_urlsafe(24)}")
        return path.read_text().strip()


def database_in(home: Path) -> Path:
    """Return the file for the history of runs. Call this before anything is written in `home`.

    Where a workspace is someone's home folder, `.prefect/prefect.db` may be Prefect's own.
    """
    usual, other = home / "prefect.db", home / "slipread.db"
    was_used_by_us = any((home / name).exists() for name in ("run.log", "serve.log"))
    if home.resolve() == Path(os.path.expanduser("~/.prefect")).resolve() or (
        usual.exists() and not was_used_by_us
    ):
        other.touch()
    return other if other.exists() else usual


class OwnServer:
    """A server that begins to start as this is made."""

    def __init__(self, home: Path, database: Path, password: str, with_ui: bool) -> None:
        self._home, self._database, self._password = home, database, password
        self._with_ui, self._has_answered = with_ui, False
        try:
            listener = socket.create_server(("127.0.0.1", _UI_PORT if with_ui else 0))
        except OSError:
            listener = socket.create_server(("127.0.0.1", 0))
        self._address = listener.getsockname()
        self.api = "http://{}:{}/api".format(*self._address)
        self._start(listener)

    def wait(self) -> None:
        """Wait until the server answers. One that has died is started again."""
        if self._has_answered and self._process.poll() is None:
            return
        for attempts_left in (2, 1, 0):
            if self._answers():
                self._has_answered = True
                return
            self.stop()
            if not attempts_left or shutil.disk_usage(self._home).free < _ROOM_TO_START:
                break
            if self._process.returncode > 0 and not self._has_answered:
                # It holds only the history of runs, and a kill can leave it half made.
                for file in self._home.glob(f"{self._database.name}*"):
                    file.unlink()
                self._database.touch()
            self._start(socket.create_server(self._address))
        remedy = "Check the free space, and see the log there."
        raise UsageError(str(self._home), "Prefect's server does not start", remedy)

    def stop(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        try:
            self._process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _start(self, listener: socket.socket) -> None:
        with listener:
            arguments = [str(listener.fileno()), *["--ui"] * self._with_ui]
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "flows.server", *arguments],
                stdin=subprocess.PIPE,
                stdout=2,
                pass_fds=[listener.fileno()],
                cwd=self._home,  # Prefect takes settings from ./.env and ./prefect.toml
                env=self._environment(),
                start_new_session=True,
            )
        self._has_answered = False

    def _environment(self) -> dict[str, str]:
        inherited = {
            name: value
            for name, value in os.environ.items()
            if name in _DEFAULTS or not name.upper().startswith("PREFECT_")
        }
        if paths := inherited.get("PYTHONPATH"):  # the server runs in another folder
            inherited["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, paths.split(os.pathsep)))
        own = {
            "PREFECT_HOME": str(self._home),
            "PREFECT_PROFILES_PATH": os.devnull,
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{self._database.name}",
            "PREFECT_API_URL": self.api,
            "PREFECT_API_AUTH_STRING": self._password,
            "PREFECT_SERVER_API_AUTH_STRING": self._password,
            "PREFECT_SERVER_UI_ENABLED": str(self._with_ui),
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(self._home / "ui"),
            "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": self.api.removesuffix("/api"),
        }
        return (
            _DEFAULTS | inherited | NO_REPORTING | own | ({} if self._with_ui else _FOR_ONE_COMMAND)
        )

    def _answers(self) -> bool:
        if self._process.poll() is not None:
            return False
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(f"{self.api}/health", timeout=_START_SECONDS) as answer:
                return bool(answer.read() == b"true")
        except (OSError, ValueError):
            return False

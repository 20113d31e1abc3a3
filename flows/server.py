"""Prefect's server, as a process that listens on a socket that it is given."""

import os
import socket
import sys
import threading
import time

import uvicorn
from filelock import FileLock
from prefect.server.api.server import create_app

_GRACE_SECONDS = 3


def main() -> None:
    """Serve until the command that started this process ends, however it ends."""
    app = create_app(ephemeral="--ui" not in sys.argv)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_keep_alive=600))
    starting = FileLock("starting.lock", thread_local=False)

    def release_once_started() -> None:
        while not server.started:
            time.sleep(0.05)
        starting.release()

    def follow_parent() -> None:
        os.read(0, 1)
        server.should_exit = True
        time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()
    starting.acquire()  # two servers must not make the same database at once
    threading.Thread(target=release_once_started, daemon=True).start()
    try:
        server.run([socket.socket(fileno=int(sys.argv[1]))])
    finally:
        os._exit(0 if server.started else 1)  # a database's thread could keep the process alive


if __name__ == "__main__":
    main()

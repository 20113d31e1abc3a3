"""Prefect's server on a socket that it inherits. It ends when the command that started it does."""

import gc
import os
import socket
import sys
import threading
import time

import uvicorn

from flows.history import prepare_history

_GRACE_SECONDS = 3


def main() -> None:
    gc.set_threshold(50_000)  # before the import, which it shortens
    from prefect.server.api.server import create_app

    prepare_history()
    listener, with_ui = socket.socket(fileno=int(sys.argv[1])), "--ui" in sys.argv
    app = create_app(ephemeral=not with_ui, final=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_keep_alive=600))

    def follow_parent() -> None:
        os.read(0, 1)
        server.should_exit = True
        time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()
    server.run([listener])
    os._exit(0)


if __name__ == "__main__":
    main()

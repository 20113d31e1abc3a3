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
_FOR_FLOWS = ("/admin", "/csrf-token", "/events", "/flows", "/flow_runs")


def main() -> None:
    gc.disable()  # all that the start makes is kept
    from prefect.server.api import server as api

    # FastAPI prepares each router that a request passes, which for all of them takes half a second.
    routers = sorted(getattr(api, "API_ROUTERS", ()), key=lambda one: one.prefix not in _FOR_FLOWS)
    vars(api).update(API_ROUTERS=tuple(routers))
    prepare_history()
    listener, with_ui = socket.socket(fileno=int(sys.argv[1])), "--ui" in sys.argv
    app = api.create_app(ephemeral=not with_ui)
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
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

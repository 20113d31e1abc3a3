"""Prefect's server on a socket that it is given: in a thread, or as a process of its own."""

import gc
import os
import socket
import sys
import threading
import time
from contextlib import nullcontext

import uvicorn

from flows.history import prepare_history

_GRACE_SECONDS = 3
_FOR_FLOWS = ("/admin", "/csrf-token", "/events", "/flows", "/flow_runs")


def _server(with_ui: bool) -> uvicorn.Server:
    gc.disable()  # all that the start makes is kept
    try:
        from prefect.server.api import server as api

        # FastAPI prepares each router that a request passes, which for all takes half a second.
        routers = sorted(getattr(api, "API_ROUTERS", ()), key=lambda r: r.prefix not in _FOR_FLOWS)
        vars(api).update(API_ROUTERS=tuple(routers))
        if not with_ui:
            # It has no job with a command's settings, and looking for one takes 2% of a core.
            vars(api).update(background_worker=lambda *_, **__: nullcontext())
        prepare_history()
        app = api.create_app(ephemeral=not with_ui)
    finally:
        gc.freeze()
        gc.enable()
    return uvicorn.Server(
        uvicorn.Config(app, log_level="error", timeout_keep_alive=600, ws_per_message_deflate=False)
    )


class ServerThread(threading.Thread):
    """A server within the command's own process, which spares importing Prefect twice."""

    def __init__(self, listener: socket.socket) -> None:
        self._server = _server(with_ui=False)
        super().__init__(target=self._server.run, args=([listener],), daemon=True)

    def has_started(self) -> bool:
        """Wait until the server has started or failed, and return which."""
        while self.is_alive() and not self._server.started:
            self.join(0.02)
        return self._server.started

    def stop(self) -> None:
        self._server.should_exit = True
        self.join(_GRACE_SECONDS)


def main() -> None:
    """Serve until the command that started this process ends."""
    gc.set_threshold(50_000)
    server = _server(with_ui="--ui" in sys.argv)

    def follow_parent() -> None:
        os.read(0, 1)
        server.should_exit = True
        time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()
    server.run([socket.socket(fileno=int(sys.argv[1]))])
    os._exit(0)


if __name__ == "__main__":
    main()

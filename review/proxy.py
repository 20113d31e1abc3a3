"""Serving the desk under a sub-path, whether or not the proxy strips that."""

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send


def own_path(request: Request) -> str:
    """Return the request's path as the desk's routes know it."""
    path: str = request.scope["path"]
    return path.removeprefix(request.scope.get("app_root_path", request.scope["root_path"]))


class UnderBasePath:
    """Middleware that lets routes and their redirects know nothing of the base path."""

    def __init__(self, app: ASGIApp, base_path: str) -> None:
        self._app, self._base = app, base_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not self._base:
            return await self._app(scope, receive, send)

        async def with_base(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("location", "").startswith("/"):
                    headers["location"] = self._base + headers["location"]
            await send(message)

        path = scope["path"]
        own = path.removeprefix(self._base) if f"{path}/".startswith(f"{self._base}/") else path
        based = {"root_path": self._base, "path": self._base + (own or "/")}
        return await self._app({**scope, **based}, receive, with_base)

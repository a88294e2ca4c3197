"""The page on this computer alone. Its files are read once, so no request names a path on disk."""

import socket
from pathlib import PurePosixPath

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from graphcert.app.lessons.service import respond_to_json
from graphcert.app.site import page_files

ADDRESS = "127.0.0.1"
MOST_BODY_BYTES = 100_000
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def application(port: int) -> Starlette:
    files = page_files({"api": "steps"})
    hosts = {name if port == 80 else f"{name}:{port}" for name in (ADDRESS, "localhost")}

    async def answer(request: Request) -> Response:
        # Another site's page could reach us by a name that it points here, or by a form.
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        if host not in hosts or origin not in (None, f"http://{host}"):
            return PlainTextResponse("This server answers only its own page.", 403)
        name = request.path_params["name"] or "index.html"
        if request.method == "POST" and name == "steps":
            return await _steps(request)
        if request.method == "POST" or name not in files:
            return PlainTextResponse("There is no such page.", 404)
        kind = _TYPES.get(PurePosixPath(name).suffix, "application/json")
        return Response(files[name], headers=_HEADERS, media_type=kind)

    return Starlette(routes=[Route("/{name:path}", answer, methods=["GET", "POST"])])


async def _steps(request: Request) -> Response:
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > MOST_BODY_BYTES:
                return PlainTextResponse("The request is too large.", 413)
    except ClientDisconnect:
        return Response(status_code=400)
    steps = await run_in_threadpool(respond_to_json, body)
    return Response(steps, headers=_HEADERS, media_type="application/json")


def listen(port: int) -> socket.socket:
    """A browser may connect at once: it waits in the queue until `serve` runs."""
    return socket.create_server((ADDRESS, port))


def serve(listener: socket.socket) -> None:
    app = application(listener.getsockname()[1])
    uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="off")).run([listener])

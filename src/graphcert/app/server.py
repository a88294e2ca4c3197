"""The app on this computer alone. Its files are read once, so no request names a path on disk."""

import socket
from pathlib import PurePosixPath

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from graphcert.app.lessons.service import respond_to_json
from graphcert.app.requests import OwnPageOnly, read_body
from graphcert.app.site import page_files
from graphcert.app.solving.desk import Desk

ADDRESS = "127.0.0.1"
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".csv": "text/csv",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def application(port: int, desk: Desk) -> Starlette:
    files = page_files({"api": "steps", "solve": "solve.html"})
    hosts = {name if port == 80 else f"{name}:{port}" for name in (ADDRESS, "localhost")}

    async def steps(request: Request) -> Response:
        told = await run_in_threadpool(respond_to_json, await read_body(request))
        return Response(told, media_type="application/json")

    async def file(request: Request) -> Response:
        name = request.path_params["name"] or "index.html"
        if request.method == "POST" or name not in files:
            return PlainTextResponse("There is no such page.", 404)
        kind = _TYPES.get(PurePosixPath(name).suffix, "application/json")
        return Response(files[name], media_type=kind)

    return Starlette(
        routes=[
            Route("/steps", steps, methods=["POST"]),
            *desk.routes(),
            Route("/{name:path}", file, methods=["GET", "POST"]),
        ],
        middleware=[Middleware(OwnPageOnly, hosts=hosts)],
        exception_handlers={ClientDisconnect: lambda *_: Response(status_code=400)},
    )


def listen(port: int) -> socket.socket:
    """A browser may connect at once: it waits in the queue until `serve` runs."""
    return socket.create_server((ADDRESS, port))


def serve(listener: socket.socket, desk: Desk) -> None:
    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            await desk.close()  # Uvicorn waits for every answer, and a search may take long.
            await super().shutdown(sockets)

    app = application(listener.getsockname()[1], desk)
    Server(uvicorn.Config(app, log_level="error", lifespan="off")).run([listener])

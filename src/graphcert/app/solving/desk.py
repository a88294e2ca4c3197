"""The routes of the Solve page. A request names a job by its secret, and never names a path.

A fault that the user can mend is an answer like any other: `{"error": a sentence}`.
"""

import json
import secrets
import shlex
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing
from importlib.util import find_spec
from typing import Any

from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from graphcert.app.requests import read_body
from graphcert.app.solving.commands import Command
from graphcert.app.solving.job import MOST_UPLOAD_BYTES, Event, Job, require_size
from graphcert.core.errors import InputError

MOST_JOBS = 4  # Each has a process. The one that was used least lately makes way for a new tab's.
Handler = Callable[[Request, Job], Awaitable[Response]]


class Desk:
    def __init__(self, commands: dict[str, Command], child_module: str) -> None:
        self._commands, self._child_module = commands, child_module
        self._jobs: dict[str, Job] = {}
        self._can_draw = all(map(find_spec, ("matplotlib", "plotly")))

    def routes(self) -> list[Route]:
        handlers: dict[str, tuple[str, Handler]] = {
            "uploads/{slot}": ("PUT", self._upload),
            "read": ("POST", self._read),
            "solve": ("POST", self._solve),
            "stop": ("POST", self._stop),
            "write": ("POST", self._write),
            "close": ("POST", self._close),
            "files/{name}": ("GET", self._download),
            "pictures/{name}": ("GET", self._picture),
        }
        return [
            Route("/jobs", self._open, methods=["POST"]),
            Route("/commands.json", self._describe),
            *(
                Route(f"/jobs/{{job}}/{path}", self._with_job(handler), methods=[method])
                for path, (method, handler) in handlers.items()
            ),
        ]

    async def close(self) -> None:
        while self._jobs:
            await self._jobs.popitem()[1].close()

    def _with_job(self, handler: Handler) -> Callable[[Request], Awaitable[Response]]:
        async def answer(request: Request) -> Response:
            if (job := self._jobs.pop(key := request.path_params["job"], None)) is None:
                return JSONResponse({"gone": True}, 404 if request.method == "GET" else 200)
            self._jobs[key] = job
            try:
                return await handler(request, job)
            except InputError as error:
                return _json({"error": str(error)})
            except OSError as error:
                return _json({"error": f"the file cannot be kept: {error.strerror}"})

        return answer

    async def _describe(self, _: Request) -> Response:
        commands = {name: command.as_json() for name, command in self._commands.items()}
        limits = {"mostBytes": MOST_UPLOAD_BYTES, "canDraw": self._can_draw}
        return _json({"commands": commands, **limits})

    async def _open(self, _: Request) -> Response:
        while len(self._jobs) >= MOST_JOBS:
            await self._jobs.pop(next(iter(self._jobs))).close()
        job = self._jobs[key := secrets.token_hex(16)] = Job(self._child_module)
        await job.start()
        return _json({"job": key})

    async def _close(self, request: Request, job: Job) -> Response:
        del self._jobs[request.path_params["job"]]
        await job.close()
        return _json({})

    async def _upload(self, request: Request, job: Job) -> Response:
        slot = request.path_params["slot"]
        fields = (own.fields[slot] for own in self._commands.values() if slot in own.fields)
        if slot != "file" and not any("file" in field.kind for field in fields):
            raise InputError("no command takes such a file")
        require_size(int(request.headers.get("content-length", 0)))
        await job.receive(slot, request.query_params.get("name", ""), request.stream())
        return _json({})

    async def _question(self, request: Request, job: Job) -> tuple[Command, Any]:
        asked = await _object(request)
        if not isinstance(name := asked.get("command"), str) or name not in self._commands:
            raise InputError("there is no such command")
        if "file" not in job.files:
            raise InputError("give a file first")
        return self._commands[name], asked.get("options", {})

    async def _read(self, request: Request, job: Job) -> Response:
        command, values = await self._question(request, job)
        given = command.words(values, _uploads_of(command, job) | _reports_of(command, str))
        names = [name for name in given if command.fields[name].part != "question"]
        words = [job.files["file"], *(word for name in names for word in given[name])]
        problem = "parity" if "parity" in given else command.name
        return await _outcome(job, do="read", problem=problem, words=words, names=names)

    async def _solve(self, request: Request, job: Job) -> Response:
        command, values = await self._question(request, job)
        reports = _reports_of(command, lambda name: job.output_name(name, ".csv"))
        given = command.words(values, _uploads_of(command, job) | reports)
        option, ending = ("--plot", ".html") if self._can_draw else ("--output", ".json")
        made = job.output_name(command.name, ending)
        words = [job.files["file"], *(word for own in given.values() for word in own), option, made]
        files = [made, *(reports[name] for name in reports if name in given)]

        async def lines() -> AsyncIterator[str]:
            yield json.dumps({"command": shlex.join(["graphcert", command.name, *words])}) + "\n"
            async with aclosing(job.ask(do="solve", command=command.name, words=words)) as events:
                async for event in events:
                    if "last" in event:
                        event["files"] = [name for name in files if (job.folder / name).exists()]
                    yield json.dumps(event) + "\n"

        return StreamingResponse(lines(), media_type="application/x-ndjson")

    async def _stop(self, _: Request, job: Job) -> Response:
        job.stop()
        return _json({})

    async def _write(self, request: Request, job: Job) -> Response:
        """The answer in another format, which is made only when it is wanted."""
        asked = await _object(request)
        command, ending = str(asked.get("command")), str(asked.get("ending"))
        is_ending = ending.startswith(".") and ending[1:].isalpha() and len(ending) < 12
        if command not in self._commands or not is_ending or "file" not in job.files:
            raise InputError("there is no such format")
        name = job.output_name(command, ending)
        return await _outcome(job, {"name": name}, do="write", name=name)

    async def _download(self, request: Request, job: Job) -> Response:
        if (name := _written(request, job)) is None:
            return Response(status_code=404)
        return FileResponse(job.folder / name, media_type="application/octet-stream", filename=name)

    async def _picture(self, request: Request, job: Job) -> Response:
        """In a sandbox, where its scripts are as foreign to us as another site's."""
        if (name := _written(request, job)) is None or not name.endswith(".html"):
            return Response(status_code=404)
        policy = {
            "Content-Security-Policy": "sandbox allow-scripts allow-forms; frame-ancestors 'self'"
        }
        return FileResponse(job.folder / name, headers=policy, media_type="text/html")


def _written(request: Request, job: Job) -> str | None:
    name = str(request.path_params["name"])
    return name if name in job.written and (job.folder / name).exists() else None


def _uploads_of(command: Command, job: Job) -> dict[str, str]:
    slots = (name for name, field in command.fields.items() if "file" in field.kind)
    return {slot: job.files[slot] for slot in slots if slot in job.files}


def _reports_of(command: Command, named: Callable[[str], str]) -> dict[str, str]:
    return {name: named(name) for name, field in command.fields.items() if field.kind == "report"}


async def _object(request: Request) -> dict[str, Any]:
    try:
        asked = json.loads(await read_body(request))
    except (ValueError, RecursionError):
        asked = None
    if not isinstance(asked, dict):
        raise InputError("the request must be a JSON object")
    return asked


async def _outcome(job: Job, more: Event | None = None, /, **request: Any) -> Response:
    events = [event async for event in job.ask(**request)]
    return _json(events[-1] | (more or {}))


def _json(event: Event) -> Response:
    """In ASCII, which can hold any text that a file or a request brings."""
    return Response(json.dumps(event), media_type="application/json")

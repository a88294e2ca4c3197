"""One tab's work: a temporary folder with its uploads, and the child process that works there."""

import asyncio
import json
import os
import re
import shutil
import signal
import sys
import tempfile
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphcert.core.errors import InputError

Event = dict[str, Any]
MOST_UPLOAD_BYTES = 500_000_000
_LONGEST_NAME, _LONGEST_EVENT = 60, 2**27
_DIED = "the work ended without an answer; the problem may not fit in memory"


class Job:
    """`files` has the name of each upload by its slot: "file", or the option that takes it."""

    def __init__(self, child_module: str) -> None:
        self._module = child_module
        self._child: asyncio.subprocess.Process | None = None
        self._turn = asyncio.Lock()
        self._is_at_work = self._must_stop = False
        self.folder = Path(tempfile.mkdtemp(prefix="graphcert-"))
        self.files: dict[str, str] = {}
        self.written: set[str] = set()

    async def start(self) -> asyncio.subprocess.Process:
        if self._child is None or self._child.returncode is not None:
            # The child works in another folder, where a relative PYTHONPATH would mislead it.
            paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path if path)
            self._child = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", self._module),
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
                cwd=self.folder,
                env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C at the terminal is for the server.
                limit=_LONGEST_EVENT,
            )
        return self._child

    async def receive(self, slot: str, name: str, chunks: AsyncIterator[bytes]) -> None:
        """The name keeps its ending, which tells the format, and nothing that a path needs."""
        if former := self.files.pop(slot, None):
            (self.folder / former).unlink(missing_ok=True)
        name = re.sub(r"[^\w .()+-]", "_", name)[-_LONGEST_NAME:].lstrip(" .-") or slot
        if name.casefold() in map(str.casefold, self.files.values()):
            name = f"{slot}-{name}"
        self.written.discard(name)
        path, size = self.folder / name, 0
        try:
            with path.open("wb") as file:
                async for chunk in chunks:
                    require_size(size := size + len(chunk))
                    file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        self.files[slot] = name

    def output_name(self, label: str, ending: str) -> str:
        """Named after the input, and never the name of an upload."""
        name = f"{self.files['file'].partition('.')[0][: _LONGEST_NAME // 2]}-{label}{ending}"
        while name.casefold() in map(str.casefold, self.files.values()):
            name = f"new-{name}"
        (self.folder / name).unlink(missing_ok=True)
        self.written.add(name)
        return name

    async def ask(self, **request: Any) -> AsyncGenerator[Event]:
        """The child's events. If the asker leaves before the last, the child is ended."""
        self._must_stop = False
        async with self._turn:
            child, event = await self.start(), {}
            assert child.stdin is not None
            assert child.stdout is not None
            try:
                child.stdin.write(json.dumps(request).encode() + b"\n")
                while "last" not in event and (line := await child.stdout.readline()).endswith(
                    b"\n"
                ):
                    event = json.loads(line)
                    if "started" in event:
                        self._is_at_work = True
                        if self._must_stop:
                            self.stop()
                    else:
                        yield event
            finally:
                self._is_at_work = False
                if "last" not in event:
                    self._end_child()
            if "last" not in event:
                yield {"error": _DIED, "last": True}

    def stop(self) -> None:
        """As Ctrl-C does, so that a search keeps its best answer."""
        self._must_stop = True
        if self._is_at_work and self._child is not None:
            with suppress(ProcessLookupError):
                self._child.send_signal(signal.SIGINT)

    def _end_child(self) -> None:
        if self._child is not None:
            with suppress(ProcessLookupError):
                self._child.kill()
            self._child = None

    async def close(self) -> None:
        child = self._child
        self._end_child()
        if child is not None:
            await child.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


def require_size(size: int) -> None:
    if size > MOST_UPLOAD_BYTES:
        limit = f"{MOST_UPLOAD_BYTES // 10**6} MB"
        raise InputError(f"the page takes files of up to {limit}; use the command for larger ones")

"""One file of a batch. It travels as bytes, since a cluster's workers share no disk with us."""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import graphcert
from graphcert.cli.terminal import Exit

Row = dict[str, Any]
ANSWERED = (Exit.SETTLED, Exit.STOPPED)
# No solver needs OpenBLAS's threads, and they spin on the other jobs' cores.
_SETTINGS = {"PYTHONIOENCODING": "utf-8:backslashreplace", "OPENBLAS_NUM_THREADS": "1"}


class File(NamedTuple):
    name: str
    contents: bytes


class Job(NamedTuple):
    arguments: list[str]
    graph: File
    nodes: File | None

    def fingerprint(self) -> str:
        files = [self.graph, *([self.nodes] if self.nodes else [])]
        digests = [(file.name, hashlib.sha256(file.contents).hexdigest()) for file in files]
        described = json.dumps([graphcert.__version__, self.arguments, digests])
        return hashlib.sha256(described.encode()).hexdigest()


def failure(message: str, code: int = Exit.BAD_INPUT) -> Row:
    return {"status": "error", "exit": int(code), "message": message}


def run(job: Job) -> tuple[Row, bytes | None]:
    """The summary's row and the result file. A process of its own keeps a crash to one file."""
    with tempfile.TemporaryDirectory(prefix="graphcert-") as name:
        folder, start = Path(name), time.perf_counter()
        command = [sys.executable, "-P", "-m", "graphcert", *job.arguments]
        command += [f"--output={folder / 'result.json'}", _placed(job.graph, folder / "graph")]
        if job.nodes is not None:
            command.append(f"--nodes={_placed(job.nodes, folder / 'nodes')}")
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, **_SETTINGS},
            check=False,
        )
        message = " ".join(done.stderr.decode(errors="replace").splitlines())
        for inner in ("graph", "nodes"):
            message = message.replace(f"{folder / inner}{os.sep}", "")
        if done.returncode not in ANSWERED:
            code = Exit.REJECTED if message.startswith("Rejected") else Exit.BAD_INPUT
            return failure(message or f"the process ended with code {done.returncode}", code), None
        contents = (folder / "result.json").read_bytes()
    summary = contents[: contents.index(b',\n "solution"')] + b"}"  # The rest is long.
    result = json.loads(summary, parse_float=str, parse_int=str)
    row = {key: result.get(key) for key in ("status", "value", "bound", "certified")}
    seconds = f"{time.perf_counter() - start:.2f}"
    return {**row, "exit": done.returncode, "seconds": seconds, "message": message}, contents


def _placed(file: File, folder: Path) -> str:
    """The name is kept, since its ending tells the format."""
    folder.mkdir()
    (folder / file.name).write_bytes(file.contents)
    return str(folder / file.name)

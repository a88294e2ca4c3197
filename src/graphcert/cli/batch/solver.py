"""The program of a solver process: tasks come on standard input, and outcomes go to its output."""

import io
import json
import os
import pickle
import shutil
import signal
import sys
import threading
import time
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, NoReturn

from graphcert.cli import app
from graphcert.cli.batch.job import ANSWERED, Outcome, Row, Task, failure
from graphcert.cli.session import answer_listener


def solve(task: Task) -> Outcome:
    """Run the command as the command line does. What it says on the way becomes the message."""
    results: list[Any] = []
    answer_listener.set(lambda graph, result, proof, **shown: results.append(result))
    document, messages, start = io.StringIO(), io.StringIO(), time.perf_counter()
    code = 0
    try:
        with chdir(task.inputs), redirect_stdout(document), redirect_stderr(messages):
            app.main(task.words, "graphcert", standalone_mode=False)
    except SystemExit as leaving:
        code = int(leaving.code or 0)
    except Exception as error:
        return failure(f"Error: the solver failed: {error!r}")
    message = " ".join(messages.getvalue().splitlines())
    if code not in ANSWERED:
        return failure(message, code)
    result = results.pop()
    value, bound = (None if n is None else json.dumps(n) for n in (result.value, result.bound))
    seconds = f"{time.perf_counter() - start:.3f}"
    row = Row(result.status, code, value, bound, result.certified, seconds, message=message)
    reports = [task.report.read_bytes()] if task.report.exists() else []
    return Outcome(row, (document.getvalue().encode(), *reports))


class _Inbox:
    """Listens while the solver works, so that the process never outlives the one it works for."""

    def __init__(self, requests: BinaryIO) -> None:
        self.tasks: SimpleQueue[Task] = SimpleQueue()
        self._latest: Task | None = None
        threading.Thread(target=self._listen, args=[requests], daemon=True).start()

    def _listen(self, requests: BinaryIO) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._latest = task = pickle.load(requests)
                self.tasks.put(task)
        self.leave()

    def leave(self, *_: object) -> NoReturn:
        if self._latest is not None:
            shutil.rmtree(self._latest.folder, ignore_errors=True)
        os._exit(128 + signal.SIGTERM)  # At once, whatever the other threads are doing.


def serve() -> None:
    # A terminal sends these to every process of the batch. The first process decides what follows.
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A library that prints must not garble them.
    inbox = _Inbox(sys.stdin.buffer)
    signal.signal(signal.SIGTERM, inbox.leave)
    try:
        while True:
            pickle.dump(solve(inbox.tasks.get()), replies)
            replies.flush()
    except BrokenPipeError:
        inbox.leave()


if __name__ == "__main__":
    serve()

"""Solver processes, kept from file to file. Each has one file at a time, so a crash costs one."""

import os
import pickle
import selectors
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from graphcert.cli.batch.job import Job, Outcome, Task, failure

# How soon a stop is noticed, against how often a waiting thread wakes.
POLL_SECONDS = 0.1
# A batch fills the cores with files. A solver's own threads would only take them from other jobs.
_SETTINGS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Abandoned(Exception):
    """Nobody waits for the job's outcome any more."""


class _Process:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "graphcert.cli.batch.solver"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_SETTINGS},
        )

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def solve(self, task: Task, is_wanted: Callable[[], bool]) -> Outcome:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        try:
            pickle.dump(task, requests)
            requests.flush()
            with selectors.DefaultSelector() as selector:
                selector.register(replies, selectors.EVENT_READ)
                while not selector.select(POLL_SECONDS):
                    if not is_wanted():
                        raise Abandoned
            outcome: Outcome = pickle.load(replies)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(POLL_SECONDS)  # Its pipes close just before it has a code.
            self.end()
            return failure(f"Error: the solver's process {_fate(self._process.returncode)}")
        except BaseException:
            self.end()
            raise
        return outcome

    def end(self) -> None:
        with suppress(BrokenPipeError), self._process:
            self._process.kill()


def _fate(code: int) -> str:
    if code == -signal.SIGKILL:
        return "was killed, perhaps for lack of memory"
    return f"crashed: {signal.strsignal(-code)}" if code < 0 else f"ended with code {code}"


class Pool:
    """Each thread that calls `run` borrows a process, and starts one if none is idle."""

    def __init__(self) -> None:
        self._idle: list[_Process] = []
        self._busy = 0
        self._is_closed = False
        self._change = threading.Condition()

    def run(self, job: Job, is_wanted: Callable[[], bool] = lambda: True) -> Outcome:
        with self._change:
            if self._is_closed:
                raise Abandoned
            self._busy += 1
            process = self._idle.pop() if self._idle else None
        try:
            if process is not None and not process.is_alive():
                process.end()
                process = None
            with tempfile.TemporaryDirectory(prefix="graphcert-") as folder:
                task = job.unpack(Path(folder).absolute())
                process = process or _Process()
                return process.solve(task, lambda: not self._is_closed and is_wanted())
        except OSError as error:
            return failure(f"Error: the worker cannot run the job: {error.strerror or error}")
        finally:
            with self._change:
                self._idle += [] if process is None else [process]
                self._busy -= 1
                self._change.notify_all()

    def close_if_idle(self, seconds: float) -> bool:
        """Watch for this long, and close if no job has run meanwhile."""
        with self._change:
            if not self._is_closed and (self._change.wait(seconds) or self._busy):
                return False
            self.close()
        return True

    def close(self) -> None:
        """Abandon the jobs under way. On return no process and no temporary folder is left."""
        with self._change:
            self._is_closed = True
            self._change.wait_for(lambda: not self._busy)
            while self._idle:
                self._idle.pop().end()

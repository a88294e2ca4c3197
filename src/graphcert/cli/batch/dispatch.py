"""Running a batch: hand out the jobs, save what comes back, and sum up however it ends."""

import glob
import os
import re
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from pathlib import Path
from typing import Protocol

from graphcert.cli.batch.cluster import ClusterWorkers
from graphcert.cli.batch.job import Input, Job, Outcome, Question, failure
from graphcert.cli.batch.ledger import NOT_RUN, Ledger
from graphcert.cli.batch.local import LocalWorkers
from graphcert.cli.batch.pool import POLL_SECONDS
from graphcert.cli.batch.signals import Stopped, StopSignals
from graphcert.cli.terminal import Exit, progress_bar, say, tell
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError
from graphcert.core.wording import counted, printable

_WILDCARD = re.compile(r"[*?\[]")


class Workers(Protocol):
    def room(self) -> int:
        """How many jobs to hand over at once: each holds its file in memory."""

    def submit(self, job: Job) -> Future[Outcome]: ...

    def outcome(self, future: Future[Outcome]) -> Outcome: ...

    def check(self) -> None:
        """Called while waiting. Raises `InputError` if no outcome can come any more."""

    def close(self) -> None:
        """Stop the solvers, and remove their temporary folders."""


def run_batch(
    question: Question, files: list[str], folder: Path, jobs: int | None, scheduler: str | None
) -> int:
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both")
    ledger = Ledger(folder, [file for word in files for file in _matches(word)], question)
    workers: Workers = ClusterWorkers(scheduler) if scheduler else LocalWorkers(jobs or 1)
    with StopSignals() as signals:
        try:
            with closing(workers):
                _Run(workers, ledger, signals).solve_all(question)
        except Stopped as stop:
            tell("Interrupted.")
            return stop.exit_code
        finally:
            ledger.close()
            _sum_up(ledger)
    codes = {row.exit for row in ledger.rows.values()}
    return min(codes - {Exit.SETTLED}, default=Exit.SETTLED)  # The lowest is the gravest.


def _matches(word: str) -> list[str]:
    """A pattern can name more files than fit on a command line."""
    if not _WILDCARD.search(word) or os.path.lexists(word):
        return [word]
    return sorted(glob.glob(word, recursive=True)) or [word]  # noqa: PTH207


class _Run:
    def __init__(self, workers: Workers, ledger: Ledger, signals: StopSignals) -> None:
        self._workers, self._ledger, self._signals = workers, ledger, signals
        self._running: dict[Future[Outcome], tuple[str, str]] = {}  # The file and its fingerprint.

    def solve_all(self, question: Question) -> None:
        files = list(self._ledger.rows)
        with progress_bar() as progress:
            deadline = Deadline(None, progress)
            for started, file in enumerate(files, 1):
                self._start(question, file)
                is_last = started == len(files)
                deadline.report("files", started - len(self._running), len(files))
                while self._running and (is_last or len(self._running) >= self._workers.room()):
                    self._collect()
                    deadline.report("files", started - len(self._running), len(files))

    def _start(self, question: Question, file: str) -> None:
        try:
            with self._signals.at_once():
                job = Job(question, Input.read(file))
        except InputError as error:
            self._ledger.enter(file, "", failure(f"Error: {error}"))
            return
        if not self._ledger.recall(file, fingerprint := job.fingerprint()):
            self._running[self._workers.submit(job)] = file, fingerprint

    def _collect(self) -> None:
        finished = wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done
        self._signals.check()  # First, since the same signal may have ended a solver.
        for future in finished:
            self._ledger.enter(*self._running.pop(future), self._workers.outcome(future))
        self._workers.check()


def _sum_up(ledger: Ledger) -> None:
    for file, row in ledger.rows.items():
        if row.status == "error":
            tell(printable(f"{file} failed. {row.message}"))
    statuses = Counter(row.status for row in ledger.rows.values())
    tally = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    before = f" {ledger.done_before:,} done before." if ledger.done_before else ""
    say(f"{counted(len(ledger.rows), 'file')}: {tally}.{before}")
    say(f"Wrote {printable(str(ledger.summary))}.")
    if NOT_RUN.status in statuses:
        say("Give the same command again to go on.")

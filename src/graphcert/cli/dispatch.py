"""Running a batch's jobs, on this computer or on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from graphcert.cli import job
from graphcert.cli.ledger import Ledger
from graphcert.cli.terminal import progress_bar
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError, error_at
from graphcert.core.wording import printable

_CONNECT_SECONDS = 10
# An executor, and how many jobs to hand it at once: each holds its file in memory.
Workers = tuple[Executor, Callable[[], int]]


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    with ThreadPoolExecutor(count) as threads:  # Each only waits for its job's process.
        yield threads, lambda: count


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs the cluster extra: pip install distributed") from None
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {printable(address)}") from None
    with client:
        yield client.get_executor(pure=False), lambda: 2 + 2 * sum(client.nthreads().values())


def read_file(path: str) -> job.File:
    try:
        return job.File(Path(path).name, Path(path).read_bytes())
    except OSError as error:
        raise error_at(printable(path), None, f"it cannot be read: {error.strerror}") from None


def run_all(
    files: list[str], job_of: Callable[[str], job.Job], workers: Workers, ledger: Ledger
) -> int:
    """Returns how many files were done already."""
    executor, room = workers
    running: dict[Future[Any], tuple[str, str]] = {}
    skipped = 0
    with progress_bar() as progress:
        deadline = Deadline(None, progress)

        def collect() -> None:
            deadline.report("files", len(ledger.rows), len(files))
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                ledger.enter(*running.pop(future), *_outcome(future))

        for file in files:
            try:
                task = job_of(file)
            except InputError as error:
                ledger.enter(file, "", job.failure(f"Error: {error}"), None)
                continue
            if ledger.recall(file, fingerprint := task.fingerprint()):
                skipped += 1
                continue
            while running and len(running) >= room():
                collect()
            running[executor.submit(job.run, task)] = file, fingerprint
        while running:
            collect()
    return skipped


def _outcome(future: Future[tuple[job.Row, bytes | None]]) -> tuple[job.Row, bytes | None]:
    try:
        return future.result()
    except Exception as error:  # Whatever befell one worker, the other files go on.
        return job.failure(f"Error: the worker failed: {error!r}"), None

"""Workers on a Dask cluster: the client's side, and then what runs on each worker."""

import logging
import threading
import time
import uuid
import warnings
from concurrent.futures import CancelledError, Future
from contextlib import suppress

import graphcert
from graphcert.cli.batch.job import Job, Outcome, failure
from graphcert.cli.batch.pool import Abandoned, Pool
from graphcert.cli.terminal import tell
from graphcert.core.errors import InputError
from graphcert.core.wording import printable

_CONNECT_SECONDS = 10
# How often the scheduler is asked for its workers, against the load on it.
_ASKING_SECONDS = 1
# A scheduler that is silent this long is lost. A busy one may be silent for a while.
_SILENT_SECONDS = 60
# How long to wait for the workers to clear up. Those that miss it do so by themselves.
_CLOSING_SECONDS = 3
# How long a worker keeps an idle process for a batch that has vanished, against restarting it.
_IDLE_SECONDS = 10


class ClusterWorkers:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs the cluster extra: pip install distributed"
            ) from None
        warnings.filterwarnings("ignore", "Sending large graph")
        logging.disable()  # Dask logs tracebacks of what we report in one line.
        self._address, self._batch = printable(address), uuid.uuid4().hex
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._threads: int = sum(self._client.nthreads().values())
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(f"no Dask scheduler answers at {self._address}") from None
        self._executor = self._client.get_executor(pure=False)
        self._last_heard, self._has_told_of_waiting = time.monotonic(), False
        self._closing = threading.Event()
        threading.Thread(target=self._keep_asking, daemon=True).start()

    def _keep_asking(self) -> None:
        """In a thread of its own, since a call to a scheduler that hangs never returns."""
        while not self._closing.wait(_ASKING_SECONDS):
            with suppress(Exception):
                self._threads = sum(self._client.nthreads().values())
                self._last_heard = time.monotonic()

    def room(self) -> int:
        return 2 + 2 * self._threads

    def submit(self, job: Job) -> Future[Outcome]:
        try:
            future: Future[Outcome] = self._executor.submit(
                solve_on_worker, self._batch, graphcert.__version__, _Parcel(job)
            )
        except Exception:
            self.check()
            raise
        return future

    def outcome(self, future: Future[Outcome]) -> Outcome:
        try:
            return future.result()
        except (CancelledError, OSError):
            raise self._lost() from None
        except Exception as error:  # Whatever befell one worker, the other files go on.
            self.check()
            return failure(f"Error: the worker failed: {error!r}")

    def check(self) -> None:
        is_silent = time.monotonic() - self._last_heard > _SILENT_SECONDS
        if is_silent or self._client.status != "running":
            raise self._lost()
        if not self._threads and not self._has_told_of_waiting:
            tell(f"The scheduler at {self._address} has no workers. Waiting for one; Ctrl-C stops.")
        self._has_told_of_waiting = not self._threads

    def _lost(self) -> InputError:
        return InputError(f"the connection to the scheduler at {self._address} was lost")

    def close(self) -> None:
        self._closing.set()
        leaving = threading.Thread(target=self._leave, daemon=True)
        leaving.start()
        leaving.join(_CLOSING_SECONDS)

    def _leave(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._executor.shutdown(wait=False)  # It cancels the jobs.
                self._client.run(close_on_worker, self._batch, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=_CLOSING_SECONDS)


class _Parcel:
    """Dask looks inside tuples, lists and dictionaries for tasks. It leaves this alone."""

    def __init__(self, job: Job) -> None:
        self.job = job


_pools: dict[str, Pool] = {}  # On a worker, for each batch that it serves.
_pools_lock = threading.Lock()


def solve_on_worker(batch: str, version: str, parcel: _Parcel) -> Outcome:
    from distributed import Reschedule, Status, get_worker

    if version != graphcert.__version__:
        return failure(f"Error: a worker has graphcert {graphcert.__version__}, not {version}")
    worker = get_worker()
    key = worker.get_current_task()

    def is_wanted() -> bool:
        """Dask cannot stop a thread. It only marks the task, when the client cancels or dies."""
        task = worker.state.tasks.get(key)
        is_leaving = worker.status in (Status.closing, Status.closed, Status.failed)
        return task is not None and task.state != "cancelled" and not is_leaving

    try:
        return _pool_of(batch).run(parcel.job, is_wanted)
    except Abandoned:
        raise Reschedule from None  # If the batch goes on, another worker takes the file.


def close_on_worker(batch: str) -> None:
    if (pool := _pools.get(batch)) is not None:
        pool.close()


def _pool_of(batch: str) -> Pool:
    def retire(pool: Pool) -> None:
        while not pool.close_if_idle(_IDLE_SECONDS):
            pass
        del _pools[batch]

    with _pools_lock:
        if (pool := _pools.get(batch)) is None:
            pool = _pools[batch] = Pool()
            threading.Thread(target=retire, args=[pool], daemon=True).start()
    return pool

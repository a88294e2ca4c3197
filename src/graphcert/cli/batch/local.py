"""Workers on this computer."""

from concurrent.futures import Future, ThreadPoolExecutor

from graphcert.cli.batch.job import Job, Outcome
from graphcert.cli.batch.pool import Pool


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self._count, self._pool = count, Pool()
        self._threads = ThreadPoolExecutor(count)  # Each only waits for its job's process.

    def room(self) -> int:
        return self._count + 1  # One is ready to start while a result is being saved.

    def submit(self, job: Job) -> Future[Outcome]:
        return self._threads.submit(self._pool.run, job)

    def outcome(self, future: Future[Outcome]) -> Outcome:
        return future.result()

    def check(self) -> None:
        """They cannot be lost."""

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)

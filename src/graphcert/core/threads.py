"""How many threads a step may use, and a way to use them. No answer may depend on that number."""

import os
import threading
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

_Part = TypeVar("_Part")
_Answer = TypeVar("_Answer")
_sharing = threading.local()


def thread_count() -> int:
    """The cores that this process may use, or fewer if `OMP_NUM_THREADS` says so."""
    if getattr(_sharing, "is_busy", False):
        return 1
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(int(asked), cores) if asked.isdecimal() and int(asked) > 0 else cores


def spans(count: int, shortest: int) -> list[tuple[int, int]]:
    """Cut `range(count)` into a (start, end) for each thread, none below `shortest` if cut."""
    parts = min(thread_count(), count // shortest) if count >= 2 * shortest else 1
    return list(pairwise(count * part // parts for part in range(parts + 1)))


def in_parallel(work: Callable[[_Part], _Answer], parts: Sequence[_Part]) -> list[_Answer]:
    """`work` on each part, with the answers in order. It pays where `work` releases the GIL.

    The calling thread takes parts too. Of several failures, that of the earliest part is raised.
    Inside `work` there is one thread, so that nested steps do not multiply them.
    """
    count = min(thread_count(), len(parts)) if len(parts) > 1 else 1
    if count == 1:
        return [work(part) for part in parts]
    answers: dict[int, _Answer] = {}
    failures: dict[int, BaseException] = {}
    positions = iter(range(len(parts)))

    def take_parts() -> None:
        _sharing.is_busy = True
        try:
            while not failures and (position := next(positions, None)) is not None:
                try:
                    answers[position] = work(parts[position])
                except BaseException as failure:
                    failures[position] = failure
        finally:
            _sharing.is_busy = False

    others = [threading.Thread(target=take_parts) for _ in range(count - 1)]
    for thread in others:
        thread.start()
    take_parts()
    for thread in others:
        thread.join()
    if failures:
        raise failures[min(failures, key=lambda at: (isinstance(failures[at], Exception), at))]
    return [answers[position] for position in range(len(parts))]

"""How a kernel that has released the GIL notices its deadline and Ctrl-C."""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.posix.time import CLOCK_MONOTONIC, clock_gettime, timespec

WORK_BETWEEN_CLOCKS = cython.declare(cython.longlong, 1 << 16)
# Taking the GIL can mean waiting for another thread, so it is done rarely.
SECONDS_BETWEEN_LOOKS = cython.declare(cython.double, 0.05)


class Watch:
    def __init__(self, deadline: Any) -> None:
        self.deadline = deadline
        self.credit = WORK_BETWEEN_CLOCKS
        self.next_look = 0.0

    def spend(self, work: cython.longlong) -> cython.int:
        """Count `work` elementary steps. Raises `TimeUp` or `KeyboardInterrupt` when due."""
        self.credit -= work
        if self.credit > 0:
            return 0
        self.credit = WORK_BETWEEN_CLOCKS
        clock = cython.declare(timespec)
        clock_gettime(CLOCK_MONOTONIC, cython.address(clock))
        now: cython.double = clock.tv_sec + clock.tv_nsec * 1e-9
        if now >= self.next_look:
            self.next_look = now + SECONDS_BETWEEN_LOOKS
            with cython.gil:
                PyErr_CheckSignals()
                self.deadline.check()
        return 0

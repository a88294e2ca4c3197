"""The time limit of a solve, and its reports of progress."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import TypeVar

from graphcert.core.errors import InputError
from graphcert.core.wording import quoted

_SECONDS_BETWEEN_REPORTS = 0.1
_Step = TypeVar("_Step")


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What a `progress` callback receives: `done` of the `total` steps of a `stage`."""

    stage: str
    done: int
    total: int
    seconds: float
    value: float | None = None  # In a search, the best so far and the bound on it.
    bound: float | None = None


class TimeUp(Exception):
    """Unwinds a solver at its limit. The public function turns it into a `stopped` result."""


class Deadline:
    """Starts when it is made. Python code calls `check`; a kernel does so through a `Watch`."""

    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        limit: object = math.inf if time_limit is None else time_limit
        if not isinstance(limit, Real) or not float(limit) >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {quoted(limit)}")
        self._start = time.monotonic()
        self._end = self._start + float(limit)
        self._progress = progress
        self._next_report = self._start
        self._whole: Deadline | None = None
        self._overtime = 0.0
        self.was_interrupted = False

    def part(self, share: float) -> "Deadline":
        """For this share of the time that is left, or until this one ends. It reports nothing."""
        part = Deadline(share * self.seconds_left())
        part._whole = self
        return part

    def with_overtime(self, seconds: float) -> "Deadline":
        """Ends that long after it sees this one end, so that a step under way may be finished."""
        longer = Deadline()
        longer._whole, longer._overtime = self, seconds
        return longer

    def end(self) -> None:
        self._end = -math.inf

    @contextmanager
    def ending_on_interrupt(self) -> Iterator[None]:
        """Meanwhile Ctrl-C ends the time, which reaches other threads too. A second one raises."""

        def interrupt(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self.was_interrupted = True
            self.end()

        is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        is_ours &= threading.current_thread() is threading.main_thread()
        try:
            if is_ours:
                signal.signal(signal.SIGINT, interrupt)
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def seconds_left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    def has_passed(self) -> bool:
        now = time.monotonic()
        if self._whole is not None and self._whole.has_passed():
            self._end = min(self._end, now + self._overtime)
        return now >= self._end

    def check(self) -> None:
        if self.has_passed():
            raise TimeUp

    def last(self, steps: Iterable[_Step]) -> _Step:
        """Run through `steps`, minding the limit, and return the last."""
        for step in steps:  # noqa: B007
            self.check()
        return step

    def report(self, stage: str, done: int, total: int, **gap: float) -> None:
        """Tell the callback, at most ten times a second and at the end of each stage."""
        now = time.monotonic()
        if self._progress is not None and (now >= self._next_report or done == total):
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            seconds = now - self._start
            self._progress(Progress(stage=stage, done=done, total=total, seconds=seconds, **gap))

    def report_gap(self, stage: str, value: Fraction, bound: Fraction) -> None:
        """A search has no steps to count: `done` is the percentage of its bound that is reached."""
        size = max(abs(value), abs(bound)) or 1
        if size < 1e300:
            done = max(int(100 - 100 * abs(bound - value) / size), 0)
            self.report(stage, done, 100, value=float(value), bound=float(bound))

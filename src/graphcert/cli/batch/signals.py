"""Ctrl-C, `kill` and a closed terminal stop a batch between two steps, never inside one."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Stopped(BaseException):
    def __init__(self, number: int) -> None:
        self.exit_code = 128 + number  # As shells have it.


class StopSignals:
    def __init__(self) -> None:
        self._received: int | None = None
        self._is_waiting = False
        self._former: dict[int, Any] = {}

    def __enter__(self) -> "StopSignals":
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                if signal.getsignal(number) is not signal.SIG_IGN:  # As it is under nohup.
                    self._former[number] = signal.signal(number, self._receive)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._former.items():
            signal.signal(number, handler)

    def _receive(self, number: int, _: object) -> None:
        self._received = number
        if self._is_waiting:
            self._is_waiting = False
            self.check()

    def check(self) -> None:
        if self._received is not None:
            raise Stopped(self._received)

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """For a step that may wait long, and that is safe to break off."""
        self._is_waiting = True
        try:
            self.check()
            yield
        finally:
            self._is_waiting = False

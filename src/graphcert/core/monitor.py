"""When a search stops: at its time limit, at its gap, or on Ctrl-C. It tells its progress too."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from graphcert.core.deadline import Deadline, Progress, TimeUp
from graphcert.core.errors import InputError
from graphcert.core.result import relative_gap
from graphcert.core.wording import quoted


class Monitor:
    """Made from a search's own arguments. Its kernels and loops watch `deadline`."""

    def __init__(
        self,
        stage: str,
        *,
        time_limit: float | None,
        gap: float | str | None,
        progress: Callable[[Progress], object] | None,
    ) -> None:
        self._stage, self._gap = stage, checked_gap(gap)
        self.deadline = Deadline(time_limit, progress)

    @property
    def was_interrupted(self) -> bool:
        return self.deadline.was_interrupted

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Runs its body until that ends or must stop.

        Ctrl-C only ends the time, so the body is left where it looks at the clock, and never
        between two steps that belong together.
        """
        try:
            with self.deadline.ending_on_interrupt():
                yield
        except TimeUp:
            pass
        except KeyboardInterrupt:
            self.deadline.was_interrupted = True
            self.deadline.end()

    def record(self, value: int | Fraction, bound: int | Fraction) -> None:
        """Take the best value and a proved bound, as the result would give them.

        Raises `TimeUp` if they differ and the search must stop.
        """
        self.deadline.report_gap(self._stage, Fraction(value), Fraction(bound))
        if value != bound:
            if self._gap and relative_gap(value, bound) <= self._gap:
                self.deadline.end()
            self.deadline.check()


def checked_gap(gap: object) -> Fraction:
    """
    >>> checked_gap("1%"), checked_gap(0.01), checked_gap(None)
    (Fraction(1, 100), Fraction(1, 100), Fraction(0, 1))
    """
    text = "0" if gap is None else str(float(gap) if isinstance(gap, Fraction) else gap).strip()
    try:
        share = Fraction(repr(float(text.removesuffix("%")))) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = Fraction(-1)
    if not 0 <= share <= 1:
        raise InputError(f"the gap must lie between 0 and 1, as in 0.01 or 1%, not {quoted(gap)}")
    return share

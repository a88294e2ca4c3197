"""An early word to the user whose many searches cannot end within the time limit."""

import time

from graphcert.core.deadline import Deadline
from graphcert.core.errors import warn

_SECONDS_BEFORE_FORECAST = 2.0  # Sooner is less exact.


class Forecast:
    """For `count` sources or nodes, as the `noun` calls them, of which `searches` take time."""

    def __init__(self, deadline: Deadline, count: int, noun: str, searches: int) -> None:
        self._deadline, self._count, self._noun, self._searches = deadline, count, noun, searches
        self._start, self._done, self._has_warned = time.monotonic(), 0, False

    def advance(self, searches: int) -> None:
        """These many more are done. Warns once if the others will take too long."""
        self._done += searches
        spent = time.monotonic() - self._start
        if spent < _SECONDS_BEFORE_FORECAST or self._has_warned or not self._done:
            return
        needed = spent * (self._searches / self._done)
        if needed > spent + self._deadline.seconds_left() and not self._deadline.was_interrupted:
            self._has_warned = True
            warn(
                f"at this pace all {self._count:,} {self._noun} would take about "
                f"{_duration(needed)}, which is past the time limit; "
                f"raise the limit, or choose fewer {self._noun}"
            )


def _duration(seconds: float) -> str:
    """Always in seconds too, since the limit is given in those.

    >>> _duration(59.97), _duration(1534), _duration(40_000)
    ('60 s', '1,500 s (26 minutes)', '40,000 s (11 hours)')
    """
    text = f"{float(f'{seconds:.2g}'):,.10g} s"
    for unit, size in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{text} ({seconds / size:,.0f} {unit})"
    return text

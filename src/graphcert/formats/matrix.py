"""The lines of a dense matrix's edges. Released pickles name this module and its class."""

from collections.abc import Sequence
from typing import Any

from graphcert.core.arrays import Array, Flags


class _EdgeLines(Sequence[int]):
    def __init__(self, lines: Sequence[int] | Array, present: Array) -> None:
        self._lines, self._ends = lines, present.sum(axis=1).cumsum()

    def __len__(self) -> int:
        return int(self._ends[-1])

    def __getitem__(self, edge: Any) -> Any:
        return self._lines[int(self._ends.searchsorted(edge, "right"))]


def edge_lines(row_lines: Sequence[int] | Array, present: Flags) -> Sequence[int]:
    """The line of each edge, worked out from the number of edges in each row when it is needed."""
    return _EdgeLines(row_lines, present)

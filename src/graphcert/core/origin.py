"""Where a graph was read from, for messages and for the result file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from graphcert.core.arrays import Array


@dataclass(frozen=True)
class Origin:
    file: str
    options: Mapping[str, Any]  # The arguments that make `read_graph` read it the same way again.
    layout: str  # In words: the format, and the columns that were used.
    lines: "Sequence[int] | Array"  # The line of each edge.
    other_files: tuple[str, ...] = ()
    is_projected: bool = False  # Its x and y are said not to be longitude and latitude.

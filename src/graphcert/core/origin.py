"""Where a graph was read from, and how: for messages, for `inspect` and for the result file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # The command's help loads this module, and must not load NumPy.
    from graphcert.core.arrays import Array


@dataclass(frozen=True)
class Origin:
    """Every field past `lines` needs a plain default, which old pickles fall back on."""

    file: str
    options: Mapping[str, Any]  # The arguments that make `read_graph` read it the same way again.
    layout: str  # In words: the format, the columns that were used, and those that were not.
    lines: "Sequence[int] | Array"  # The line of each edge.
    other_files: tuple[str, ...] = ()
    is_projected: bool = False  # Its x and y are said not to be longitude and latitude.
    unit: str = "line"  # What `lines` counts.
    form: str = ""  # The format, in words.
    tools: tuple[str, ...] = ()  # Whose conventions it follows.
    columns: tuple[tuple[str, str | None], ...] = ()  # Each column, with its role if it has one.
    direction: str = ""  # What settled the direction, in words.
    is_direction_assumed: bool = False
    is_symmetric_matrix: bool = False  # And yet read as arcs, for want of a problem.
    planning: Any = None  # The periods, discount and capacities that the file states.
    is_folded: bool = False  # A symmetric matrix, with each pair once.

"""What a row of the table of conventions holds."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Container, Records

# Returns None for records that are not its tool's. A `RowError` that it raises gets its place.
Step: TypeAlias = Callable[[Records, Choices], Records | None]


class Convention(NamedTuple):
    tool: str  # For the first line; empty for a habit that is nobody's in particular.
    columns: Step | None = None  # Runs when only the user's --columns have their roles.
    edges: Step | None = None  # Runs when the ends, weights and directions are read.
    roles: tuple[str, ...] = ()  # Its own. The column of each goes to `edge_data` by that name.
    header: tuple[str, ...] = ()  # Bare names which show that a row is the header of its table.
    first_edition: tuple[Container, ...] = ()  # Where it applies for a result of format 1.

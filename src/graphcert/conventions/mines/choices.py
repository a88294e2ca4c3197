"""What a user has said about a table of nodes or blocks."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class MineChoices(NamedTuple):
    columns: Mapping[str, str] | None = None
    missing: str | None = None
    slope: Any = None
    block_size: tuple[float, ...] | None = None
    economics: Any = None  # An `Economics`.
    problem: str | None = None
    is_current: bool = True  # False when a result of format 1 is checked.

"""The start of a solution, for the screen."""

from collections.abc import Sequence
from typing import Any

from graphcert.problems import PROBLEMS, load_part

MOST_LINES = 12


def listing(graph: Any, result: Any, **shown: Any) -> list[str]:
    lines: list[str] = load_part(PROBLEMS[result.problem].listing)(graph, result, **shown)
    return lines


def table(rows: Sequence[Sequence[str]], count: int, whole: str = "csv") -> list[str]:
    """The first rows of `count`, in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if count > len(rows):
        lines.append(f"  ... and {count - len(rows):,} more; --output FILE.{whole} lists all")
    return lines

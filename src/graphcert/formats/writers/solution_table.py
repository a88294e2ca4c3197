"""A solution as CSV, with the input's own labels and columns."""

import csv
import io
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core.graph import Graph
from graphcert.core.labels import spelling
from graphcert.core.result import Result
from graphcert.core.wording import exact_text
from graphcert.formats.writers.columns import Columns, Picked
from graphcert.formats.writers.spreadsheet import csv_bytes, guarded
from graphcert.paths.result import InfluenceResult
from graphcert.problems import PROBLEMS, load_part


def solution_csv(graph: Graph, result: Result, **shown: Any) -> bytes:
    if isinstance(result, InfluenceResult):
        from graphcert.formats.writers.influence_csv import influence_csv

        return influence_csv(graph, result, **shown)
    return table_csv(solution_columns(graph, result, **shown))


def table_csv(columns: Columns) -> bytes:
    text = io.StringIO()
    written = [[guarded(str(name)), *_cells(column)] for name, column in columns.items()]
    # Unquoted, a row that starts with # would read back as a comment.
    needs_quotes = any(
        isinstance(cell, str) and cell.startswith(("#", "%", "//")) for cell in written[0]
    )
    rule: Any = csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL
    csv.writer(text, quoting=rule).writerows(zip(*written, strict=True))
    return csv_bytes(text.getvalue())


def solution_columns(graph: Graph, result: Result, **shown: Any) -> Columns:
    """The solution's rows or, where there is none, the nodes of the sets that show why."""
    columns: Columns = load_part(PROBLEMS[result.problem].table)(graph, result, **shown)
    return columns


def solution_records(graph: Graph, result: Result) -> list[dict[str, Any]]:
    columns = solution_columns(graph, result)
    rows = zip(*map(_values, columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _values(column: Any) -> Any:
    if isinstance(column, Picked):
        return [column.values[pick] for pick in column.picks.tolist()]
    return column.tolist() if isinstance(column, np.ndarray) else column


def _cells(column: Any) -> Iterable[Any]:
    if isinstance(column, Picked):
        column = np.array(list(map(_cell, column.values)), object)[column.picks]
    return column.tolist() if isinstance(column, np.ndarray) else map(_cell, column)


def _cell(value: Any) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    if type(value) is int:
        return str(value)
    return "" if value is None else guarded(spelling(value))

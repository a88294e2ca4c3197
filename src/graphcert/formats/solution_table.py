"""A solution as CSV, with the input's own labels and columns."""

import csv
import io
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from graphcert.arborescence.result import TreesResult
from graphcert.core.columns import role_of
from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.labels import spelling
from graphcert.core.result import Result
from graphcert.core.wording import exact_text
from graphcert.formats.spreadsheet import guarded

Columns = dict[str, Sequence[Any]]


def solution_csv(graph: Graph, result: Result) -> bytes:
    columns = solution_columns(graph, result)
    text = io.StringIO()
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    # Unquoted, a row that starts with # would read back as a comment.
    writers = [csv.writer(text, quoting=rule) for rule in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)]
    for row in rows:
        written = [_cell(value) for value in row]
        writers[written[0].startswith(("#", "%", "//"))].writerow(written)
    encoded = text.getvalue().encode(errors="backslashreplace")
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    return encoded if encoded.isascii() else b"\xef\xbb\xbf" + encoded


def solution_columns(graph: Graph, result: Result) -> Columns:
    """The solution's rows or, where there is none, the nodes of the sets that show why."""
    if result.status == "infeasible":
        sets = result.certificate.items()
        return {
            "node": [graph.nodes[node] for _, nodes in sets for node in nodes.tolist()],
            "set": [name for name, nodes in sets for _ in range(len(nodes))],
        }
    return next(table for kind, table in _TABLES.items() if isinstance(result, kind))(graph, result)


def _tree_edges(graph: Graph, result: TreesResult) -> Columns:
    if result.edges is None or result.nodes is None or result.parents is None:
        return {"source": [], "target": [], "weight": []}
    trees, tails, heads = result._arcs()
    columns: Columns = {
        "source": values_at(result.nodes, tails),
        "target": values_at(result.nodes, heads),
        "weight": graph.weight[result.edges].tolist(),
    }
    if result.parents.ndim == 2:
        columns["tree"] = (trees + 1).tolist()
    for name, values in graph.edge_data.items():
        # A second column with a role's name would make the file ambiguous to read back.
        is_taken = name in columns or role_of(name) in ("source", "target", "weight", "oneway")
        columns[f"input_{name}" if is_taken else name] = values_at(values, result.edges)
    return columns


def _cell(value: Any) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    return "" if value is None else guarded(spelling(value))


_TABLES: dict[type[Result], Callable[[Graph, Any], Columns]] = {TreesResult: _tree_edges}

"""A solution as CSV, with the input's own labels and columns."""

import csv
import io
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.arborescence.result import TreesResult
from graphcert.balance.result import CampsResult
from graphcert.balance.signed import Signed
from graphcert.closure.model import BlockModel, positions_of
from graphcert.closure.result import ClosedSetResult, SelectionResult, ShellsResult
from graphcert.core.arrays import Array, where
from graphcert.core.columns import role_of
from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.core.labels import spelling
from graphcert.core.numbers import plain
from graphcert.core.result import Result
from graphcert.core.wording import exact_text
from graphcert.formats.length_table import influence_csv, length_cells
from graphcert.formats.spreadsheet import csv_bytes, guarded
from graphcert.paths.result import (
    EFFECTS,
    DistancesResult,
    InfluenceResult,
    PathResult,
    effect_codes,
    shown_lengths,
    sign_word,
)
from graphcert.routes.result import WalkResult

Columns = dict[str, Any]


class _Picked(NamedTuple):
    """A long column of a few numbers, each written once."""

    texts: list[str]
    picks: Array


def solution_csv(graph: Graph, result: Result) -> bytes:
    if isinstance(result, InfluenceResult):
        return b"".join(influence_csv(graph, result))
    columns = solution_columns(graph, result)
    text = io.StringIO()
    written = [[guarded(str(name)), *_cells(column)] for name, column in columns.items()]
    # Unquoted, a row that starts with # would read back as a comment.
    needs_quotes = any(
        isinstance(cell, str) and cell.startswith(("#", "%", "//")) for cell in written[0]
    )
    rule: Any = csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL
    csv.writer(text, quoting=rule).writerows(zip(*written, strict=True))
    return csv_bytes(text.getvalue())


def solution_columns(graph: Graph, result: Result) -> Columns:
    """The solution's rows or, where there is none, the nodes of the sets that show why."""
    if result.status == "infeasible" and isinstance(result, TreesResult | WalkResult):
        sets = result.certificate.items()
        return {
            "node": [graph.nodes[node] for _, nodes in sets for node in nodes.tolist()],
            "set": [name for name, nodes in sets for _ in range(len(nodes))],
        }
    return next(table for kind, table in _TABLES.items() if isinstance(result, kind))(graph, result)


def solution_records(graph: Graph, result: Result) -> list[dict[str, Any]]:
    columns = solution_columns(graph, result)
    rows = zip(*map(_values, columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _values(column: Any) -> Any:
    if isinstance(column, _Picked):
        values = list(map(_value, column.texts))
        return [values[pick] for pick in column.picks.tolist()]
    return column.tolist() if isinstance(column, np.ndarray) else column


def _value(text: str) -> Any:
    if text[:1].isdigit():
        return int(text) if text.isdigit() else Fraction(text)
    return math.inf if text == "inf" else text or None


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
    return with_input(columns, graph, result.edges)


def with_input(columns: Columns, graph: Graph, edges: Array) -> Columns:
    for name, values in graph.edge_data.items():
        # A second column with a role's name would make the file ambiguous to read back.
        roles = ("source", "target", "weight", "oneway", "sign" if "sign" in columns else "")
        is_taken = name in columns or role_of(name) in roles
        columns[f"input_{name}" if is_taken else name] = values_at(values, edges)
    return columns


def _camp_rows(graph: Graph, result: CampsResult) -> Columns:
    """The edges if some are frustrated or form a negative cycle; else the nodes."""
    camp, signed = result._camp_of(graph), Signed.of(graph)
    edges = result.certificate.get("cycle")
    if edges is None and (result.edges is None or result.problem == "balance"):
        return {"id": graph.nodes, "camp": _Picked(["0", "1", "deleted"], camp)}
    edges = where(signed.sign) if edges is None else edges
    source, target = graph.source[edges], graph.target[edges]
    columns: Columns = {
        "source": graph._labels_at(source),
        "target": graph._labels_at(target),
        "sign": signed.sign[edges],
        "weight": signed.size[edges].tolist(),
    }
    if result.camps is not None:
        frustrated = signed.frustrated(graph, camp)[edges].astype(np.int8)
        columns.update(source_camp=camp[source], target_camp=camp[target], frustrated=frustrated)
    return with_input(columns, graph, edges)


def _path_edges(graph: Graph, result: PathResult) -> Columns:
    edges = np.empty(0, np.int32) if result.edges is None else result.edges
    network, nodes = result._network(graph), result.nodes or ()
    columns: Columns = {"source": nodes[:-1], "target": nodes[1:]}
    if not result.question.parity:
        columns["sign"] = network.signs.of_rows[edges]
    return with_input({**columns, "weight": network.length[edges].tolist()}, graph, edges)


def _distance_rows(_: Graph, result: DistancesResult) -> Columns:
    return {"target": result.nodes, **_length_columns(result, result.question.parity)}


def _influence_pairs(_: Graph, result: InfluenceResult) -> Columns:
    """Only the pairs that may have a path. The CSV has them all."""
    assert result.rows is not None
    assert result.columns is not None
    effects = effect_codes(*(shown_lengths(*result._lengths(sign)) for sign in (1, -1)))
    return {
        "source": values_at(result.sources, result.rows),
        "target": values_at(result.targets, result.columns),
        **_length_columns(result, False),
        "effect": _Picked(list(EFFECTS), effects),
    }


def _length_columns(result: DistancesResult | InfluenceResult, parity: bool) -> Columns:
    lengths, bounds = {}, {}
    for sign in (1, -1):
        name = sign_word(sign, parity)
        lengths[name], bounds[f"{name}_bound"] = (
            _Picked(texts, np.arange(len(texts))) for texts in length_cells(*result._lengths(sign))
        )
    return {**lengths, **bounds} if result.status == "stopped" else lengths


def _route_steps(graph: Graph, result: WalkResult) -> Columns:
    assert result.edges is not None
    assert result.nodes is not None
    lengths = graph.weight[result.edges]
    columns: Columns = {
        "step": np.arange(1, len(result.edges) + 1),
        "source": result.nodes[:-1],
        "target": result.nodes[1:],
        "length": lengths.tolist(),
        "so_far": lengths.running_totals().tolist(),
        "pass": result._passes(),
    }
    # A stored shape may run against the step. GPX and GeoJSON have it as driven.
    return {n: c for n, c in with_input(columns, graph, result.edges).items() if n != "geometry"}


def _node_rows(model: Any, result: ClosedSetResult) -> Columns:
    """A row for each node or block, in the order of the input and under its own names."""
    rows: Any = slice(None)
    columns: Columns = {"id": model.nodes}
    if isinstance(model, BlockModel) and model._rows is not None:
        rows, columns = model._rows, dict(model._row_names)
    elif isinstance(model, BlockModel):
        z, y, x = np.indices(model.shape[::-1], np.int32).reshape(3, -1)
        columns = {"x": x, "y": y, "z": z}
    if result.nodes is None:
        return {name: [] for name in columns}
    if isinstance(result, ShellsResult):
        assert result.shell is not None
        prices = ["0", *(repr(plain(price)) for price in result.breakpoints or ()), ""]
        numbers = [*map(str, range(len(prices) - 1)), ""]
        shell = result.shell[rows]
        return {**columns, "shell": _Picked(numbers, shell), "lambda": _Picked(prices, shell)}
    taken = result._flags(result.nodes).astype(np.int8)
    if isinstance(result, SelectionResult) and result.question.mode != "whole":
        taken[positions_of(model, result.partial or ())] = 2
        return {
            **columns,
            "share": _Picked(["0", "1", repr(float(result.share or 0))], taken[rows]),
        }
    return {**columns, "selected": taken[rows]}


def _cells(column: Any) -> Iterable[Any]:
    if isinstance(column, _Picked):
        column = np.array(column.texts, object)[column.picks]
    return column.tolist() if isinstance(column, np.ndarray) else map(_cell, column)


def _cell(value: Any) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    return "" if value is None else guarded(spelling(value))


_TABLES: dict[type[Result], Callable[[Graph, Any], Columns]] = {
    TreesResult: _tree_edges,
    ClosedSetResult: _node_rows,
    CampsResult: _camp_rows,
    PathResult: _path_edges,
    DistancesResult: _distance_rows,
    InfluenceResult: _influence_pairs,
    WalkResult: _route_steps,
}

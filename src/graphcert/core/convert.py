"""Graphs from the objects of other libraries, and solutions as networkx graphs."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Positions
from graphcert.core.columns import ONE_WAY_WORDS, UNWEIGHTED, assign_roles, role_of
from graphcert.core.errors import InputError, RowError, warn
from graphcert.core.graph import Graph, labels_at
from graphcert.core.matrices import is_matrix_frame, is_sparse
from graphcert.core.numbers import Numbers, plain
from graphcert.core.wording import counted, either, quoted


def as_graph(given: Any, zeros: str | None = None) -> Graph:
    """A `Graph`, a networkx graph, a sparse or square matrix, or a data frame, as a `Graph`."""
    if isinstance(given, Graph):
        return given
    networkx = sys.modules.get("networkx")
    if networkx is not None and isinstance(given, networkx.Graph):
        return _from_networkx(given)
    if hasattr(given, "columns"):
        return Graph.from_matrix(given, zeros=zeros) if _is_matrix(given) else _from_frame(given)
    if is_sparse(given):
        return Graph.from_matrix(given)
    if hasattr(given, "__array__"):
        return Graph.from_matrix(given, zeros=zeros)
    advice = "Graph(source, target, weight=...) or Graph.from_matrix(rows)"
    if isinstance(given, str) or hasattr(given, "__fspath__"):
        advice = "read_graph(path)"
    raise InputError(
        "expected a Graph, a networkx graph, a SciPy or NumPy matrix or a data frame, "
        f"not {type(given).__name__}; use {advice}"
    )


def as_columns(records: Sequence[Mapping[Any, Any]]) -> dict[Any, tuple[Any, ...]]:
    """One column for each key of any record, with None where a record lacks it."""
    names = dict.fromkeys(name for record in records for name in record)
    return {name: tuple(record.get(name) for record in records) for name in names}


def _from_networkx(graph: Any) -> Graph:
    edges = list(graph.edges(data=True))
    edge_data = as_columns([data for _, _, data in edges])
    if graph.is_multigraph():
        edge_data.setdefault("key", tuple(key for _, _, key in graph.edges(keys=True)))
    try:
        return Graph(
            [edge[0] for edge in edges],
            [edge[1] for edge in edges],
            weight=_networkx_weights(edge_data),
            directed=graph.is_directed(),
            nodes=list(graph),
            node_data=as_columns([data for _, data in graph.nodes(data=True)]),
            edge_data=edge_data,
        )
    except RowError as error:
        tail, head, _ = edges[error.row]
        edge = f"the edge ({quoted(tail)}, {quoted(head)})"
        raise InputError(f"row {error.row}, {edge}: {error.cause}") from None


def _networkx_weights(edge_data: Mapping[Any, Sequence[Any]]) -> list[Any] | None:
    """The `weight` attribute, as in networkx; without it, the one attribute named like a weight."""
    names = (
        ["weight"] if "weight" in edge_data else [n for n in edge_data if role_of(n) == "weight"]
    )
    if len(names) > 1:
        listed = either(map(quoted, names), "and")
        raise InputError(f"{listed} could each be the weight; copy one to the attribute 'weight'")
    if not names:
        return None
    weights = edge_data[names[0]]
    if missing := sum(weight is None for weight in weights):
        warn(f"{counted(missing, 'edge')} without {quoted(names[0])} counted as 1, as in networkx")
    return [1 if weight is None else weight for weight in weights]


def _is_matrix(frame: Any) -> bool:
    if not is_matrix_frame(frame) or len(frame) > 3 or list(frame.columns) != [*range(len(frame))]:
        return is_matrix_frame(frame)
    # Nothing is labelled, and there are few enough columns for a list of edges.
    cells = frame.to_numpy()
    if cells.dtype.kind not in "iuf":
        return False
    if not all(cell == 0 or not np.isfinite(cell) for cell in cells.diagonal()):
        raise InputError(
            "this square data frame may be a matrix or a list of edges; "
            "use Graph.from_matrix(frame), or name its columns source, target and weight"
        )
    return True


def _from_frame(frame: Any) -> Graph:
    """A pandas, Polars or Arrow table with a row for each edge."""
    names = list(getattr(frame, "column_names", None) or frame.columns)
    if len(set(names)) < len(names):
        raise InputError("the data frame has two columns of the same name")
    try:
        roles = assign_roles(names)
    except InputError as error:
        cause = str(error).partition(";")[0]
        raise InputError(
            f"{cause}; pass the columns to Graph(source, target, weight=...)"
        ) from None
    column = {role: frame[names[at]] for role, at in roles.items()}
    source, target, directed = column["source"], column["target"], True
    if "oneway" in column:
        ways = one_way_codes(np.asarray(column["oneway"]).tolist())
        source, target = swapped(np.asarray(source, object), np.asarray(target, object), ways < 0)
        directed = ways != 0
    others = {name: frame[name] for at, name in enumerate(names) if at not in roles.values()}
    unnamed = (name for name in others if role_of(name) != "sign")
    numeric = (name for name in unnamed if np.asarray(others[name]).dtype.kind in "iuf")
    if "weight" not in roles and (unused := next(numeric, None)) is not None:
        warn(f"{UNWEIGHTED}; to use {quoted(unused)}, rename it to 'weight'")
    return Graph(source, target, weight=column.get("weight"), directed=directed, edge_data=others)


def one_way_codes(values: Iterable[Any]) -> Array:
    """1, 0 or -1 for each value of a `oneway` column."""
    codes = []
    for row, value in enumerate(values):
        code = ONE_WAY_WORDS.get(str(value).strip().lower())
        if code is None:
            raise RowError(
                row, f"oneway must be yes, no, true, false, 1, 0 or -1, not {quoted(value)}"
            )
        codes.append(code)
    return np.array(codes, np.int8)


def swapped(source: Array, target: Array, backwards: Array) -> tuple[Array, Array]:
    return np.where(backwards, target, source), np.where(backwards, source, target)


def values_at(column: Any, positions: Positions) -> list[Any]:
    """Some entries of a data column, as plain Python values."""
    if isinstance(column, Numbers):
        return [plain(entry) for entry in column[positions]]
    if isinstance(column, np.ndarray):
        return list(column[positions].tolist())
    return [column[at] for at in positions.tolist()]


def attributes(columns: Mapping[str, Any], positions: Positions) -> list[dict[str, Any]]:
    """For each of these nodes or edges, the data that it has."""
    records: list[dict[str, Any]] = [{} for _ in range(len(positions))]
    for name, column in columns.items():
        for record, value in zip(records, values_at(column, positions), strict=True):
            if value is not None:
                record[name] = value
    return records


def to_multigraph(
    graph: Graph,
    nodes: Positions,
    edges: Positions,
    node_marks: Mapping[str, Array],
    edge_marks: Mapping[str, Array],
    darts: tuple[Array, Array] | None = None,
) -> Any:
    """Part of a graph for networkx, with its data and these marks, one for each node or edge.

    It is a `MultiGraph` keyed by position or, given the tails and heads, a `MultiDiGraph` keyed
    by the order of `edges`.
    """
    import networkx

    node_data = attributes(graph.node_data, nodes)
    edge_data = attributes({**graph.edge_data, "weight": graph.weight}, edges)
    for records, marks in ((node_data, node_marks), (edge_data, edge_marks)):
        for name, column in marks.items():
            for record, value in zip(records, column.tolist(), strict=True):
                record[name] = value
    part = networkx.MultiGraph() if darts is None else networkx.MultiDiGraph()
    part.add_nodes_from(zip(labels_at(graph, nodes), node_data, strict=True))
    ends = darts or (graph.source[edges], graph.target[edges])
    tails, heads = (labels_at(graph, end) for end in ends)
    keys = edges.tolist() if darts is None else range(len(edges))
    part.add_edges_from(zip(tails, heads, keys, edge_data, strict=True))
    return part

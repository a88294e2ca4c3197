"""The graphs of networkx, igraph and rustworkx as records."""

import sys
from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values, is_empty
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.errors import InputError
from graphcert.core.labels import Labels, number_ends
from graphcert.core.wording import quoted

Columns = dict[Any, Sequence[Any]]


class _Network(NamedTuple):
    ends: Ends
    is_directed: bool
    node_columns: Columns
    edge_columns: Columns
    crs: Any = None
    numbers: Sequence[int] = ()  # What the library calls the nodes, where they have names too.


def records(given: Any, choices: Choices, name: str | None) -> Records | None:
    for library, (classes, read) in _LIBRARIES.items():
        module = sys.modules.get(library)  # Without that module there is no such graph.
        if module is not None and isinstance(given, tuple(getattr(module, c) for c in classes)):
            return _records(read(given), f"a graph of {library}", name)
    return None


def _records(network: _Network, form: str, name: str | None) -> Records:
    ends, count = network.ends, len(network.ends.source)

    def edge(row: int) -> str:
        tail, head = (quoted(ends.labels[side[row]]) for side in (ends.source, ends.target))
        return f"the edge ({tail}, {head})"

    return Records(
        form,
        "network",
        Places(name, range(count), unit="row", item=edge),
        count,
        list(network.edge_columns),
        list(map(Values, network.edge_columns.values())),
        ends=ends,
        directed=network.is_directed,
        node_columns={key: Values(column) for key, column in network.node_columns.items()},
        crs=None if network.crs is None else str(network.crs),
        aliases=_index_aliases(network),
    )


def _index_aliases(network: _Network) -> dict[int, Any]:
    """A node's index finds it too, unless an index might be taken for a name."""
    labels = network.ends.labels
    if not network.numbers or any(str(label).isdigit() for label in labels):
        return {}
    return dict(zip(network.numbers, labels, strict=True))


def _as_columns(rows: Sequence[Mapping[Any, Any]]) -> Columns:
    """One column for each key of any row, with None where a row lacks it."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: tuple(row.get(name) for row in rows) for name in names}


def _from_networkx(graph: Any) -> _Network:
    edges = list(graph.edges(data=True))
    edge_columns = _as_columns([data for _, _, data in edges])
    if graph.is_multigraph():
        edge_columns.setdefault("key", tuple(key for _, _, key in graph.edges(keys=True)))
    tails, heads, labels = number_ends([e[0] for e in edges], [e[1] for e in edges], list(graph))
    node_columns = _as_columns([data for _, data in graph.nodes(data=True)])
    ends = Ends(labels, (tails, heads))
    return _Network(ends, graph.is_directed(), node_columns, edge_columns, graph.graph.get("crs"))


def _from_igraph(graph: Any) -> _Network:
    """Vertices go by their `name`, as in igraph, or else by their index."""
    node_columns, edge_columns = (
        {key: tuple(None if _is_nan(value) else value for value in items[key]) for key in keys}
        for items, keys in ((graph.vs, graph.vs.attributes()), (graph.es, graph.es.attributes()))
    )
    labels: Labels = range(graph.vcount())
    if key := next((k for k in ("name", "_nx_name") if _can_name(node_columns.get(k))), None):
        labels = node_columns.pop(key)
    ends = _ends(labels, graph.get_edgelist())
    numbers = range(graph.vcount() if key else 0)
    return _Network(ends, graph.is_directed(), {**node_columns}, {**edge_columns}, None, numbers)


def _is_nan(value: Any) -> bool:
    """igraph's readers put NaN where a file has no value."""
    return isinstance(value, float) and is_empty(value)


def _from_rustworkx(graph: Any) -> _Network:
    """A node's payload is its label, if each has its own. An edge's is its weight or its data."""
    numbers, payloads = list(graph.node_indices()), graph.nodes()
    node_columns: Columns = {}
    labels: Sequence[Any] = payloads
    if all(isinstance(payload, Mapping) for payload in payloads):
        node_columns = _as_columns(payloads)
        keys = (k for k in ("__networkx_node__", "name", "id") if _can_name(node_columns.get(k)))
        labels = node_columns.pop(next(keys, ""), ())
    is_named = _can_name(labels)
    position = np.zeros(max(numbers, default=0) + 1, np.int32)  # A removed node leaves a gap.
    position[numbers] = np.arange(len(numbers))
    pairs = position[np.array(graph.edge_list(), np.intp).reshape(-1, 2)]
    return _Network(
        _ends(tuple(labels if is_named else numbers), pairs),
        hasattr(graph, "in_degree"),
        node_columns,
        _as_columns(list(map(_edge_data, graph.edges()))),
        numbers=numbers if is_named else (),
    )


def _edge_data(payload: Any) -> Mapping[Any, Any]:
    if payload is None or isinstance(payload, Mapping):
        return payload or {}
    if isinstance(payload, Number | str):
        return {"weight": payload}
    raise InputError(
        f"an edge's payload must be a number, a dictionary or None, not {type(payload).__name__}"
    )


def _can_name(labels: Sequence[Any] | None) -> bool:
    try:
        return bool(labels) and len(set(labels or ()) - {None}) == len(labels or ())
    except TypeError:
        return False


def _ends(labels: Labels, pairs: Any) -> Ends:
    source, target = np.array(pairs, np.int32).reshape(-1, 2).T.copy()
    return Ends(labels, (source, target))


_LIBRARIES = {
    "networkx": (("Graph",), _from_networkx),
    "igraph": (("Graph",), _from_igraph),
    "rustworkx": (("PyGraph", "PyDiGraph"), _from_rustworkx),
}

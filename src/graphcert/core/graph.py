"""`Graph`: the immutable multigraph that every solver and checker takes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, first, frozen
from graphcert.core.errors import InputError, RowError
from graphcert.core.exact import to_numbers
from graphcert.core.instance import Instance
from graphcert.core.labels import MOST_ITEMS, Aliases, LabelIndex, Labels, number_ends
from graphcert.core.matrices import Zeros, dense_cells, is_sparse, listed_cells, sparse_entries
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.tensors import as_array
from graphcert.core.wording import counted, quoted


class Graph(Instance):
    """An immutable multigraph from parallel sequences. Loops and parallel edges are legal.

    Edge i runs from `source[i]` to `target[i]`. Results name edges by that position.

    Parameters
    ----------
    source, target : sequence
        The labels of each edge's ends. A label is anything that can be hashed.
    weight : sequence, optional
        Integers, floats, decimal text, `Decimal` or `Fraction`, all taken exactly. 1 if omitted.
    sign : sequence, optional
        +1 or -1 for each edge.
    directed : bool or sequence of bool, default True
        One flag, or one for each edge.
    nodes : sequence or int, optional
        All labels in order, isolated ones too; or their count, when the ends are already 0..n-1.
        If omitted, the labels in order of first appearance.
    node_data, edge_data : dict, optional
        For each name, one value for each node or edge.
    banned_turns : sequence of three ints each, optional
        For routes: rows of (edge in, node, edge out), each by its position.

    Attributes
    ----------
    nodes : sequence
        The labels. A node's position here is its number in `source`, `target` and certificates.
    source, target : numpy.ndarray
        The ends of each edge, as positions in `nodes`.
    weight : column of exact numbers
        Each entry is an `int`, a `Fraction` or an infinity. `+`, `-`, `*` and `/` give a new exact
        column. `numpy.asarray` gives the nearest plain numbers.
    sign : numpy.ndarray or None
        +1 or -1 for each edge, if signs were given.
    directed : bool or numpy.ndarray
        One flag or, for a mixed graph, one for each edge.
    node_data, edge_data : mapping
        The other columns, by name.
    banned_turns : numpy.ndarray
        A row for each turn that a route must not take.

    Raises
    ------
    InputError
        If the sequences differ in length, or an entry is not valid, such as a weight that is NaN.

    Examples
    --------
    >>> graph = Graph(["a", "b"], ["b", "c"], weight=["0.1", 2])
    >>> graph
    <Graph: 3 nodes, 2 edges, directed>
    >>> graph.nodes, graph.target, graph.weight[0]
    (('a', 'b', 'c'), array([1, 2], dtype=int32), Fraction(1, 10))
    """

    def __init__(
        self,
        source: Any,
        target: Any,
        *,
        weight: Any = None,
        sign: Any = None,
        directed: Any = True,
        nodes: Any = None,
        node_data: Mapping[str, Any] | None = None,
        edge_data: Mapping[str, Any] | None = None,
        banned_turns: Any = None,
    ) -> None:
        source = _column(source, "source")
        count = len(source)
        if count > MOST_ITEMS:
            raise InputError(f"a graph has at most {MOST_ITEMS:,} edges")
        tails, heads, labels = number_ends(source, _column(target, "target", count), nodes)
        self._assemble(
            labels,
            Numbers.repeat(1, count)
            if weight is None
            else to_numbers(_column(weight, "weight", count)),
            ends=(tails, heads),
            sign=None if sign is None else _signs(_column(sign, "sign", count)),
            directed=_directions(directed, count),
            node_data=_data(node_data, "node", len(labels)),
            edge_data=_data(edge_data, "edge", count),
            banned_turns=None if banned_turns is None else _turns(banned_turns, tails, heads),
        )

    def _assemble(
        self,
        nodes: Labels,
        weight: Numbers,
        *,
        ends: tuple[Positions, Positions] | None = None,
        cells: Flags | None = None,
        sign: Array | None = None,
        directed: bool | Flags = True,
        node_data: dict[str, Any] | None = None,
        edge_data: dict[str, Any] | None = None,
        origin: Origin | None = None,
        banned_turns: Positions | None = None,
        aliases: Aliases | None = None,
        crs: str | None = None,
        length_unit: str | None = None,
    ) -> None:
        self._nodes = nodes
        self._weight = weight
        # A dense matrix keeps which `cells` are edges, and lists their ends only when asked.
        self._ends = ends
        self._cells = cells
        self._sign = sign
        self._directed = directed
        self._node_data = node_data or {}
        self._edge_data = edge_data or {}
        self._origin = origin
        self._banned_turns = np.empty((0, 3), np.int32) if banned_turns is None else banned_turns
        self._aliases = aliases
        self._crs, self._length_unit = crs, length_unit
        self._index = LabelIndex(nodes, aliases)
        data = (*self._node_data.values(), *self._edge_data.values())
        for array in (*(ends or ()), cells, sign, directed, self._banned_turns, *data):
            if isinstance(array, np.ndarray):
                frozen(array)

    @classmethod
    def from_matrix(cls, matrix: Any, *, zeros: Zeros | None = None, nodes: Any = None) -> "Graph":
        """A directed graph from a square matrix whose rows are the sources.

        Parameters
        ----------
        matrix : array, nested lists, tensor or SciPy sparse matrix
            In a dense matrix the diagonal is ignored, and infinite, masked and empty (`None`)
            cells are absent. In a sparse matrix the stored entries are the edges.
        zeros : {"absent", "edge"}, optional
            Whether a zero is a missing edge or an edge of weight 0.
        nodes : sequence, optional
            The labels of the rows. If omitted, 0..n-1.

        Returns
        -------
        Graph
            The edges of a dense matrix are numbered row by row.

        Raises
        ------
        InputError
            If the matrix is not square, or is dense and has a zero that `zeros` does not explain.

        Examples
        --------
        >>> Graph.from_matrix([[0, 4], [np.inf, 0]], nodes=["a", "b"])
        <Graph: 2 nodes, 1 edge, directed>
        """
        if is_sparse(matrix):
            labels, ends, weight = sparse_entries(matrix, zeros, nodes)
            return assemble_graph(labels, weight, ends=ends)
        labels, cells, weight = dense_cells(matrix, zeros, nodes)
        return assemble_graph(labels, weight, cells=cells)

    @property
    def nodes(self) -> Labels:
        """The labels. A node's position here is its number in `source`, `target` and proofs."""
        return self._nodes

    @property
    def source(self) -> Positions:
        return self._listed_ends()[0]

    @property
    def target(self) -> Positions:
        return self._listed_ends()[1]

    @property
    def weight(self) -> Numbers:
        return self._weight

    @property
    def sign(self) -> Array | None:
        return self._sign

    @property
    def directed(self) -> bool | Flags:
        """One flag or, for a mixed graph, one for each edge."""
        return self._directed

    @property
    def node_data(self) -> Mapping[str, Any]:
        return MappingProxyType(self._node_data)

    @property
    def edge_data(self) -> Mapping[str, Any]:
        return MappingProxyType(self._edge_data)

    @property
    def banned_turns(self) -> Positions:
        """A row of (edge in, node, edge out) for each turn that a route must not take."""
        return self._banned_turns

    def __repr__(self) -> str:
        return f"<Graph: {self._summary()}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name[1:]: part for name, part in vars(self).items() if name != "_index"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._assemble(**state)

    def _summary(self) -> str:
        way = "mixed"
        if isinstance(self._directed, bool):
            way = "directed" if self._directed else "undirected"
        return f"{counted(len(self._nodes), 'node')}, {counted(len(self._weight), 'edge')}, {way}"

    def _listed_ends(self) -> tuple[Positions, Positions]:
        if self._ends is None:
            assert self._cells is not None
            rows, columns = listed_cells(self._cells)
            self._ends = frozen(rows), frozen(columns)
        return self._ends

    def _node_name(self, node: int) -> str:
        return f"node {quoted(self._nodes[node])}"


# The interface for the rest of the package, with `instance` and `naming`. It is not for users.


def assemble_graph(nodes: Labels, weight: Numbers, **parts: Any) -> Graph:
    """A graph that takes over parts which are already valid, as `Graph._assemble` names them."""
    graph = Graph.__new__(Graph)
    graph._assemble(nodes, weight, **parts)
    return graph


def with_edges(graph: Graph, edges: Positions | None, **changes: Any) -> Graph:
    """With only these edges, or all, after the `changes` to the parts of `assemble_graph`."""
    parts = {**graph.__getstate__(), "ends": graph._listed_ends(), "cells": None, **changes}
    if edges is not None:
        parts["ends"] = tuple(picked(ends, edges) for ends in parts["ends"])
        parts["edge_data"] = {n: picked(c, edges) for n, c in parts["edge_data"].items()}
        parts["weight"] = parts["weight"][edges]
        if parts["sign"] is not None:
            parts["sign"] = parts["sign"][edges]
        if not isinstance(parts["directed"], bool):
            parts["directed"] = simplest_direction(parts["directed"][edges])
        parts["banned_turns"] = turns_among(parts["banned_turns"], edges, len(graph.weight))
        if (origin := parts["origin"]) is not None:
            parts["origin"] = replace(origin, lines=_Picked(origin.lines, edges))
    return assemble_graph(**parts)


def turns_among(turns: Positions, edges: Array, count: int) -> Positions:
    """The turns between these of the `count` edges, by the edges' places among them."""
    if not len(turns):
        return turns
    place = np.full(count, -1, np.int32)
    place[edges] = np.arange(len(edges))
    moved = np.column_stack([place[turns[:, 0]], turns[:, 1], place[turns[:, 2]]])
    return moved[(moved >= 0).all(axis=1)]


def matrix_cells(graph: Graph) -> Flags | None:
    """For a graph from a dense matrix, which of its cells are edges."""
    return graph._cells


def label_index(graph: Graph) -> LabelIndex:
    """Finds a node's position from its label."""
    return graph._index


def labels_at(graph: Graph, positions: Array) -> Labels:
    if isinstance(graph.nodes, range):
        return tuple(positions.tolist())
    return tuple(map(graph.nodes.__getitem__, positions.tolist()))


def dart_ends(graph: Graph) -> Positions:
    """Dart 2e runs along edge e from its source, and dart 2e + 1 back: from ends[dart]."""
    return np.stack([graph.source, graph.target], axis=1).ravel()


def two_way_flags(graph: Graph) -> Flags:
    return np.broadcast_to(np.logical_not(graph.directed), len(graph.weight))


class _Picked(Sequence[Any]):
    """Some entries of a column that is slow to read, fetched when they are asked for."""

    def __init__(self, column: Any, rows: Positions) -> None:
        self._column, self._rows = column, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._column[row] for row in self._rows[index].tolist()]
        return self._column[int(self._rows[index])]


def picked(column: Any, rows: Positions) -> Any:
    """These rows of any column of data."""
    return column[rows] if isinstance(column, np.ndarray | Numbers) else _Picked(column, rows)


def _column(values: Any, name: str, count: int | None = None, per: str = "edge") -> Any:
    values = as_array(values)
    if not hasattr(values, "__iter__") or getattr(values, "ndim", 1) == 0:
        raise InputError(f"{name} must be a sequence with one entry per {per}")
    if isinstance(values, Mapping | set | frozenset):
        raise InputError(f"{name} must be a sequence in the order of the {per}s")
    if not hasattr(values, "__len__"):
        values = list(values)
    if count is not None and len(values) != count:
        raise InputError(f"{name} has {counted(len(values), 'value')} for {counted(count, per)}")
    return values


def _among(values: Any, name: str, allowed: tuple[int, int], spelled: str) -> Array:
    array = np.asarray(values) if hasattr(values, "__array__") else np.array(list(values), object)
    if array.ndim != 1:
        raise InputError(f"{name} must hold one value per edge, but its shape is {array.shape}")
    if (row := first((array != allowed[0]) & (array != allowed[1]))) is not None:
        raise RowError(row, f"{name} must be {spelled}, not {quoted(array[row])}")
    return array


def _signs(sign: Any) -> Array:
    return _among(sign, "sign", (1, -1), "+1 or -1").astype(np.int8)


def _turns(given: Any, source: Positions, target: Positions) -> Positions:
    rows = _column(given, "banned_turns", per="turn")
    try:
        turns = np.array(rows if len(rows) else np.empty((0, 3), np.int32))
    except ValueError:
        turns = np.empty(0)
    if turns.ndim != 2 or turns.shape[1] != 3 or turns.dtype.kind not in "iu":
        raise InputError("banned_turns must be rows of three positions: edge in, node, edge out")
    for edges in (turns[:, 0], turns[:, 2]):
        if (row := first((edges < 0) | (edges >= len(source)))) is not None:
            raise InputError(f"banned turn {row}: the graph has no edge {edges[row]}")
        is_apart = (source[edges] != turns[:, 1]) & (target[edges] != turns[:, 1])
        if (row := first(is_apart)) is not None:
            cause = f"the node at position {turns[row, 1]} is no end of edge {edges[row]}"
            raise InputError(f"banned turn {row}: {cause}")
    return turns.astype(np.int32)


def _directions(directed: Any, count: int) -> bool | Flags:
    if isinstance(directed, int | np.bool_):
        return bool(directed)
    flags = _among(_column(directed, "directed", count), "directed", (0, 1), "True or False")
    return simplest_direction(flags.astype(bool))


def simplest_direction(one_way: Flags) -> bool | Flags:
    """One flag where all edges agree."""
    return True if one_way.all() else one_way if one_way.any() else False


def _data(columns: Mapping[str, Any] | None, per: str, count: int) -> dict[str, Any]:
    kept: dict[str, Any] = {}
    for name, given in ({} if columns is None else columns).items():
        values = _column(given, f"{per}_data[{quoted(name)}]", count, per)
        if isinstance(values, Numbers):
            kept[name] = values
        else:
            kept[name] = np.array(values) if hasattr(values, "__array__") else tuple(values)
    return kept

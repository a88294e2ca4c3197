"""The questions, results and certificates of the family of routes."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.convert import to_multigraph
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.labels import Label, Labels, LabelsAt
from graphcert.core.naming import counted_nodes
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, Certificate, Result
from graphcert.core.wording import counted, short_text, shown
from graphcert.routes.streets import Streets, as_street_map

_MOST_LABELS_IN_A_TUPLE = 100_000


@dataclass(frozen=True, kw_only=True)
class EulerQuestion:
    start: Label | None
    end: ClassVar[None] = None


@dataclass(frozen=True, kw_only=True)
class PostmanQuestion:
    start: Label | None
    end: Label | None
    largest_component: bool


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EulerCertificate(Certificate):
    """A circuit proves itself. Otherwise there is one of these sets of nodes.

    odd_nodes
        The nodes of odd degree.
    apart
        No edge crosses it, and both it and the rest hold an edge or the start.
    trapped
        Its one-way exits outnumber its one-way entries and two-way crossings together.
    """

    odd_nodes: Positions | None = None
    apart: Positions | None = None
    trapped: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PostmanCertificate(Certificate):
    """docs/results.md gives the conditions. Streets are numbered among those that are covered.

    dead_end
        If infeasible: a set of nodes that no street leaves.
    parent, dual, anchor, height
        For a two-way map: nested sets of the odd nodes, their moats, and each node's place in them.
    set_sizes, set_nodes
        Otherwise: odd sets of nodes.
    cut_sizes, cut_rows, cut_multipliers, cut_divisors
        Chvátal-Gomory cuts, each a combination of earlier rows.
    branch, branch_limits
        The tree in preorder: a column, or -1 for a leaf; the most that its first case allows.
    dual_sizes, dual_rows, duals
        For each leaf, multipliers of rows.
    """

    dead_end: Positions | None = None
    parent: Positions | None = None
    dual: Numbers | None = None
    anchor: Positions | None = None
    height: Numbers | None = None
    set_sizes: Positions | None = None
    set_nodes: Positions | None = None
    cut_sizes: Positions | None = None
    cut_rows: Positions | None = None
    cut_multipliers: Positions | None = None
    cut_divisors: Positions | None = None
    branch: Positions | None = None
    branch_limits: Positions | None = None
    dual_sizes: Positions | None = None
    dual_rows: Positions | None = None
    duals: Numbers | None = None


def walk_fields(
    graph: Graph, streets: Streets, darts: Positions, visits: Positions
) -> dict[str, Any]:
    """Dart 2i takes street i from its source, and 2i + 1 from its target."""
    is_long = len(visits) > _MOST_LABELS_IN_A_TUPLE
    return {
        "edges": streets.edges_of(darts >> 1),
        "directions": 1 - 2 * (darts & 1).astype(np.int8),
        "nodes": LabelsAt(graph.nodes, visits) if is_long else labels_at(graph, visits),
    }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WalkResult(Result):
    """`edges` and `nodes` are in driving order. `directions` is 1 for each step that runs from its
    edge's source to its target, and -1 for the others."""

    directions: Positions | None = field(default=None, metadata=SOLUTION)

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` with an edge for each step, keyed by its number."""
        if self.nodes is None or self.edges is None:
            raise InputError("there is no route")
        if (graph := self._graph) is None:
            import networkx

            walk = networkx.empty_graph(self.nodes, networkx.MultiDiGraph)
            walk.add_edges_from(
                zip(self.nodes, self.nodes[1:], range(len(self.edges)), strict=False)
            )
            return walk
        visits = label_index(graph).find_all(tuple(self.nodes))
        return to_multigraph(
            graph, np.unique(visits), self.edges, {}, {}, (visits[:-1], visits[1:])
        )

    def _own_graph(self, given: Any) -> Graph:
        return as_street_map(given)

    def _streets(self, graph: Graph) -> Streets:
        ends = (self.question.start, self.question.end)
        start, end = (None if label is None else label_index(graph).find(label) for label in ends)
        return Streets.of(graph, start, end, costs=False)

    def _passes(self) -> Array:
        """For each step, which pass over its street it is, from 1."""
        edges = np.asarray(self.edges)
        order = np.argsort(edges, kind="stable")
        passes = np.empty(len(edges), np.int64)
        passes[order] = 1 + np.arange(len(edges)) - edges[order].searchsorted(edges[order])
        return passes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EulerResult(WalkResult):
    """The answer of `euler_circuit`. Its value is the total weight."""

    problem: ClassVar[str] = "euler"
    question: EulerQuestion
    certificate: EulerCertificate

    def _in_words(self, graph: Graph) -> str:
        if self.exact is not None and self.edges is not None:
            start = f" from {shown(self.nodes[0])}" if self.nodes else ""
            edges = counted(len(self.edges), "edge")
            return f"Euler circuit{start}: weight {short_text(self.exact)}, {edges}."
        ((kind, nodes),) = self.certificate.items()
        named = counted_nodes(graph, nodes)
        if kind == "odd_nodes":
            return f"No Euler circuit: {named} have an odd degree."
        if kind == "apart":
            return (
                f"No Euler circuit: the graph is not connected; no edge joins {named} to the rest."
            )
        exits, entries, two_way = crossings(self._streets(graph), nodes)
        return (
            f"No Euler circuit: the set of {named} has {counted(exits, 'one-way exit')}, more than "
            f"its {entries:,} one-way and {two_way:,} two-way entries can make up."
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PostmanResult(WalkResult):
    """The answer of `postman_route`. Its value is the total length.

    `uses` counts the passes over each edge of the graph, and `repeated` is the length of all but
    the first. `dropped` lists the edges that `largest_component` left out, and `dropped_ends` the
    labels of their sources and of their targets.
    """

    problem: ClassVar[str] = "postman"
    question: PostmanQuestion
    certificate: PostmanCertificate
    uses: Positions | None = field(default=None, metadata=SOLUTION)
    repeated: int | float | None = field(default=None, metadata=SOLUTION)
    dropped: Positions | None = field(default=None, metadata=SOLUTION)
    dropped_ends: tuple[Labels, Labels] | None = field(default=None, metadata=SOLUTION)

    def _in_words(self, graph: Graph) -> str:
        if self.exact is None or self.exact_bound is None:
            return self._why_none(graph)
        nodes, uses = self.nodes or (), np.asarray(self.uses)
        route = f"closed route from {shown(nodes[0])}" if nodes else "route"
        if nodes and nodes[0] != nodes[-1]:
            route = f"route from {shown(nodes[0])} to {shown(nodes[-1])}"
        repeated = counted(int((uses > 1).sum()), "street")
        again = self.exact - graph.weight[uses > 0].sum()
        words = (
            f"{'Shortest' if self.status == 'optimal' else 'Stopped with a'} {route}: length "
            f"{short_text(self.exact)} over {counted(int((uses > 0).sum()), 'street')}. "
            f"It drives {short_text(again)} of that again, on {repeated}."
        )
        if self.status == "stopped":
            gap = float(1 - self.exact_bound / self.exact)
            words += f" None is shorter than {short_text(self.exact_bound)}, a gap of {gap:.3%}."
        if dropped := len(np.asarray(self.dropped)):
            words += f" It drops {counted(dropped, 'street')} outside the largest component."
        return words

    def _cut_off(self, graph: Graph) -> Positions:
        streets = self._streets(graph)
        return streets.edges_of(where(~streets.largest_component()))

    def _why_none(self, graph: Graph) -> str:
        dead_end = np.asarray(self.certificate.dead_end)
        words = f"No route covers every street: none leads out of {counted_nodes(graph, dead_end)}."
        if self.question.largest_component or not (count := len(self._cut_off(graph))):
            return f"{words} Choose another start or end."
        return (
            f"{words} Cut off from the largest component: {counted(count, 'street')}. "
            "Use --largest-component (in Python, largest_component=True) to cover the others."
        )


def crossings(streets: Streets, nodes: Positions) -> tuple[int, int, int]:
    """The one-way streets out of a set, those into it, and the two-way ones that cross."""
    inside = np.zeros(streets.nodes, bool)
    inside[nodes] = True
    tail, head, is_one_way = inside[streets.source], inside[streets.target], ~streets.is_two_way
    kinds = tail & ~head & is_one_way, head & ~tail & is_one_way, (tail != head) & ~is_one_way
    exits, entries, two_way = (int(flags.sum()) for flags in kinds)
    return exits, entries, two_way

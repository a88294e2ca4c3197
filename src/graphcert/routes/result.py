"""The questions, results and certificates of the family of routes."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from graphcert.conventions.defaults import STREETS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Positions
from graphcert.core.convert import to_multigraph
from graphcert.core.digest import digest
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index, labels_at, two_way_flags
from graphcert.core.labels import Label, Labels, LabelsAt
from graphcert.core.naming import counted_nodes
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, Certificate, Result, relative_gap
from graphcert.core.street_rules import StreetRules, street_rules
from graphcert.core.wording import counted, either, gap_text, quoted, short_text, shown
from graphcert.routes.network import Itinerary, Network
from graphcert.routes.reach import Reach
from graphcert.routes.units import length_text

_MOST_LABELS_IN_A_TUPLE = 100_000


@dataclass(frozen=True, kw_only=True)
class EulerQuestion:
    start: Label | None
    end: ClassVar[None] = None


@dataclass(frozen=True, kw_only=True)
class PostmanQuestion:
    """`street_rules` says that optional streets, reverse lengths and banned turns count.

    It is false only in results of format 1, which knew none of them.
    """

    start: Label | None
    end: Label | None
    largest_component: bool
    closed: bool = True
    street_rules: bool = False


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
    """docs/results.md gives the conditions, and the numbering of streets and nodes.

    dead_end, other_dead_end
        If infeasible: one or two sets of nodes that no street leaves.
    parent, dual, anchor, height, potential
        A bound from a matching: nested sets of the odd nodes, their moats, and each node's place
        in them; and potentials, unless the map is the same in both directions.
    set_sizes, set_nodes, flip_sizes, flip_streets
        Or one from a linear program: its odd sets of nodes.
    part_counts, part_sizes, part_nodes, witnesses
        Its partitions, whose parts a route must enter.
    cut_sizes, cut_rows, cut_multipliers, cut_divisors
        Its Chvátal-Gomory cuts, each a combination of earlier rows.
    branch, branch_limits
        The tree in preorder: a column, or -1 for a leaf; the most that its first child allows.
    dual_sizes, dual_rows, duals
        For each leaf, multipliers of rows.
    """

    dead_end: Positions | None = None
    other_dead_end: Positions | None = None
    parent: Positions | None = None
    dual: Numbers | None = None
    anchor: Positions | None = None
    height: Numbers | None = None
    potential: Numbers | None = None
    set_sizes: Positions | None = None
    set_nodes: Positions | None = None
    flip_sizes: Positions | None = None
    flip_streets: Positions | None = None
    part_counts: Positions | None = None
    part_sizes: Positions | None = None
    part_nodes: Positions | None = None
    witnesses: Positions | None = None
    cut_sizes: Positions | None = None
    cut_rows: Positions | None = None
    cut_multipliers: Positions | None = None
    cut_divisors: Positions | None = None
    branch: Positions | None = None
    branch_limits: Positions | None = None
    dual_sizes: Positions | None = None
    dual_rows: Positions | None = None
    duals: Numbers | None = None


def walk_fields(graph: Graph, darts: Positions, visits: Positions) -> dict[str, Any]:
    """Dart 2i takes edge i from its source, and 2i + 1 from its target."""
    is_long = len(visits) > _MOST_LABELS_IN_A_TUPLE
    return {
        "edges": darts >> 1,
        "directions": 1 - 2 * (darts & 1).astype(np.int8),
        "nodes": LabelsAt(graph.nodes, visits) if is_long else labels_at(graph, visits),
    }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WalkResult(Result):
    """`edges` and `nodes` are in order. `directions` is 1 for each step that runs from its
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
        return as_graph(given, STREETS, self._format)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EulerResult(WalkResult):
    """The answer of `euler_circuit`. Its value is the total weight.

    `edges` and `nodes` are in the order of the walk, whose last node is its first.

    Attributes
    ----------
    directions : numpy.ndarray or None
        For each step 1, or -1 if it runs from its edge's target to its source.
    certificate : mapping
        Empty for a circuit. Otherwise it has the set of nodes that rules one out: `odd_nodes`,
        `apart` or `trapped`.

    Examples
    --------
    >>> from graphcert import Graph, euler_circuit
    >>> euler_circuit(Graph("ab", "bc")).certificate.odd_nodes.tolist()
    [0, 2]
    """

    problem: ClassVar[str] = "euler"
    question: EulerQuestion
    certificate: EulerCertificate

    def _question_in_words(self) -> str:
        start = "" if self.question.start is None else f" from {quoted(self.question.start)}"
        return f"a round trip{start} that takes every edge just once"

    def _sentences(self, graph: Graph) -> list[str]:
        if self.exact is not None and self.edges is not None:
            start = f" from {shown(self.nodes[0])}" if self.nodes else ""
            edges = counted(len(self.edges), "edge")
            return [f"Euler circuit{start}: weight {short_text(self.exact)}, {edges}."]
        ((kind, nodes),) = self.certificate.items()
        named = counted_nodes(graph, nodes)
        if kind == "odd_nodes":
            return [f"No Euler circuit: {named} have an odd degree."]
        if kind == "apart":
            return [
                f"No Euler circuit: the graph is not connected; no edge joins {named} to the rest."
            ]
        is_present = graph.weight.finite()
        tail, head = (np.isin(ends[is_present], nodes) for ends in (graph.source, graph.target))
        is_two_way = two_way_flags(graph)[is_present]
        kinds = tail & ~head & ~is_two_way, head & ~tail & ~is_two_way, (tail != head) & is_two_way
        exits, entries, two_way = (int(flags.sum()) for flags in kinds)
        return [
            f"No Euler circuit: the set of {named} has {counted(exits, 'one-way exit')}, more than "
            f"its {entries:,} one-way and {two_way:,} two-way entries can make up."
        ]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PostmanResult(WalkResult):
    """The answer of `postman_route`. Its value is the total length.

    `edges` and `nodes` are in the order of the route. Past 100,000 steps `nodes` is a lazy
    sequence, and else a tuple.

    Attributes
    ----------
    directions : numpy.ndarray or None
        For each step 1, or -1 if it runs from its edge's target to its source.
    uses : numpy.ndarray or None
        How often the route takes each edge of the graph.
    repeated : int, float or None
        The length of the steps over streets that were taken before: the deadheading.
    dropped : numpy.ndarray or None
        The edges that `largest_component` left out.
    dropped_ends : tuple or None
        The labels of their sources, and those of their targets.

    Examples
    --------
    >>> from graphcert import Graph, postman_route
    >>> route = postman_route(Graph("abb", "bac", weight=[1, 2, 4]), largest_component=True)
    >>> route.value, route.uses.tolist(), route.dropped_ends
    (3, [1, 1, 0], (('b',), ('c',)))
    """

    problem: ClassVar[str] = "postman"
    question: PostmanQuestion
    certificate: PostmanCertificate
    uses: Positions | None = field(default=None, metadata=SOLUTION)
    repeated: int | float | None = field(default=None, metadata=SOLUTION)
    dropped: Positions | None = field(default=None, metadata=SOLUTION)
    dropped_ends: tuple[Labels, Labels] | None = field(default=None, metadata=SOLUTION)

    def _question_in_words(self) -> str:
        question = self.question
        start, end = (None if n is None else quoted(n) for n in (question.start, question.end))
        route = f"route from {start or 'anywhere'} to {end or 'anywhere'}"
        if start == end is not None or (question.closed and None in (start, end)):
            route = f"round trip from {start or end or 'anywhere'}"
        words = f"the shortest {route} over every {'required ' * question.street_rules}street"
        if question.largest_component:
            words += " of the largest component"
        if not question.street_rules:
            words += ", optional or not, with no reverse lengths and no banned turns"
        return words

    def _digest(self, graph: Any) -> str:
        rules, columns = _rules(graph, self), [graph.weight]
        if rules.length.differs(street_rules(graph, plain=True).length).any():
            columns += [rules.length, Numbers(rules.length.finite().astype(np.int64))]
        if not rules.is_required.all():
            columns.append(Numbers(rules.is_required.astype(np.int64)))
        if len(rules.banned_turns):
            columns.append(Numbers(rules.banned_turns.ravel().astype(np.int64)))
        return digest(graph, columns)

    def _sentences(self, graph: Graph) -> list[str]:
        if self.exact is None or self.exact_bound is None or self.edges is None:
            return self._why_none(graph)
        nodes, uses, lengths = self.nodes or (), np.asarray(self.uses), step_lengths(graph, self)
        route = f"closed route from {shown(nodes[0])}" if nodes else "route"
        if nodes and nodes[0] != nodes[-1]:
            route = f"route from {shown(nodes[0])} to {shown(nodes[-1])}"
        if not len(self.edges) and (dropped := len(np.asarray(self.dropped))):
            return [
                f"The route is empty: it can take none of the {counted(dropped, 'required street')}"
                " and still end where it must."
            ]
        is_optional = ~_rules(graph, self).is_required
        optional = int((is_optional & (uses > 0)).sum())
        streets = counted(int((uses > 0).sum()), "street")
        if optional:
            required = counted(int((uses > 0).sum()) - optional, "required street")
            streets = either([required, counted(optional, "optional one")], "and")
        again = length_text(graph, lengths[pass_numbers(self) > 1].sum())
        sentences = [
            f"{'Shortest' if self.status == 'optimal' else 'Stopped with a'} {route}: length "
            f"{length_text(graph, self.exact)} over {streets}.",
            f"It repeats {again} of that, on {counted(int((uses > 1).sum()), 'street')}.",
        ]
        if self.status == "stopped":
            gap = gap_text(relative_gap(self.exact, self.exact_bound))
            sentences.append(
                f"None is shorter than {length_text(graph, self.exact_bound)}, a gap of {gap}."
            )
        if dropped := len(np.asarray(self.dropped)):
            lost = graph.weight[np.asarray(self.dropped)]
            sentences.append(
                f"It drops {counted(dropped, 'street')} outside the largest component, "
                f"of length {length_text(graph, lost[lost.finite()].sum())}."
            )
        return sentences

    def _why_none(self, graph: Graph) -> list[str]:
        street = "street" if _rules(graph, self).is_required.all() else "required street"
        places = [counted_nodes(graph, nodes) for nodes in witness_sets(graph, self).values()]
        cause = "the banned turns allow none"
        if len(places) == 2:
            cause = f"it could take a street into {places[0]} or one into {places[1]}, not both"
        elif places:
            cause = f"none leads out of {places[0]}"
            if len(_rules(graph, self).banned_turns):
                cause = f"the legal turns leave no way out of {places[0]}"
        words = f"No route covers every {street}: {cause}."
        if self.question.largest_component or not (count := len(cut_off(graph, self))):
            return [words, "Choose another start or end."]
        return [
            words,
            f"Cut off from the largest component: {counted(count, street)}.",
            "Use --largest-component (in Python, largest_component=True) to cover the others.",
        ]


def pass_numbers(result: WalkResult) -> Array:
    """For each step, which pass over its street it is, from 1."""
    edges = np.asarray(result.edges)
    order = np.argsort(edges, kind="stable")
    passes = np.empty(len(edges), np.int64)
    passes[order] = 1 + np.arange(len(edges)) - edges[order].searchsorted(edges[order])
    return passes


def step_lengths(graph: Graph, result: WalkResult) -> Numbers:
    """The length of each step, in the direction that it is taken."""
    edges = np.asarray(result.edges)
    if not isinstance(result, PostmanResult):
        return graph.weight[edges]
    darts: Array = 2 * edges + (np.asarray(result.directions) < 0)
    return _rules(graph, result).length[darts]


def witness_sets(graph: Graph, result: WalkResult) -> dict[str, Positions]:
    """The sets of the graph's nodes that rule out a route, by their names in the certificate."""
    names = ("odd_nodes", "apart", "trapped", "dead_end", "other_dead_end")
    sets = {
        name: np.asarray(result.certificate[name]) for name in names if name in result.certificate
    }
    return {name: nodes[nodes < len(graph.nodes)] for name, nodes in sets.items()}


def cut_off(graph: Graph, result: PostmanResult) -> Positions:
    """The edges that `largest_component` drops, or would drop."""
    if result.dropped is not None and result.question.largest_component:
        return result.dropped
    question = result.question
    start, end = (
        None if label is None else label_index(graph).find(label)
        for label in (question.start, question.end)
    )
    network = Network.of(graph, _rules(graph, result), Itinerary.asked(start, end, question.closed))
    return network.graph_darts[2 * Reach(network).cut_off()] >> 1


def _rules(graph: Graph, result: PostmanResult) -> StreetRules:
    return street_rules(graph, plain=not result.question.street_rules)

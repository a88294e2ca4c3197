"""The checkers of feedback loops.

No edge lowers `level`, so a cycle keeps to the edges within its node's level. A loop edge is
weighed directly. Any other cycle leaves its node by one edge and returns by another. Give the node
a copy, and move to it the arcs that enter the node, and some of its two-way edges. The cycle is
then a path from the node to the copy, if the edge by which it returns has moved and the other has
not.

Number the two-way edges. Two numbers differ in some bit, so it is enough to move, for each bit, the
edges that have it, and then those that lack it. Without arcs a cycle may be walked either way, and
the first of these is enough. `source` proves the bounds on the paths of each such *split*.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.graph import Graph, assemble_graph
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.result import status_of
from graphcert.core.wording import counted, short_text
from graphcert.paths.check import claims
from graphcert.paths.check.network import Network
from graphcert.paths.check.source import Checker, states_of

if TYPE_CHECKING:
    from graphcert.paths.loop_result import CycleResult, LoopCertificate, LoopsResult

_SEARCH_PARTS = ("branch", "tree", "merges")
_NONE = np.empty(0, np.int32)


def check_cycle(graph: Graph, result: CycleResult) -> Proof:
    question, is_found = result.question, result.exact is not None
    node = np.array([checking.node(question.node, "the node", graph)], np.int32)
    require(type(question.sign) is int and question.sign in (1, -1), "the sign must be 1 or -1")
    network, side = claims.network_of(graph, question, node.tolist()), int(question.sign < 0)
    require_parts(result, "level", "sizes", *_SEARCH_PARTS, solved=is_found)
    value = None
    if is_found:
        cycle = _darts_along(network, result)
        value = _lengths_of(network, cycle, 2 * node + side).sum()
    is_infeasible = result.status == "infeasible"
    bound = None if is_infeasible else checking.fraction(result.exact_bound, "the bound")
    both = [claims.one_length(bound), claims.one_length(Fraction())]
    _check_bounds(network, result.certificate, node, Numbers.join(both[:: question.sign]))
    kind = ("positive", "negative")[side]
    if bound is None:
        require(value is None, "an infeasible result has a cycle")
        return Proof(status="infeasible", statement=f"the node lies on no {kind} loop")
    shorter = f"no {kind} loop through the node is shorter than {short_text(bound)}"
    if value is None:
        return Proof(status="stopped", statement=shorter, exact_bound=bound)
    statement = f"the loop is simple and {kind}, and {shorter}"
    status = status_of(value, bound)
    return Proof(status=status, statement=statement, exact=value, exact_bound=bound)


def check_loops(graph: Graph, result: LoopsResult) -> Proof:
    nodes = claims.asked_nodes(graph, result.question.nodes, result.nodes, "nodes")
    ends = [] if result.question.nodes is None else nodes.tolist()
    network = claims.network_of(graph, result.question, ends)
    require_parts(result, "level", "sizes", *_SEARCH_PARTS, solved=True)
    require(result.edges is None, "the loops of many nodes have no edges")
    length, bound = claims.lengths_and_bounds(result, len(nodes))
    claims.require_floats(result, length, bound)
    darts = checking.positions(result.cycle_darts, "cycle_darts", len(network.ends))
    cycles, found = checking.lists(result.cycle_sizes, "cycle_sizes", darts), where(length.finite())
    require(len(cycles) == len(found), "there must be a cycle for each finite length")
    walked = _lengths_of(network, cycles, 2 * nodes[found >> 1] + (found & 1))
    require(not walked.differs(length[found]).any(), "a length is not that of its cycle")
    _check_bounds(network, result.certificate, nodes, bound)
    if still_open := int(length.differs(bound).sum()):
        loops = counted(len(found), "loop")
        statement = f"{loops} and all bounds checked; {counted(still_open, 'length')} open"
        return Proof(status="stopped", statement=statement)
    statement = f"{counted(len(found), 'shortest loop')}; where none is given, none exists"
    return Proof(status="optimal", statement=statement)


def _darts_along(network: Network, result: CycleResult) -> Ragged:
    graph = network.graph
    nodes = checking.node_list(result.nodes, "the cycle", graph, len(graph.nodes) + 1)
    require(len(nodes) > 1, "the cycle is empty")
    edges = checking.positions(result.edges, "edges", len(network.ways), shape=(len(nodes) - 1,))
    darts = 2 * edges + (graph.source[edges] != nodes[:-1])
    is_along = (network.ends[darts] == nodes[:-1]) & (network.ends[darts ^ 1] == nodes[1:])
    require(is_along.all(), "an edge of the cycle does not lead to its next node")
    return Ragged(np.array([len(darts)], np.int32), darts)


def _lengths_of(network: Network, cycles: Ragged, states: Array) -> Numbers:
    """Of simple cycles, each from a state's node and with its sign."""
    darts, edges, starts = cycles.members, cycles.members >> 1, cycles.starts()
    is_allowed = (network.ways[edges] > darts & 1) | np.isin(darts, 2 * network.loops)
    require(is_allowed.all(), "a cycle takes an edge that is absent, or an arc backwards")
    tails, heads = network.ends[darts], network.ends[darts ^ 1]
    following = np.roll(tails, -1)
    following[starts + cycles.sizes - 1] = states >> 1
    is_closed = (tails[starts] == states >> 1).all() and (heads == following).all()
    require(is_closed, "the edges of a cycle do not lead from its node and back")
    visits = np.sort(cycles.owners().astype(np.int64) << 32 | tails)
    require((visits[1:] != visits[:-1]).all(), "a cycle repeats a node")
    twos = starts[cycles.sizes == 2]
    require((edges[twos] != edges[twos + 1]).all(), "one edge there and back is no cycle")
    is_negative = cycles.reduce(np.bitwise_xor, network.negative[edges])
    require((is_negative == states & 1).all(), "a cycle has the wrong sign")
    return network.length[edges].totals_by(cycles.owners(), len(cycles))


def _check_bounds(
    network: Network, certificate: LoopCertificate, nodes: Positions, bound: Numbers
) -> None:
    """No cycle through a node is shorter than its two bounds, the positive one first."""
    require((bound.signs() >= 0).all(), "a bound is negative")
    graph, row = network.graph, np.full(len(network.graph.nodes), -1)
    row[nodes] = np.arange(len(nodes))
    loops = network.loops[row[graph.source[network.loops]] >= 0]
    claimed = bound[2 * row[graph.source[loops]] + network.negative[loops]]
    is_long = claimed.finite() & ((network.length[loops] - claimed.finite_part()).signs() >= 0)
    require(is_long.all(), "a loop edge is shorter than the bound")

    levels = _Levels(network, certificate.level)
    searches = iter(claims.shares(certificate, _SEARCH_PARTS))
    has_bound = (bound.signs() > 0).reshape(-1, 2).any(axis=1)
    for at in where(has_bound & levels.have_edges(nodes)).tolist():
        level = levels.of(int(nodes[at]))
        for split, source in level.splits(int(nodes[at])):
            require(parts := next(searches, {}), "a split of a node has no search")
            by_walks = len(parts["branch"]) > 0
            require(
                by_walks or level.is_undirected, "only cases prove a bound where there are arcs"
            )
            has_blossoms = len(parts["tree"]) or len(parts["merges"])
            require(not (by_walks and has_blossoms), "a search has both cases and blossoms")
            copy = states_of(np.array([len(level.nodes) - 1], np.int32))
            own = level.own(parts)
            Checker(split, by_walks).check_bounds(source, copy, bound[2 * at : 2 * at + 2], own)
    require(next(searches, None) is None, "there are more searches than splits")


class _Levels:
    def __init__(self, network: Network, given: Any) -> None:
        self._network, graph, ways = network, network.graph, network.ways
        count = len(graph.nodes)
        self._level = level = checking.positions(given, "level", count, shape=(count,))
        rise = level[graph.target] - level[graph.source]
        require(not ((rise < 0) & (ways > 0) | (rise > 0) & (ways > 1)).any(), "an edge leads down")
        edges = where((rise == 0) & (ways > 0))
        keys = np.sort(level[graph.source[edges]].astype(np.int64) << 32 | edges)
        self._edges, self._first = (
            keys.astype(np.int32),
            (keys >> 32).searchsorted(range(count + 1)),
        )
        self._made: dict[int, _Level] = {}

    def have_edges(self, nodes: Positions) -> Array:
        """Whether each node has an edge within its level."""
        return np.isin(nodes, self._network.ends.reshape(-1, 2)[self._edges])

    def of(self, node: int) -> _Level:
        if (level := int(self._level[node])) not in self._made:
            edges = self._edges[self._first[level] : self._first[level + 1]]
            self._made[level] = _Level(self._network, edges)
        return self._made[level]


class _Level:
    """Its edges and nodes are numbered afresh, so that a search costs only its own size."""

    def __init__(self, network: Network, edges: Positions) -> None:
        pairs = network.ends.reshape(-1, 2)[edges]
        self.edges, self.nodes = edges, np.append(np.unique(pairs), len(network.graph.nodes))
        self._pairs = self.nodes.searchsorted(pairs).astype(np.int32)
        self._length, self._is_arc = network.length[edges], network.ways[edges] == 1
        self._sign = 1 - 2 * network.negative[edges].astype(np.int8)
        self.is_undirected = not self._is_arc.any()

    def splits(self, node: int) -> Iterator[tuple[Network, int]]:
        """Each with the node's own number. The copy is the last node."""
        source = int(self.nodes.searchsorted(node))
        edge, end = np.divmod(np.flatnonzero(self._pairs == source), 2)
        is_arc = self._is_arc[edge]
        number = (~is_arc).cumsum() - 1
        bits = max(int(number[-1]), 0).bit_length()
        if self.is_undirected:
            choices = [(bit, 1) for bit in range(bits)]
        else:
            choices = [(bit, value) for bit in range(max(bits, 1)) for value in (1, 0)]
        for bit, value in choices[: 1 if is_arc.all() else None]:
            is_moved = np.where(is_arc, end == 1, number >> bit & 1 == value)
            ends = self._pairs.T.copy()
            ends[end[is_moved], edge[is_moved]] = len(self.nodes) - 1
            parts = {"ends": tuple(ends), "sign": self._sign, "directed": self._is_arc}
            graph = assemble_graph(range(len(self.nodes)), self._length, **parts)
            yield Network(graph, _NONE, parity=False), source

    def own(self, parts: dict[str, Array]) -> dict[str, Array]:
        """A search's nodes and darts in these numbers."""
        branch = parts["branch"].copy()
        branch[branch >= 0] = _places(self.nodes, branch[branch >= 0])
        darts = {name: parts[name] for name in ("tree", "merges")}
        own = {
            name: 2 * _places(self.edges, each >> 1) + (each & 1) for name, each in darts.items()
        }
        return {"branch": branch, **own}


def _places(rising: Array, wanted: Array) -> Array:
    places = np.minimum(rising.searchsorted(wanted), len(rising) - 1)
    require((rising[places] == wanted).all(), "a search leaves its node's level")
    return places

"""The checkers of Euler circuits and postman routes. A route is walked; `bounds` bounds it.

A closed walk leaves each set of nodes as often as it enters. So if it takes each edge once, every
degree is even, and no set has more one-way exits than entries of either kind. An open route enters
a set once more than it leaves if the set has its end and not its start, and once less the other way
round. If no street leaves the set, that is all the entries that it can make; and with none, it
cannot meet both sides.
"""

from fractions import Fraction

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.labels import LabelsAt
from graphcert.core.numbers import plain
from graphcert.core.result import LP_TOLERANCE, status_of
from graphcert.core.wording import counted, short_text
from graphcert.routes.check import bounds
from graphcert.routes.result import EulerResult, PostmanResult, WalkResult, crossings
from graphcert.routes.streets import Streets


def check_euler(graph: Graph, result: EulerResult) -> Proof:
    streets = _streets(graph, result, costs=False)
    if result.status == "infeasible":
        return Proof(status="infeasible", statement=_no_circuit(graph, streets, result))
    require_parts(result, solved=True)
    uses = _uses(graph, streets, result)
    require(uses.max(initial=1) == 1, "the circuit takes an edge twice")
    total = streets.length.sum()
    statement = "the circuit is closed, obeys every one-way edge, and takes each edge once"
    return Proof(status="optimal", statement=statement, exact=total, exact_bound=total)


def _no_circuit(graph: Graph, streets: Streets, result: EulerResult) -> str:
    kind = next(iter(result.certificate), "odd_nodes")
    require_parts(result, kind, solved=False)
    inside = checking.node_set(result.certificate[kind], kind, graph)
    exits, entries, two_way = crossings(streets, where(inside))
    if kind == "odd_nodes":
        require((inside == streets.odd_nodes()).all(), "these are not the nodes of odd degree")
        return f"{counted(int(inside.sum()), 'node')} have an odd degree, so no circuit exists"
    if kind == "apart":
        require(exits == entries == two_way == 0, "an edge crosses the set that is to lie apart")
        require(_has_both_sides(streets, inside), "one side has nothing that a circuit must meet")
        return "no edge joins two parts that a circuit would have to meet"
    require(exits > entries + two_way, "the set's exits can be made up")
    entered = counted(entries + two_way, "time")
    return f"a set has {counted(exits, 'one-way exit')} but can be entered only {entered}"


def check_postman(graph: Graph, result: PostmanResult) -> Proof:
    every = streets = _streets(graph, result, costs=True)
    is_kept = np.ones(len(every), bool)
    if checking.flag(result.question.largest_component, "largest_component"):
        streets = every.only(is_kept := every.largest_component())
    if result.status == "infeasible":
        require_parts(result, "dead_end", solved=False)
        inside = checking.node_set(result.certificate.dead_end, "dead_end", graph)
        exits, entries, two_way = crossings(streets, where(inside))
        require(exits == two_way == 0, "a street leaves the dead end")
        is_cut_off = not entries and _has_both_sides(streets, inside)
        require(
            is_cut_off or entries > -streets.departures()[inside].sum(),
            "a route can end in the dead end",
        )
        statement = "no street leaves a set of nodes that a route would have to leave"
        return Proof(status="infeasible", statement=statement)

    is_matched = "parent" in result.certificate
    require_parts(result, *(bounds.MOAT_PARTS if is_matched else bounds.CUT_PARTS), solved=True)
    uses = _uses(graph, streets, result)
    listed = checking.positions(result.uses, "uses", 2**31, shape=uses.shape)
    require((listed == uses).all(), "uses must count the passes of the route")
    _require_dropped(graph, result, every.edges_of(where(~is_kept)))
    value, total = graph.weight[np.asarray(result.edges, np.intp)].sum(), streets.length.sum()
    is_number = type(result.repeated) in (int, float)
    require(is_number and result.repeated == plain(value - total), "the repeated length is wrong")
    extra, means = (bounds.by_moats if is_matched else bounds.by_cuts)(streets, result.certificate)
    statement = (
        f"the route obeys every one-way street and covers all {len(streets):,} streets, "
        f"and {means} prove that none is shorter than {short_text(total + extra)}"
    )
    status = status_of(value, total + extra, LP_TOLERANCE)
    return Proof(
        status=status, statement=statement, exact=value, exact_bound=Fraction(total + extra)
    )


def _streets(graph: Graph, result: WalkResult, *, costs: bool) -> Streets:
    named = {"the start": result.question.start, "the end": result.question.end}
    start, end = (
        None if label is None else checking.node(label, name, graph)
        for name, label in named.items()
    )
    return Streets.of(graph, start, end, costs=costs)


def _has_both_sides(streets: Streets, inside: Array) -> bool:
    needed = streets.needed()
    return bool(needed[inside].any() and needed[~inside].any())


def _uses(graph: Graph, streets: Streets, result: WalkResult) -> Array:
    """How often the walk takes each edge, once it is known to be a route over just the streets."""
    edges = checking.positions(result.edges, "edges", len(graph.weight))
    ways = checking.positions(result.directions, "directions", 2, least=-1, shape=edges.shape)
    require(ways.all(), "a direction must be 1 or -1")
    require(two_way_flags(graph)[edges[ways < 0]].all(), "the route goes against a one-way street")
    source, target = graph.source.take(edges), graph.target.take(edges)
    tails, heads = np.where(ways > 0, source, target), np.where(ways > 0, target, source)
    require((tails[1:] == heads[:-1]).all(), "a step does not start where the last one ended")
    if len(edges):
        visits = np.append(tails[0], heads)
    else:
        visits = np.arange(streets.nodes)[streets.start or 0 :][:1]
    _require_labels(graph, result.nodes, visits, "nodes")
    for first, last in zip(visits[:1], visits[-1:], strict=True):
        require(streets.start in (None, first), "the route has the wrong start")
        require(
            last == (first if streets.end is None else streets.end), "the route has the wrong end"
        )
    uses = np.bincount(edges, minlength=len(graph.weight))
    covered = streets.edges_of(np.arange(len(streets), dtype=np.int32))
    require(uses[covered].all(), "the route misses a street")
    require(np.count_nonzero(uses) == len(streets), "the route takes an absent or dropped street")
    return uses


def _require_labels(graph: Graph, labels: object, nodes: Array, name: str) -> None:
    if isinstance(labels, LabelsAt) and labels.labels is graph.nodes:
        found = labels.positions
    else:
        found = checking.node_list(
            tuple(labels) if isinstance(labels, LabelsAt) else labels, name, graph, len(nodes)
        )
    require(np.array_equal(found, nodes), f"{name} must be those of the edges")


def _require_dropped(graph: Graph, result: PostmanResult, dropped: Positions) -> None:
    listed = checking.positions(result.dropped, "dropped", len(graph.weight))
    require(np.array_equal(listed, dropped), "dropped must list what the largest component lacks")
    ends = result.dropped_ends if isinstance(result.dropped_ends, tuple) else ()
    require(len(ends) == 2, "dropped_ends must be two lists of labels")
    for labels, nodes in zip(ends, (graph.source, graph.target), strict=True):
        _require_labels(graph, labels, nodes[dropped], "dropped_ends")

"""An Euler circuit, or the reason that there is none.

A closed walk leaves each set of nodes as often as it enters. So if it takes each edge once, every
degree is even, and no set has more one-way exits than entries of either kind.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from graphcert.core import checking
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.wording import counted
from graphcert.routes.check.walk import Ends, walk_of

if TYPE_CHECKING:
    from graphcert.routes.result import EulerResult


def check_euler(graph: Graph, result: EulerResult) -> Proof:
    ends = Ends.of(graph, result.question.start, None, closed=True)
    is_present = graph.weight.finite()
    require((graph.weight.signs()[~is_present] > 0).all(), "a length is minus infinity")
    if result.status == "infeasible":
        return Proof(status="infeasible", statement=_no_circuit(graph, result, ends.start))
    require_parts(result, solved=True)
    uses = np.bincount(walk_of(graph, result, ends).edges, minlength=len(is_present))
    require(uses[is_present].all(), "the circuit misses an edge")
    require(not uses[~is_present].any(), "the circuit takes an absent edge")
    require(uses.max(initial=1) == 1, "the circuit takes an edge twice")
    total = graph.weight.where(is_present).sum()
    statement = "the circuit is closed, obeys every one-way edge, and takes each edge once"
    return Proof(status="optimal", statement=statement, exact=total, exact_bound=total)


def _no_circuit(graph: Graph, result: EulerResult, start: int | None) -> str:
    kind = next(iter(result.certificate), "odd_nodes")
    require_parts(result, kind, solved=False)
    inside = checking.node_set(result.certificate[kind], kind, graph)
    is_present = graph.weight.finite()
    source, target = graph.source[is_present], graph.target[is_present]
    degrees = np.bincount(np.append(source, target), minlength=len(inside))
    if kind == "odd_nodes":
        require((inside == degrees % 2).all(), "these are not the nodes of odd degree")
        return f"{counted(int(inside.sum()), 'node')} have an odd degree, so no circuit exists"
    crosses = inside[source] != inside[target]
    if kind == "apart":
        require(not crosses.any(), "an edge crosses the set that is to lie apart")
        is_met = (degrees > 0) | (np.arange(len(inside)) == start)
        require(
            is_met[inside].any() and is_met[~inside].any(),
            "one side has nothing that a circuit must meet",
        )
        return "no edge joins two parts that a circuit would have to meet"
    exits = int((crosses & inside[source] & ~two_way_flags(graph)[is_present]).sum())
    entries = int(crosses.sum()) - exits
    require(exits > entries, "the set's exits can be made up")
    entered = counted(entries, "time")
    return f"a set has {counted(exits, 'one-way exit')} but can be entered only {entered}"

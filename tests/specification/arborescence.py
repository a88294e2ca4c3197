"""docs/results.md, "Arborescences", line by line."""

import math
from fractions import Fraction

from tests.specification.common import (
    Verdict,
    bounded,
    claims_nothing,
    column,
    flag,
    keys,
    need,
    node,
    nodes,
    parts,
    positions,
)


def check(graph, document):
    checks = {"arborescence": _arborescence, "branching": _branching, "disjoint": _disjoint}
    return checks[document["problem"]](graph, document)


def _arcs(graph, direction="out"):
    """(tail, head, edge) for each arc."""
    arcs = []
    for number, edge in enumerate(graph.edges):
        if abs(edge.weight) != math.inf:
            arcs.append((edge.source, edge.target, number))
            arcs += [] if edge.directed else [(edge.target, edge.source, number)]
    return [(v, u, edge) if direction == "in" else (u, v, edge) for u, v, edge in arcs]


def _costs(graph, maximize):
    costs = [-edge.weight if maximize else edge.weight for edge in graph.edges]
    need(-math.inf not in costs)
    return costs


def _forest(arcs, listed, parents, edges):
    """Its roots and its arcs. Takes its edges off the front of `edges`."""
    positions(parents, len(listed), -1, len(listed))
    for at in range(len(listed)):
        for _ in listed:
            at = parents[at] if at >= 0 else at
        need(at < 0)
    used = []
    for child, parent in zip(listed, parents, strict=True):
        if parent >= 0:
            need(edges)
            used.append((listed[parent], child, edges.pop(0)))
            need(used[-1] in arcs)
    return [child for child, parent in zip(listed, parents, strict=True) if parent < 0], used


def _solution(graph, arcs, labels, rows, edges):
    listed, edges = nodes(graph, labels), list(positions(edges, len(graph.edges)))
    forests = [_forest(arcs, listed, row, edges) for row in rows]
    need(listed and not edges)
    return listed, forests


def _set(graph, members):
    need(positions(members, len(graph.nodes)) and len(set(members)) == len(members))
    return set(members)


def _entering(arcs, inside):
    return sum(tail not in inside and head in inside for tail, head, _ in arcs)


def _dual(graph, document, arcs, costs, listed, exempt):
    """Conditions 1 to 3. Returns the sum of all y, and Y for each node."""
    parent, dual = parts(document, "parent", "dual")
    n = len(graph.nodes)
    need(isinstance(parent, list) and len(parent) >= n)
    positions(parent, len(parent), -1)
    y = column(dual, len(parent))
    need(all(above == -1 or above > max(s, n - 1) for s, above in enumerate(parent)))
    need(all(parent.count(s) >= 2 and y[s] >= 0 for s in range(n, len(parent))))
    need(all(parent[v] == -1 and y[v] == 0 for v in exempt))

    def holding(s):
        return set() if s == -1 else {s} | holding(parent[s])

    for tail, head, edge in arcs:
        if tail != head and tail in listed and head not in exempt:
            need(costs[edge] >= sum(y[s] for s in holding(head) - holding(tail)))
    return sum(y), [sum(y[s] for s in holding(v)) for v in range(n)]


def _arborescence(graph, document):
    root, direction, maximize, reachable, method = keys(
        document["question"], "root", "direction", "maximize", "reachable", "method"
    )
    need(direction in ("out", "in") and method in ("auto", "chu-liu-edmonds", "frank"))
    arcs, costs = _arcs(graph, direction), _costs(graph, flag(maximize))
    given = node(graph, root) if flag(reachable) or root is not None else None
    if document["status"] == "stopped":
        return claims_nothing(document)
    if document["status"] == "infeasible":
        need(not reachable and document["solution"] is None)
        names = ["unentered"] + ["also_unentered"] * (given is None)
        sets = [_set(graph, members) for members in parts(document, *names)]
        need(not any(_entering(arcs, inside) for inside in sets))
        need(not sets[0] & (sets[1] if given is None else {given}))
        return Verdict("infeasible")

    edges, labels, parents, named = keys(document["solution"], "edges", "nodes", "parents", "root")
    listed, [(roots, used)] = _solution(graph, arcs, labels, [parents], edges)
    need(roots == [node(graph, named)] and given in (None, roots[0]))
    outside = set(range(len(graph.nodes))) - set(listed)
    need(not outside or (reachable and not _entering(arcs, outside)))
    total, around = _dual(graph, document, arcs, costs, listed, outside | {given} - {None})
    cost = sum(costs[edge] for *_, edge in used)
    need(cost == total - (max(around) if given is None else around[given]))
    return bounded(*[Fraction(-cost if maximize else cost)] * 2)


def _branching(graph, document):
    keys(document["question"])
    arcs, costs = _arcs(graph), _costs(graph, True)
    if document["status"] == "stopped":
        return claims_nothing(document)
    edges, labels, parents = keys(document["solution"], "edges", "nodes", "parents")
    listed, [(_, used)] = _solution(graph, arcs, labels, [parents], edges)
    need(len(listed) == len(graph.nodes))
    total, around = _dual(graph, document, arcs, costs, listed, set())
    need(max(around) <= 0 and sum(costs[edge] for *_, edge in used) == total)
    return bounded(-total, -total)


def _disjoint(graph, document):
    root, count = keys(document["question"], "root", "count")
    need(type(count) is int and 1 <= count < 2**31)
    root, arcs = node(graph, root), _arcs(graph)
    if document["status"] == "stopped":
        return claims_nothing(document)
    if document["status"] == "infeasible":
        thin = _set(graph, *parts(document, "thin_set"))
        need(document["solution"] is None and root not in thin and _entering(arcs, thin) < count)
        return Verdict("infeasible")
    parts(document)
    edges, labels, rows = keys(document["solution"], "edges", "nodes", "parents")
    need(isinstance(rows, list) and len(rows) == count)
    listed, forests = _solution(graph, arcs, labels, rows, edges)
    need(len(listed) == len(graph.nodes) and all(roots == [root] for roots, _ in forests))
    used = [arc for _, own in forests for arc in own]
    need(len(set(used)) == len(used))
    return bounded(count, count)

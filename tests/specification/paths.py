"""docs/results.md, "Signed paths", line by line."""

import math
from itertools import pairwise

from tests.specification.common import (
    Verdict,
    bounded,
    column,
    cut,
    exact,
    flag,
    keys,
    need,
    node,
    nodes,
    parts,
    positions,
)

LENGTHS = ("exact_positive", "exact_negative", "positive_bound", "negative_bound")


def check(graph, document):
    checks = {"path": _path, "distances": _distances, "influence": _influence}
    return checks[document["problem"]](graph, document)


class Network:
    """`darts` maps each usable dart to its tail, head, length and sign."""

    def __init__(self, graph, exclude, parity, ends):
        excluded, parity = [] if exclude is None else nodes(graph, exclude), flag(parity)
        need(not set(ends) & set(excluded))
        self.graph, self.darts = graph, {}
        for number, (u, v, length, sign, directed) in enumerate(graph.edges):
            if parity:
                sign = -1
            elif sign is None:
                need(length != 0)
                sign, length = (1 if length > 0 else -1), abs(length)
            need(length >= 0)
            if u != v and length < math.inf and u not in excluded and v not in excluded:
                self.darts[2 * number] = u, v, length, sign
                if not directed:
                    self.darts[2 * number + 1] = v, u, length, sign
        self.is_undirected = all(dart ^ 1 in self.darts for dart in self.darts)
        self.parts = ["steps", "parents", "last_steps", "branch"]
        if self.is_undirected:
            self.parts = ["tree", "merges"]

    def listed(self, darts):
        need(all(dart in self.darts for dart in positions(darts, 2**31)))
        return [self.darts[dart] for dart in darts]

    def prove(self, source, claims, arrays):
        """Each claim is a target, a sign, a length and a bound."""
        (_undirected if self.is_undirected else _directed)(self, source, claims, *arrays)


def _undirected(network, source, claims, tree, merges):
    least = blossoms(network, source, claims, tree, merges)
    need(all(claim[2] == claim[3] == length for claim, length in zip(claims, least, strict=True)))


def blossoms(network, source, claims, tree, merges):
    """The least length for each claim."""
    every = range(len(network.graph.nodes))
    d, q = dict.fromkeys(every, math.inf), dict.fromkeys(every, math.inf)
    d[source], p, up = 0, {source: 1}, {source: [source]}
    for u, v, w, sign in network.listed(tree):
        need(u in up and v not in up)
        d[v], p[v], up[v] = d[u] + w, p[u] * sign, [v, *up[u]]

    def key(u, v, w, sign):
        if u not in up or v not in up:
            return math.inf
        return (d[u] if sign != p[u] * p[v] else q[u]) + w + d[v]

    top = list(every)  # Of each node's blossom.
    history = [(0, top)]
    for u, v, w, sign in network.listed(merges):
        h = key(u, v, w, sign)
        need(history[-1][0] <= h < math.inf and top[u] != top[v])
        highest = next(x for x in up[u] if x in up[v])
        swallowed = {top[x] for x in set(up[u]) ^ set(up[v])} - {top[highest]}
        q.update({x: h - d[x] for x in swallowed})
        top = [top[highest] if x in swallowed else x for x in top]
        history.append((h, top))

    least = [d[target] if p.get(target) == sign else q[target] for target, sign, *_ in claims]
    horizon = claims[0][2] + d[claims[0][0]] if len(claims) == 1 else math.inf
    for u, v, w, sign in network.darts.values():
        need(d[u] + w >= d[v] or (v not in up and 2 * (d[u] + w) >= horizon))
        if (h := key(u, v, w, sign)) < horizon:
            then = [tops for time, tops in history if time <= h][-1]
            need(then[u] == then[v])
    return least


def _directed(network, source, claims, steps, parents, last_steps, branch):
    steps, paths = network.listed(steps), {-1: ([source], 0, 1)}
    positions(parents, len(steps), -1, len(steps))
    for number, (u, v, w, sign) in enumerate(steps):
        need(parents[number] < number)
        met, length, so_far = paths[parents[number]]
        need(met[-1] == u and v not in met)
        paths[number] = [*met, v], length + w, so_far * sign
    found = [claim for claim in claims if claim[2] < math.inf]
    positions(last_steps, len(steps), -1, len(found))
    for (target, sign, length, _), last in zip(found, last_steps, strict=True):
        need((paths[last][0][-1], *paths[last][1:]) == (target, length, sign))
    cases(network, source, claims, branch)


def cases(network, source, claims, branch):
    need(all(bound >= 0 for *_, bound in claims))
    rest = list(positions(branch, len(network.graph.nodes), -1))

    def holding(banned):
        """Reads one case, and returns the claims whose bounds hold in it."""
        walk = {(source, 1): 0}
        for _ in range(2 * len(network.graph.nodes)):
            for u, v, w, sign in network.darts.values():
                for own in (1, -1):
                    if (u, own) in walk and (v, own * sign) not in banned:
                        before = walk.get((v, own * sign), math.inf)
                        walk[v, own * sign] = min(before, walk[u, own] + w)
        held = {claim for claim in claims if walk.get(claim[:2], math.inf) >= claim[3]}
        while need(rest) or (v := rest.pop(0)) >= 0:
            need(not {(v, 1), (v, -1)} & banned)
            held |= holding(banned | {(v, 1)}) & holding(banned | {(v, -1)})
        return held

    need(holding({(source, -1)}) == set(claims) and not rest)


def _path(graph, document):
    source, target, sign, exclude, parity = keys(
        document["question"], "source", "target", "sign", "exclude", "parity"
    )
    source, target = node(graph, source), node(graph, target)
    need(type(sign) is int and sign in (1, -1))
    network, length = Network(graph, exclude, parity, [source, target]), math.inf
    if document["solution"] is not None:
        edges, labels = keys(document["solution"], "edges", "nodes")
        path, length, so_far = nodes(graph, labels), 0, 1
        need(path and (path[0], path[-1]) == (source, target))
        positions(edges, len(graph.edges), 0, len(path) - 1)
        for edge, ends in zip(edges, pairwise(path), strict=True):
            darts = [network.darts.get(2 * edge + way) for way in (0, 1)]
            need(darts := [dart for dart in darts if dart and dart[:2] == ends])
            length, so_far = length + darts[0][2], so_far * darts[0][3]
        need(so_far == sign)
    bound = math.inf if document["status"] == "infeasible" else exact(document["exact_bound"])
    network.prove(source, [(target, sign, length, bound)], parts(document, *network.parts))
    if bound == math.inf:
        return Verdict("infeasible")
    return Verdict("stopped", None, bound) if length == math.inf else bounded(length, bound)


def asked_nodes(graph, asked, listed):
    wanted = list(range(len(graph.nodes))) if asked is None else nodes(graph, asked)
    need(nodes(graph, listed) == wanted)
    return wanted


def table_of(columns, count):
    """For each entry, its sign, length and bound, positive and then negative."""
    if columns[2:] == [None, None]:
        columns = columns[:2] * 2
    read = [[math.inf if n is None else n for n in column(c, count, True)] for c in columns]
    return [[(1, a, c), (-1, b, d)] for a, b, c, d in zip(*read, strict=True)]


def status_of(table, unsearched=()):
    is_open = any(length != bound for entry in table for _, length, bound in entry)
    return Verdict("stopped" if is_open or unsearched else "optimal")


def _distances(graph, document):
    source, asked, exclude, parity = keys(
        document["question"], "source", "targets", "exclude", "parity"
    )
    edges, labels, *columns, positive, negative = keys(
        document["solution"], "edges", "nodes", *LENGTHS, "positive", "negative"
    )
    source, targets = node(graph, source), asked_nodes(graph, asked, labels)
    network, table = Network(graph, exclude, parity, [source]), table_of(columns, len(targets))
    need(edges is None)
    need_floats(table, positive, negative)
    claims = [(t, *claim) for t, entry in zip(targets, table, strict=True) for claim in entry]
    network.prove(source, claims, parts(document, *network.parts))
    return status_of(table)


def need_floats(table, positive, negative):
    for side, floats in enumerate((positive, negative)):
        need(
            floats == [_shown(*entry[side][1:]) for entry in table]
            and bool not in map(type, floats)
        )


def _shown(length, bound):
    return float(length) if length < math.inf else "unknown" if bound < math.inf else None


def _influence(graph, document):
    sources, targets, exclude = keys(document["question"], "sources", "targets", "exclude")
    names = ("edges", "nodes", *LENGTHS, "sources", "targets", "rows", "columns", "unsearched")
    edges, labels, *lengths, own_sources, own_targets, rows, columns, unsearched = keys(
        document["solution"], *names
    )
    need(edges is None and labels is None)
    sources, targets = (
        asked_nodes(graph, sources, own_sources),
        asked_nodes(graph, targets, own_targets),
    )
    positions(rows, len(sources))
    pairs = list(zip(rows, positions(columns, len(targets), 0, len(rows)), strict=True))
    need(all(one < other for one, other in pairwise(pairs)))
    need(len(set(positions(unsearched, len(sources)))) == len(unsearched))
    need(not set(unsearched) & set(rows))
    table = dict(zip(pairs, table_of(lengths, len(pairs)), strict=True))

    network = Network(graph, exclude, False, [])
    searched = [row for row in range(len(sources)) if row not in unsearched]
    *arrays, sizes = parts(document, *network.parts, "sizes")
    positions(sizes, 2**31, 0, len(searched) * len(arrays))
    shares = [
        cut(positions(array, 2**31, -1), sizes[at :: len(arrays)])
        for at, array in enumerate(arrays)
    ]
    no_path = [(sign, math.inf, math.inf) for sign in (1, -1)]
    for row, *own in zip(searched, *shares, strict=True):
        entries = ((target, table.get((row, at), no_path)) for at, target in enumerate(targets))
        network.prove(sources[row], [(t, *claim) for t, both in entries for claim in both], own)
    return status_of(table.values(), unsearched)

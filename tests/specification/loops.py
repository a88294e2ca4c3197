"""docs/results.md, "Feedback loops", line by line."""

import copy
import math
from itertools import pairwise

from tests.specification import paths
from tests.specification.common import (
    Verdict,
    bounded,
    cut,
    exact,
    keys,
    need,
    node,
    nodes,
    parts,
    positions,
)


def check(graph, document):
    return {"cycle": _cycle, "loops": _loops}[document["problem"]](graph, document)


def _network(graph, exclude, named):
    """With `loops`, which maps each usable loop to what `darts` holds for the others."""
    network = paths.Network(graph, exclude, False, named)
    excluded, network.loops = nodes(graph, exclude or []), {}
    for edge, (u, v, length, sign, _) in enumerate(graph.edges):
        if u == v and u not in excluded and abs(length) < math.inf:
            network.loops[2 * edge] = u, v, abs(length), sign or (1 if length > 0 else -1)
    return network


def _length(network, darts, through, sign):
    usable = network.darts | network.loops
    need(darts and all(dart in usable for dart in darts))
    tails, heads, lengths, signs = zip(*map(usable.get, darts), strict=True)
    need((*tails, through) == (through, *heads) and math.prod(signs) == sign)
    need(len(set(tails)) == len({dart // 2 for dart in darts}) == len(darts))
    return sum(lengths)


def _cycle(graph, document):
    through, sign, exclude = keys(document["question"], "node", "sign", "exclude")
    through, value = node(graph, through), None
    need(type(sign) is int and sign in (1, -1))
    network = _network(graph, exclude, [through])
    if document["solution"] is not None:
        edges, labels = keys(document["solution"], "edges", "nodes")
        steps, darts = list(pairwise(nodes(graph, labels, distinct=False))), []
        for edge, step in zip(
            positions(edges, len(graph.edges), 0, len(steps)), steps, strict=True
        ):
            need(sorted(step) == sorted(graph.edges[edge][:2]))
            darts.append(2 * edge + (step != graph.edges[edge][:2]))
        value = _length(network, darts, through, sign)
    bound = math.inf if document["status"] == "infeasible" else exact(document["exact_bound"])
    _bounds(network, document, {through: {sign: bound, -sign: 0}})
    if bound == math.inf:
        return Verdict("infeasible")
    return Verdict("stopped", None, bound) if value is None else bounded(value, bound)


def _loops(graph, document):
    asked, exclude = keys(document["question"], "nodes", "exclude")
    names = "edges", "nodes", *paths.LENGTHS, "positive", "negative", "cycle_sizes", "cycle_darts"
    edges, labels, *columns, positive, negative, sizes, darts = keys(document["solution"], *names)
    listed = paths.asked_nodes(graph, asked, labels)
    network = _network(graph, exclude, [] if asked is None else listed)
    table = paths.table_of(columns, len(listed))
    need(edges is None)
    paths.need_floats(table, positive, negative)
    claims = [(v, *claim) for v, entry in zip(listed, table, strict=True) for claim in entry]
    found = [claim for claim in claims if claim[2] < math.inf]
    cycles = cut(positions(darts, 2**31), positions(sizes, 2**31, 1, len(found)))
    for (v, sign, length, _), cycle in zip(found, cycles, strict=True):
        need(_length(network, cycle, v, sign) == length)
    bounds = [{sign: bound for sign, _, bound in entry} for entry in table]
    _bounds(network, document, dict(zip(listed, bounds, strict=True)))
    return paths.status_of(table)


def _bounds(network, document, bounds):
    level, sizes, *arrays = parts(document, "level", "sizes", "branch", "tree", "merges")
    n = len(network.graph.nodes)
    need(all(bound >= 0 for both in bounds.values() for bound in both.values()))
    need(all(w >= bounds[v][sign] for v, _, w, sign in network.loops.values() if v in bounds))
    positions(level, n, 0, n)
    need(all(level[u] <= level[v] for u, v, *_ in network.darts.values()))
    splits = []
    for v, both in bounds.items():
        region = {
            d: arc for d, arc in network.darts.items() if level[arc[0]] == level[arc[1]] == level[v]
        }
        if any(v in arc[:2] for arc in region.values()) and any(both.values()):
            splits += [(v, region, moved) for moved in _moved(region, v)]
    positions(sizes, 2**31, 0, 3 * len(splits))
    shares = [cut(positions(array, 2**31, -1), sizes[at::3]) for at, array in enumerate(arrays)]
    for (v, region, moved), branch, tree, merges in zip(splits, *shares, strict=True):
        split = copy.copy(network)
        split.graph = network.graph._replace(nodes=range(n + 1))
        split.darts = {
            dart: (*(n if end == v and dart // 2 in moved else end for end in arc[:2]), *arc[2:])
            for dart, arc in region.items()
        }
        claims = [(n, sign, None, bound) for sign, bound in bounds[v].items()]
        if branch:
            need(not tree and not merges)
            need(set(branch) <= {-1, n, *(end for arc in region.values() for end in arc[:2])})
            paths.cases(split, v, claims, branch)
        else:
            need(all(dart ^ 1 in region for dart in region))
            least = paths.blossoms(split, v, claims, tree, merges)
            need(all(length >= claim[3] for length, claim in zip(least, claims, strict=True)))


def _moved(region, v):
    """For each split, the edges that end at the new node."""
    entering = [dart for dart, arc in sorted(region.items()) if arc[1] == v]
    arcs = [dart // 2 for dart in entering if dart ^ 1 not in region]
    two_way = [dart // 2 for dart in entering if dart ^ 1 in region]
    if not two_way:
        return [arcs]
    bits, values = (len(two_way) - 1).bit_length(), [1]
    if any(dart ^ 1 not in region for dart in region):
        bits, values = max(bits, 1), [1, 0]
    return [
        arcs + [edge for number, edge in enumerate(two_way) if number >> bit & 1 == value]
        for bit in range(bits)
        for value in values
    ]

"""docs/results.md, "Balance", line by line."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

from tests.specification.common import (
    Verdict,
    bounded,
    certificate,
    column,
    cut,
    flag,
    keys,
    need,
    nodes,
    parts,
    positions,
)

REDUCTIONS = ["kept", "merged"]
CONTRACTION = ["live_edges", "round_sizes", "dominating_edges", "dominated_nodes"]
TREES = ["branch", "leaf_cycles"]
CYCLES = ["cycle_sizes", "cycle_edges", "cycle_amounts"]
PENTAGONS = ["leaf_pentagons", "pentagon_corners", "walk_sizes", "walk_edges", "pentagon_amounts"]
CLIQUES = ["leaf_cliques", "clique_sizes", "clique_corners", "clique_amounts"]
PARITY = ["block_sizes", "block_edges"]
GONE = (0, 0, 0)


def sign_of(number):
    return (number > 0) - (number < 0)


def gcd(numbers):
    denominator = math.lcm(*(Fraction(number).denominator for number in numbers))
    return Fraction(math.gcd(*(int(number * denominator) for number in numbers)), denominator)


def check(graph, document):
    signs = [sign_of(edge.weight) if edge.sign is None else edge.sign for edge in graph.edges]
    signed = [
        (edge.source, edge.target, sign) for edge, sign in zip(graph.edges, signs, strict=True)
    ]
    sizes = [abs(edge.weight * sign) for edge, sign in zip(graph.edges, signs, strict=True)]
    if document["problem"] == "balance":
        keys(document["question"])
        return _balance(graph, signed, document)
    (vertices,) = keys(document["question"], "vertices")
    camps, listed, edges, normalized = keys(
        document["solution"], "camps", "nodes", "edges", "normalized"
    )
    if flag(vertices):
        camp = _camp_of(graph, camps)
        deleted = [v for v in range(len(graph.nodes)) if v not in camp]
        need(nodes(graph, listed) == deleted and not _frustrated(signed, camp))
        need(edges is None and normalized is None)
        return bounded(len(deleted), _vertex_bound(len(graph.nodes), signed, document))
    value = sum(sizes[edge] for edge in _solution(graph, signed, camps, listed, edges))
    expected = float(1 - 2 * Fraction(value) / sum(sizes)) if any(sizes) else 1
    need(type(normalized) in (int, float) and normalized == expected)
    weighted = [(u, v, sign * size) for (u, v, sign), size in zip(signed, sizes, strict=True)]
    return bounded(value, _edge_bound(len(graph.nodes), weighted, document))


def _balance(graph, signed, document):
    if document["status"] == "infeasible":
        (cycle,) = parts(document, "cycle")
        solution = document["solution"]
        need(solution is None or keys(solution, "camps", "nodes", "edges") == [None] * 3)
        met = _negative_cycle(signed, positions(cycle, len(signed)))
        need(len(set(met)) == len(met))
        return Verdict("infeasible")
    parts(document)
    need(not _solution(graph, signed, *keys(document["solution"], "camps", "nodes", "edges")))
    return bounded(0, 0)


def _camp_of(graph, camps):
    need(isinstance(camps, list) and len(camps) == 2)
    first, second = (nodes(graph, labels) for labels in camps)
    need(not set(first) & set(second))
    return dict.fromkeys(first, 1) | dict.fromkeys(second, -1)


def _frustrated(edges, camp):
    return [at for at, (u, v, w) in enumerate(edges) if camp.get(u, 0) * camp.get(v, 0) * w < 0]


def _solution(graph, signed, camps, listed, edges):
    camp = _camp_of(graph, camps)
    need(len(camp) == len(graph.nodes))
    need(nodes(graph, listed) == sorted(v for v in camp if camp[v] > 0))
    need(positions(edges, len(signed)) == _frustrated(signed, camp))
    return edges


def _walk(edges, start, steps, flipped=()):
    """The nodes that it meets, and the product of its signs; None if it is no walk."""
    met, sign = [start], 1
    for step in steps:
        u, v, weight = edges[step]
        if met[-1] not in (u, v):
            return None
        met.append(u + v - met[-1])
        sign *= sign_of(weight) * (-1 if step in flipped else 1)
    return met, sign


def _negative_cycle(edges, steps, flipped=()):
    need(steps)
    walks = [_walk(edges, start, steps, flipped) for start in edges[steps[0]][:2]]
    closed = [met[:-1] for met, sign in filter(None, walks) if met[0] == met[-1] and sign < 0]
    need(closed)
    return closed[0]


def _groups(document, always, *optional):
    held = certificate(document)
    parts(document, *always, *(p for group in optional if set(group) & set(held) for p in group))
    return held


def _pieces(members, sizes, least=1):
    return cut(members, positions(sizes, len(members) + 1, least))


def _edge_bound(count, edges, document):
    optional = CONTRACTION, PENTAGONS, PARITY, ["eliminated_edges", "eliminated_ends"]
    held = _groups(document, REDUCTIONS + TREES + CYCLES, *optional)
    bound = _reduce(edges, held)
    g = gcd([weight for *_, weight in edges]) or 1
    if "live_edges" in held:
        bound += _contract(count, edges, held)
    sizes = [abs(weight) for *_, weight in edges]
    trees = _trees(held["branch"], len(edges))
    leaves = [leaf for tree in trees for leaf in tree]
    for leaf, steps, amount in _cycles(held, leaves, len(edges)):
        _negative_cycle(edges, steps, leaf.paid)
        leaf.rows.append((amount, 1, steps))
    if "leaf_pentagons" in held:
        _pentagons(count, edges, held, leaves)
    blocks = [[] for _ in trees]
    if "block_sizes" in held:
        blocks = _pieces(positions(held["block_edges"], len(edges)), held["block_sizes"], 0)
        need(len(blocks) == len(trees))
    used = []
    for tree, block in zip(trees, blocks, strict=True):
        least = g * math.ceil(_least(tree, sizes) / g)
        if block:
            need(_used(tree) <= set(block))
            least = _with_parity(least, [edges[edge] for edge in block])
        bound += least
        used += block or _used(tree)
    if "eliminated_edges" in held:
        bound += _eliminated_edges(edges, held, g)
        used += held["eliminated_edges"]
    need(len(set(used)) == len(used))
    return bound


def _vertex_bound(count, edges, document):
    held = _groups(document, CYCLES, TREES, CLIQUES, ["elimination_order"])
    if "branch" not in held:
        held.update(branch=[-1], leaf_cycles=[len(positions(held["cycle_sizes"], math.inf))])
    trees = _trees(held["branch"], count)
    leaves = [leaf for tree in trees for leaf in tree]
    for leaf, steps, amount in _cycles(held, leaves, len(edges)):
        leaf.rows.append((amount, 1, _negative_cycle(edges, steps)))
    if "leaf_cliques" in held:
        _cliques(count, edges, held, leaves)
    need(not any(leaf.paid & set(items) for leaf in leaves for *_, items in leaf.rows))
    bound = sum(math.ceil(_least(tree, [1] * count)) for tree in trees)
    order = positions(held.get("elimination_order", []), count)
    used = [*order, *(item for tree in trees for item in _used(tree))]
    need(len(set(used)) == len(used))
    turn = {v: at for at, v in enumerate(order)}
    small = [(turn[u], turn[v], s) for u, v, s in edges if s and u != v and {u, v} <= set(turn)]
    return bound + _eliminate(len(order), small, (1, -1, 0))


def _added(one, other):
    """The sum of two parallel weights, and what that pays."""
    return one + other, min(abs(one), abs(other)) if one * other < 0 else 0


def _reduce(edges, held):
    paid = sum(-weight for u, v, weight in edges if u == v and weight < 0)
    edges[:] = [GONE if edge[0] == edge[1] else edge for edge in edges]
    kept = positions(held["kept"], len(edges))
    for a, b in zip(kept, positions(held["merged"], len(edges), count=len(kept)), strict=True):
        (*one, weight), (*other, more) = edges[a], edges[b]
        need(a != b and len(set(one)) == len(set(other)) == 2 and set(one) & set(other))
        if outer := set(one) ^ set(other):
            edges[a] = *outer, min(abs(weight), abs(more)) * sign_of(weight * more)
        else:
            weight, cost = _added(weight, more)
            edges[a], paid = (*one, weight), paid + cost
        edges[b] = GONE
    return paid


def _contract(count, edges, held):
    live, paid = positions(held["live_edges"], len(edges)), 0
    need(live == sorted(set(live)))
    dominating = positions(held["dominating_edges"], len(edges))
    dominated = positions(held["dominated_nodes"], count, count=len(dominating))
    rounds = _pieces(list(zip(dominating, dominated, strict=True)), held["round_sizes"])
    need(len(rounds) <= 256)
    for pairs in rounds:
        pointer = {}
        for edge, v in pairs:
            *ends, weight = edges[edge]
            need(edge in live and v in ends and v not in pointer)
            need(2 * abs(weight) >= sum(abs(edges[e][2]) for e in live if v in edges[e][:2]))
            pointer[v] = sum(ends) - v, -1 if weight < 0 else 1
        for v in pointer:
            _root(pointer, v)
        first = {}
        for edge in live:
            (u, turned), (v, also) = (_root(pointer, end) for end in edges[edge][:2])
            edges[edge] = u, v, (weight := edges[edge][2] * turned * also)
            if u == v:
                edges[edge], paid = GONE, paid + max(-weight, 0)
            elif (leader := first.setdefault(frozenset((u, v)), edge)) != edge:
                weight, cost = _added(edges[leader][2], weight)
                edges[leader], edges[edge], paid = (u, v, weight), GONE, paid + cost
        live = [edge for edge in live if edges[edge][2]]
    edges[:] = [(u, v, w if edge in live else 0) for edge, (u, v, w) in enumerate(edges)]
    return paid


def _root(pointer, v):
    sign = 1
    for _ in pointer:
        v, step = pointer.get(v, (v, 1))
        sign *= step
    need(v not in pointer)
    return v, sign


class Leaf:
    def __init__(self, decided):
        self.decided, self.rows = set(decided), []
        self.paid = {item for item, is_paid in decided.items() if is_paid}

    def bound(self, sizes):
        load = Counter()
        for amount, _, items in self.rows:
            for item in items:
                load[item] += amount
        excess = sum(max(load[item] - sizes[item], 0) for item in set(load) - self.decided)
        gain = sum(amount * worth for amount, worth, _ in self.rows)
        return sum(sizes[item] for item in self.paid) + gain - excess


def _trees(branch, items):
    """The leaves of each."""
    rest, trees = positions(branch, items, -1)[::-1], []

    def leaves(decided):
        need(rest)
        if (item := rest.pop()) < 0:
            return [Leaf(decided)]
        need(item not in decided)
        return leaves({**decided, item: False}) + leaves({**decided, item: True})

    while rest:
        trees.append(leaves({}))
    return trees


def _least(tree, sizes):
    return Fraction(max(min(leaf.bound(sizes) for leaf in tree), 0))


def _used(tree):
    loaded = {item for leaf in tree for *_, items in leaf.rows for item in items}
    return loaded.union(*(leaf.decided for leaf in tree))


def _owned(leaves, counts, rows, amounts):
    """Each row with its leaf and its amount."""
    amounts = column(amounts, len(rows))
    need(all(amount > 0 for amount in amounts))
    shares = _pieces(list(zip(rows, amounts, strict=True)), counts, 0)
    need(len(shares) == len(leaves))
    return [(leaf, *row) for leaf, share in zip(leaves, shares, strict=True) for row in share]


def _cycles(held, leaves, edges):
    cycles = _pieces(positions(held["cycle_edges"], edges), held["cycle_sizes"])
    return _owned(leaves, held["leaf_cycles"], cycles, held["cycle_amounts"])


def _pentagons(count, edges, held, leaves):
    walks = _pieces(positions(held["walk_edges"], len(edges)), held["walk_sizes"])
    tens = cut(walks, [10] * (len(walks) // 10))
    fives = cut(positions(held["pentagon_corners"], 2 * count), [5] * len(tens))
    rows = list(zip(fives, tens, strict=True))
    owned = _owned(leaves, held["leaf_pentagons"], rows, held["pentagon_amounts"])
    for leaf, (corners, ten), amount in owned:
        for (a, b), steps in zip(combinations(corners, 2), ten, strict=True):
            need(walked := _walk(edges, a // 2, steps, leaf.paid))
            need((walked[0][-1], walked[1]) == (b // 2, -1 if a % 2 == b % 2 else 1))
        leaf.rows.append((amount, 4, [step for steps in ten for step in steps]))


def _cliques(count, edges, held, leaves):
    cliques = _pieces(positions(held["clique_corners"], 2 * count), held["clique_sizes"])
    joined = {(frozenset((u, v)), sign) for u, v, sign in edges if u != v}
    owned = _owned(leaves, held["leaf_cliques"], cliques, held["clique_amounts"])
    for leaf, corners, amount in owned:
        for a, b in combinations(corners, 2):
            pair = frozenset((a // 2, b // 2)), -1 if a % 2 == b % 2 else 1
            need((a // 2 == b // 2 and a != b) or pair in joined)
        leaf.rows.append((amount, len(corners) - 2, [corner // 2 for corner in corners]))


def _with_parity(least, block):
    totals = Counter()
    for u, v, weight in block:
        totals[u] += abs(weight)
        totals[v] += abs(weight)
    modulus = gcd([*totals.values(), *(2 * weight for *_, weight in block)])
    negative = sum(-weight for *_, weight in block if weight < 0)
    return least + (negative - least) % modulus if modulus else least


def _eliminated_edges(edges, held, g):
    listed = positions(held["eliminated_edges"], len(edges))
    turns = positions(held["eliminated_ends"], 2 * len(listed), count=2 * len(listed))
    node_at, small = {}, []
    for edge, pair in zip(listed, cut(turns, [2] * len(listed)), strict=True):
        *ends, weight = edges[edge]
        need(ends[0] != ends[1])
        for turn, end in zip(pair, sorted(ends), strict=True):
            need(node_at.setdefault(turn, end) == end)
        small.append((*pair, int(weight / g)))
    return g * _eliminate(max(turns, default=-1) + 1, small, (1, -1))


def _eliminate(turns, edges, states):
    """A state is 1 or -1 for a camp, or 0 for a deleted node."""
    plan, scopes = [], {}
    for turn in range(turns):
        own = [edge for edge in edges if min(edge[:2]) == turn]
        received = [earlier for earlier, scope in scopes.items() if scope[:1] == [turn]]
        involved = {end for edge in own for end in edge[:2]}.union(*map(scopes.get, received))
        scopes[turn] = sorted(involved - {turn})
        plan.append((turn, own, received, len(states) ** (len(scopes[turn]) + 1)))
    words = (sum(abs(weight) for *_, weight in edges).bit_length() + 66) // 64
    cap = 2**28 + 256 * turns
    need(words * sum(cells for *_, cells in plan) <= cap)
    need(words * sum(cells * (1 + len(received)) for *_, received, cells in plan) <= 16 * cap)

    tables = {}
    for turn, own, received, _ in plan:
        tables[turn] = table = {}
        for choice in product(states, repeat=len(scopes[turn]) + 1):
            state = dict(zip([turn, *scopes[turn]], choice, strict=True))
            cost = (choice[0] == 0) + sum(abs(own[at][2]) for at in _frustrated(own, state))
            cost += sum(tables[t][tuple(map(state.get, scopes[t]))] for t in received)
            table[choice[1:]] = min(cost, table.get(choice[1:], cost))
    return sum(tables[turn][()] for turn in range(turns) if not scopes[turn])

"""docs/results.md, "Routes", line by line. Its numbered rules are named in the comments."""

import math
from collections import Counter
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from tests.specification.common import (
    Verdict,
    bounded,
    certificate,
    column,
    cut,
    flag,
    keys,
    need,
    node,
    nodes,
    parts,
    positions,
)

MOATS = ("parent", "dual", "anchor", "height")
TREE = (
    *("set_sizes", "set_nodes", "cut_sizes", "cut_rows", "cut_multipliers", "cut_divisors"),
    *("branch", "branch_limits", "dual_sizes", "dual_rows", "duals"),
)
FLIPS = ("flip_sizes", "flip_streets")
PARTITIONS = ("part_counts", "part_sizes", "part_nodes", "witnesses")
ANY = 2**31


def check(graph, document):
    return (euler if document["problem"] == "euler" else postman)(graph, document)


def walk(graph, edges, labels, directions, start, end, is_closed):
    """ "A walk". Returns the nodes that it visits."""
    positions(edges, len(graph.edges))
    need(0 not in positions(directions, 2, -1, len(edges)))
    need(not any(graph.edges[e].directed and d < 0 for e, d in zip(edges, directions, strict=True)))
    visits = nodes(graph, labels, distinct=False)
    steps = [graph.edges[e][:2][::d] for e, d in zip(edges, directions, strict=True)]
    need(steps == list(pairwise(visits)))
    if not edges:
        stay = next(v for v in (start, end, 0) if v is not None)
        need(visits == ([stay] if graph.nodes else []))
    if visits:
        need(start in (None, visits[0]) and end in (None, visits[-1]))
        need(visits[0] == visits[-1] or not is_closed)
    return visits


def node_set(member, limit):
    need(positions(member, limit) and len(set(member)) == len(member))
    return set(member)


def euler(graph, document):
    (start,) = keys(document["question"], "start")
    start = None if start is None else node(graph, start)
    present = [e for e, edge in enumerate(graph.edges) if edge.weight != math.inf]
    if document["solution"] is not None:
        parts(document)
        solution = keys(document["solution"], "edges", "nodes", "directions")
        walk(graph, *solution, start, start, True)
        need(sorted(solution[0]) == present)
        total = sum(Fraction(graph.edges[e].weight) for e in present)
        return bounded(total, total)
    need(len(certificate(document)) == 1)
    ((kind, members),) = certificate(document).items()
    inside, edges = node_set(members, len(graph.nodes)), [graph.edges[e] for e in present]
    degree = Counter(end for edge in edges for end in edge[:2])
    crossing = [edge for edge in edges if (edge.source in inside) != (edge.target in inside)]
    if kind == "odd_nodes":
        need(inside == {v for v in degree if degree[v] % 2})
    elif kind == "apart":
        met = {*degree, start} - {None}
        need(not crossing and met & inside and met - inside)
    else:
        exits = sum(edge.directed and edge.source in inside for edge in crossing)
        need(kind == "trapped" and exits > len(crossing) - exits)
    return Verdict("infeasible")


class Dart(NamedTuple):
    tail: int
    head: int
    length: Fraction


class Street(NamedTuple):
    darts: list  # The forward one, and the backward one if it is two-way.
    required: bool = False
    edge: int | None = None  # None for a link.
    banned: bool = False


class Rules:
    """ "The map"."""

    def __init__(self, graph, count):
        data = graph.edge_data if count else {}
        back = data.get("reverse_weight", [edge.weight for edge in graph.edges])
        self.lengths = [
            {1: edge.weight, -1: math.inf if edge.directed else back[e]}
            for e, edge in enumerate(graph.edges)
        ]
        self.required = list(data.get("required", [True] * len(graph.edges)))
        self.bans = set(map(tuple, graph.more.get("banned_turns", []) if count else []))


class Network:
    """ "The network"."""

    def __init__(self, graph, rules, start, end, is_closed, dropped=()):
        count = len(graph.nodes)
        # 1. Streets.
        kept = [
            e
            for e, lengths in enumerate(rules.lengths)
            if min(lengths.values()) < math.inf and e not in dropped
        ]
        bans = {ban for ban in rules.bans if ban[0] in kept and ban[2] in kept}
        # 2. The origin and the destination.
        split = {at for _, at, _ in bans}
        is_free = not is_closed and None in (start, end)
        self.has_origin = is_free or bool(split & {start, end})
        self.junctions = count + 2 * self.has_origin
        # 3. Ports.
        ports = {(at, side, -1) for at in split for side in (0, 1)}
        ports |= {(at, 0, e) for e, at, _ in bans} | {(at, 1, e) for _, at, e in bans}
        ports = sorted(ports)
        number = {port: self.junctions + place for place, port in enumerate(ports)}
        self.junction = [*range(self.junctions), *(port[0] for port in ports)]

        def meeting(at, side, e):
            return number.get((at, side, e), number.get((at, side, -1), at))

        self.streets = []
        for e in kept:
            ways = [(graph.edges[e][:2][::d], rules.lengths[e][d]) for d in (1, -1)]
            darts = [
                Dart(meeting(u, 1, e), meeting(v, 0, e), Fraction(length))
                for (u, v), length in ways
                if length < math.inf
            ]
            self.streets.append(Street(darts, bool(rules.required[e]), e))
        # 4. Links.
        for one, other in product(ports, repeat=2):
            if one[0] == other[0] and (one[1], other[1]) == (0, 1):
                is_banned = (one[2], one[0], other[2]) in bans
                if not is_banned or (is_closed and start is None):
                    self.streets.append(
                        Street([Dart(number[one], number[other], 0)], banned=is_banned)
                    )
        self.start, self.end = start, end
        if self.has_origin:
            self.start, self.end = count, count + 1
            real = [(v, at) for v, at in enumerate(self.junction) if at < count]
            self.streets += [Street([Dart(count, v, 0)]) for v, at in real if start in (None, at)]
            self.streets += [Street([Dart(v, count + 1, 0)]) for v, at in real if end in (None, at)]
        # 5. The closing step, and odd junctions.
        self.closing = [] if self.start is None else [Dart(self.end, self.start, 0)]
        self.required = [street for street in self.streets if street.required]
        firsts = [street.darts[0] for street in self.required] + self.closing
        degree = Counter(self.junction[v] for dart in firsts for v in dart[:2])
        self.odd = sorted(v for v in degree if degree[v] % 2)
        self.darts = [dart for street in self.streets for dart in street.darts]
        self.legal = [dart for street in self.streets if not street.banned for dart in street.darts]

    def ends(self, street):
        return [self.junction[v] for v in street.darts[0][:2]]

    def components(self, darts):
        """For each node, its strong component."""
        reach = [{v} for v in range(len(self.junction))]
        for _ in reach:
            for dart in darts:
                reach[dart.tail] |= reach[dart.head]
        return [frozenset(w for w in own if v in reach[w]) for v, own in enumerate(reach)]


def postman(graph, document):
    names = ("start", "end", "largest_component", "closed", "street_rules")
    start, end, drops, closed, count = keys(document["question"], *names)
    start, end = (None if label is None else node(graph, label) for label in (start, end))
    # "The ends".
    is_closed = flag(closed) or not graph.nodes
    if None not in (start, end):
        is_closed = start == end
    elif is_closed:
        start = end = end if start is None else start
    rules, solution = Rules(graph, flag(count)), document["solution"]
    if solution is not None:
        names = ("edges", "nodes", "directions", "uses", "repeated", "dropped", "dropped_ends")
        edges, labels, directions, uses, repeated, listed, listed_ends = keys(solution, *names)

    # "Dropped streets".
    whole, dropped = Network(graph, rules, start, end, is_closed), []
    drops = flag(drops) and (solution is None or listed != [])
    if drops and not whole.has_origin:
        dropped = outside_largest_component(whole)
    elif drops and solution is None:
        rules.required = [False] * len(graph.edges)
    elif drops:
        dropped = sorted(set(positions(listed, len(graph.edges))))
        need(set(dropped) <= {street.edge for street in whole.required})
        need(len(whole.required) - len(dropped) >= best_chain(whole))
    network = Network(graph, rules, start, end, is_closed, dropped)

    if "dead_end" in certificate(document):
        need(solution is None)
        (two_dead_ends if "other_dead_end" in certificate(document) else dead_end)(
            network, document
        )
        return Verdict("infeasible")
    # "The bound".
    bound = (moats if "parent" in certificate(document) else tree)(network, document)
    denominator = math.lcm(*(Fraction(dart.length).denominator for dart in network.darts))
    gcd = (
        Fraction(math.gcd(*(int(d.length * denominator) for d in network.darts)), denominator) or 1
    )
    least = sum(min(dart.length for dart in street.darts) for street in network.required)
    bound = max(math.ceil(Fraction(bound) / gcd) * gcd, least)
    if solution is None:
        longest = (len(network.streets) + 2) * sum(dart.length for dart in network.darts)
        return Verdict("infeasible") if bound > longest else Verdict("stopped", None, bound)

    # "The route".
    visits = walk(graph, edges, labels, directions, start, end, is_closed)
    steps = [rules.lengths[e][d] for e, d in zip(edges, directions, strict=True)]
    need(math.inf not in steps and not set(edges) & set(dropped))
    need(not rules.bans & set(zip(edges, visits[1:], edges[1:], strict=False)))
    need({street.edge for street in network.required} <= set(edges))
    need(positions(uses, ANY) == [edges.count(e) for e in range(len(graph.edges))])
    need(positions(listed, ANY) == dropped)
    need(isinstance(listed_ends, list) and len(listed_ends) == 2)
    for side, own in enumerate(listed_ends):
        need(nodes(graph, own, distinct=False) == [graph.edges[e][side] for e in dropped])
    again = sum(Fraction(step) for at, step in enumerate(steps) if edges[at] in edges[:at])
    need(type(repeated) in (int, float) and repeated == (float(again) if again % 1 else again))
    return bounded(sum(map(Fraction, steps)), bound)


def outside_largest_component(network):
    component = network.components(network.legal + network.closing)
    held = {}
    for street in network.required:
        for dart in street.darts:
            if dart.head in component[dart.tail]:
                held.setdefault(component[dart.tail], set()).add(street.edge)
    largest = max(held, key=lambda own: (len(held[own]), network.start in own), default=None)
    return [street.edge for street in network.required if street.edge not in held.get(largest, ())]


def best_chain(network):
    component = network.components(network.legal)
    counted = []
    for street in network.required:
        inner = [dart for dart in street.darts if dart.head in component[dart.tail]]
        counted.append((inner or street.darts)[0])

    def most_from(own):
        held = sum(dart.tail in own and dart.head in own for dart in counted)
        if network.end in own:
            return held
        onward = [dart for dart in network.legal if dart.tail in own and dart.head not in own]
        gains = ((dart in counted) + most_from(component[dart.head]) for dart in onward)
        return held + max(gains, default=-math.inf)

    return most_from(component[network.start])


def dead_end(network, document):
    (members,) = parts(document, "dead_end")
    inside = node_set(members, len(network.junction))
    need(not any(dart.tail in inside and dart.head not in inside for dart in network.darts))

    def enters(dart):
        return dart.tail not in inside and dart.head in inside

    musts = [street.darts for street in network.required] + [[dart] for dart in network.closing]
    entries = sum(all(map(enters, darts)) for darts in musts)
    meets = (
        any(all(side in (d.tail in inside, d.head in inside) for d in darts) for darts in musts)
        for side in (True, False)
    )
    closing_leaves = any(d.tail in inside and d.head not in inside for d in network.closing)
    need(max(entries, all(meets)) > (closing_leaves and any(map(enters, network.darts))))


def two_dead_ends(network, document):
    one, other = (
        node_set(members, len(network.junction))
        for members in parts(document, "dead_end", "other_dead_end")
    )
    for inside in (one, other):
        need(not any(dart.tail in inside and dart.head not in inside for dart in network.legal))
    need(
        any(
            a.edge != b.edge
            and all(dart.head in one and dart.tail not in other for dart in a.darts)
            and all(dart.head in other and dart.tail not in one for dart in b.darts)
            for a, b in product(network.required, repeat=2)
        )
    )


def moats(network, document):
    given = "potential" in certificate(document)
    parent, dual, anchor, height, *potential = parts(document, *MOATS, *["potential"] * given)
    # 1. Reduced lengths.
    potential = column(potential[0], network.junctions) if given else [0] * network.junctions

    def reduced(dart):
        tail, head = (potential[network.junction[v]] for v in dart[:2])
        return dart.length + tail - head

    need(all(reduced(dart) >= 0 for dart in network.darts))
    # 2. The sets.
    odd = network.odd
    positions(parent, min(2 * len(odd), len(parent) if isinstance(parent, list) else 0), -1)
    need(len(parent) >= len(odd))
    dual = column(dual, len(parent))
    need(all(above == -1 or above > max(s, len(odd) - 1) for s, above in enumerate(parent)))
    need(all(parent.count(s) % 2 and parent.count(s) > 1 for s in range(len(odd), len(parent))))
    need(all(width >= 0 for width in dual))
    # 3. Anchors and heights.
    count = network.junctions if odd else 0
    anchor, height = positions(anchor, len(odd), 0, count), column(height, count)

    def holders(s):
        return set() if s == -1 else {s} | holders(parent[s])

    need(all(anchor[v] == s for s, v in enumerate(odd)))
    need(all(height[v] == sum(dual[t] for t in holders(s)) for s, v in enumerate(odd)))
    # 4. No street is shorter than its moats.
    for street in network.streets if odd else ():
        (u, v), length = network.ends(street), min(map(reduced, street.darts))
        shared = sum(dual[s] for s in holders(anchor[u]) & holders(anchor[v]))
        need(length >= abs(height[u] - height[v]))
        need(anchor[u] == anchor[v] or length >= height[u] + height[v] - 2 * shared)
    required = sum(min(map(reduced, street.darts)) for street in network.required)
    return required + sum(dual) + sum(map(reduced, network.closing))


class Program:
    """ "Columns". A linear form maps columns to coefficients, and None to its constant."""

    def __init__(self, network, is_undirected):
        self.upper, self.pairs = {}, set()
        self.first, self.passes = [], []  # For each street, a form for each of its darts.
        for i, street in enumerate(network.streets):
            forward, backward = street.darts[0], street.darts[-1]
            is_two_way = len(street.darts) == 2
            first = [Counter() for _ in street.darts]
            if street.required and is_two_way and not is_undirected:
                self.upper[3 * i + 2] = 1
                first = [Counter({3 * i + 2: 1}), Counter({None: 1, 3 * i + 2: -1})]
            elif street.required:
                first[0][None] = 1
            passes = [Counter(form) for form in first]
            for way, dart in enumerate(street.darts[: 1 if is_undirected else 2]):
                if dart.tail != dart.head:
                    self.upper[3 * i + way] = 1 if is_undirected else len(network.streets) + 1
                    passes[way][3 * i + way] = 1
            is_twin = forward[:2] == backward[1::-1] and forward.tail != forward.head
            if is_two_way and is_twin and not street.required:
                self.upper[3 * i + 2] = passes[0][3 * i + 2] = passes[1][3 * i + 2] = 1
                self.pairs.add(3 * i + 2)
            self.first.append(first)
            self.passes.append(passes)
        self.network = network

    def weighted(self, weight):
        """The sum of all passes and the closing step, each times the `weight` of its dart."""
        total = Counter({None: sum(map(weight, self.network.closing))})
        for street, forms in zip(self.network.streets, self.passes, strict=True):
            for dart, form in zip(street.darts, forms, strict=True):
                add(total, form, weight(dart))
        return total

    def existing(self, form):
        return Counter({j: a for j, a in form.items() if j is None or j in self.upper})


def add(total, form, factor):
    for j, coefficient in form.items():
        total[j] += factor * coefficient


def lists(members, limit, sizes, least=1, count=None):
    return cut(positions(members, limit), positions(sizes, ANY, least, count))


def tree(network, document):
    given = certificate(document)
    is_undirected = "flip_sizes" in given
    parts(document, *TREE, *FLIPS * is_undirected, *PARTITIONS * ("part_counts" in given))
    if is_undirected:
        real = [street.darts for street in network.streets if street.edge is not None]
        need(all(len(darts) == 2 and darts[0].length == darts[1].length for darts in real))
        need(len(network.junction) == network.junctions)
    program = Program(network, is_undirected)
    rows = fixed_rows(network, program, is_undirected)
    rows += odd_sets(network, program, given)
    rows += partitions(network, program, given) if "part_counts" in given else []
    add_cuts(rows, given)

    # "The tree".
    branch = positions(given["branch"], 3 * len(network.streets), -1)
    limits = iter(positions(given["branch_limits"], 2**30, 0, sum(j >= 0 for j in branch)))
    waiting, leaves = [[]], []
    for j in branch:
        need(waiting)
        decisions = waiting.pop()
        if j < 0:
            leaves.append(decisions)
        else:
            limit = next(limits)
            waiting += [[*decisions, (j, limit + 1, math.inf)], [*decisions, (j, 0, limit)]]
    need(not waiting)
    used = lists(given["dual_rows"], len(rows), given["dual_sizes"], 0, len(leaves))
    duals = cut(column(given["duals"], len(given["dual_rows"])), given["dual_sizes"])
    bounds = []
    for decisions, numbers, multipliers in zip(leaves, used, duals, strict=True):
        reduced = program.weighted(lambda dart: dart.length)
        for number, multiplier in zip(numbers, multipliers, strict=True):
            need(multiplier >= 0 or number < len(network.junction))
            add(reduced, rows[number], -multiplier)
        bound = reduced.pop(None)
        for j, cost in reduced.items():
            own = [(0, program.upper[j]), *(limits for at, *limits in decisions if at == j)]
            bound += cost * (min(b for _, b in own) if cost < 0 else max(a for a, _ in own))
        bounds.append(bound)
    return min(bounds)


def fixed_rows(network, program, is_undirected):
    """Rows 1 to 3. Each is a form that is at least 0, or for a node just 0."""
    rows = []
    for v in range(len(network.junction)):
        counts = not is_undirected or (network.has_origin and v in (network.start, network.end))
        rows.append(program.weighted(lambda d, v=v, c=counts: c * ((d.tail == v) - (d.head == v))))
    rows += [program.existing({None: 1, 3 * i + 2: -1}) for i in range(len(network.streets))]
    if banned := [3 * i for i, street in enumerate(network.streets) if street.banned]:
        rows.append(Counter({None: 1, **dict.fromkeys(banned, -1)}))
    return rows


def odd_sets(network, program, given):
    """Rows 4."""
    sets = lists(given["set_nodes"], network.junctions, given["set_sizes"])
    flips = [[] for _ in sets]
    if "flip_sizes" in given:
        flips = lists(given["flip_streets"], ANY, given["flip_sizes"], 0, len(sets))
    rows = []
    for members, flipped in zip(sets, flips, strict=True):
        inside = node_set(members, network.junctions)
        ends = map(network.ends, network.streets)
        crossing = {i for i, (u, v) in enumerate(ends) if (u in inside) != (v in inside)}
        need(len(set(flipped) & crossing) == len(flipped))
        need((len(inside & set(network.odd)) + len(flipped)) % 2)
        row = {3 * i + way: -1 if i in flipped else 1 for i in crossing for way in (0, 1)}
        rows.append(program.existing({**row, None: len(flipped) - 1}))
    return rows


def partitions(network, program, given):
    """Rows 5."""
    every = lists(given["part_nodes"], len(network.junction), given["part_sizes"])
    counts = positions(given["part_counts"], ANY, 1)
    witnesses = positions(given["witnesses"], len(network.streets), -1)
    rows = []
    for sets, own in zip(cut(every, counts), cut(witnesses, [k + 1 for k in counts]), strict=True):
        part = {v: number for number, members in enumerate(sets) for v in members}
        need(len(part) == sum(map(len, sets)))

        def sides(dart, part=part, rest=len(sets)):  # noqa: B008
            return {part.get(dart.tail, rest), part.get(dart.head, rest)}

        def weight(dart, sides=sides, rest=len(sets)):  # noqa: B008
            return 0 if len(sides(dart)) == 1 else 1 if rest in sides(dart) else 2

        row = program.weighted(weight)
        for j in program.pairs:
            row[j] = min(row[j], 2)
        row[None] += 2
        for number, witness in enumerate(own):
            if witness == -1:
                row[None] -= 2 * any(number in sides(dart) for dart in network.closing)
                continue
            street = network.streets[witness]
            need(street.required)
            for dart, form in zip(street.darts, program.first[witness], strict=True):
                add(row, form, -2 * (number in sides(dart)))
        rows.append(row)
    return rows


def add_cuts(rows, given):
    """Rows 6."""
    combined = lists(given["cut_rows"], ANY, given["cut_sizes"])
    multipliers = lists(given["cut_multipliers"], 2**15, given["cut_sizes"])
    divisors = positions(given["cut_divisors"], 2**15, 1, len(combined))
    for numbers, factors, divisor in zip(combined, multipliers, divisors, strict=True):
        total = Counter()
        for number, factor in zip(numbers, factors, strict=True):
            need(number < len(rows))
            add(total, rows[number], factor)
        side = -(total.pop(None, 0) // divisor)
        row = Counter({j: -(-a // divisor) for j, a in total.items()})
        need(all(abs(a) < 2**15 for a in row.values()) and abs(side) < 2**40)
        row[None] = -side
        rows.append(row)

"""docs/results.md, "Closed sets", line by line."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise, product

from tests.specification.common import (
    Verdict,
    bounded,
    certificate,
    claims_nothing,
    column,
    cut,
    exact,
    flag,
    keys,
    need,
    nodes,
    parts,
    positions,
)

FLOW = ("flow_from", "flow_to", "flow")
TREE = ("steps", "step_nodes", "table_nodes", "income_factors", "cost_factors", "flow_sizes")
LEAF, PRICE, TRIM, TABLE, COMPLETE, DROP, BRANCH = range(7)


def check(graph, document):
    checks = {
        "closure": _closure,
        "optimal-closures": _lattice,
        "shells": _shells,
        "schedule": _schedule,
    }
    return checks.get(document["problem"], _selection)(graph, document)


def _needs(graph):
    """The pairs (v, u) in which v directly needs u."""
    if "shape" not in graph.more:
        back = {(edge.source, edge.target) for edge in graph.edges if not edge.directed}
        return {(edge.target, edge.source) for edge in graph.edges} | back
    pairs = product(enumerate(graph.nodes), repeat=2)
    slopes = [graph.more["slope"]] * len(graph.nodes)
    if isinstance(graph.more["slope"], str):
        slopes = [[(0, angle)] for angle in graph.node_data[graph.more["slope"]]]
    return {(v, u) for (v, low), (u, high) in pairs if _in_cone(graph.more, slopes[v], low, high)}


def _in_cone(model, slopes, low, high):
    east, north, up = ((b - a) * s for a, b, s in zip(low, high, model["block_size"], strict=True))
    azimuth = math.degrees(math.atan2(east, north)) % 360
    around = [(a + turn, angle) for turn in (-360, 0, 360) for a, angle in slopes]
    (a, one), (b, other) = next(p for p in pairwise(around) if p[0][0] <= azimuth <= p[1][0])
    slope = one + (other - one) * (azimuth - a) / (b - a)
    reach = up / math.tan(math.radians(slope)) * (1 + 1e-9)
    return 1 <= high[2] - low[2] <= model["benches"] and math.hypot(east, north) <= reach


def _reach(pairs, seeds, within=None):
    reached = set(seeds)
    while (
        more := {u for v, u in pairs if v in reached and (within is None or u in within)} - reached
    ):
        reached |= more
    return reached


def _flipped(pairs):
    return {(u, v) for v, u in pairs}


def _column(graph, name):
    need(isinstance(name, str) and name in graph.node_data)
    return list(map(Fraction, graph.node_data[name]))


def _values(graph, name):
    if name == "value" and name not in graph.node_data:
        return [
            b - a for a, b in zip(*(_column(graph, n) for n in ("cost", "income")), strict=True)
        ]
    return _column(graph, name)


def _costs_and_incomes(graph, cost, income):
    if [cost, income] == ["cost", "income"] and not {cost, income} & set(graph.node_data):
        return ([max(sign * v, 0) for v in _column(graph, "value")] for sign in (-1, 1))
    need(min(_column(graph, income)) >= 0)
    return _column(graph, cost), _column(graph, income)


def _members(graph, labels):
    if "shape" in graph.more:
        need(isinstance(labels, list))
        need(all(positions(label, 2**31) in graph.nodes for label in labels))
    found = nodes(graph, labels)
    need(found == sorted(found))
    return set(found)


def _flow(graph, senders, receivers, amounts):
    senders = positions(senders, len(graph.nodes))
    positions(receivers, len(graph.nodes), 0, len(senders))
    flow, needs = (
        list(zip(senders, receivers, column(amounts, len(senders)), strict=True)),
        _needs(graph),
    )
    need(all(amount > 0 and (v, u) in needs for v, u, amount in flow))
    return flow


def _nets(weights, flow):
    nets = list(weights)
    for v, u, amount in flow:
        nets[v], nets[u] = nets[v] - amount, nets[u] + amount
    return nets


def _optimum(graph, document, name, labels):
    """The set, its value, the smallest and largest optimum, and the needs with the ties."""
    weights, inside, needs = _values(graph, name), _members(graph, labels), _needs(graph)
    flow = _flow(graph, *parts(document, *FLOW))
    nets, value = _nets(weights, flow), sum(weights[v] for v in inside)
    need(_reach(needs, inside) == inside and value == sum(net for net in nets if net > 0))
    tied = needs | {(u, v) for v, u, _ in flow}
    smallest = _reach(tied, (v for v, net in enumerate(nets) if net > 0))
    excluded = _reach(_flipped(tied), (v for v, net in enumerate(nets) if net < 0))
    return inside, value, smallest, set(range(len(nets))) - excluded, tied


def _closure(graph, document):
    name, is_largest = keys(document["question"], "value", "largest")
    _values(graph, name), flag(is_largest)
    if document["status"] == "stopped":
        return claims_nothing(document)
    edges, labels = keys(document["solution"], "edges", "nodes")
    inside, value, smallest, largest, _ = _optimum(graph, document, name, labels)
    need(edges is None and inside == (largest if is_largest else smallest))
    return bounded(value, value)


def _lattice(graph, document):
    edges, labels, optional, group, group_arcs = keys(
        document["solution"], "edges", "nodes", "optional", "group", "group_arcs"
    )
    inside, value, smallest, largest, tied = _optimum(
        graph, document, *keys(document["question"], "value"), labels
    )
    optional = _members(graph, optional)
    need(edges is None and inside == smallest and optional == largest - smallest)
    positions(group, len(optional), 0, len(optional))
    need(set(group) == set(range(len(set(group)))))
    group = dict(zip(sorted(optional), group, strict=True))
    tied = {pair for pair in tied if set(pair) <= optional}
    for v, u in product(optional, repeat=2):
        need((group[v] == group[u]) == (u in _reach(tied, [v]) and v in _reach(tied, [u])))
    need(all(group[u] <= group[v] for v, u in tied) and isinstance(group_arcs, list))
    arcs = sorted({(group[u], group[v]) for v, u in tied if group[u] != group[v]})
    need([tuple(positions(arc, len(optional))) for arc in group_arcs] == arcs)
    return bounded(value, value)


def _layer_nets(graph, flow, layer, prices, choices):
    """The nets of each layer. Each node has a choice of one or more pairs of cost and income."""
    flow = _flow(graph, *flow)
    need(all(layer[v] == layer[u] for v, u, _ in flow))
    own = zip((prices[k].as_integer_ratio() for k in layer), choices, strict=True)
    nets = _nets((max(p * b - q * a for a, b in pairs) for (p, q), pairs in own), flow)
    return _by_layer(nets, layer, len(prices))


def _only_choices(cost, income):
    return [[pair] for pair in zip(cost, income, strict=True)]


def _never_negative(graph, name):
    need(min(_column(graph, name)) >= 0)
    return _column(graph, name)


def _destinations(graph, cost, income, processes):
    need(isinstance(processes, list) and processes)
    need(all(isinstance(name, str) for name in (cost, income, *processes)))
    mining = _never_negative(graph, "mining_cost")
    choices = [[(own, 0)] for own in mining]
    for name in processes:
        columns = (_never_negative(graph, f"{name}:{own}") for own in (cost, income))
        for own, a, more, b in zip(choices, mining, *columns, strict=True):
            own.append((a + more, b))
    return choices


def _by_layer(values, layer, count):
    return [[x for x, own in zip(values, layer, strict=True) if own == k] for k in range(count)]


def _exact_list(member):
    need(isinstance(member, list))
    return list(map(exact, member))


def _shells(graph, document):
    *names, processes = keys(document["question"], "cost", "income", "processes")
    if processes is None:
        choices = _only_choices(*_costs_and_incomes(graph, *names))
    else:
        choices = _destinations(graph, *names, processes)
    cost, income = zip(
        *(max(own, key=lambda pair: pair[1] - pair[0]) for own in choices), strict=True
    )
    if document["status"] == "stopped":
        return claims_nothing(document)
    edges, labels, shell, breakpoints, costs, incomes = keys(
        document["solution"], "edges", "nodes", "shell", "breakpoints", "cost", "income"
    )
    prices = [Fraction(0), *_exact_list(breakpoints)]
    need(edges is None and all(low < high for low, high in pairwise(prices)))
    last = len(prices)
    layer = [last if k < 0 else k for k in positions(shell, last, -1, len(cost))]
    need(_members(graph, labels) == {v for v, k in enumerate(layer) if k < last})
    need(all(layer[u] <= layer[v] for v, u in _needs(graph)))
    nets = _layer_nets(graph, parts(document, *FLOW), layer, [*prices, Fraction(0)], choices)
    need(all(net >= 0 for own in nets[:last] for net in own))
    need(all(net <= 0 for own in nets[1:] for net in own))
    spent, earned = (list(map(sum, _by_layer(c, layer, last + 1))) for c in (cost, income))
    by_layer = _by_layer(choices, layer, last + 1)
    need(not any(b for own in by_layer[last] for _, b in own))
    for shell in by_layer[1:last]:
        need(any(own[0][1 if processes is None else 0] for own in shell))
    need(column(costs) == list(accumulate(spent[:last])))
    need(column(incomes) == list(accumulate(earned[:last])))
    return bounded(last - 1, last - 1)


def _gcd(numbers):
    scale = math.lcm(*(Fraction(number).denominator for number in numbers))
    return Fraction(math.gcd(*(int(number * scale) for number in numbers)), scale)


def _floored(number, step):
    return number // step * step if step else number


def _selection(graph, document):
    *names, target, limit, mode = keys(
        document["question"], "cost", "income", "min_income", "max_cost", "mode"
    )
    need(mode in ("whole", "fractional", "staged") and None in (target, limit))
    cost, income = _costs_and_incomes(graph, *names)
    sense, budget = (-1, exact(target)) if limit is None else (1, exact(limit))
    if document["status"] == "infeasible":
        return _out_of_reach(graph, document, cost, income, sense, budget)
    if document["status"] == "stopped" and document["solution"] is None:
        return claims_nothing(document)

    shares = _shares(graph, document, mode, cost, income)
    gain, load = (income, cost) if sense > 0 else ([-a for a in cost], [-b for b in income])
    own_gain, own_load = (sum(x * y for x, y in zip(shares, c, strict=True)) for c in (gain, load))
    need(own_load <= sense * budget)
    if "steps" in certificate(document):
        need(mode != "fractional")
        tree = Tree(graph, document, mode == "whole", gain, load, sense, budget, own_gain)
        return bounded(sense * own_gain, sense * tree.most_gain())
    if sense > 0 and not certificate(document):
        most = sum(income)
    else:
        price, profit = _profit(graph, parts(document, *FLOW, *_LAYERS), cost, income)
        need(sense < 0 or price > 0)
        most = (profit + budget) / price if sense > 0 else profit - price * budget
    return bounded(sense * own_gain, sense * _floored(most, mode == "whole" and _gcd(gain)))


def _shares(graph, document, mode, cost, income):
    edges, labels, partial, share, *totals = keys(
        document["solution"], "edges", "nodes", "partial", "share", "cost", "income"
    )
    taken, partial = _members(graph, labels), _members(graph, partial)
    need(edges is None and partial <= taken and (share is None) == (not partial))
    need(not partial or (mode != "whole" and 0 < exact(share) < 1))
    x = [exact(share) if v in partial else int(v in taken) for v in range(len(cost))]
    need(
        all(x[v] <= x[u] and (mode != "staged" or x[v] == 0 or x[u] == 1) for v, u in _needs(graph))
    )
    for total, amounts in zip(totals, (cost, income), strict=True):
        need(exact(total) == sum(own * amount for own, amount in zip(x, amounts, strict=True)))
    return x


_LAYERS = ("layer", "prices", "price")


def _profit(graph, members, cost, income):
    *flow, layer, prices, price = members
    prices, price, profit = _exact_list(prices), exact(price), 0
    need(min([price, *prices]) >= 0)
    positions(layer, len(prices), 0, len(cost))
    nets = _layer_nets(graph, flow, layer, prices, _only_choices(cost, income))
    spent, earned = (list(map(sum, _by_layer(c, layer, len(prices)))) for c in (cost, income))
    for k, own in enumerate(prices):
        if own <= price and all(net >= 0 for net in nets[k]):
            profit += price * earned[k] - spent[k]
        else:
            need(all(net <= 0 for net in nets[k]) and (own >= price or not earned[k]))
    return price, profit


def _out_of_reach(graph, document, cost, income, sense, budget):
    need(document["solution"] is None)
    if sense < 0:
        need(exact(*parts(document, "attainable")) == sum(income) < budget)
        return Verdict("infeasible")
    *members, attainable = parts(document, *FLOW, *_LAYERS, "attainable")
    price, profit = _profit(graph, members, cost, income)
    first = {v for v, k in enumerate(members[3]) if k == 0}
    need(price == 0 and _reach(_needs(graph), first) == first)
    need(exact(attainable) == -profit == sum(cost[v] for v in first) > budget)
    return Verdict("infeasible")


def _use(graph, name):
    if name in ("cost", "income") and name not in graph.node_data:
        return [max(v if name == "income" else -v, 0) for v in _column(graph, "value")]
    return _never_negative(graph, name)


def _schedule(graph, document):
    name, periods, discount, resources, capacities = keys(
        document["question"], "value", "periods", "discount", "resources", "capacities"
    )
    need(type(periods) is int and 1 <= periods <= 1000 and 0 <= exact(discount) <= 1)
    need(isinstance(resources, list) and resources)
    value, uses = _values(graph, name), [_use(graph, own) for own in resources]
    capacities = cut(_exact_list(capacities), [periods] * len(uses))
    d = [*(1 / (1 + exact(discount)) ** t for t in range(periods)), 0]

    edges, labels, period = keys(document["solution"], "edges", "nodes", "period")
    turn = [(own or periods + 1) - 1 for own in positions(period, periods + 1, 0, len(value))]
    need(edges is None and _members(graph, labels) == {v for v, own in enumerate(period) if own})
    need(all(turn[u] <= turn[v] for v, u in _needs(graph)))
    for use, capacity in zip(uses, capacities, strict=True):
        need(
            all(
                sum(own) <= most
                for own, most in zip(_by_layer(use, turn, periods), capacity, strict=True)
            )
        )

    *flow, rows, layers, rate_sizes, rates, flow_sizes = parts(
        document, *FLOW, "resources", "layer", "rate_sizes", "rates", "flow_sizes"
    )
    need(positions(rows, len(uses)) and isinstance(layers, list) and len(layers) == len(rows))
    all_rates = cut(_exact_list(rates), positions(rate_sizes, 2**31, 0, len(rows)))
    flows = cut(_flow(graph, *flow), positions(flow_sizes, 2**31, 0, len(rows)))
    most = [math.inf] * periods
    for row, layer, rates, flow in zip(rows, layers, all_rates, flows, strict=True):
        positions(layer, len(rates), 0, len(value))
        need(min(rates) >= 0 and all(layer[v] == layer[u] for v, u, _ in flow))
        ratios = [rates[k].as_integer_ratio() for k in layer]
        nets = _nets(
            (q * c - p * a for (p, q), c, a in zip(ratios, value, uses[row], strict=True)), flow
        )
        surplus = sum(max(net, 0) / Fraction(q) for net, (_, q) in zip(nets, ratios, strict=True))
        for t, left in enumerate(accumulate(capacities[row])):
            worth = surplus
            for v in sorted(range(len(value)), key=lambda v, k=layer, r=rates: -r[k[v]]):
                worth += rates[layer[v]] * min(uses[row][v], left)
                left -= min(uses[row][v], left)
            most[t] = min(most[t], worth)
    bound = sum((d[t] - d[t + 1]) * _floored(most[t], _gcd(value) or 1) for t in range(periods))
    return bounded(sum(d[t] * own for t, own in zip(turn, value, strict=True)), bound)


class Tree:
    def __init__(self, graph, document, is_whole, gain, load, sense, budget, value):
        *flow, steps, step_nodes, table_nodes, p, q, sizes = parts(document, *FLOW, *TREE)
        self.steps = list(positions(steps, 7))
        self.step_nodes = list(positions(step_nodes, len(gain)))
        self.table_nodes = list(positions(table_nodes, len(gain)))
        count = self.steps.count(PRICE)
        flows = cut(_flow(graph, *flow), positions(sizes, 2**31, 0, count))
        factors = [column(p, count), column(q, count)][::sense]
        self.prices = list(zip(*factors, flows, strict=True))
        self.needs, self.is_whole, self.value = _needs(graph), is_whole, value
        self.gain, self.load = gain, load
        self.cost, self.income = (
            (load, gain) if sense > 0 else ([-g for g in gain], [-w for w in load])
        )
        self.capacity = _floored(sense * budget, is_whole and _gcd(load))

    def most_gain(self):
        most = self.case(set(), set(range(len(self.gain))))
        need(not self.steps and not self.step_nodes and not self.table_nodes)
        return most

    def after(self, v, free, pairs, itself):
        """The free nodes that v leads to."""
        return _reach(pairs, {v} if itself else {u for w, u in pairs if w == v} & free, free)

    def most(self, a, b, weight):
        """The most gain that a bound on the weight allows, or the value if that is more."""
        if a == 0:
            return self.value if weight + b * self.capacity < 0 else math.inf
        most = (weight + b * self.capacity) / a
        return max(self.value, _floored(most, self.is_whole and _gcd(self.gain)))

    def case(self, complete, free):
        price, dependants = None, _flipped(self.needs)
        while True:
            need(self.steps)
            step = self.steps.pop(0)
            if step == PRICE:
                a, b, flow = price = self.prices.pop(0)
                need(min(a, b) >= 0 and all({v, u} <= free for v, u, _ in flow))
                nets = _nets(
                    (a * g - b * w for g, w in zip(self.gain, self.load, strict=True)), flow
                )
                weight = sum(nets[v] for v in complete) + sum(max(nets[v], 0) for v in free)
                continue
            if step == TRIM:
                dear = _reach(dependants, {v for v in free if self.cost[v] > 0}, free)
                paying = {v for v in dear if self.income[v] > 0 or self.cost[v] < 0}
                complete, free = complete | (free - dear), _reach(self.needs, paying, dear)
                continue
            need(price or step == BRANCH)
            if step == LEAF:
                need(self.most(a, b, weight) < math.inf)
                return self.most(a, b, weight)
            if step == TABLE:
                return self.table(complete, free)
            need(self.step_nodes and self.step_nodes[0] in free)
            v = self.step_nodes.pop(0)
            cone = self.after(v, free, self.needs, True)
            if_unfinished = self.after(v, free, dependants, self.is_whole)
            if step == BRANCH:
                first = self.case(complete | cone, free - cone)
                return max(first, self.case(complete, free - if_unfinished))
            if step == COMPLETE:
                loss = sum(max(nets[u], 0) for u in if_unfinished)
                complete, free = complete | cone, free - cone
            else:
                loss = sum(max(-nets[u], 0) for u in self.after(v, free, self.needs, self.is_whole))
                free = free - self.after(v, free, dependants, True)
            need(self.most(a, b, weight - loss) == self.value)

    def table(self, complete, free):
        order, self.table_nodes = self.table_nodes[: len(free)], self.table_nodes[len(free) :]
        need(self.is_whole and set(order) == free)
        for choices in product((0, 1), repeat=len(order)):
            taken = complete | {v for v, chosen in zip(order, choices, strict=True) if chosen}
            if _reach(self.needs, taken) == taken:
                load, gain = (sum(amounts[v] for v in taken) for amounts in (self.load, self.gain))
                need(load > self.capacity or gain <= self.value)
        return self.value

"""The checkers of closures, their lattice, shells and selections.

Let nodes send amounts to nodes that they need, and call a node's weight, plus what it gets, less
what it sends, its net. Take shares x in [0, 1] of which none exceeds that of a node it needs. No
flow goes from a larger share to a smaller, so the weight of x is at most its net, hence at most the
sum of the positive nets. A closed set that weighs that much is optimal.

The optimal sets are then just those that hold every positive net, no negative one, and both ends or
neither of each flow. That gives the smallest, the largest, and the groups between them.

With a price λ = p/q the weight is p·income - q·cost. A layer with a flow of its own, whose nets are
all at least 0 at its price, has such nets at any higher price too, as no income is negative. One
whose nets are at most 0 keeps them so at any lower price, or at all prices if it has no income. So
the layers bound the profit λ·income - cost of any x, and with it the cost of a given income or the
income of a given cost. Shells are layers whose nets are all 0 at their breakpoints.
"""

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from graphcert.closure import economics
from graphcert.closure.check.needs import Needs
from graphcert.closure.model import BlockModel, Blocks, Model
from graphcert.closure.result import (
    ClosureResult,
    FlowCertificate,
    LatticeResult,
    SelectionResult,
    ShellsResult,
)
from graphcert.core import checking
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.components import strong_components
from graphcert.core.errors import CertificateError, InputError
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, number_text

_FLOW = ("flow_from", "flow_to", "flow")


class _Flow:
    """A certificate's flow, once it is known to run from nodes to nodes that they need."""

    def __init__(self, needs: Needs, certificate: FlowCertificate) -> None:
        nodes = len(needs.model.nodes)
        self.sender = checking.positions(certificate.flow_from, "flow_from", nodes)
        self.receiver = checking.positions(
            certificate.flow_to, "flow_to", nodes, shape=self.sender.shape
        )
        self.amount = checking.exact_values(certificate.flow, "flow", len(self.sender))
        require((self.amount.signs() > 0).all(), "a flow is not positive")
        require(
            needs.hold(self.sender, self.receiver), "a node sends flow to one that it does not need"
        )

    def nets(self, weight: Numbers) -> Numbers:
        both = Numbers.join([self.amount, -self.amount])
        return weight + both.totals_by(np.append(self.receiver, self.sender), len(weight))

    def layer_signs(
        self, layer: Positions, prices: tuple[Fraction, ...], cost: Numbers, income: Numbers
    ) -> tuple[Flags, Flags]:
        """Which layers have a positive net somewhere, and which a negative one."""
        require((layer[self.sender] == layer[self.receiver]).all(), "a flow leaves its layer")
        ratios = np.array([price.as_integer_ratio() for price in prices], object)
        top, bottom = Numbers(ratios[:, 0]), Numbers(ratios[:, 1])
        signs = self.nets(income * top[layer] - cost * bottom[layer]).signs()
        gains, loses = (
            np.bincount(layer[signs == sign], minlength=len(prices)) > 0 for sign in (1, -1)
        )
        return gains, loses


def check_closure(model: Model, result: ClosureResult) -> Proof:
    largest = checking.flag(result.question.largest, "largest")
    (weight,) = _columns(model, result)
    if result.status == "stopped":
        return checking.nothing_proved(result)
    needs, inside, flow, signs, value = _optimal_set(model, result, weight)
    if largest:
        excluded = needs.spread(signs < 0, flow.sender, flow.receiver, backwards=True)
        require((inside | excluded).all(), "a larger set is optimal too")
    else:
        forced = needs.spread(signs > 0, flow.sender, flow.receiver, backwards=False)
        require((inside == forced).all(), "a smaller set is optimal too")
    statement = (
        f"the set is closed, and a flow proves that none is worth more than {number_text(value)}"
    )
    return Proof(status="optimal", statement=statement, exact=value, exact_bound=value)


def check_lattice(model: Model, result: LatticeResult) -> Proof:
    needs, inside, flow, signs, value = _optimal_set(model, result, *_columns(model, result))
    forced = needs.spread(signs > 0, flow.sender, flow.receiver, backwards=False)
    excluded = needs.spread(signs < 0, flow.sender, flow.receiver, backwards=True)
    require((inside == forced).all(), "a smaller set is optimal too")
    optional = _members(model, result.optional, "optional")
    require((optional == ~(forced | excluded)).all(), "the optional nodes are others")
    count = int(optional.sum())
    group = checking.positions(result.group, "group", count, shape=(count,)).astype(np.int64)

    slot = np.where(optional, optional.cumsum(dtype=np.int32) - 1, np.int32(-1))
    ends = slot[flow.sender], slot[flow.receiver]
    pairs = [*needs.pairs(slot), ends, ends[::-1]]
    after, before = np.hstack([[a[(a >= 0) & (b >= 0)], b[(a >= 0) & (b >= 0)]] for a, b in pairs])
    groups = strong_components(before, after, count)[0]
    # Arcs never go down, so no cycle spans two groups; and there are as many groups as components.
    require((group[before] <= group[after]).all(), "a group needs a later one")
    require(np.array_equal(np.unique(group), np.arange(groups)), "a group need not be taken whole")
    arcs = np.unique((group[before] << 32 | group[after])[group[before] != group[after]])
    listed: Any = result.group_arcs
    shape = (0,) if not len(arcs) and getattr(listed, "shape", None) == (0,) else (len(arcs), 2)
    listed = checking.positions(listed, "group_arcs", count, shape=shape).reshape(-1, 2)
    require((listed.astype(np.int64) @ [1 << 32, 1] == arcs).all(), "the groups' arcs are others")
    statement = f"these are all the closed sets worth {number_text(value)}, and none is worth more"
    return Proof(status="optimal", statement=statement, exact=value, exact_bound=value)


def check_shells(model: Model, result: ShellsResult) -> Proof:
    cost, income = _columns(model, result)
    if result.status == "stopped":
        return checking.nothing_proved(result)
    require_parts(result, *_FLOW, solved=True)
    prices = (Fraction(0), *checking.fractions(result.breakpoints, "breakpoints"))
    require(
        all(low < high for low, high in pairwise(prices)), "the breakpoints must rise from above 0"
    )
    never = len(prices)
    shell = checking.positions(result.shell, "shell", never, least=-1, shape=(len(cost),))
    require(
        (_members(model, result.nodes, "nodes") == (shell >= 0)).all(), "nodes are not the shells"
    )
    layer, needs = np.where(shell < 0, np.int32(never), shell), Needs(model)
    require(all((a >= b).all() for a, b in needs.pairs(layer)), "a node needs one of a later shell")

    flow = _Flow(needs, result.certificate)
    gains, loses = flow.layer_signs(layer, (*prices, Fraction(0)), cost, income)
    require(not loses[:never].any(), "a shell does not pay for itself at its breakpoint")
    require(not gains[1:].any(), "some nodes are worth taking before their breakpoint")
    costs, incomes = (column.totals_by(layer, never + 1) for column in (cost, income))
    require(
        (incomes.signs()[1:] == [*[1] * (never - 1), 0]).all(),
        "income lies outside the shells, or a shell has none",
    )
    for name, totals in (("cost", costs), ("income", incomes)):
        claimed = checking.exact_values(getattr(result, name), name, never)
        require(
            (claimed - totals[:never].running_totals()).zeros().all(), f"the total {name} is wrong"
        )
    statement = (
        f"the shells are closed, and flows prove each the best between its breakpoints; "
        f"there are {counted(never - 1, 'breakpoint')} and no others"
    )
    count = Fraction(never - 1)
    return Proof(status="optimal", statement=statement, exact=count, exact_bound=count)


def check_selection(model: Model, result: SelectionResult) -> Proof:
    question, needs = result.question, Needs(model)
    checking.word(question.mode, "the mode", ("whole", "fractional", "staged"))
    is_target = question.max_cost is None
    require(is_target or question.min_income is None, "the question has two budgets")
    budget = checking.fraction(
        question.min_income if is_target else question.max_cost, "the budget"
    )
    cost, income = _columns(model, result)
    if result.status == "infeasible":
        return _out_of_reach(needs, result, cost, income, budget)

    spent, earned = _valid_selection(needs, result, cost, income)
    require(earned >= budget if is_target else spent <= budget, "the selection misses the budget")
    if not is_target and not result.certificate:
        require_parts(result, solved=True)
        bound = income.sum()
    else:
        require_parts(result, *_FLOW, "layer", "prices", "price", solved=True)
        price, profit = _most_profit(needs, result, cost, income)
        require(is_target or price > 0, "the price must be positive")
        bound = price * budget - profit if is_target else (profit + budget) / price
    if question.mode == "whole" and (grain := (cost if is_target else income).grain()):
        bound = (math.ceil if is_target else math.floor)(bound / grain) * grain

    value, claimed = (
        spent if is_target else earned,
        checking.fraction(result.exact_bound, "the bound"),
    )
    require(min(bound, value) <= claimed <= max(bound, value), "the bound is out of its range")
    require((result.status == "optimal") == (claimed == value), "the status contradicts the bound")
    require(claimed == bound or question.mode != "fractional", "the bound is not the certificate's")
    beats = "costs less" if is_target else "earns more"
    statement = (
        f"the selection is valid, and flows prove that none {beats} than {number_text(bound)}"
    )
    if claimed != bound:
        statement += "; the rest is the word of the search"
    return Proof(
        status="optimal" if bound == value else "stopped",
        statement=statement,
        exact=value,
        exact_bound=bound,
        certified=claimed == bound,
    )


def _columns(model: Model, result: Any) -> list[Numbers]:
    require(result.edges is None, "a closed set has no edges")
    try:
        return economics.columns_for(model, result.question)
    except InputError as error:
        raise CertificateError(f"the question does not fit the graph: {error}") from None


def _members(model: Model, labels: Any, name: str) -> Flags:
    nodes = len(model.nodes)
    if not isinstance(model, BlockModel):
        is_empty = isinstance(labels, tuple | list) and not labels
        found = np.empty(0, np.int32) if is_empty else checking.distinct_nodes(labels, name, model)
    elif type(labels) is Blocks and labels.shape == model.shape:
        found = checking.positions(labels.positions, name, nodes)
    else:
        require(isinstance(labels, tuple | list), f"{name} must be a list of blocks")
        shape = (len(labels), 3) if labels else (0,)
        cells = checking.positions(labels, name, max(model.shape), shape=shape).reshape(-1, 3)
        require((cells < model.shape).all(), f"{name} lists a block outside the grid")
        found = np.asarray(np.ravel_multi_index(tuple(cells.T), model.shape, order="F"), np.int32)
    require((np.diff(found) > 0).all(), f"{name} must be in the order of the graph's nodes")
    inside = np.zeros(nodes, bool)
    inside[found] = True
    return inside


def _optimal_set(
    model: Model, result: Any, weight: Numbers
) -> tuple[Needs, Flags, _Flow, Array, Fraction]:
    require_parts(result, *_FLOW, solved=True)
    needs, inside = Needs(model), _members(model, result.nodes, "nodes")
    require(all((a <= b).all() for a, b in needs.pairs(inside)), "the set is not closed")
    flow = _Flow(needs, result.certificate)
    nets = flow.nets(weight)
    signs, value = nets.signs(), weight[inside].sum()
    require(
        nets[signs > 0].sum() == value,
        f"the flow's bound is not the set's value, {number_text(value)}",
    )
    return needs, inside, flow, signs, value


def _valid_selection(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers
) -> tuple[Fraction, Fraction]:
    taken, partial = (_members(needs.model, getattr(result, n), n) for n in ("nodes", "partial"))
    require((partial <= taken).all(), "a partial node is not among the nodes")
    share, mode = Fraction(1), result.question.mode
    if partial.any() or result.share is not None:
        share = checking.fraction(result.share, "the share")
        require(0 < share < 1 and partial.any(), "a share must lie between 0 and 1, and have nodes")
        require(mode != "whole", "a whole selection has a partial node")
    level = 2 * taken.view(np.int8) - partial
    for own, needed in needs.pairs(level):
        require((own <= needed).all(), "a node has a larger share than one that it needs")
        require(mode != "staged" or ((own == 0) | (needed == 2)).all(), "a node is begun too early")
    spent, earned = (c[taken].sum() - (1 - share) * c[where(partial)].sum() for c in (cost, income))
    claimed = [checking.fraction(getattr(result, name), name) for name in ("cost", "income")]
    require(claimed == [spent, earned], "the selection's cost or income is wrong")
    return spent, earned


def _most_profit(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers
) -> tuple[Fraction, Fraction]:
    """The certificate's price, and a bound on the profit at it."""
    certificate = result.certificate
    price = checking.fraction(certificate.price, "the price")
    prices = checking.fractions(certificate.prices, "prices")
    require(min((price, *prices)) >= 0, "a price is negative")
    layer = checking.positions(certificate.layer, "layer", len(prices), shape=(len(cost),))
    gains, loses = _Flow(needs, certificate).layer_signs(layer, prices, cost, income)
    costs, incomes = (column.totals_by(layer, len(prices)).fractions() for column in (cost, income))
    profit = Fraction(0)
    for own, gain, loss, spent, earned in zip(prices, gains, loses, costs, incomes, strict=True):
        if not loss and own <= price:
            profit += price * earned - spent
        else:
            require(
                not gain and (own >= price or not earned),
                "a layer's nets prove nothing at the price",
            )
    return price, profit


def _out_of_reach(
    needs: Needs, result: SelectionResult, cost: Numbers, income: Numbers, budget: Fraction
) -> Proof:
    if result.question.max_cost is None:
        require_parts(result, "attainable", solved=False)
        attainable, statement = income.sum(), "all incomes together come to"
        require(attainable < budget, "all nodes together earn the income")
    else:
        require_parts(result, *_FLOW, "layer", "prices", "price", "attainable", solved=False)
        price, profit = _most_profit(needs, result, cost, income)
        attainable, statement = -profit, "a flow proves that no selection costs less than"
        require(price == 0 and attainable > budget, "the flow does not rule out the budget")
        cheapest = np.asarray(result.certificate.layer) == 0
        is_closed = all((a <= b).all() for a, b in needs.pairs(cheapest))
        require(is_closed and cost[cheapest].sum() == attainable, "layer 0 is not the cheapest set")
    claimed = checking.fraction(result.certificate.attainable, "attainable")
    require(claimed == attainable, "what can be attained is misstated")
    return Proof(status="infeasible", statement=f"{statement} {number_text(attainable)}")

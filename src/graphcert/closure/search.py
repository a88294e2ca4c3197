"""Whole and staged selections, by branch and bound on the nodes of the graph.

A branch-and-bound node has some of the graph's nodes complete, some dropped, and the others free.
Its bound is the linear relaxation, and its certificate a price and a flow. Each deduction is kept
as a `Step`, for the checker to repeat. Now and then `pareto` tries to settle the root outright.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.closure import pareto
from graphcert.closure.knapsack import (
    CHEAPEST,
    DROP,
    RICHEST,
    TAKE,
    Budget,
    CellFlow,
    Knapsack,
    Price,
    Totals,
)
from graphcert.closure.relaxation import Relaxation, relax
from graphcert.closure.steps import Step, Steps, tree_certificate
from graphcert.core.arrays import Positions
from graphcert.core.monitor import Monitor
from graphcert.core.tree import BestFirstTree, Exact, Node

# One node in this many from the queue starts a dive. Dives find selections, and prove little.
_DIVE_INTERVAL = 40
# The arcs that one round of fixing, filling or choosing may walk, for each arc of the free nodes
# and at least. More gives smaller trees, and slower nodes.
_FIXING_EFFORT, _FILLING_EFFORT, _BRANCHING_EFFORT = 4, 2, 8
_LEAST_EFFORT = 20_000
# Dynamic programming is first tried after this many branchings, and again each time that they have
# doubled. Its effort, for each branching, takes about as long as that did.
_FIRST_TABLE, _STATES_PER_BRANCHING = 128, 8_000
_MOST_TABLED_NODES = 3_000
_LARGE_SHELL = 5_000  # Within a shell of more nodes, a dive comes first: it needs only small cuts.


class Taken(NamedTuple):
    """The complete nodes: `cells` and those of `earlier`, which siblings share."""

    totals: Totals
    cells: Positions
    earlier: "Taken | None" = None

    def all_cells(self) -> Positions:
        parts, link = [self.cells], self
        while link.earlier is not None:
            parts.append((link := link.earlier).cells)
        return np.concatenate(parts)


class Selection(NamedTuple):
    gain: Exact
    complete: Taken
    partial: int = -1  # A cell.
    share: Fraction = Fraction(0)


class _Open(NamedTuple):
    """What a node keeps until it is branched on."""

    free: Positions
    taken: Taken
    relaxation: Relaxation
    flow: CellFlow


@dataclass(eq=False, kw_only=True, slots=True)
class SelectionNode(Node):
    """Its bound is the negated gain. `bounding` proves it, and `branching` leads to `children`."""

    bounding: Steps
    branching: Steps | None = None
    state: _Open | None = None


class SelectionSearch:
    def __init__(
        self, knapsack: Knapsack, budget: Budget, start: Positions, is_staged: bool, unit: Fraction
    ) -> None:
        """`start` is a closed set within the budget. A gain times `unit` is the user's value."""
        complete = Taken(knapsack.totals(start), start)
        self.best = Selection(budget.gain(complete.totals), complete)
        self._knapsack, self._cones, self._budget = knapsack, knapsack.cones, budget
        self._is_staged, self._unit = is_staged, unit
        self._degree = 1 + knapsack.precedence.mean_degree()
        self._tree: BestFirstTree[SelectionNode] | None = None
        self._root_state: _Open | None = None
        self._branchings, self._next_table = 0, _FIRST_TABLE
        self._table: tuple[Steps, Positions] | None = None  # Its steps from the root; its order.

    def run(self, start: Relaxation, most_gain: Exact, monitor: Monitor) -> None:
        """Start from the shells around the budget, and the bound on the gain that they give."""
        last: tuple[Exact, Exact] | None = None

        def observe(bound: Exact) -> None:
            nonlocal last
            if last != (last := (self.best.gain, min(-bound, most_gain))):
                monitor.record(self._unit * last[0], self._unit * last[1])
            if self.best.gain == most_gain or self._is_settled_by_table(monitor):
                monitor.deadline.end()
            monitor.deadline.check()

        cells = self._knapsack.precedence.cell
        nothing = Taken(Totals(0, 0), cells[:0])
        price = self._knapsack.fitted(start.price)
        self._round(nothing, start)
        observe(-most_gain)
        if len(start.shell) > _LARGE_SHELL:
            node = self._node(start.shell, self._with(nothing, start.inner), price)
            while node.bound < -self.best.gain and self._branchings < _FIRST_TABLE:
                observe(-most_gain)
                node = min(self._branch(node), key=lambda child: child.bound)
        root = self._node(cells, nothing, price)
        self._root_state = root.state
        self._tree = BestFirstTree(
            root, self._branch, lambda: -self.best.gain, dive_interval=_DIVE_INTERVAL
        )
        self._tree.run(observe)

    def proof(self, most_gain: Exact) -> tuple[Exact, dict[str, Any]] | None:
        """The tree's bound on the gain and its certificate, if that beats this bound."""
        if self._tree is None or (self._table is None and -self._tree.bound() >= most_gain):
            return None
        if self._table is not None:
            bound, tabled = -self.best.gain, self._table[1]
            parts = [self._tree.root.bounding, self._table[0]]
        else:
            (bound, nodes), parts, tabled = self._tree.proof(), [], np.empty(0, np.int32)
            for node, is_leaf in nodes:
                parts += node.bounding, (not is_leaf and node.branching) or Steps.LEAF
        certificate = tree_certificate(parts, tabled, self._knapsack, abs(self._unit))
        return max(-bound, self.best.gain), certificate

    def _node(self, free: Positions, taken: Taken, price: Price) -> SelectionNode:
        """Bound the node, and look for a selection in it."""
        knapsack, budget, steps = self._knapsack, self._budget, Steps()
        free, taken = self._fix_by_budget(free, taken, steps)
        free, taken = self._trim(free, taken, steps)
        relaxation = relax(knapsack, budget, free, taken.totals, price, self.best.gain)
        price, weight = relaxation.price, relaxation.weight
        if len(relaxation.shell) < len(free):  # Else the last cut was this one.
            knapsack.cut(free, price)
        flow = knapsack.last_flow(free)
        steps.price(price, flow)
        if weight >= budget.least_weight(price, self.best.gain):
            self._round(taken, relaxation)
        gain = budget.most_gain(price, weight)
        node = SelectionNode(bound=-(self.best.gain if gain is None else gain), bounding=steps)
        if node.bound < -self.best.gain:
            node.state = _Open(free, taken, relaxation, flow)
        return node

    def _branch(self, node: SelectionNode) -> list[SelectionNode]:
        """Fix what the node's nets settle. Then a cell is complete, or it is unfinished."""
        assert node.state is not None
        self._branchings += 1
        cones, steps, price = self._cones, Steps(), node.state.relaxation.price
        shell, effort = (
            node.state.relaxation.shell,
            self._effort(node.state.free, _BRANCHING_EFFORT),
        )
        cones.weigh(shell, *price)
        cell = cones.branching_cell(shell, effort)
        free, taken, _ = self._fix_by_nets(node.state, steps)
        steps.add(Step.BRANCH, [cell])
        cone, dependants = cones.reached(free, cell, TAKE), cones.reached(free, cell, DROP)
        children = [
            self._node(free[~cone], self._with(taken, free[cone]), price),
            self._node(free[~dependants], taken, price),
        ]
        node.branching, node.state = steps, None
        return children

    def _is_settled_by_table(self, monitor: Monitor) -> bool:
        if self._is_staged or self._root_state is None or self._branchings < self._next_table:
            return False
        self._next_table *= 2
        budget, steps = self._budget, Steps()
        free, taken, allowance = self._fix_by_nets(self._root_state, steps)
        if allowance < 0 or len(free) > _MOST_TABLED_NODES:
            return False
        items = self._knapsack.items(free, budget.is_target)
        try:
            order = pareto.narrow_order(items)
            chosen = pareto.best_subset(
                items,
                order,
                room=int(budget.room(taken.totals)),
                least_gain=int(self.best.gain) + budget.gain_gcd - budget.gain(taken.totals),
                allowance=allowance,
                effort=_STATES_PER_BRANCHING * self._branchings,
                deadline=monitor.deadline,
            )
        except pareto.TooManyStates:
            return False
        if chosen is not None:
            self._offer(self._with(taken, free[chosen]), -1)
        steps.add(Step.TABLE, [0])
        self._table = steps, free[order]
        return True

    def _fix_by_nets(self, state: _Open, steps: Steps) -> tuple[Positions, Taken, int]:
        """Also returns how much of its nets a better selection may lose."""
        free, taken, (price, weight, inner, _, outer), flow = state
        self._cones.weigh(free, *price)
        self._cones.send(*flow)
        allowance = weight - self._budget.least_weight(price, self.best.gain)
        if allowance >= 0:
            free, taken = self._fix(free, taken, outer, TAKE, allowance, steps)
            free, taken = self._fix(free, taken, inner, DROP, allowance, steps)
        return free, taken, allowance

    def _fix(
        self,
        free: Positions,
        taken: Taken,
        tried: Positions,
        way: int,
        allowance: int,
        steps: Steps,
    ) -> tuple[Positions, Taken]:
        """Drop the cells that lose too much if begun, or complete those that do if unfinished."""
        effort = self._effort(free, _FIXING_EFFORT)
        fixed, is_decided = self._cones.fix(free, tried, way, allowance, effort)
        if not fixed:
            return free, taken
        steps.add(Step.DROP if way == TAKE else Step.COMPLETE, fixed)
        return free[~is_decided], taken if way == TAKE else self._with(taken, free[is_decided])

    def _fix_by_budget(
        self, free: Positions, taken: Taken, steps: Steps
    ) -> tuple[Positions, Taken]:
        """By the cost alone, or by the income alone."""
        price, way = (RICHEST, DROP) if self._budget.is_target else (CHEAPEST, TAKE)
        self._cones.weigh(free, *price)
        weight = taken.totals.weight(price) + self._cones.surplus(free)
        allowance = weight - self._budget.least_weight(price, self.best.gain)
        if not 0 <= allowance < max(self._knapsack.largest_price):
            return free, taken
        own = Steps()
        left, taken = self._fix(free, taken, free, way, allowance, own)
        if len(left) < len(free):
            steps.price(price, None)
            steps.extend(own)
        return left, taken

    def _trim(self, free: Positions, taken: Taken, steps: Steps) -> tuple[Positions, Taken]:
        """Complete what costs nothing, and drop what serves nothing."""
        before = len(free)
        if not (is_dear := self._cones.undominated(free, DROP)).all():
            free, taken = free[is_dear], self._with(taken, free[~is_dear])
        free = free[self._cones.undominated(free, TAKE)]
        if len(free) < before:
            steps.add(Step.TRIM, [0])
        return free, taken

    def _round(self, taken: Taken, relaxation: Relaxation) -> None:
        """From the set on the allowed side of the budget, move greedily towards it."""
        knapsack, budget = self._knapsack, self._budget
        *_, inner, shell, outer = relaxation
        way, start, beyond = TAKE, inner, outer
        if budget.is_target:
            way, start, beyond = DROP, np.concatenate([inner, shell]), inner
        room = budget.room(taken.totals.plus(self._cones.totals(start)))
        if room < 0:
            return
        way_round = -1 if budget.is_target else 1
        order = np.concatenate([knapsack.richest_first(c)[::way_round] for c in (shell, beyond)])
        most_room = min(math.floor(room), max(knapsack.largest_price))
        effort = self._effort(order, _FILLING_EFFORT)
        is_moved, partial = self._cones.fill(order, way, most_room, effort, self._is_staged)
        if budget.is_target:
            complete = order[~is_moved & (order != partial)]
        else:
            complete = np.concatenate([start, order[is_moved]])
        self._offer(self._with(taken, complete), partial)

    def _offer(self, complete: Taken, partial: int) -> None:
        """The partial cell, if there is one, uses up the budget."""
        budget, totals = self._budget, complete.totals
        gain: Exact = budget.gain(totals)
        share = Fraction(0)
        if partial >= 0:
            own = self._knapsack.totals(np.array([partial], np.int32))
            share = Fraction(budget.room(totals), -own.income if budget.is_target else own.cost)
            gain += share * budget.gain(own)
            if share == 1:
                complete = self._with(complete, np.array([partial], np.int32))
        if gain > self.best.gain:
            self.best = Selection(gain, complete, *((partial, share) if 0 < share < 1 else ()))

    def _with(self, taken: Taken, cells: Positions) -> Taken:
        return Taken(taken.totals.plus(self._cones.totals(cells)), cells, taken)

    def _effort(self, cells: Positions, per_arc: int) -> int:
        return max(int(per_arc * self._degree * len(cells)), _LEAST_EFFORT)

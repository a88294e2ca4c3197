"""Branch and cut for the postman."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.core.simplex import Unsolved
from graphcert.core.tree import BestFirstTree, Node
from graphcert.routes.branching import Pseudocosts, fractional, to_round_up
from graphcert.routes.connection import Connection
from graphcert.routes.duals import Centre, Duals, refined, refutation
from graphcert.routes.gomory import gomory_cuts
from graphcert.routes.incumbent import Incumbent
from graphcert.routes.matching import MatchingBound
from graphcert.routes.network import Network
from graphcert.routes.parity import Parity
from graphcert.routes.program import SLACK, Limits, Program
from graphcert.routes.proof import Leaf, Split, TreeBound
from graphcert.routes.tours import Tours, two_way_passes

# The matching's odd sets start the program: with so many members, and entries, for each street.
_SEED_MEMBERS, _SEED_ENTRIES = 100, 3
# Cutting stops, and branching starts, when so many rounds have closed less than this share of the
# gap: at the root, and below it.
_ROOT_PATIENCE, _NODE_PATIENCE = (15, 0.03), (2, 0.1)
# Gomory cuts are dense, so few are added at once, and only while each batch closes this share of
# the gap. Past so many columns a branch costs more, so the batches grow and may gain less.
_GOMORY_CUTS, _GOMORY_GAIN, _SMALL_PROGRAM = 10, 0.2, 5000
# At the root, every so many rounds the solution is rounded to a route, which is polished so often.
_ROUNDS_BETWEEN_ROUTES, _POLISHING_ROUNDS = 4, 4
# The tree dives from every so many nodes. In a large program, where that is slow, the root also
# makes a dive of so many steps that round up one column in each cluster.
_DIVE_INTERVAL, _LARGE_PROGRAM, _DIVE_STEPS = 10, 12_000, 5


@dataclass(eq=False, kw_only=True)
class RouteNode(Node):
    limits: Limits
    leaf: Leaf = field(default_factory=Leaf)  # What proves `bound`.
    split: Split | None = None

    def take(self, duals: Duals | None) -> None:
        if duals is not None and duals.bound > self.bound:
            self.bound, self.leaf = duals.bound, duals.leaf()


class RouteSearch:
    """Without `tours`, routes come only from whole solutions of the program."""

    def __init__(
        self,
        network: Network,
        tours: Tours | None,
        incumbent: Incumbent,
        start: MatchingBound | None,
        deadline: Deadline,
    ) -> None:
        """The program starts from the potentials and the odd sets of a matching's bound."""
        self._network, self._tours = network, tours
        self._incumbent, self._deadline = incumbent, deadline
        self._program = program = Program(network)
        values = Numbers.repeat(0, len(program.numbers))
        if start is not None and start.potential is not None and not network.is_symmetric:
            nodes = program.numbers[: program.equations]
            values = Numbers.join([-start.potential[network.junction[nodes]], values[len(nodes) :]])
        at_stake = min(incumbent.value - network.required_length, network.length.sum())
        self._at_stake = at_stake or network.gcd
        self._centre = Centre(program, Duals(program, values), self._at_stake)
        self._start = start
        self._parity = Parity(self._program, deadline)
        self._connection = Connection(self._program, deadline)
        self._tree = BestFirstTree(
            RouteNode(bound=network.required_length, limits={}),
            self._branch,
            lambda: incumbent.value,
            dive_interval=_DIVE_INTERVAL,
        )
        self._pseudocosts = Pseudocosts(program)

    def run(self) -> None:
        """However it ends, the incumbent gets its bound."""
        try:
            if self._start is not None:
                streets = len(self._network)
                sets = self._start.moats.odd_sets(self._network.is_odd, _SEED_MEMBERS * streets)
                self._program.add(self._parity.rows_of(sets, _SEED_ENTRIES * streets))
            self._tree.run(self._incumbent.record)
        except Unsolved:
            pass
        finally:
            bound, nodes = self._tree.proof()
            tree = [
                node.leaf if is_leaf or not node.split else node.split for node, is_leaf in nodes
            ]
            cuts, is_undirected = self._program.cuts, self._network.is_symmetric
            proof = TreeBound(self._network, Fraction(bound), tree, cuts, is_undirected)
            self._incumbent.prove(proof)

    def _branch(self, node: RouteNode) -> list[RouteNode]:
        program = self._program
        program.limit(node.limits)
        if (bound := self._cut(node)) is None:
            return []
        values = program.simplex.values
        if node is not self._tree.root:
            self._round(values)
        elif len(values) > _LARGE_PROGRAM:
            self._dive(values)
            program.limit(node.limits)
        if node.bound >= self._incumbent.value or _is_whole(values):
            return []
        return self._children(node, values, bound)

    def _cut(self, node: RouteNode) -> Fraction | None:
        """Add cuts for as long as they pay. Returns the last bound, unless it closes the node."""
        program, is_root = self._program, node is self._tree.root
        rounds, share = _ROOT_PATIENCE if is_root else _NODE_PATIENCE
        size = max(len(program.columns) / _SMALL_PROGRAM, 1)
        bounds: list[Fraction] = []
        gap_to_beat: Fraction | float = math.inf
        while (bound := self._solve(node)) is not None:
            values, gap = program.simplex.values, self._incumbent.value - bound
            bounds.append(bound)
            is_stalled = len(bounds) > rounds and (bound - bounds[-1 - rounds]) / gap < share
            is_dry = (is_stalled and not _is_whole(values)) or not self._separate(values)
            if is_root and (is_dry or len(bounds) % _ROUNDS_BETWEEN_ROUTES == 0):
                self._round(values)
            if is_dry:
                may_pay = is_root and not self._network.is_symmetric and gap < gap_to_beat
                if not may_pay or node.bound >= self._incumbent.value:
                    break
                if not program.add(
                    gomory_cuts(program, int(_GOMORY_CUTS * size**0.5), self._deadline)
                ):
                    break
                gap_to_beat = (self._incumbent.value - bound) * Fraction(1 - _GOMORY_GAIN / size**2)
                bounds.clear()
        return bound

    def _dive(self, values: Array) -> None:
        """Its routes are poor as a whole, but the incumbent takes their best parts."""
        program, limits = self._program, {}
        for _ in range(_DIVE_STEPS):
            for column in to_round_up(program, values):
                limits[column] = math.ceil(values[column]), int(program.upper[column])
            program.limit(limits)
            for is_last in (False, False, True):
                if not program.solve(self._deadline):
                    return
                values = program.simplex.values
                if is_last or not self._separate(values):
                    break
            self._round(values)
            self._incumbent.record(self._tree.bound())

    def _solve(self, node: RouteNode) -> Fraction | None:
        """The program's bound before it is rounded up, unless that closes the node."""
        program, incumbent = self._program, self._incumbent
        if not program.solve(self._deadline):
            node.take(refutation(program, incumbent.value))
            return None
        node.take(duals := self._centre.duals())
        self._accept(program.simplex.values)
        while True:
            duals, centre = refined(program, duals, incumbent.value, self._deadline)
            node.take(duals)
            if centre is None:
                break
            if node is self._tree.root:  # What is at stake there is at stake in all the tree.
                self._centre = centre
                centre.settle()
            self._centre.apply()
            if not self._accept(program.simplex.values):
                break
        incumbent.record(self._tree.bound())
        return duals.exact if node.bound < incumbent.value else None

    def _separate(self, values: Array) -> int:
        program, found = self._program, [self._parity.odd_sets(values)]
        if self._network.is_symmetric:
            found.append(self._parity.flipped_sets(values))
        if self._connection.is_needed:
            found.append(self._connection.borders(values))
            if values[program.is_pair].any():
                found.append(self._connection.partitions(values))
        return sum(map(program.add, found))

    def _accept(self, values: Array) -> bool:
        """Whether the solution is a route, and a better one."""
        if not _is_whole(values):
            return False
        passes = self._program.passes_of(np.rint(values).astype(np.int64))
        if self._network.is_symmetric:
            passes = two_way_passes(self._network, passes[::2] + passes[1::2])
        return self._incumbent.offer(passes)

    def _round(self, values: Array) -> None:
        if self._tours is not None:
            guide = self._program.passes_of(values)
            self._incumbent.offer(self._tours.route(guide, self._deadline, _POLISHING_ROUNDS))

    def _children(self, node: RouteNode, values: Array, bound: Fraction) -> list[RouteNode]:
        """Strong branching: the columns that promise most are tried, and the best is kept."""
        program, network = self._program, self._network
        lower, upper, gap = program.lower, program.upper, self._incumbent.value - bound
        best, most_merit, basis = [], -1.0, program.simplex.basis()
        for column in self._pseudocosts.candidates(values):
            most = math.floor(values[column])
            children = [
                RouteNode(bound=network.required_length, limits={**node.limits, column: limits})
                for limits in ((int(lower[column]), most), (most + 1, int(upper[column])))
            ]
            gains = np.array([self._share_closed(child, basis, bound, gap) for child in children])
            self._pseudocosts.learn(
                column, values[column], gains * float(min(gap, self._at_stake) / self._at_stake)
            )
            closes_one = gains.max() >= 1
            if closes_one or gains.prod() > most_merit:
                best, most_merit = children, gains.prod()
                node.split = Split(int(program.columns[column]), most)
            if closes_one:
                break
        return best

    def _share_closed(self, child: RouteNode, basis: Any, bound: Fraction, gap: Fraction) -> float:
        """Of its parent's gap. The parent's `basis` is fewer pivots away than the last child's."""
        self._program.simplex.restore(basis)
        self._program.limit(child.limits)
        own = self._solve(child)
        return 1.0 if own is None else max(float(max(own - bound, Fraction()) / gap), SLACK)


def _is_whole(values: Array) -> bool:
    return not len(fractional(values))

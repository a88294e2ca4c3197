"""Branch and cut for the postman."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.core.simplex import Unsolved
from graphcert.core.tree import BestFirstTree, Node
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
_SEED_MEMBERS, _SEED_ENTRIES = 100, 10
# Cutting stops, and branching starts, when so many rounds have closed less than this share of the
# gap: at the root, and below it.
_ROOT_PATIENCE, _NODE_PATIENCE = (15, 0.03), (2, 0.1)
# Gomory cuts are dense, so few are added at once, and only while each batch closes this share.
_GOMORY_CUTS, _GOMORY_GAIN = 10, 0.2
# At the root, every so many rounds the solution is rounded to a route.
_ROUNDS_BETWEEN_ROUTES = 4
_POLISHING_ROUNDS = 4
_DIVE_INTERVAL = 10
# Strong branching tries as many columns as fit into this many columns' worth of programs.
_PROBING_EFFORT, _MOST_PROBES = 40_000, 6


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
        self._centre = Centre(program, Duals(program, values), at_stake or network.gcd)
        self._start = start
        self._parity = Parity(self._program, deadline)
        self._connection = Connection(self._program, deadline)
        self._tree = BestFirstTree(
            RouteNode(bound=network.required_length, limits={}),
            self._branch,
            lambda: incumbent.value,
            dive_interval=_DIVE_INTERVAL,
        )
        # For each column: the gain in bound for each unit that it was moved, down and up.
        self._pseudocosts = np.full((len(self._program.columns), 2), np.nan)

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
        self._program.limit(node.limits)
        if not self._cut(node):
            return []
        values = self._program.simplex.values
        self._round(values)
        if node.bound >= self._incumbent.value or _is_whole(values):
            return []
        return self._children(node, values)

    def _cut(self, node: RouteNode) -> bool:
        """Add cuts for as long as they pay. Returns whether the node is still open."""
        program, is_root = self._program, node is self._tree.root
        rounds, share = _ROOT_PATIENCE if is_root else _NODE_PATIENCE
        bounds: list[Fraction] = []
        gomory_gap: Fraction | float = math.inf
        while (bound := self._solve(node)) is not None:
            values = program.simplex.values
            bounds.append(bound)
            gap = self._incumbent.value - bound
            is_stalled = (
                len(bounds) > rounds and bound - bounds[-1 - rounds] < Fraction(share) * gap
            )
            if is_stalled and not _is_whole(values):
                return True
            is_dry = not self._separate(values)
            if is_root and (is_dry or len(bounds) % _ROUNDS_BETWEEN_ROUTES == 0):
                self._round(values)
            if is_dry:
                if not is_root or self._network.is_symmetric or _is_whole(values):
                    return True
                if gap >= gomory_gap or node.bound >= self._incumbent.value:
                    return True
                if not program.add(gomory_cuts(program, _GOMORY_CUTS, self._deadline)):
                    return True
                gomory_gap = (self._incumbent.value - bound) * Fraction(1 - _GOMORY_GAIN)
        return False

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
        self._last_bound = duals.exact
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

    def _children(self, node: RouteNode, values: Array) -> list[RouteNode]:
        """Strong branching: the columns that promise most are tried, and the best is kept."""
        program = self._program
        lower, upper, start = program.lower, program.upper, self._last_bound
        gap = self._incumbent.value - min(start, node.bound)
        best: tuple[float, Split, list[RouteNode]] | None = None
        for column in self._candidates(values).tolist():
            most = math.floor(values[column])
            ranges = (int(lower[column]), most), (most + 1, int(upper[column]))
            children, gains = [], []
            for limits in ranges:
                child = RouteNode(
                    bound=self._network.required_length, limits={**node.limits, column: limits}
                )
                program.limit(child.limits)
                bound = self._solve(child)
                gains.append(1.0 if bound is None else max(float((bound - start) / gap), SLACK))
                children.append(child)
            moves = np.array([values[column] - most, most + 1 - values[column]])
            self._pseudocosts[column] = (
                np.array(gains) * float(gap / self._network.length.sum()) / moves
            )
            if best is None or gains[0] * gains[1] > best[0]:
                best = gains[0] * gains[1], Split(int(program.columns[column]), most), children
            if max(gains) >= 1:
                best = 1.0, Split(int(program.columns[column]), most), children
                break
        assert best is not None
        _, node.split, children = best
        return children

    def _candidates(self, values: Array) -> Array:
        """By their pseudocosts or, until they have any, by their streets' lengths."""
        program = self._program
        columns = where(abs(values - np.rint(values)) > SLACK)
        down = values[columns] % 1
        lengths = self._network.shares[2 * program.street[columns]]
        is_new = np.isnan(self._pseudocosts[columns, 0])
        guess = np.minimum(down, 1 - down) * (lengths + SLACK * lengths.max() + 1e-300)
        known = self._pseudocosts[columns].prod(axis=1) * down * (1 - down)
        count = min(max(_PROBING_EFFORT // len(values), 1), _MOST_PROBES)
        new = columns[is_new][np.argsort(-guess[is_new], kind="stable")]
        tried = columns[~is_new][np.argsort(-known[~is_new], kind="stable")]
        tried = tried[: max(count // 2, count - len(new))]
        return np.append(tried, new)[:count]


def _is_whole(values: Array) -> bool:
    return bool((abs(values - np.rint(values)) <= SLACK).all())

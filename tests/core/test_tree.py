import itertools
import random
from dataclasses import dataclass
from fractions import Fraction

import pytest

from graphcert import InputError
from graphcert.core.monitor import Monitor
from graphcert.core.tree import BestFirstTree, Node


@dataclass(eq=False, kw_only=True)
class Prefix(Node):
    bits: tuple


class Bits:
    """The cheapest of all strings of bits. A prefix's bound is valid, but need not grow."""

    def __init__(self, seed, dive_interval):
        self.draws = random.Random(seed)
        self.costs = {b: self.draws.randint(0, 50) for b in itertools.product((0, 1), repeat=6)}
        self.best = 99
        self.tree = BestFirstTree(
            self.node(()), self.branch, lambda: self.best, dive_interval=dive_interval
        )

    def node(self, bits):
        least = min(cost for full, cost in self.costs.items() if full[: len(bits)] == bits)
        if len(bits) == 6:
            self.best = min(self.best, least)
        return Prefix(bits=bits, bound=least - self.draws.randint(0, 4 * (6 - len(bits))))

    def branch(self, node):
        return [self.node((*node.bits, bit)) for bit in (0, 1)]

    def assert_proof_covers_all(self):
        bound, nodes = self.tree.proof()
        leaves = [node.bits for node, is_leaf in nodes if is_leaf]
        assert leaves == sorted(leaves)
        assert sum(2 ** (6 - len(bits)) for bits in leaves) == 64
        assert self.tree.bound() <= min(bound, self.best) <= min(self.costs.values())


@pytest.mark.parametrize("dive_interval", [0, 1, 3])
def test_the_tree_is_a_proof_at_every_moment_and_ends_at_the_optimum(dive_interval):
    for seed in range(20):
        search, bounds = Bits(seed, dive_interval), []
        search.tree.run(
            lambda b, s=search, all=bounds: (all.append(b), s.assert_proof_covers_all())
        )
        assert bounds == sorted(bounds)
        assert bounds[-1] == search.best == min(search.costs.values())


def test_a_node_that_cannot_be_split_keeps_the_bound_down():
    tree = BestFirstTree(Prefix(bits=(), bound=3), lambda _: [], lambda: 5)
    tree.run(lambda _: None)
    assert (tree.bound(), tree.proof()[0]) == (3, 3)


def test_the_monitor_stops_at_the_gap_and_not_before():
    monitor, seen = Monitor("search", time_limit=None, gap="10%", progress=None), []
    with monitor.searching():
        for bound in (Fraction(899, 10), 90, 95):
            seen.append(bound)
            monitor.record(100, bound)
    assert (seen[-1], monitor.was_interrupted) == (90, False)


@pytest.mark.parametrize("gap", [-0.1, 5, "nan", "1 percent", "", [1]])
def test_a_senseless_gap_is_refused(gap):
    with pytest.raises(InputError, match="between 0 and 1"):
        Monitor("search", time_limit=None, gap=gap, progress=None)

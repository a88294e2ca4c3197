"""The cheapest passes that balance every node, given some that must be made."""

from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Flags, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence, paired
from graphcert.core.numbers import Numbers
from graphcert.routes import _flow
from graphcert.routes.network import Network
from graphcert.routes.rounding import clipped

# Heuristics work on lengths whose total has this many bits, so that all their sums fit 64.
_COARSE_BITS = 40
_FEWEST_BITS = 12  # Of the median length.
# Whole lengths are cut this fine for them. Finer potentials bound better, and match more slowly.
_STEPS_IN_A_GCD = 16


class Unbalanced(Exception):
    """No passes balance the nodes."""


class CoarseLengths:
    """Each dart's length in whole `unit`s, rounded down so that bounds stay true."""

    def __init__(self, network: Network) -> None:
        finest, total = network.gcd / _STEPS_IN_A_GCD, network.length.sum()
        bits = min(_COARSE_BITS, 56 - network.nodes.bit_length())
        excess = max(int(total / finest).bit_length() - bits, 0)
        most = 2**bits
        if excess:  # A few giants are cut down, if they would leave the others too few bits.
            positive = where(network.length.signs())
            middle = positive[np.argsort(network.shares[positive])[len(positive) // 2]]
            spare = int(Fraction(network.length[int(middle)]) / finest).bit_length() - _FEWEST_BITS
            if spare < excess:
                excess, most = max(spare, 0), most // len(positive)
        self.unit: Fraction = finest * 2**excess
        scaled = clipped(network.length, self.unit, most)
        self.whole = (np.floor(scaled * (1 - 2**-48)) if excess else np.rint(scaled)).astype(int)


class Flow:
    """Over the usable darts. Each answer is the warm start of the next.

    A *lane* is a dart or, where a street's two darts undo each other, both.
    """

    def __init__(self, network: Network, lengths: Numbers, is_usable: Flags) -> None:
        self._network, self._denominator = network, 2 * lengths.denominator
        is_both = network.is_reversible & is_usable[::2] & is_usable[1::2]
        self._darts = darts = where(is_usable & ~paired(0 * is_both, is_both).astype(bool))
        self._is_two_way = is_both[darts >> 1]
        doubled = lengths[paired(darts, darts ^ 1)] * 2
        self._total = int(doubled.sum() * lengths.denominator)
        spare = self._total.bit_length() - doubled.bits + (8 * network.nodes).bit_length()
        weights = kernels.weights_for(doubled, max(spare, 0))
        lanes = Incidence(paired(network.tail[darts], network.head[darts]), network.nodes)
        build: Any = kernels.build_for(_flow, weights.dtype)
        self._kernel = build.Circulation(lanes, weights, self._is_two_way.view(np.uint8))
        self._flow = np.zeros(len(darts), np.int64)
        self._potentials = np.zeros(network.nodes, weights.dtype)
        self._order = np.random.default_rng(0).permutation(network.nodes).astype(np.int32)

    def potentials(self) -> Numbers:
        """No usable dart climbs more than its length."""
        return Numbers(kernels.integers_of(self._potentials.copy()), self._denominator)

    def completed(self, fixed: Array, deadline: Deadline) -> Array:
        """These passes, and the cheapest others."""
        darts = self._darts
        net = fixed[darts] - fixed[darts ^ 1] * self._is_two_way
        start = self._flow if self._flow.any() else net
        extra = self._solve(net, net, start, 1, deadline) - net
        return fixed + self._as_passes(np.maximum(extra, 0), np.maximum(-extra, 0))

    def covering(self, least: Array, deadline: Deadline) -> Array:
        """Passes that take each lane as often as these do, either way, or an even number more.

        The `least` must leave no node odd.
        """
        count = self._by_lane(least)
        start = self._flow + (self._flow - count) % 2
        net = self._solve(np.where(self._is_two_way, -count, count), count, start, 1, deadline)
        forwards = np.maximum(np.maximum(net, (count + net) // 2), 0)
        return self._as_passes(forwards, forwards - net)

    def relax(self, least: Array, scale: int, deadline: Deadline) -> None:
        """Find the potentials of `scale` routes together, which may share a street's directions."""
        count = self._by_lane(least)
        self._solve(np.where(self._is_two_way, -count, count), count, self._flow, scale, deadline)

    def least_alike(self, passes: Array, needed: Array) -> Array:
        """The fewest passes of the same parity that still take the lanes of the `needed` ones."""
        count = self._by_lane(passes) % 2
        return self._as_passes(np.where(count, 1, 2 * (self._by_lane(needed) > 0)), 0 * count)

    def _by_lane(self, passes: Array) -> Array:
        counts: Array = passes[self._darts] + passes[self._darts ^ 1] * self._is_two_way
        return counts.astype(np.int64)

    def _as_passes(self, forwards: Array, backwards: Array) -> Array:
        passes = np.zeros(2 * len(self._network), np.int64)
        passes[self._darts[self._is_two_way] + 1] = backwards[self._is_two_way]
        passes[self._darts] = forwards
        return passes

    def _solve(
        self, low: Array, high: Array, start: Array, scale: int, deadline: Deadline
    ) -> Array:
        flow, supply = start.copy(), scale * self._network.departures
        if not self._kernel.solve(low, high, flow, supply, self._potentials, self._order, deadline):
            raise Unbalanced
        self._flow = flow
        if self._potentials.dtype == np.int64 and len(flow):
            # Every solve lowers some potentials. Clipping keeps them feasible, and within 64 bits.
            self._potentials -= self._potentials[
                self._network.tail[self._darts[abs(flow).argmax()]]
            ]
            self._potentials.clip(-2 * self._total, 2 * self._total, out=self._potentials)
        return flow

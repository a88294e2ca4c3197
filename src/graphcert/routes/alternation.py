"""Flow and matching in turn: good routes and bounds for whole cities, with no linear program.

Potentials take the place of balance, and then the cheapest way to make every node even is a
matching. Its length is a bound, and its streets, once taken again, let a cheapest flow find a
route. A flow that covers the *average* of those matchings gives the next potentials. This is a
primal-dual method on the linear program with all odd sets, and cannot pass its bound. It ignores
banned turns, and the need to join up streets that lie apart, until it makes its routes.
"""

from contextlib import suppress

import numpy as np

from graphcert.core.arrays import Array, Flags
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import paired
from graphcert.core.numbers import Numbers
from graphcert.routes.flow import Flow, Unbalanced
from graphcert.routes.incumbent import Incumbent
from graphcert.routes.matching import MatchingBound, cheapest_join, reduced_lengths
from graphcert.routes.reach import Reach
from graphcert.routes.tours import Tours

# The average matching is rounded to whole parts of this. Finer parts need more augmentations.
_SHARES = 256


class Alternation:
    def __init__(self, reach: Reach, tours: Tours, incumbent: Incumbent) -> None:
        self._tours, self._incumbent = tours, incumbent
        self._network = network = tours.network.without_bans()
        self._lengths = Numbers(tours.lengths.whole)
        reach = Reach(network) if tours.network.has_ports else reach
        corridor = reach.corridor
        assert corridor is not None
        self._is_usable = corridor.is_usable[::2]
        # A dart between strong components cannot be taken at will, so it gets too long to match.
        self._steps = Numbers(-reach.condensation.depth) * (int(self._lengths.sum()) + 1)
        self._routing = Flow(network, self._lengths, corridor.is_usable)
        self._averaging = Flow(network, self._lengths, network.is_open)
        self._average = np.zeros(len(network))
        self._potentials = np.zeros(network.nodes, np.int64)
        self._rounds = 0
        self.best: MatchingBound | None = None

    def step(self, deadline: Deadline) -> None:
        self._move_potentials(deadline)
        is_doubled = self._match(deadline)
        self._average += (is_doubled * self._is_usable - self._average) * 2 / (self._rounds + 2)
        self._rounds += 1
        self._incumbent.record()
        self._route(is_doubled, deadline)
        self._incumbent.record()

    def _move_potentials(self, deadline: Deadline) -> None:
        """Rounding down keeps a mean of whole potentials feasible for whole lengths."""
        least = (_SHARES * (self._network.is_required + self._average)).astype(np.int64)
        with suppress(Unbalanced):
            self._averaging.relax(paired(least, 0 * least), _SHARES, deadline)
        parts = self._rounds + 3 if self._rounds else 2
        doubled = self._averaging.potentials().numerators
        self._potentials = ((parts - 2) * self._potentials + doubled) // parts

    def _match(self, deadline: Deadline) -> Flags:
        network, potential = self._network, Numbers(self._potentials) + self._steps
        lengths = reduced_lengths(network, self._lengths, potential)
        is_doubled, moats = cheapest_join(network.street_map, network.is_odd, lengths, deadline)
        found = MatchingBound(network, moats, potential, self._tours.lengths.unit)
        if self.best is None or found.bound >= self.best.bound:
            self.best = found
            self._incumbent.prove(found)
        return is_doubled

    def _route(self, is_doubled: Flags, deadline: Deadline) -> None:
        least: Array = self._network.is_required + is_doubled.astype(np.int64)
        guide = paired(least, 0 * least)
        if self._is_usable[is_doubled].all():
            with suppress(Unbalanced):
                guide = self._routing.covering(guide, deadline)
                self._incumbent.offer(guide)
        self._incumbent.offer(self._tours.route(guide, deadline))

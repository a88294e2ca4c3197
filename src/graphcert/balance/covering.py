"""The linear program that gives every negative cycle a length of at least 1."""

import numpy as np

from graphcert.balance import _separate
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.ragged import Ragged
from graphcert.core.simplex import Simplex

_MOST_IDLE_ROUNDS = 6


class Covering:
    """A row for each cycle. The columns are the edges or, `by_nodes`, the nodes.

    A cycle that branching has made positive stays for a while with a floor of 0, which keeps the
    basis dual feasible.
    """

    def __init__(self, graph: Incidence, cost: Array, deadline: Deadline, by_nodes: bool) -> None:
        self._graph, self._deadline, self._by_nodes = graph, deadline, by_nodes
        self._separator = _separate.Separator(graph, deadline)
        self.program = Simplex(cost)
        self.cycles = Ragged()
        self.is_negative = np.empty(0, bool)
        self._idle = np.empty(0, np.int32)

    def rows_of(self, cycles: Ragged) -> Ragged:
        if not self._by_nodes:
            return cycles
        ends = self._graph.ends_of(cycles.members)
        visits = np.sort(cycles.owners().repeat(2).astype(np.int64) << 32 | ends)[::2]
        return Ragged(cycles.sizes, visits.astype(np.int32))

    def set_signs(self, negative: Array) -> None:
        self._negative = negative
        is_negative = self._are_negative(self.cycles)
        changed = np.flatnonzero(is_negative != self.is_negative)
        self.program.set_floors(changed, is_negative[changed].astype(float))
        self.is_negative = is_negative

    def add(self, cycles: Ragged) -> int:
        """Add those that are negative and new, and say how many they are."""
        cycles = cycles.where(self._are_negative(cycles)).without(self.cycles)
        self.program.add_rows(self.rows_of(cycles), np.ones(len(cycles)))
        self.cycles = Ragged.join([self.cycles, cycles])
        self.is_negative = np.append(self.is_negative, np.ones(len(cycles), bool))
        self._idle = np.append(self._idle, np.zeros(len(cycles), np.int32))
        return len(cycles)

    def solve(self) -> tuple[Array, Ragged, Array]:
        """The lengths, and the packing that is their dual."""
        program = self.program
        program.solve(self._deadline)
        is_used = self.is_negative & (program.duals > 0)
        packing = self.cycles.where(is_used), program.duals[is_used]
        is_slack = program.activities > self.is_negative + 1e-6
        self._idle = np.where(
            is_slack | (~self.is_negative & (program.duals == 0)), self._idle + 1, 0
        )
        self._drop(self._idle > _MOST_IDLE_ROUNDS)
        return np.maximum(program.values, 0), *packing

    def separate(self, lengths: Array, seeds: Positions, most: int = 2**31) -> int:
        """Add cycles that are too short. If there are none, the program is solved."""
        if self._by_nodes:
            lengths = (lengths[self._graph.ends[::2]] + lengths[self._graph.ends[1::2]]) / 2
        for noise, effort in ((1e-3, 20_000), (0.0, 2**62)):
            found = Ragged(*self._separator.find(self._negative, lengths, seeds, noise, effort))
            if added := self.add(found.where(np.arange(len(found)) < most)):
                return added
        return 0

    def _are_negative(self, cycles: Ragged) -> Flags:
        return cycles.reduce(np.bitwise_xor, self._negative[cycles.members]).astype(bool)

    def _drop(self, rows: Flags) -> None:
        self.program.delete_rows(rows)
        self.cycles, self.is_negative = self.cycles.where(~rows), self.is_negative[~rows]
        self._idle = self._idle[~rows]

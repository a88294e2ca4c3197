"""The search from one source, whichever kernel the graph needs."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.numbers import Numbers
from graphcert.paths import _arcs, _directed, _undirected
from graphcert.paths.network import Network
from graphcert.paths.result import DIRECTED_PARTS, UNDIRECTED_PARTS


class Answer(NamedTuple):
    """For each wanted state, in the kernel's integers. A bound counts only where it `is_open`."""

    length: Array
    is_found: Flags
    bound: Array
    is_open: Flags
    parts: dict[str, Positions]
    interrupted: bool = False

    @classmethod
    def join(cls, answers: Sequence["Answer"], network: Network) -> "Answer":
        """Without their certificates."""
        none, no_flags = network.raw_lengths[:0], np.empty(0, bool)
        columns = zip((none, no_flags, none, no_flags), *answers, strict=False)
        length, is_found, bound, is_open = map(np.concatenate, columns)
        return cls(length, is_found, bound, is_open, {})

    def take(self, states: Positions) -> "Answer":
        length, is_found, bound, is_open = (array.take(states) for array in self[:4])
        return Answer(length, is_found, bound, is_open, self.parts)

    def numbers(self, network: Network) -> tuple[Numbers, Numbers]:
        """The lengths, and the bounds: the same object if nothing is open."""
        length = network.numbers(self.length, self.is_found)
        if not self.is_open.any():
            return length, length
        bound = self.length.copy()
        bound[self.is_open] = self.bound[self.is_open]
        return length, network.numbers(bound, self.is_found | self.is_open)


def searcher(network: Network, by_walks: bool = False) -> Callable[[], "Search"]:
    """Makes searches that share the graph's arrays, one for each thread.

    `by_walks`, they branch on walks even in an undirected network.
    """
    lengths = network.raw_lengths
    leaving = _arcs.arcs_of(network, lengths, False)
    if network.is_undirected and not by_walks:
        build: Any = kernels.build_for(_undirected, lengths.dtype)
        return lambda: Search(network, build.Search(network.graph, leaving, Deadline()), True)
    entering = _arcs.arcs_of(network, lengths, True)
    build = kernels.build_for(_directed, lengths.dtype)
    return lambda: Search(network, build.Search(leaving, entering), False)


class Search:
    def __init__(self, network: Network, kernel: Any, has_blossoms: bool) -> None:
        self._network, self._kernel, self._has_blossoms = network, kernel, has_blossoms

    def run(
        self, source: int, states: Positions, deadline: Deadline, rounds: int | None = None
    ) -> Answer:
        """The first search is near linear and ignores the limit, so there always are bounds."""
        width, is_open = self._network.raw_lengths.dtype, np.zeros(len(states), bool)
        if self._has_blossoms:
            parts = self._kernel.run(source, states[0] if len(states) == 1 else -1)
            length = np.zeros(2 * len(self._network.graph.nodes), width)
            is_found = self._kernel.lengths(length)[states]
            length = length.take(states)
            return Answer(
                length, is_found, length, is_open, dict(zip(UNDIRECTED_PARTS, parts, strict=True))
            )
        interrupted = False
        if left := self._kernel.begin(source, states, Deadline()):
            try:
                self._branch(left, deadline, rounds)
            except TimeUp:
                pass
            except KeyboardInterrupt:
                interrupted = True
        length, bound = np.zeros((2, len(states)), width)
        ends, is_open, steps, parents, branch = self._kernel.answer(length, bound)
        named = dict(zip(DIRECTED_PARTS, (steps, parents, ends[ends > -2], branch), strict=True))
        return Answer(length, ends > -2, bound, is_open, named, interrupted)

    def _branch(self, total: int, deadline: Deadline, rounds: int | None) -> None:
        """Deeper and longer by rounds, so that no hard target starves the easy ones."""
        left = total
        for turn in count() if rounds is None else range(rounds):
            deadline.check()
            deadline.report("branching", total - left, total)
            depth, cases = min(int(8 * 1.6**turn), 2**30), min(256 * 4**turn, 2**62)
            if not (left := self._kernel.improve(depth, cases, deadline)):
                deadline.report("branching", total, total)
                return

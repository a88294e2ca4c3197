"""The search from one source, whichever kernel the graph needs."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.incidence import paired
from graphcert.core.numbers import Numbers
from graphcert.paths import _arcs, _directed, _undirected
from graphcert.paths.network import Network
from graphcert.paths.result import DIRECTED_PARTS, UNDIRECTED_PARTS

# Rounds of branching that every source gets before the hard ones share the time that is left.
QUICK_ROUNDS = 3
# The limits of a group's tree in the first round, and the factors by which they grow.
_FIRST_DEPTH, _DEPTH_GROWTH = 8, 1.6
_FIRST_SUBPROBLEMS, _SUBPROBLEM_GROWTH = 256, 4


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

    def numbers(self, network: Network) -> tuple[Numbers, Numbers]:
        """The lengths, and the bounds: the same object if nothing is open."""
        length = network.numbers(self.length, self.is_found)
        if not self.is_open.any():
            return length, length
        bound = self.length.copy()
        bound[self.is_open] = self.bound[self.is_open]
        return length, network.numbers(bound, self.is_found | self.is_open)


class Row(NamedTuple):
    """The targets that have a path or may have one, and the answer for just those."""

    columns: Positions
    answer: Answer


def searcher(network: Network, by_walks: bool = False) -> Callable[[], "SignedSearch"]:
    """Makes searches that share the graph's arrays, one for each thread.

    `by_walks`, they branch on walks even in an undirected network.
    """
    lengths = network.raw_lengths
    leaving = _arcs.arcs_of(network, lengths, False)
    if network.is_undirected and not by_walks:
        build: Any = kernels.build_for(_undirected, lengths.dtype)
        return lambda: SignedSearch(
            network, build.BlossomSearch(network.graph, leaving, Deadline()), True
        )
    entering = _arcs.arcs_of(network, lengths, True)
    build = kernels.build_for(_directed, lengths.dtype)
    return lambda: SignedSearch(network, build.BranchingSearch(leaving, entering), False)


class SignedSearch:
    """A state is twice a node, plus 1 for a negative path."""

    def __init__(self, network: Network, kernel: Any, has_blossoms: bool) -> None:
        self._network, self._kernel, self._has_blossoms = network, kernel, has_blossoms

    def run(
        self, source: int, states: Positions, deadline: Deadline, rounds: int | None = None
    ) -> Answer:
        """The first search is near linear and ignores the limit, so there always are bounds."""
        if self._has_blossoms:
            return self._by_blossoms(source, states)
        interrupted = self._branch(source, states, deadline, rounds)
        return self._answer_of_branching(states, interrupted)

    def row(self, source: int, states: Positions, deadline: Deadline, rounds: int | None) -> Row:
        """Likewise for both states of each target, without the targets that have no path."""
        if self._has_blossoms:
            whole = self._by_blossoms(source, states)
            columns = where(whole.is_found[::2] | whole.is_found[1::2])
            places = paired(2 * columns, 2 * columns + 1)
            length, is_found = whole.length.take(places), whole.is_found.take(places)
            return Row(
                columns, Answer(length, is_found, length, np.zeros_like(is_found), whole.parts)
            )
        interrupted = self._branch(source, states, deadline, rounds)
        columns = self._kernel.reached()
        goals = states.reshape(-1, 2).take(columns, axis=0).ravel()
        return Row(columns, self._answer_of_branching(goals, interrupted))

    def _by_blossoms(self, source: int, states: Positions) -> Answer:
        parts = self._kernel.run(source, states[0] if len(states) == 1 else -1)
        length = np.zeros(len(states), self._network.raw_lengths.dtype)
        is_found = self._kernel.lengths(states, length)
        named = dict(zip(UNDIRECTED_PARTS, parts, strict=True))
        return Answer(length, is_found, length, np.zeros(len(states), bool), named)

    def _branch(
        self, source: int, states: Positions, deadline: Deadline, rounds: int | None
    ) -> bool:
        """Deeper and longer by rounds, so that no hard target starves the easy ones.

        Returns whether Ctrl-C ended it.
        """
        left = total = self._kernel.begin(source, states, Deadline())
        turns = count() if rounds is None else iter(range(rounds))
        try:
            while left and (turn := next(turns, None)) is not None:
                deadline.check()
                deadline.report("branching", total - left, total)
                depth = min(int(_FIRST_DEPTH * _DEPTH_GROWTH**turn), 2**30)
                subproblems = min(_FIRST_SUBPROBLEMS * _SUBPROBLEM_GROWTH**turn, 2**62)
                if not (left := self._kernel.improve(depth, subproblems, deadline)):
                    deadline.report("branching", total, total)
        except TimeUp:
            pass
        except KeyboardInterrupt:
            return True
        return False

    def _answer_of_branching(self, goals: Positions, interrupted: bool) -> Answer:
        length, bound = (np.zeros(len(goals), self._network.raw_lengths.dtype) for _ in range(2))
        is_found, is_open, last_steps = self._kernel.answer(goals, length, bound)
        steps, parents, branch = self._kernel.proof()
        named = dict(zip(DIRECTED_PARTS, (steps, parents, last_steps, branch), strict=True))
        return Answer(
            length, is_found, bound if is_open.any() else length, is_open, named, interrupted
        )

"""A whole or staged selection among some nodes, with all others fixed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from graphcert.closure.precedence import Precedence
from graphcert.core import highs
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers

MOST_ENUMERATED = 12
_FAINT = 1e-6
_RELATIVE_ERROR = Fraction(1, 10**9)


@dataclass(frozen=True)
class Knapsack:
    """Find the closed selection of the most gain whose load is within the capacity.

    `gain` and `load` have one denominator.
    """

    precedence: Precedence
    loops: Positions
    gain: Numbers
    load: Numbers
    capacity: Fraction
    staged: bool


@dataclass(frozen=True)
class Selection:
    gain: Fraction
    complete: Flags
    partial: Positions = field(default_factory=lambda: np.empty(0, np.int32))  # At most one node.
    share: Fraction = Fraction(0)

    def taken(self) -> Flags:
        taken = self.complete.copy()
        taken[self.partial] = True
        return taken

    def total(self, column: Numbers) -> Fraction:
        return column[self.complete].sum() + self.share * column[self.partial].sum()


class Subproblem:
    """The nodes of `base` are complete, those of `nodes` are open, and no other is taken.

    Both `base` and the two together are closed. Amounts here are multiples of `self.unit`.
    """

    def __init__(self, knapsack: Knapsack, base: Flags, nodes: Positions) -> None:
        self.base, self.nodes, self.staged = base, nodes, knapsack.staged
        loops = where(np.isin(nodes, knapsack.loops))
        before, after = knapsack.precedence.arcs_within(nodes)
        self.before, self.after = np.append(before, loops), np.append(after, loops)
        self.unit = Fraction(1, knapsack.gain.denominator)
        self.gain, self.load = (
            Numbers(c[nodes].numerators) for c in (knapsack.gain, knapsack.load)
        )
        self.gains, self.loads = self.gain.whole_numerators(), self.load.whole_numerators()
        self.base_gain = knapsack.gain[base].sum()
        self.capacity = (knapsack.capacity - knapsack.load[base].sum()) / self.unit

    def solve(
        self,
        start: Selection,
        deadline: Deadline,
        offer: Callable[[Selection], None],
        limit: Callable[[Fraction], None] = lambda _: None,
    ) -> None:
        """`offer` gets ever better selections, and `limit` bounds on those that beat `start`."""
        if len(self.nodes) > MOST_ENUMERATED:
            self._by_highs(start, deadline, offer, limit)
            return
        found = filter(None, map(self._completed, self._closed_sets()))
        best = max(found, key=lambda selection: selection.gain, default=None)
        offer(lifted := start if best is None else self._lifted(best))
        limit(lifted.gain)

    def _closed_sets(self) -> Iterator[Flags]:
        sets = np.arange(1 << len(self.nodes))[:, None] >> np.arange(len(self.nodes)) & 1
        for before, after in set(zip(self.before.tolist(), self.after.tolist(), strict=True)):
            sets = sets[sets[:, before] >= sets[:, after]]
        return iter(sets.astype(bool))

    def _completed(self, chosen: Flags) -> Selection | None:
        """The best selection, exactly, that completes this set and starts only what it allows."""
        if (chosen[self.after] & ~chosen[self.before]).any():
            return None
        complete, members = chosen.copy(), where(chosen).tolist()
        gain = sum(map(self.gains.__getitem__, members))
        room = self.capacity - sum(map(self.loads.__getitem__, members))
        available = ~chosen & self.staged
        available[self.after[~chosen[self.before]]] = False
        # Take all that lightens the load. Then trade room for gain, the best bargains first.
        trades = []
        for node in where(available).tolist():
            more, load = self.gains[node], self.loads[node]
            if load < 0 or (load == 0 and more > 0):
                complete[node], gain, room, more, load = (
                    True,
                    gain + more,
                    room - load,
                    -more,
                    -load,
                )
            if more > 0:
                trades.append((Fraction(load, more), node, more, load))
        if room < 0:
            return None
        for _, node, more, load in sorted(trades):
            if load > room:
                if not (part := room / load):
                    break
                share, complete[node] = 1 - part if complete[node] else part, False
                return Selection(gain + part * more, complete, np.array([node], np.int32), share)
            complete[node], gain, room = not complete[node], gain + more, room - load
        return Selection(Fraction(gain), complete)

    def _lifted(self, local: Selection) -> Selection:
        complete = self.base.copy()
        complete[self.nodes[local.complete]] = True
        gain = self.base_gain + local.gain * self.unit
        return Selection(gain, complete, self.nodes[local.partial], local.share)

    def _by_highs(
        self,
        start: Selection,
        deadline: Deadline,
        offer: Callable[[Selection], None],
        limit: Callable[[Fraction], None],
    ) -> None:
        """HiGHS proposes which nodes to complete, and exact arithmetic has the last word."""
        best = start.gain
        program, decided, scale = self._program(start)
        grain = 0 if self.staged else self.gain.grain() * self.unit

        def bound_and_error(outcome: highs.Outcome) -> tuple[Fraction, Fraction]:
            own = Fraction(outcome.bound or 0) * scale * self.unit
            size = max(abs(own), abs(self.base_gain + own), scale * self.unit * 1000)
            return self.base_gain + own, _RELATIVE_ERROR * size

        def hear(outcome: highs.Outcome) -> None:
            nonlocal best
            if outcome.solution is not None:
                chosen = np.zeros(len(self.nodes), bool)
                chosen[decided] = outcome.solution[program.is_integer] > 0.5
                if (found := self._completed(chosen)) is not None:
                    offer(lifted := self._lifted(found))
                    best = max(best, lifted.gain)
            if outcome.bound is not None:
                limit(sum(bound_and_error(outcome), Fraction(0)))

        while (outcome := highs.maximize(program, deadline, hear)).finished:
            if outcome.solution is None:
                if program.start is None:  # Every pattern that floats allow has been tried.
                    limit(best)
                return
            bound, error = bound_and_error(outcome)
            if bound - best <= max(error, grain * Fraction(999, 1000)):
                limit(best)
                return
            program = replace(highs.without(program, outcome.solution), start=None)

    def _program(self, start: Selection) -> tuple[highs.Program, Positions, Fraction]:
        """A column for each node's share, and when staged a 0/1 column for each needed node."""
        count = len(self.nodes)
        decided = np.unique(self.before) if self.staged else np.arange(count, dtype=np.int32)
        upper, lower = self.before, self.after
        complete = start.complete[self.nodes]
        values = complete + float(start.share) * np.isin(self.nodes, start.partial)
        if self.staged:
            column = count + np.arange(len(decided))
            upper = np.append(column[decided.searchsorted(self.before)], decided)
            lower = np.append(self.after, column)
            values = np.append(values, complete[decided])
        upper, lower = np.divmod(
            np.unique((upper.astype(np.int64) << 32 | lower)[upper != lower]), 1 << 32
        )
        costs, scale = _relaxed(
            [-gain for gain in self.gains], (start.gain - self.base_gain) / self.unit
        )
        loads, load_scale = _relaxed(self.loads, self.capacity)
        most = Fraction(sum(map(abs, self.loads)) + 1)
        capacity = max(-most, min(self.capacity, most))
        if not self.staged and (grain := self.load.grain()):
            capacity = capacity // grain * grain
        program = highs.Program(
            objective=np.append(-costs, np.zeros(len(values) - count)),
            is_integer=np.arange(len(values)) >= (count if self.staged else 0),
            starts=np.append(np.arange(0, 2 * len(upper) + 1, 2), 2 * len(upper) + count),
            columns=np.append(np.stack([lower, upper], 1), np.arange(count)),
            factors=np.append(np.tile([1.0, -1.0], len(upper)), loads),
            limits=np.append(
                np.zeros(len(upper)), float(min(capacity / load_scale, Fraction(10**15)))
            ),
            start=values,
        )
        return program, decided, scale


def _relaxed(burdens: list[int], total: Fraction) -> tuple[Array, Fraction]:
    """Floats that HiGHS can weigh against each other, and their unit. None exceeds its burden.

    One that is far beyond what could ever be offset is lowered, and so is one too small to notice.
    """
    reach = 10**4 * (math.ceil(abs(total)) + 1 - sum(min(burden, 0) for burden in burdens))
    lowered = Numbers(np.array([min(burden, reach) for burden in burdens], object))
    # Integers stay integers while a float holds them with room to spare.
    unit = max(lowered.grain(), Fraction(1 << max(lowered.bits - 24, 0)))
    floats = lowered.floats(unit)
    return np.where(np.abs(floats) < _FAINT, -_FAINT * (lowered.signs() < 0), floats), unit

"""The mixed postman by cutting planes, then by best-first branching."""

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, where
from graphcert.core.cases import pruned
from graphcert.core.deadline import Deadline, TimeUp
from graphcert.core.incidence import paired
from graphcert.core.result import LP_TOLERANCE
from graphcert.core.simplex import Unsolved
from graphcert.routes.cutting import Cutter
from graphcert.routes.program import Duals, Limits, Program
from graphcert.routes.proof import Leaf, certificate_of
from graphcert.routes.tours import Tours

# A map this small is searched until its bound is exact, unless that takes too many cases.
_MOST_STREETS_FOR_EXACTNESS, _MOST_CASES_FOR_EXACTNESS = 40, 1000
_NO_DUALS = Duals(np.empty(0, np.int32), np.empty(0))


@dataclass(eq=False)
class Case:
    limits: Limits
    best: tuple[float, Duals]  # A bound in the program's floats, and the duals behind it.
    proved: tuple[Fraction, Leaf] | None = None  # The same exactly, once it is final.
    split: tuple[int, int] | None = None  # A column, and the most that the first child allows.
    children: tuple["Case", ...] = ()


class Search:
    def __init__(self, tours: Tours, passes: Array, deadline: Deadline) -> None:
        self._tours, self._deadline = tours, deadline
        self._program = Program(tours, deadline)
        self._cutter = Cutter(tours, self._program, deadline)
        self._total, self._grain = (
            tours.streets.length.sum(),
            tours.streets.length.grain() or Fraction(1),
        )
        self._best = tours.cost(passes), passes
        self._root, self._floor, self._cases = Case({}, (0.0, _NO_DUALS)), 0.0, 0
        self.interrupted = False

    @property
    def passes(self) -> Array:
        return self._best[1]

    def run(self) -> None:
        try:
            self._report()
            if not self._settle(self._root):
                self._cut()
            if not self._settle(self._root):
                self._branch()
        except (TimeUp, Unsolved):
            pass
        except KeyboardInterrupt:
            self.interrupted = True
        if not self._root.best[0] and not self._root.proved:
            self._salvage()

    def _salvage(self) -> None:
        """On a huge map even the first program may be unfinished, yet bound the route well."""
        program = self._program
        if (values := program.simplex.duals_so_far()) is not None and len(values) == len(
            program.floors
        ):
            tries = (program.exactly(program.duals(values), {}, 2**-bits) for bits in (20, 14, 8))
            self._root.proved = max(tries, key=lambda each: each[0])

    def proof(self) -> tuple[Fraction, dict[str, Any]]:
        program, bounds = self._program, []
        tree: list[Leaf | tuple[int, int]] = []
        cases = pruned(
            self._root, lambda case: math.inf if case.proved else self._rounded(case.best[0])
        )
        for case, is_leaf in cases:
            if is_leaf or case.split is None:
                bound, leaf = case.proved or self._exactly(case)
                bounds.append(bound)
                tree.append(leaf)
            else:
                tree.append((int(program.columns[case.split[0]]), case.split[1]))
        return self._in_grains(min(bounds)), certificate_of(program.streets, tree, program.cuts)

    def _cut(self) -> None:
        """Odd sets first, and Chvátal-Gomory cuts when those run out, for as long as they pay."""
        program, cutter, root = self._program, self._cutter, self._root
        cutter.add_odd_sets(cutter.odd_sets(np.zeros(len(program.columns))))
        gaps, last_dry_gap = [], math.inf
        while self._solve(root):
            sets = cutter.odd_sets(program.simplex.values)
            gaps.append(self._gap(root))
            if not len(sets) or len(gaps) % 4 == 0:
                self._round(program.simplex.values)
            if self._settle(root) or (len(gaps) > 15 and gaps[-1] > 0.97 * gaps[-16]):
                return
            if not cutter.add_odd_sets(sets):
                if gaps[-1] >= 0.8 * last_dry_gap or not cutter.add_gomory_cuts(10):
                    return
                last_dry_gap = self._gap(root)

    def _branch(self) -> None:
        self._explore(self._root)
        waiting = [(self._root.best[0], 0, self._root)]
        while waiting:
            case: Case | None
            self._floor, _, case = heapq.heappop(waiting)
            while case is not None and not self._settle(case) and case.split is not None:
                column, most = case.split
                low, high = case.limits.get(column, (0, int(self._program.upper[column])))
                ranges = (low, most), (most + 1, high)
                children = tuple(
                    Case({**case.limits, column: limits}, case.best) for limits in ranges
                )
                for child in children:
                    self._explore(child)
                case.children = children
                open_ones = sorted(
                    (child for child in children if not child.proved), key=lambda c: c.best[0]
                )
                for child in open_ones[1:]:
                    heapq.heappush(waiting, (child.best[0], self._cases, child))
                case = open_ones[0] if open_ones else None

    def _explore(self, case: Case) -> None:
        program = self._program
        self._cases += 1
        program.limit(case.limits)
        for turn in count():
            if not self._solve(case):
                self._refute(case)
                return
            values = program.simplex.values
            if self._settle(case):
                return
            doubt = np.abs(values - np.rint(values))
            if turn >= 2 or not self._cutter.add_odd_sets(self._cutter.odd_sets(values)):
                break
        self._round(values)
        if doubt.max() > 1e-6:
            weight = program.cost[program.column_at[3 * program.street]]
            column = int((doubt * (weight + 1e-9) * (doubt > 1e-6)).argmax())
            case.split = column, math.floor(values[column])
            return
        # The solution is a route, but floats cannot prove it best: pin its passes, to count them.
        lower = np.zeros(len(values))
        lower[list(case.limits)] = [low for low, _ in case.limits.values()]
        if len(loose := where((program.kind < 2) & (values > lower + 0.5))):
            column = int(loose[program.cost[loose].argmax()])
            case.split = column, round(values[column]) - 1

    def _solve(self, case: Case) -> bool:
        program = self._program
        if not program.solve():
            return False
        if program.simplex.objective > case.best[0]:
            case.best = program.simplex.objective, program.duals()
        self._report()
        return True

    def _refute(self, case: Case) -> None:
        """An infeasible case gets its bound from a long step along the ray that shows it."""
        program = self._program
        ray = program.simplex.ray()
        ray *= float((self._total + self._best[0]) / program.unit) / max(np.abs(ray).max(), 1e-9)
        for stretch in (2, -2, 2**10, -(2**10), 2**20, -(2**20)):
            bound, leaf = program.exactly(program.duals(stretch * ray), case.limits)
            if bound >= self._best[0]:
                case.proved = bound, leaf
                return

    def _round(self, values: Array) -> None:
        """Give the streets in doubt the directions that suit the others, and complete the route."""
        program, tours = self._program, self._tours
        table = np.zeros(3 * len(tours.streets))
        table[program.columns] = values
        there, back, forwards = table.reshape(-1, 3).T
        forwards = np.where(tours.is_free, forwards, 1)
        is_doubtful = np.abs(forwards - 0.5) < 0.49
        first = paired(~is_doubtful & (forwards > 0.5), ~is_doubtful & (forwards < 0.5))
        extra = paired(np.rint(there), np.rint(back))
        first = tours.orient(first + extra, where(is_doubtful)) - extra
        cost: Fraction | None = None
        while True:
            passes, _ = tours.completed(first)
            former, cost = cost, tours.cost(passes)
            if cost < self._best[0]:
                self._best = cost, passes
                self._report()
            is_both = (passes[::2] > 0) & (passes[1::2] > 0)
            if cost == former or not is_both.any():
                return
            first = np.where(is_both.repeat(2), 1 - first, first)

    def _gap(self, case: Case) -> float:
        return float(self._best[0] / self._program.unit) - case.best[0]

    def _slack(self) -> Fraction:
        """How far a bound may stay below the best route, and prove it."""
        is_small = len(self._tours.streets) <= _MOST_STREETS_FOR_EXACTNESS
        if is_small and self._cases < _MOST_CASES_FOR_EXACTNESS:
            return Fraction()
        return (self._total + self._best[0]) * LP_TOLERANCE

    def _settle(self, case: Case) -> bool:
        """Whether the case is proved to hold no better route."""
        enough = self._best[0] - self._slack()
        estimate = Fraction(case.best[0] + 1e-5) * self._program.unit
        if case.proved is None and self._in_grains(estimate) >= enough:
            bound, leaf = self._exactly(case, enough)
            if self._in_grains(bound) >= enough:
                case.proved = bound, leaf
        return case.proved is not None

    def _exactly(self, case: Case, enough: Fraction | None = None) -> tuple[Fraction, Leaf]:
        enough = (
            Fraction(case.best[0] * (1 - 1e-7)) * self._program.unit if enough is None else enough
        )
        found = []
        for duals, shrink in [
            *((case.best[1], s) for s in (0, 2**-38, 2**-34, 2**-31)),
            (_NO_DUALS, 0),
        ]:
            found.append(self._program.exactly(duals, case.limits, shrink))
            if self._in_grains(found[-1][0]) >= enough:
                break
        return max(found, key=lambda each: each[0])

    def _in_grains(self, bound: Fraction) -> Fraction:
        return max(math.ceil(bound / self._grain), 0) * self._grain

    def _rounded(self, bound: float) -> Any:
        return self._in_grains(Fraction(bound - 1e-5) * self._program.unit)

    def _report(self) -> None:
        cost = self._best[0]
        bound = min(self._rounded(max(self._floor, self._root.best[0])), cost)
        self._deadline.report_gap("route", self._total + cost, self._total + bound)

"""A linear program that stays warm in HiGHS while rows come and go."""

import math
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Flags, where
from graphcert.core.deadline import Deadline
from graphcert.core.ragged import Ragged

_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-8,
}
# HiGHS is deaf to Ctrl-C, so it runs in slices. They count pivots, since time would not repeat.
_SIZE_TIMES_PIVOTS = 40_000_000


class Unsolved(Exception):
    """HiGHS gave up on the numbers."""


class Simplex:
    """Minimises. Each column is at least 0, and each row at least its right-hand side."""

    def __init__(self, cost: Array, upper: Array | None = None, **options: Any) -> None:
        import highspy

        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in {**_OPTIONS, **options}.items():
            self._solver.setOptionValue(name, value)
        self._columns = np.arange(len(cost), dtype=np.int32)
        upper = np.full(len(cost), math.inf) if upper is None else upper
        self._solver.addVars(len(cost), np.zeros(len(cost)), upper)
        self.set_costs(cost)
        self.objective = 0.0

    def add_rows(
        self, rows: Ragged, lower: Array, factors: Array | None = None, *, equal: bool = False
    ) -> None:
        factors = np.ones(len(rows.members)) if factors is None else factors
        upper = lower if equal else np.full(len(rows), math.inf)
        starts = rows.starts().astype(np.int32)
        self._solver.addRows(len(rows), lower, upper, len(factors), starts, rows.members, factors)

    def delete_rows(self, flags: Flags) -> None:
        if flags.any():
            self._solver.deleteRows(int(flags.sum()), where(flags))

    def set_bounds(self, lower: Array, upper: Array, columns: Array | None = None) -> None:
        """Of these columns, or of all."""
        columns = self._columns if columns is None else columns
        self._solver.changeColsBounds(len(columns), columns, lower, upper)

    def set_costs(self, cost: Array) -> None:
        self._solver.changeColsCost(len(self._columns), self._columns, cost)

    def solve(self, deadline: Deadline) -> bool:
        """Whether it is feasible. If so, `values`, `activities` and `duals` hold its optimum."""
        solver, is_fresh = self._solver, False
        pivots = max(_SIZE_TIMES_PIVOTS // (solver.getNumRow() + len(self._columns) + 1), 100)
        solver.setOptionValue("simplex_iteration_limit", pivots)
        while True:
            deadline.check()
            solver.setOptionValue("time_limit", solver.getRunTime() + deadline.seconds_left())
            solver.run()
            status = solver.getModelStatus().name
            if status in ("kOptimal", "kInfeasible"):
                break
            if status not in ("kIterationLimit", "kTimeLimit"):
                if is_fresh:
                    raise Unsolved(status)
                solver.clearSolver()
                is_fresh = True
        solution = solver.getSolution()
        self.values = np.array(solution.col_value)
        self.activities = np.array(solution.row_value)
        self.duals = np.array(solution.row_dual)
        self.reduced_costs = np.array(solution.col_dual)
        self.objective = solver.getObjectiveValue()
        return bool(status == "kOptimal")

    def basis(self) -> Any:
        return self._solver.getBasis()

    def restore(self, basis: Any) -> None:
        """Start the next solve from an earlier `basis` of the same rows."""
        self._solver.setBasis(basis)

    def ray(self) -> Array:
        """After an infeasible solve: multipliers of the rows that show it, or their negatives."""
        return np.array(self._solver.getDualRay()[2])

    def basic_columns(self) -> Array:
        """For each place in the basis, its column; negative for a row's slack."""
        return np.array(self._solver.getBasicVariables()[1])

    def basic_rows(self) -> Flags:
        """The rows whose slacks are in the basis, which can be deleted at no cost in pivots."""
        basic, flags = self.basic_columns(), np.zeros(self._solver.getNumRow(), bool)
        flags[-1 - basic[basic < 0]] = True
        return flags

    def inverse_row(self, place: int) -> Array:
        return np.asarray(self._solver.getBasisInverseRow(place)[1])

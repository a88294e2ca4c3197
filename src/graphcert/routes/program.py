"""The linear program of the mixed postman. `bounds` describes its columns and rows."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.simplex import Simplex
from graphcert.routes.proof import Cut, Leaf
from graphcert.routes.tours import Tours

_TOTAL_BITS = 24  # In floats the total length is about 2**this.
_DUAL_STEPS = 2**34
_MOST_IDLE_ROUNDS = 3
# Each round makes only a few pivots, so what HiGHS sets up before them has to be cheap.
_OPTIONS = {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}
Limits = dict[int, tuple[int, int]]


class Duals(NamedTuple):
    rows: Positions
    values: Array


class Program:
    """It has the `columns` that can be positive. Its rows are the nodes, then `active` cuts."""

    def __init__(self, tours: Tours, deadline: Deadline) -> None:
        self.streets = streets = tours.streets
        self._deadline = deadline
        is_link = streets.source != streets.target
        self.columns = where(np.stack([is_link, tours.is_free, tours.is_free], axis=1))
        self.street, self.kind = np.divmod(self.columns, 3)
        self.column_at = np.full(3 * len(streets), -1, np.int32)
        self.column_at[self.columns] = np.arange(len(self.columns))
        self.upper = np.where(self.kind == 2, 1, len(streets) + 1)
        total = streets.length.sum() or Fraction(1)
        bits = total.numerator.bit_length() - total.denominator.bit_length()
        self.unit = Fraction(2) ** (bits - _TOTAL_BITS)
        self._exact_cost = streets.length[self.street].where(self.kind < 2)
        self.cost = self._exact_cost.floats(self.unit)

        factor, own = np.array([1, -1, 2])[self.kind], np.arange(len(self.columns))
        ends = np.append(streets.source[self.street], streets.target[self.street]), np.tile(own, 2)
        self.matrix = sparse.csr_array(
            (np.append(factor, -factor), ends), (streets.nodes, len(own))
        )
        first_passes = np.stack([~streets.is_two_way, streets.is_two_way], axis=1).ravel()
        self.floors = -tours.surplus(first_passes.astype(np.int64))
        self._nodes = self.matrix, self.floors
        self.simplex = Simplex(self.cost, np.where(self.kind == 2, 1, math.inf), **_OPTIONS)
        self._give(self.matrix, self.floors, equal=True)
        self.cuts: list[Cut] = []
        self._blocks: list[tuple[Any, Array]] = []  # The rows and floors of all cuts.
        self.active = np.empty(0, np.int32)
        self._idle = np.empty(0, np.int32)

    def row_numbers(self) -> Array:
        nodes = self.streets.nodes
        return np.append(np.arange(nodes), nodes + len(self.streets) + self.active).astype(np.int32)

    def add(self, cuts: list[Cut], rows: Any, floors: Array) -> None:
        self._drop_idle()
        numbers = len(self.cuts) + np.arange(len(cuts), dtype=np.int32)
        self._blocks.append((rows, floors))
        self.cuts += cuts
        self.active, self._idle = (
            np.append(self.active, numbers),
            np.append(self._idle, 0 * numbers),
        )
        self.matrix = sparse.vstack([self.matrix, rows], format="csr")
        self.floors = np.append(self.floors, floors)
        self._give(rows, floors)

    def limit(self, limits: Limits) -> None:
        lower, upper = self._ranges(limits)
        self.simplex.set_bounds(
            lower.astype(float), np.where(upper > len(self.streets), math.inf, upper)
        )

    def solve(self) -> bool:
        is_feasible = self.simplex.solve(self._deadline)
        if is_feasible:
            nodes = self.streets.nodes
            is_slack = self.simplex.activities[nodes:] > self.floors[nodes:] + 1e-6
            self._idle = np.where(is_slack, self._idle + 1, 0)
        return is_feasible

    def reduced_costs(self) -> Array:
        """For each street, that of its cheaper extra pass."""
        reduced = np.full(3 * len(self.streets), math.inf)
        reduced[self.columns] = self.cost - self.simplex.duals @ self.matrix
        return np.asarray(np.minimum(reduced[::3], reduced[1::3]))

    def duals(self, values: Array | None = None) -> Duals:
        values = (self.simplex.duals if values is None else values).copy()
        values[self.streets.nodes :].clip(0, out=values[self.streets.nodes :])
        used = where(np.abs(values) * _DUAL_STEPS >= 0.5)
        return Duals(self.row_numbers()[used], values[used])

    def exactly(self, duals: Duals, limits: Limits, shrink: float = 0) -> tuple[Fraction, Leaf]:
        """The bound that these duals prove, once they are rounded to exact numbers.

        Shrinking them a little costs less than a reduced cost that rounding has made negative.
        """
        largest = max(np.abs(duals.values).max(initial=0), 1)
        steps = min(_DUAL_STEPS, 2 ** (60 - math.ceil(math.log2(largest))))
        whole = np.rint(duals.values * (1 - shrink) * steps).astype(np.int64)
        common = int(np.gcd.reduce(whole)) or 1
        step, whole = self.unit / Fraction(steps) * common, whole // common
        matrix, floors = self._rows(duals.rows)
        high, low = (Numbers(part @ matrix) for part in np.divmod(whole, 2**30))
        charged = (high * 2**30 + low) * step.numerator
        reduced = self._exact_cost - Numbers(charged.numerators, step.denominator)
        lower, upper = self._ranges(limits)
        chosen = np.where(reduced.signs() < 0, upper, lower)
        at = where(chosen)
        exact = Numbers(whole, step.denominator) * step.numerator
        bound = (exact * Numbers(floors)).sum() + (reduced[at] * Numbers(chosen[at])).sum()
        return bound, Leaf(duals.rows, exact)

    def _rows(self, numbers: Array) -> tuple[Any, Array]:
        if len(self._blocks) > 1:
            rows, floors = zip(*self._blocks, strict=True)
            self._blocks = [(sparse.vstack(rows, format="csr"), np.concatenate(floors))]
        nodes, cuts = numbers[numbers < self.streets.nodes], numbers[numbers >= self.streets.nodes]
        picks = zip(
            [self._nodes, *self._blocks],
            (nodes, cuts - self.streets.nodes - len(self.streets)),
            strict=False,
        )
        rows, floors = zip(
            *((matrix[at], floors[at]) for (matrix, floors), at in picks), strict=True
        )
        return sparse.vstack(rows, format="csr"), np.concatenate(floors)

    def _ranges(self, limits: Limits) -> tuple[Array, Array]:
        lower, upper = np.zeros(len(self.upper), np.int64), self.upper.copy()
        if limits:
            lower[list(limits)], upper[list(limits)] = np.array(list(limits.values())).T
        return lower, upper

    def _give(self, rows: Any, floors: Array, equal: bool = False) -> None:
        lists = Ragged(np.diff(rows.indptr), rows.indices.astype(np.int32))
        self.simplex.add_rows(lists, floors.astype(float), rows.data.astype(float), equal=equal)

    def _drop_idle(self) -> None:
        is_idle = self._idle > _MOST_IDLE_ROUNDS
        if is_idle.sum() > 0.02 * len(is_idle):
            is_gone = np.append(np.zeros(self.streets.nodes, bool), is_idle)
            self.simplex.delete_rows(is_gone)
            self.matrix, self.floors = self.matrix[where(~is_gone)], self.floors[~is_gone]
            self.active, self._idle = self.active[~is_idle], self._idle[~is_idle]

"""The postman's linear program, warm in HiGHS. docs/results.md defines its columns and rows."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import paired
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.simplex import Simplex
from graphcert.routes.network import Network
from graphcert.routes.proof import Cut, Numbering

FORWARDS, BACKWARDS, THIRD = range(3)  # The kinds of column. The third orients, or is a pair.
# A cut that is not binding for more solves than this leaves the program. It may be found again.
_MOST_IDLE_SOLVES = 3
# Deleting rows costs HiGHS a new factorisation, so it waits until this share of the cuts is idle.
_IDLE_SHARE = 0.02
SLACK = 1e-6  # Less than this is taken for a rounding error.
# Each round makes only a few pivots, so what HiGHS sets up before them has to be cheap.
_OPTIONS = {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}
Limits = dict[int, tuple[int, int]]  # The least and the most of some columns.


class Rows(NamedTuple):
    cuts: list[Cut]
    matrix: Any
    right_hand_sides: Array

    def take(self, rows: Array) -> "Rows":
        cuts = [self.cuts[row] for row in rows.tolist()]
        return Rows(cuts, self.matrix[rows], self.right_hand_sides[rows])


class Program:
    """It has just the `columns` that can be positive. Its first rows are `equations`.

    A solution x stands for the passes `first` + `passes` x, and costs `constant` + `cost` x.
    """

    def __init__(self, network: Network) -> None:
        """HiGHS gets its costs from a `Centre`."""
        self.network, self.numbering = network, Numbering(network)
        self._define_columns()
        self.lower, self.upper = np.zeros(len(self._most), np.int64), self._most
        self.simplex = Simplex(np.zeros(len(self.lower)), self._as_floats(self.upper), **_OPTIONS)
        self.cuts: list[Cut] = []
        self._add_balances()

    def _define_columns(self) -> None:
        network = self.network
        is_usable = (network.is_open & (network.tail != network.head)).reshape(-1, 2)
        has_pair = network.is_reversible & ~network.is_required & is_usable[:, 0]
        is_oriented = network.is_two_way & network.is_required & (not network.is_symmetric)
        exists = np.column_stack([is_usable, has_pair | is_oriented])
        exists[:, BACKWARDS] &= not network.is_symmetric
        self.columns = where(exists)
        self.street, self.kind = np.divmod(self.columns, 3)
        self.column_at = np.full(3 * len(network), -1, np.int32)
        self.column_at[self.columns] = np.arange(len(self.columns))
        is_binary = (self.kind == THIRD) | network.is_symmetric
        self._most = np.where(is_binary, 1, len(network) + 1)
        self.is_pair = (self.kind == THIRD) & has_pair[self.street]

        self.first = paired(network.is_required & ~is_oriented, is_oriented).astype(np.int64)
        thirds = where(self.kind == THIRD)
        darts = np.append(2 * self.street + self.kind % 2, 2 * self.street[thirds] + 1)
        columns = np.append(np.arange(len(self.columns), dtype=np.int32), thirds)
        factors = np.append(np.ones(len(self.columns), int), np.where(self.is_pair[thirds], 1, -1))
        shape = 2 * len(network), len(self.columns)
        self.passes = sparse.csr_array((factors, (darts, columns)), shape)
        self.cost = (network.length[darts] * Numbers(factors)).totals_by(columns, shape[1])
        self.constant = network.cost(self.first)

    def _add_balances(self) -> None:
        network, darts = self.network, np.arange(2 * len(self.network))
        places = network.dart_ends, darts.repeat(2)
        self.leaving = sparse.csr_array(
            (np.tile([1, -1], len(darts)), places), (network.nodes, len(darts))
        )
        matrix, sides = self.leaving @ self.passes, -network.surplus(self.first)
        matrix.eliminate_zeros()
        nodes = where(np.diff(matrix.indptr) | sides)
        if network.is_symmetric:
            nodes = nodes[nodes >= network.nodes - 2 * network.has_origin]
        self.matrix, self.right_hand_sides, self.numbers = matrix[nodes], sides[nodes], nodes
        self.equations, self._idle = len(nodes), np.zeros(len(nodes), np.int32)
        self._give(self.matrix, self.right_hand_sides, equal=True)
        if network.is_banned.any():
            row = sparse.csr_array(-network.is_banned[self.street].astype(np.int64)[None, :])
            self._append(row, np.array([-1]), np.array([self.numbering.banned_links]))
        self.lasting_rows = self.numbers  # These, and all that are no cuts, are never dropped.

    def add(self, rows: Rows) -> int:
        """Returns how many they are."""
        if rows.cuts:
            self._drop_idle()
            numbers = self.numbering.first_cut + len(self.cuts) + np.arange(len(rows.cuts))
            self.cuts += rows.cuts
            self._append(rows.matrix, rows.right_hand_sides, numbers)
        return len(rows.cuts)

    def limit(self, limits: Limits) -> None:
        lower, upper = np.zeros(len(self._most), np.int64), self._most.copy()
        if limits:
            lower[list(limits)], upper[list(limits)] = np.array(list(limits.values())).T
        changed = where((lower != self.lower) | (upper != self.upper))
        self.lower, self.upper = lower, upper
        self.simplex.set_bounds(
            lower[changed].astype(float), self._as_floats(upper[changed]), changed
        )

    def _as_floats(self, upper: Array) -> Array:
        """No solution comes near the certificate's own limit, and HiGHS is quicker without."""
        return np.where(upper > len(self.network), math.inf, upper)

    def solve(self, deadline: Deadline) -> bool:
        former = self.simplex.objective
        if not self.simplex.solve(deadline):
            return False
        # Rows age only while the bound moves, so that cutting cannot go round in circles.
        has_moved = abs(self.simplex.objective - former) > SLACK
        self._idle = np.where(self.simplex.basic_rows(), self._idle + has_moved, 0)
        return True

    def passes_of(self, values: Array) -> Array:
        passes: Array = self.first + self.passes @ values
        return passes

    def singles(self, values: Array) -> Array:
        """For each street, its passes that are neither a first one nor part of a pair."""
        return np.bincount(self.street, values * (self.kind != THIRD), len(self.network))

    def reduced_costs(self) -> Array:
        """For each street, that of each kind of column."""
        reduced = np.full(3 * len(self.network), math.inf)
        reduced[self.columns] = self.simplex.reduced_costs
        return reduced.reshape(-1, 3)

    def _append(self, matrix: Any, right_hand_sides: Array, numbers: Array) -> None:
        self.matrix = sparse.vstack([self.matrix, matrix], format="csr")
        self.right_hand_sides = np.append(self.right_hand_sides, right_hand_sides)
        self.numbers = np.append(self.numbers, numbers.astype(np.int32))
        self._idle = np.append(self._idle, np.zeros(len(numbers), np.int32))
        self._give(matrix, right_hand_sides)

    def _give(self, matrix: Any, right_hand_sides: Array, equal: bool = False) -> None:
        lists = Ragged(np.diff(matrix.indptr), matrix.indices.astype(np.int32))
        factors = matrix.data.astype(float)
        self.simplex.add_rows(lists, right_hand_sides.astype(float), factors, equal=equal)

    def _drop_idle(self) -> None:
        is_idle = self._idle > _MOST_IDLE_SOLVES
        is_idle &= self.numbers >= self.numbering.first_cut
        is_idle[self.numbers.searchsorted(self.lasting_rows)] = False
        if is_idle.sum() > _IDLE_SHARE * (len(is_idle) - self.equations):
            self.simplex.delete_rows(is_idle)
            kept = where(~is_idle)
            self.matrix, self.right_hand_sides = self.matrix[kept], self.right_hand_sides[kept]
            self.numbers, self._idle = self.numbers[kept], self._idle[kept]

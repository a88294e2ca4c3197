"""The postman's linear program, warm in HiGHS. docs/results.md defines its columns and rows."""

import math
import sys
from fractions import Fraction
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
# In floats the length at stake is about 2**this: large beside HiGHS's tolerances, yet with room
# for sums. A cost is clipped at that many times more.
_SCALE_BITS, _MOST_COST = 20, 2.0**26
# A cut that is slack for more solves than this leaves the program. It may be found again.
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

    def __init__(self, network: Network, at_stake: Fraction) -> None:
        """`at_stake` is about the most that a good route may cost beyond its required streets."""
        self.network, self.numbering = network, Numbering(network)
        self._define_columns()
        self.unit = power_of_two_near(at_stake, network.gcd) / 2**_SCALE_BITS
        self.float_cost = clipped(self.cost, self.unit, _MOST_COST)
        self.is_clipped = abs(self.float_cost) == _MOST_COST
        self.simplex = Simplex(self.float_cost, None, **_OPTIONS)
        self.limit({})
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
        self._lasting = len(self.numbers)

    def add(self, rows: Rows) -> int:
        """Returns how many they are."""
        if rows.cuts:
            self._drop_idle()
            numbers = self.numbering.first_cut + len(self.cuts) + np.arange(len(rows.cuts))
            self.cuts += rows.cuts
            self._append(rows.matrix, rows.right_hand_sides, numbers)
        return len(rows.cuts)

    def limit(self, limits: Limits) -> None:
        self.lower, self.upper = np.zeros(len(self._most), np.int64), self._most.copy()
        if limits:
            self.lower[list(limits)], self.upper[list(limits)] = np.array(list(limits.values())).T
        upper = np.where(self.upper > len(self.network), math.inf, self.upper)
        self.simplex.set_bounds(self.lower.astype(float), upper)

    def solve(self, deadline: Deadline) -> bool:
        is_feasible = self.simplex.solve(deadline)
        if is_feasible:
            is_slack = self.simplex.activities > self.right_hand_sides + SLACK
            self._idle = np.where(is_slack, self._idle + 1, 0)
        return is_feasible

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
        is_idle[: self._lasting] = False
        if is_idle.sum() > _IDLE_SHARE * (len(is_idle) - self._lasting):
            self.simplex.delete_rows(is_idle)
            kept = where(~is_idle)
            self.matrix, self.right_hand_sides = self.matrix[kept], self.right_hand_sides[kept]
            self.numbers, self._idle = self.numbers[kept], self._idle[kept]


def power_of_two_near(length: Fraction, gcd: Fraction) -> Fraction:
    """The `gcd` times a power of two, within a factor of two of this length."""
    ratio = length / gcd
    return gcd * Fraction(2) ** (ratio.numerator.bit_length() - ratio.denominator.bit_length())


def clipped(numbers: Numbers, unit: Fraction, most: float) -> Array:
    """Roughly, in multiples of `unit`, and no further from 0 than `most`."""
    top, bottom = (1 / (unit * numbers.denominator)).as_integer_ratio()
    if numbers.bits + top.bit_length() - bottom.bit_length() < sys.float_info.max_exp - 1:
        return numbers.floats(unit).clip(-most, most)
    limit = int(most) * bottom
    wholes = numbers.whole_numerators()
    return np.array([max(-limit, min(whole * top, limit)) / bottom for whole in wholes], float)

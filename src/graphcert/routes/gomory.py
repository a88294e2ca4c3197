"""Chvátal-Gomory cuts, from rows of the basis inverse that are multiples of a small fraction."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.routes.program import SLACK, THIRD, Program, Rows
from graphcert.routes.proof import Combination

# Larger divisors and coefficients give more cuts, but ones that make the program ill-conditioned.
_DIVISORS = np.arange(2, 65)
_LARGEST_COEFFICIENT = 200
_MOST_FRACTIONS = 40  # Of a row, that a divisor is tried on. The cut is exact in any case.
_LEAST_VIOLATION = 0.01  # Also the least fractionality of a column that is worth a try.
_TRIES_FOR_A_CUT = 6  # Rows of the inverse. Most give cuts that are nearly the same.
_MULTIPLES = 4  # Of each row, that are rounded.
_MOST_ALIKE = 0.9  # The cosine between two cuts of a batch. Nearly parallel ones add only work.


class _Candidate(NamedTuple):
    efficacy: float
    direction: Array
    factors: Array
    right_hand_side: int
    cut: Combination


def gomory_cuts(program: Program, most: int, deadline: Deadline) -> Rows:
    """The deepest that a sample of the fractional columns gives."""
    simplex = program.simplex
    values, basic = simplex.values, simplex.basic_columns()
    fractionality = np.where(basic >= 0, abs(values - np.rint(values))[np.maximum(basic, 0)], 0)
    random = np.random.default_rng(len(program.cuts))
    places = random.permutation(where(fractionality > _LEAST_VIOLATION))
    found: list[_Candidate] = []
    # Rows of the inverse that differ by whole numbers give the same cuts.
    seen: set[bytes] = set()
    for place in places[: _TRIES_FOR_A_CUT * most].tolist():
        deadline.check()
        inverse = simplex.inverse_row(place)
        rows = where(abs(inverse - np.rint(inverse)) > SLACK)
        if rows.tobytes() not in seen and (divisor := _divisor_of(inverse[rows])) is not None:
            seen.add(rows.tobytes())
            found += _roundings(
                program, rows, np.rint(inverse[rows] * divisor).astype(int), divisor
            )
    best: list[_Candidate] = []
    for row in sorted(found, key=lambda row: -row.efficacy):
        if len(best) < most and all(row.direction @ b.direction < _MOST_ALIKE for b in best):
            best.append(row)
    matrix = sparse.csr_array(np.array([row.factors for row in best]).reshape(-1, len(values)))
    return Rows([row.cut for row in best], matrix, np.array([row.right_hand_side for row in best]))


def _roundings(program: Program, rows: Array, whole: Array, divisor: int) -> list[_Candidate]:
    """The cuts from some multiples of these multipliers that the solution breaks.

    A third column that is at its limit of 1 lends that row too, so as to lose nothing.
    """
    matrix, sides, values = (
        program.matrix[rows],
        program.right_hand_sides[rows],
        program.simplex.values,
    )
    columns = np.unique(matrix.indices)
    matrix, values = matrix[:, columns], values[columns]
    times = np.unique(np.linspace(1, divisor - 1, _MULTIPLES).astype(int))
    multipliers = np.outer(times, whole) % divisor
    totals = multipliers @ matrix
    limits = totals % divisor * ((program.kind[columns] == THIRD) & (values > 1 - SLACK))
    factors = -((limits - totals) // divisor)
    least = -((limits.sum(axis=1) - multipliers @ sides) // divisor)
    violations, sizes = least - factors @ values, abs(factors).max(axis=1, initial=0)
    found = []
    for at in where(
        (violations >= _LEAST_VIOLATION) & (sizes > 0) & (sizes <= _LARGEST_COEFFICIENT)
    ):
        numbers = np.append(
            program.numbers[rows], program.numbering.first_limit + program.street[columns]
        )
        own = np.append(multipliers[at], limits[at]).astype(np.int32)
        row = np.zeros(len(program.columns), np.int64)
        row[columns] = factors[at]
        norm = np.linalg.norm(factors[at])
        cut = Combination(numbers[own > 0], own[own > 0], divisor)
        found.append(_Candidate(violations[at] / norm, row / norm, row, least[at], cut))
    return found


def _divisor_of(fractions: Array) -> int | None:
    distinct = np.unique(np.round(fractions % 1, 8))
    scaled = np.outer(_DIVISORS, distinct[:_MOST_FRACTIONS])
    fits = where((abs(scaled - np.rint(scaled)) < 10 * SLACK).all(axis=1))
    return int(_DIVISORS[fits[0]]) if len(fits) and len(distinct) else None

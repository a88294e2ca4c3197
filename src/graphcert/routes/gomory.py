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
_MOST_FRACTIONS = 200  # Of a row, that a divisor is tried on. The cut is exact in any case.
_LEAST_VIOLATION = 0.01  # Also the least fractionality of a column that is worth a try.
_TRIES_FOR_A_CUT = 2


class _Candidate(NamedTuple):
    efficacy: float
    columns: Array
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
    found: dict[bytes, _Candidate] = {}
    for place in places[: _TRIES_FOR_A_CUT * most].tolist():
        deadline.check()
        inverse = simplex.inverse_row(place)
        if (divisor := _divisor_of(inverse)) is not None:
            whole = np.rint(inverse * divisor).astype(np.int64)
            for multipliers in (whole % divisor, -whole % divisor):
                if (row := _rounded(program, multipliers, divisor)) is not None:
                    found[row.columns.tobytes() + row.factors.tobytes()] = row
    if not found:
        return Rows([], None, np.empty(0))
    best = sorted(found.values(), key=lambda row: -row.efficacy)[:most]
    _, columns, factors, sides, cuts = zip(*best, strict=True)
    entries = np.concatenate(factors), np.concatenate(columns), np.cumsum([0, *map(len, columns)])
    return Rows(list(cuts), sparse.csr_array(entries, (len(best), len(values))), np.array(sides))


def _rounded(program: Program, multipliers: Array, divisor: int) -> _Candidate | None:
    """The cut from these multipliers of the rows, if the solution breaks it.

    A third column that is at its limit of 1 lends that row too, so as to lose nothing.
    """
    values, total = program.simplex.values, multipliers @ program.matrix
    limits = np.where((program.kind == THIRD) & (values > 1 - SLACK), total % divisor, 0)
    factors = -((limits - total) // divisor)
    side = -((limits.sum() - multipliers @ program.right_hand_sides) // divisor)
    columns, rows, limited = where(factors), where(multipliers), where(limits)
    violation = side - factors @ values
    if violation < _LEAST_VIOLATION or not 0 < abs(factors).max() <= _LARGEST_COEFFICIENT:
        return None
    cut = Combination(
        np.append(program.numbers[rows], program.numbering.first_limit + program.street[limited]),
        np.append(multipliers[rows], limits[limited]).astype(np.int32),
        divisor,
    )
    return _Candidate(violation / np.linalg.norm(factors), columns, factors[columns], side, cut)


def _divisor_of(fractions: Array) -> int | None:
    distinct = np.unique(np.round(fractions[abs(fractions - np.rint(fractions)) > SLACK] % 1, 8))
    scaled = np.outer(_DIVISORS, distinct[:_MOST_FRACTIONS])
    fits = where((abs(scaled - np.rint(scaled)) < 10 * SLACK).all(axis=1))
    return int(_DIVISORS[fits[0]]) if len(fits) and len(distinct) else None

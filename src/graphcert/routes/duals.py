"""From HiGHS's floats to exact duals, and the bounds that those prove.

Any multipliers give a true bound, so rounding costs only strength. Where that is too much, the
program is solved again for the *errors*, on a scale as fine as what is still missing: Gleixner,
Steffy and Wolter, "Iterative refinement for linear programming".
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.routes.program import SLACK, Program
from graphcert.routes.proof import Leaf
from graphcert.routes.rounding import clipped

# A float dual is rounded to a multiple of 2**-this: finer than HiGHS is accurate.
_FRACTION_BITS = 34
# In floats the length at stake is about 2**this, and costs are clipped at the second figure. More
# would gain more digits in a refinement, but sums of clipped costs must keep HiGHS's tolerance.
_SCALE_BITS, _MOST_COST = 15, 2.0**19
# Duals are fine enough once they are this near to the solution's cost, as a share of the shortfall.
_FINE_ENOUGH = 1 / 16
# Refinement gives way to branching after so many rounds that did not even halve the shortfall.
_MOST_IDLE_REFINEMENTS = 3
# Multiples of the length to be proved, by which a ray is stretched in turn.
_STRETCHES = (2, -2, 2**10, -(2**10), 2**20, -(2**20))


class Duals:
    """A multiplier for each row that the program has now, and their bound within its limits."""

    def __init__(self, program: Program, values: Numbers) -> None:
        self._numbers, self.values = program.numbers, values
        self.reduced = program.cost - _times(values, program.matrix)
        self.cheapest = np.where(self.reduced.signs() < 0, program.upper, program.lower)
        used = where(self.cheapest)
        self.exact: Fraction = (
            program.constant
            + (values * Numbers(program.right_hand_sides)).sum()
            + (self.reduced[used] * Numbers(self.cheapest[used])).sum()
        )
        self.bound = program.network.rounded_up(self.exact)

    def leaf(self) -> Leaf:
        used = where(self.values.signs())
        return Leaf(self._numbers[used], self.values[used])


class Centre:
    """Exact duals from which the floats are measured, in a unit that suits the length at stake.

    Each column costs its reduced cost, and each inequality's slack costs its dual. The slacks are
    written in terms of the columns, so that only the program's costs change.
    """

    def __init__(self, program: Program, duals: Duals, at_stake: Fraction) -> None:
        self._program = program
        self._unit = _power_of_two_near(at_stake, program.network.gcd) / 2**_SCALE_BITS
        slack_costs = clipped(duals.values, self._unit, _MOST_COST)
        is_kept = slack_costs == _MOST_COST  # Smaller duals are found afresh.
        is_kept[: program.equations], slack_costs[: program.equations] = True, 0
        self._costs = clipped(duals.reduced, self._unit, _MOST_COST) + slack_costs @ program.matrix
        self._rows = program.numbers[is_kept]
        kept = (duals.values - _exactly(program, slack_costs, self._unit))[is_kept]
        self._values = Numbers.join([kept, Numbers.repeat(0, 1)])
        self.apply()

    def apply(self) -> None:
        self._program.simplex.set_costs(self._costs)

    def settle(self) -> None:
        """Make it one that later rounds can return to."""
        self._program.lasting_rows = self._rows

    def duals(self) -> Duals:
        """Of the last solve."""
        program, place = self._program, np.full(len(self._program.numbers), -1)
        place[program.numbers.searchsorted(self._rows)] = np.arange(len(self._rows))
        values = self._values[place] + _exactly(program, program.simplex.duals, self._unit)
        is_allowed = (values.signs() > 0) | (np.arange(len(values)) < program.equations)
        return Duals(program, values.where(is_allowed))


def refined(
    program: Program, duals: Duals, target: Fraction, deadline: Deadline
) -> tuple[Duals, Centre | None]:
    """Duals that reach the `target` or, if the program cannot, leave its solution as good as exact.

    The solution may change, since the floats may have hidden a better one. Returns too the centre
    that the program was left with, if it is a new one.
    """
    centre, idle = None, 0
    while duals.bound < target and idle < _MOST_IDLE_REFINEMENTS:
        if _slackness(program, duals, shortfall := target - duals.exact) < _FINE_ENOUGH:
            break
        centre = Centre(program, duals, shortfall)
        if not program.simplex.solve(deadline):
            break
        duals = max(duals, centre.duals(), key=lambda each: each.exact)
        idle += 2 * (target - duals.exact) > shortfall
    return duals, centre


def _slackness(program: Program, duals: Duals, shortfall: Fraction) -> float:
    """How far the program's solution lies above the duals' bound, in multiples of `shortfall`."""
    simplex = program.simplex
    distances = simplex.values - duals.cheapest, simplex.activities - program.right_hand_sides
    total = 0.0
    for prices, distance in zip((duals.reduced, duals.values), distances, strict=True):
        off = where(abs(distance) > SLACK)
        total += abs(clipped(prices[off], shortfall, _MOST_COST)) @ abs(distance[off])
    return total


def refutation(program: Program, target: Fraction) -> Duals | None:
    """For an infeasible program: a step along the ray that shows it, as far as the `target`."""
    ray = program.simplex.ray()
    if not ray.any():  # HiGHS gives none where one row alone cannot be met.
        most = program.matrix.maximum(0) @ program.upper + program.matrix.minimum(0) @ program.lower
        ray = (most < program.right_hand_sides).astype(float)
    unit = _power_of_two_near(target + program.network.length.sum(), program.network.gcd)
    for stretch in _STRETCHES:
        duals = Duals(program, _exactly(program, ray * stretch / (abs(ray).max() or 1), unit))
        if duals.bound >= target:
            return duals
    return None


def _exactly(program: Program, floats: Array, unit: Fraction) -> Numbers:
    """Multipliers near these multiples of `unit`. No inequality's is negative."""
    floats = np.append(floats[: program.equations], floats[program.equations :].clip(0))
    bits = min(_FRACTION_BITS, 60 - math.frexp(abs(floats).max(initial=1))[1])
    whole = np.rint(np.ldexp(floats, bits)).astype(np.int64)
    every_bit = int(np.bitwise_or.reduce(whole))
    common = every_bit & -every_bit or 2**_FRACTION_BITS
    step = unit * common / Fraction(2) ** bits
    return Numbers(whole // common, step.denominator) * step.numerator


def _times(values: Numbers, matrix: Any) -> Numbers:
    """The exact product of a row and a matrix of small integers, 32 bits at a time."""
    words = integers.as_limbs(values.numerators, values.bits).view(np.uint32)
    count = values.bits // 32 + 1
    if not len(words):
        words = np.zeros((0, count), np.uint32)
    product = Numbers(words[:, count - 1].view(np.int32).astype(np.int64) @ matrix)
    for place in reversed(range(count - 1)):
        product = product * 2**32 + Numbers(words[:, place].astype(np.int64) @ matrix)
    return Numbers(product.numerators, values.denominator, bits=product.bits)


def _power_of_two_near(length: Fraction, gcd: Fraction) -> Fraction:
    """The `gcd` times a power of two, within a factor of two of this length."""
    ratio = length / gcd
    return gcd * Fraction(2) ** (ratio.numerator.bit_length() - ratio.denominator.bit_length())

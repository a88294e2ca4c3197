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
from graphcert.routes.program import SLACK, Program, clipped, power_of_two_near
from graphcert.routes.proof import Leaf

# A float dual is rounded to a multiple of 2**-this: finer than HiGHS is accurate.
_FRACTION_BITS = 34
# In a refinement the shortfall is about 2**this, and costs are clipped at the second figure. More
# would gain more digits in a round, but sums of clipped costs must keep HiGHS's tolerance.
_SHORTFALL_BITS, _MOST_COST = 12, 2.0**17
# A refinement that divides the shortfall by less than this has met the program's own gap.
_LEAST_GAIN = 16
# Multiples of the length to be proved, by which a ray is stretched in turn.
_STRETCHES = (2, -2, 2**10, -(2**10), 2**20, -(2**20))


class Duals:
    """A multiplier for each row that the program has now, and their bound within its limits."""

    def __init__(self, program: Program, values: Numbers) -> None:
        self._numbers, self.values = program.numbers, values
        self.reduced = program.cost - _times(values, program.matrix)
        cheapest = np.where(self.reduced.signs() < 0, program.upper, program.lower)
        used = where(cheapest)
        self.exact: Fraction = (
            program.constant
            + (values * Numbers(program.right_hand_sides)).sum()
            + (self.reduced[used] * Numbers(cheapest[used])).sum()
        )
        self.bound = program.network.rounded_up(self.exact)

    def leaf(self) -> Leaf:
        used = where(self.values.signs())
        return Leaf(self._numbers[used], self.values[used])


def rounded_duals(program: Program) -> Duals:
    """Of the last solve."""
    return Duals(program, _exactly(program, program.simplex.duals, program.unit))


def refined(program: Program, duals: Duals, target: Fraction, deadline: Deadline) -> Duals:
    """Duals that reach the `target` or, if the program cannot, leave its solution as good as exact.

    The solution may change, since the floats may have hidden a better one.
    """
    simplex = program.simplex
    shortfall = target - duals.exact
    lost = program.constant + Fraction(simplex.objective) * program.unit - duals.exact
    is_coarse = shortfall < program.unit or _LEAST_GAIN * lost > shortfall
    if duals.bound >= target or not (is_coarse or (program.is_clipped @ simplex.values > SLACK)):
        return duals
    try:
        while (finer := _refinement(program, duals, shortfall, deadline)) is not None:
            duals = max(duals, finer, key=lambda each: each.exact)
            if duals.bound >= target or _LEAST_GAIN * (target - duals.exact) > shortfall:
                break
            shortfall = target - duals.exact
    finally:
        simplex.set_costs(program.float_cost)
    return duals


def _refinement(
    program: Program, duals: Duals, shortfall: Fraction, deadline: Deadline
) -> Duals | None:
    """Each column costs its reduced cost, and each inequality's slack costs its dual.

    The slacks are written in terms of the columns, so only the costs change.
    """
    unit = power_of_two_near(shortfall, program.network.gcd) / 2**_SHORTFALL_BITS
    slack_costs = clipped(duals.values, unit, _MOST_COST)
    is_kept = slack_costs == _MOST_COST
    is_kept[: program.equations], slack_costs[: program.equations] = True, 0
    costs = clipped(duals.reduced, unit, _MOST_COST) + slack_costs @ program.matrix
    program.simplex.set_costs(costs)
    if not program.simplex.solve(deadline):
        return None
    kept = duals.values - _exactly(program, slack_costs, unit)
    values = kept.where(is_kept) + _exactly(program, program.simplex.duals, unit)
    is_allowed = (values.signs() > 0) | (np.arange(len(values)) < program.equations)
    return Duals(program, values.where(is_allowed))


def refutation(program: Program, target: Fraction) -> Duals | None:
    """For an infeasible program: a step along the ray that shows it, as far as the `target`."""
    ray = program.simplex.ray()
    if not ray.any():  # HiGHS gives none where one row alone cannot be met.
        most = program.matrix.maximum(0) @ program.upper + program.matrix.minimum(0) @ program.lower
        ray = (most < program.right_hand_sides).astype(float)
    unit = power_of_two_near(target + program.network.length.sum(), program.network.gcd)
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

"""Exact numbers as floats for guidance, however far apart they lie."""

import sys
from fractions import Fraction

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.numbers import Numbers


def clipped(numbers: Numbers, unit: Fraction, most: float) -> Array:
    """Roughly, in multiples of `unit`, and no further from 0 than `most`, which is whole."""
    top, bottom = (1 / (unit * numbers.denominator)).as_integer_ratio()
    if numbers.bits + top.bit_length() - bottom.bit_length() < sys.float_info.max_exp - 1:
        return numbers.floats(unit).clip(-most, most)
    limit = int(most) * bottom
    wholes = numbers.whole_numerators()
    return np.array([max(-limit, min(whole * top, limit)) / bottom for whole in wholes], float)

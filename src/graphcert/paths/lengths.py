"""Columns of lengths. In a stopped result each has a column of lower bounds beside it."""

import math
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, where
from graphcert.core.numbers import Numbers

Lengths = tuple[Numbers, Numbers | None]  # Of the paths found, and their bounds if any are open.


def length_fields(length: Numbers, bound: Numbers) -> dict[str, Any]:
    """A result's fields, from columns that hold the positive and the negative entry by turns."""
    fields = {"exact_positive": length[::2], "exact_negative": length[1::2]}
    if bound is not length:
        fields.update(positive_bound=bound[::2], negative_bound=bound[1::2])
    return fields


def picked(lengths: Lengths, places: Array | slice) -> Lengths:
    return lengths[0][places], None if lengths[1] is None else lengths[1][places]


def shown_lengths(length: Numbers, bound: Numbers | None) -> Array:
    """As floats, with NaN where a path may exist but none is known."""
    floats = length.to_floats()
    if bound is not None:
        floats[np.isinf(floats) & np.isfinite(bound.to_floats())] = np.nan
    return floats


def length_values(length: Numbers, bound: Numbers | None) -> tuple[list[Any], list[Any]]:
    """A length is `inf` if no path exists, and None if none is known. Open ones have a bound."""
    lengths: list[Any] = length.tolist()
    bounds: list[Any] = [None] * len(length)
    if bound is not None:
        still_open = where(length.differs(bound))
        for at, least in zip(still_open.tolist(), bound[still_open], strict=True):
            bounds[at], lengths[at] = least, None if lengths[at] == math.inf else lengths[at]
    return lengths, bounds

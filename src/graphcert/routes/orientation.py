"""Giving two-way edges the directions that balance the nodes."""

from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.routes import _euler


def oriented(
    source: Positions, target: Positions, is_free: Flags, surplus: Array
) -> tuple[Array, Any]:
    """Which free edges run backwards to balance the nodes best, and a trapped set if that fails."""
    surplus = surplus.astype(np.int32, copy=False)
    return _euler.Orientation(source, target, is_free.view(np.uint8), surplus, Deadline()).balance()

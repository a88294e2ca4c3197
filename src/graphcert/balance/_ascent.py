"""Coordinate ascent on the augmented Lagrangian of a packing of cycles. A sweep is linear.

Maximise the total amount on the cycles, with no edge loaded beyond its capacity. An edge's `price`
is its multiplier: in the limit, how far it is frustrated in the covering program. Its `stiffness`
is how fast an overload raises that.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import ConstDoubles, ConstInts, Doubles

SWEEPS = cython.declare(cython.int, 4)
OVERSHOOT = cython.declare(cython.double, 1.5)

Edge = cython.struct(pressure=cython.double, stiffness=cython.double)


def ascend(
    cycles: Any,
    amount: Doubles,
    price: Doubles,
    capacity: ConstDoubles,
    stiffness: ConstDoubles,
    rounds: cython.int,
    deadline: Any,
) -> None:
    """Improve `amount` and `price` in place."""
    watch: Watch = Watch(deadline)
    sizes: ConstInts = cycles.sizes
    members: ConstInts = cycles.members
    stride: ConstDoubles = OVERSHOOT / cycles.reduce(np.add, np.take(stiffness, cycles.members))
    load = np.bincount(cycles.members, cycles.spread(np.asarray(amount)), price.shape[0])
    # An edge's pressure is its price plus its stiffness times its overload.
    state: Doubles = np.stack([(load - capacity) * stiffness + price, stiffness], 1).ravel()
    edges: cython.pointer[Edge] = cython.cast(cython.pointer[Edge], cython.address(state[0]))
    with cython.nogil:
        for sweep in range(rounds * SWEEPS):
            first: cython.Py_ssize_t = 0
            for cycle in range(sizes.shape[0]):
                last: cython.Py_ssize_t = first + sizes[cycle]
                slack: cython.double = 1
                for at in range(first, last):
                    slack -= max(edges[members[at]].pressure, 0.0)
                change: cython.double = max(slack * stride[cycle], -amount[cycle])
                if change != 0:
                    amount[cycle] += change
                    for at in range(first, last):
                        edges[members[at]].pressure += change * edges[members[at]].stiffness
                first = last
            if sweep % SWEEPS == SWEEPS - 1:
                for edge in range(price.shape[0]):
                    settled: cython.double = max(edges[edge].pressure, 0.0)
                    edges[edge].pressure += settled - price[edge]
                    price[edge] = settled
            watch.spend(members.shape[0] + price.shape[0])


def trimmed(cycles: Any, amounts: Any, capacity: ConstDoubles) -> Any:
    """Amounts that overload nothing: each cycle shrinks as it must, then takes what is spare."""
    sizes: ConstInts = cycles.sizes
    members: ConstInts = cycles.members
    amount: Doubles = np.maximum(amounts, 0.0)
    loads = np.bincount(cycles.members, cycles.spread(np.asarray(amount)), capacity.shape[0])
    spare: Doubles = np.asarray(capacity) - loads
    with cython.nogil:
        for is_growing in range(2):
            first: cython.Py_ssize_t = 0
            for cycle in range(sizes.shape[0]):
                last: cython.Py_ssize_t = first + sizes[cycle]
                change: cython.double = spare[members[first]] if is_growing else 0.0
                for at in range(first, last):
                    change = min(change, spare[members[at]])
                change = max(change, -amount[cycle])
                amount[cycle] += change
                for at in range(first, last):
                    spare[members[at]] -= change
                first = last
    return np.asarray(amount)

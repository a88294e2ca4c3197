"""Coordinate ascent on the augmented Lagrangian of a packing. A sweep is linear in the rows' sizes.

This is the method of multipliers of Hestenes, "Multiplier and gradient methods", with a few sweeps
of projected successive over-relaxation for each inner problem.

A row is a list of *items*, edges or nodes, and has a worth. Maximise the sum of each row's amount
times its worth, with no item loaded beyond its capacity. An item's `price` is its multiplier: in
the limit, how far the covering program frustrates or deletes it. Its `stiffness` is how fast an
overload raises that. Only a row that is worth more than 1 may list an item twice. Tested through
its bounds.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import ConstDoubles, ConstInts, Doubles

SWEEPS = cython.declare(cython.int, 4)  # Between two updates of the prices.
OVERSHOOT = cython.declare(cython.double, 1.5)  # Past 1 it converges sooner; at 2, not at all.

Item = cython.struct(pressure=cython.double, stiffness=cython.double)


def ascend(
    rows: Any,
    worth: ConstDoubles,
    amount: Doubles,
    price: Doubles,
    capacity: ConstDoubles,
    stiffness: ConstDoubles,
    rounds: cython.int,
    deadline: Any,
) -> None:
    """Improve `amount` and `price` in place."""
    watch: Watch = Watch(deadline)
    sizes: ConstInts = rows.sizes
    members: ConstInts = rows.members
    # Rows that are worth more than 1 would drive a price past 1, which no solution does.
    dearest: cython.double = 1 if np.max(worth, initial=1) > 1 else np.inf
    stride: ConstDoubles = strides(rows, worth, stiffness)
    # An item's pressure is its price plus its stiffness times its overload.
    pressure = (loads(rows, amount, price.shape[0]) - capacity) * stiffness + price
    state: Doubles = np.stack([pressure, stiffness], 1).ravel()
    items: cython.pointer[Item] = cython.cast(cython.pointer[Item], cython.address(state[0]))
    with cython.nogil:
        for sweep in range(rounds * SWEEPS):
            first: cython.Py_ssize_t = 0
            for row in range(sizes.shape[0]):
                last: cython.Py_ssize_t = first + sizes[row]
                slack: cython.double = worth[row]
                for at in range(first, last):
                    slack -= min(max(items[members[at]].pressure, 0.0), dearest)
                change: cython.double = max(slack * stride[row], -amount[row])
                if change != 0:
                    amount[row] += change
                    for at in range(first, last):
                        items[members[at]].pressure += change * items[members[at]].stiffness
                first = last
            if sweep % SWEEPS == SWEEPS - 1:
                for item in range(price.shape[0]):
                    settled: cython.double = min(max(items[item].pressure, 0.0), dearest)
                    items[item].pressure += settled - price[item]
                    price[item] = settled
            watch.spend(members.shape[0] + price.shape[0])


def strides(rows: Any, worth: ConstDoubles, stiffness: ConstDoubles) -> Any:
    """How far each row's amount moves for a unit of slack."""
    sizes: ConstInts = rows.sizes
    members: ConstInts = rows.members
    stride: Doubles = np.empty(sizes.shape[0])
    repeats: Doubles = np.zeros(stiffness.shape[0])
    first: cython.Py_ssize_t = 0
    with cython.nogil:
        for row in range(sizes.shape[0]):
            last: cython.Py_ssize_t = first + sizes[row]
            curvature: cython.double = 0
            for at in range(first, last):
                curvature += stiffness[members[at]]
            for at in range(first, last if worth[row] > 1 else first):
                curvature += 2 * repeats[members[at]] * stiffness[members[at]]
                repeats[members[at]] += 1
            for at in range(first, last if worth[row] > 1 else first):
                repeats[members[at]] = 0
            stride[row], first = OVERSHOOT / curvature, last
    return np.asarray(stride)


def loads(rows: Any, amount: ConstDoubles, count: int) -> Any:
    sizes: ConstInts = rows.sizes
    members: ConstInts = rows.members
    load: Doubles = np.zeros(count)
    first: cython.Py_ssize_t = 0
    with cython.nogil:
        for row in range(sizes.shape[0]):
            for at in range(first, first + sizes[row]):
                load[members[at]] += amount[row]
            first += sizes[row]
    return np.asarray(load)


def trimmed(rows: Any, worth: ConstDoubles, amounts: Any, capacity: ConstDoubles) -> Any:
    """Each cycle shrinks as the overloads ask, then takes what is spare.

    A row that is worth more stays as it is: to shrink it would lose more than its overload does.
    """
    sizes: ConstInts = rows.sizes
    members: ConstInts = rows.members
    amount: Doubles = np.maximum(amounts, 0.0)
    spare: Doubles = capacity - loads(rows, amount, capacity.shape[0])
    with cython.nogil:
        for is_growing in range(2):
            last: cython.Py_ssize_t = 0
            for row in range(sizes.shape[0]):
                first: cython.Py_ssize_t = last
                last += sizes[row]
                if worth[row] > 1:
                    continue
                change: cython.double = spare[members[first]] if is_growing else 0.0
                for at in range(first, last):
                    change = min(change, spare[members[at]])
                change = max(change, -amount[row])
                amount[row] += change
                for at in range(first, last):
                    spare[members[at]] -= change
    return np.asarray(amount)

"""Depth-first search along the lists of a `Precedence`, in O(m). Tested through the shells."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, Ints


def cones(precedence: Any, members: ConstInts, seeds: ConstInts, deadline: Any) -> tuple[Any, Any]:
    """Each seed after all that it needs among the members, depth first. O(m).

    Seeds and the order are slots of `members`. Also flags where the order so far is closed, which
    is everywhere but inside a cycle.
    """
    start: ConstInts = precedence.start
    needs: ConstInts = precedence.needs
    is_grid: cython.bint = precedence.is_grid
    pattern: cython.ushort[::1] = precedence.pattern
    watch: Watch = Watch(deadline)
    # A member's slot plus 1 until it is met; minus its depth while on the stack; else 0.
    state: Ints = np.zeros(precedence.size, np.int32)
    stack: Ints
    cursor: Ints
    order: Ints
    stack, cursor, order = np.empty((3, members.shape[0] + 1), np.int32)
    is_closed: Bytes = np.empty(members.shape[0] + 1, np.uint8)
    done: cython.int = 0
    waits_for: cython.int = 0  # The depth of the outermost node that a cycle has led back to.
    with cython.nogil:
        for slot in range(members.shape[0]):
            state[members[slot]] = slot + 1
        for seed in range(seeds.shape[0]):
            depth: cython.int = 0
            needed: cython.int = members[seeds[seed]]
            while depth or state[needed] > 0:
                if state[needed] > 0:
                    depth += 1
                    stack[depth], state[needed] = state[needed] - 1, -depth
                    cursor[depth] = start[pattern[needed] if is_grid else needed]
                elif state[needed] < 0 and not 0 < waits_for <= -state[needed]:
                    waits_for = -state[needed]
                v: cython.int = members[stack[depth]]
                end: cython.int = start[(pattern[v] if is_grid else v) + 1]
                base: cython.int = v if is_grid else 0
                arc: cython.int = cursor[depth]
                while arc < end and not state[base + needs[arc]]:
                    arc += 1
                if arc < end:
                    needed, cursor[depth] = base + needs[arc], arc + 1
                    continue
                waits_for *= waits_for < depth
                order[done], is_closed[done], state[v], needed = stack[depth], not waits_for, 0, v
                done, depth = done + 1, depth - 1
                watch.spend(32)
    return np.array(order[:done]), np.array(is_closed[:done]).view(bool)

"""The state of the checker as it follows a selection's tree. It trusts the ranges that it is given.

Each step takes time linear in the nodes and arcs that it decides or prices.

order, place   all nodes, and each one's place among them. The first `free` are undecided. A node is
               decided by moving it to just behind those, so resetting `free` undoes decisions.
cost, income   of each node, in `limbs` limbs.
net            of each node that was free at the last price.
start, other   for way w, node v leads to other[start[w, v]:start[w, v + 1]]; on a grid, by `steps`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import ConstInts, ConstIntTable, Ints, address_of
from cython.cimports.graphcert.core.limbs import (
    Limb,
    add,
    add_product,
    clear,
    from_int,
    sign,
    subtract,
    to_int,
)


@cython.final
@cython.cclass
class Case:
    """In each method `takes` is the way: true towards what a node needs, false against it."""

    free = cython.declare(cython.int, visibility="public")
    order: Ints
    place: Ints
    start: ConstIntTable
    other: ConstIntTable
    steps: ConstIntTable
    shape: ConstInts
    margin: cython.int  # This far from the sides, a step just adds its one of `offsets`.
    offsets: ConstInts
    rank: ConstInts
    holding: ConstInts
    cost: cython.pointer[Limb]
    income: cython.pointer[Limb]
    net: cython.pointer[Limb]
    total: cython.pointer[Limb]
    spare: cython.pointer[Limb]
    limbs: cython.Py_ssize_t
    memory: Any

    def __init__(self, needs: Any, cost: Any, income: Any) -> None:
        self.free, self.limbs = cost.shape
        self.order, self.place = np.tile(np.arange(self.free, dtype=np.int32), (2, 1))
        self.start, self.other = needs.neighbours()
        self.steps, self.shape = needs.steps, np.array(needs.shape, np.int32)
        self.rank, self.holding = needs.rank, needs.holding
        self.margin = np.abs(needs.steps[:, :2]).max(initial=0)
        self.offsets = (needs.steps @ np.cumprod([1, *needs.shape[:2]])).astype(np.int32)
        net = np.empty((self.free + 2, self.limbs), np.uint64)
        self.memory = cost, income, net
        self.cost = cython.cast(cython.pointer[Limb], address_of(cost))
        self.income = cython.cast(cython.pointer[Limb], address_of(income))
        self.net = cython.cast(cython.pointer[Limb], address_of(net))
        self.total = self.net + self.free * self.limbs
        self.spare = self.total + self.limbs

    def is_free(self, node: cython.int) -> bool:
        return bool(self.place[node] < self.free)

    def weigh(self, income_factor: Any, cost_factor: Any) -> None:
        """Make each free node's net its weight."""
        from_int(self.total, income_factor, self.limbs)
        from_int(self.spare, -cost_factor, self.limbs)
        for slot in range(self.free):
            at: cython.Py_ssize_t = self.order[slot] * self.limbs
            clear(self.net + at, self.limbs)
            add_product(self.net + at, self.income + at, self.total, self.limbs)
            add_product(self.net + at, self.cost + at, self.spare, self.limbs)

    def send(self, senders: ConstInts, receivers: ConstInts, amounts: Any) -> bool:
        """Whether this flow stays among the free nodes. If so, it is now in their nets."""
        amount: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(amounts))
        for arc in range(senders.shape[0]):
            if max(self.place[senders[arc]], self.place[receivers[arc]]) >= self.free:
                return False
            subtract(self.net + senders[arc] * self.limbs, amount + arc * self.limbs, self.limbs)
            add(self.net + receivers[arc] * self.limbs, amount + arc * self.limbs, self.limbs)
        return True

    def surplus(self) -> Any:
        """The sum of the free nodes' positive nets."""
        clear(self.total, self.limbs)
        for slot in range(self.free):
            if sign(self.net + self.order[slot] * self.limbs, self.limbs) > 0:
                add(self.total, self.net + self.order[slot] * self.limbs, self.limbs)
        return to_int(self.total, self.limbs)

    def totals(self, first: cython.int, end: cython.int) -> tuple[Any, Any]:
        """The cost and the income of the nodes in these places."""
        clear(self.total, self.limbs)
        clear(self.spare, self.limbs)
        for slot in range(first, end):
            add(self.total, self.cost + self.order[slot] * self.limbs, self.limbs)
            add(self.spare, self.income + self.order[slot] * self.limbs, self.limbs)
        return to_int(self.total, self.limbs), to_int(self.spare, self.limbs)

    def net_of(self, node: cython.int) -> Any:
        return to_int(self.net + node * self.limbs, self.limbs)

    def decide(self, node: cython.int, takes: cython.bint, itself: cython.bint) -> None:
        """Decide all free nodes that this one leads to, and perhaps itself."""
        self.spread(node, takes, itself, False)

    def loses_over(
        self, node: cython.int, takes: cython.bint, itself: cython.bint, allowance: Any
    ) -> bool:
        """Whether `decide` would take negative nets, or drop positive ones, past the allowance."""
        before: cython.int = self.free
        from_int(self.total, allowance, self.limbs)
        self.spread(node, takes, itself, True)
        self.free = before
        return bool(sign(self.total, self.limbs) < 0)

    def decide_dominated(self, takes: cython.bint) -> None:
        """Those that neither have nor need a cost; or that neither pay nor serve one that does."""
        before: cython.int = self.free
        nodes: Ints = np.array(self.order[:before])
        for slot in range(before):
            node: cython.int = nodes[slot]
            cost_sign: cython.int = sign(self.cost + node * self.limbs, self.limbs)
            pays: cython.bint = cost_sign < 0 or sign(self.income + node * self.limbs, self.limbs)
            if (cost_sign > 0 if takes else pays) and self.place[node] < self.free:
                self.spread(node, not takes, True, False)
        dominated: cython.int = self.free
        self.free = before
        for slot in range(dominated - 1, -1, -1):
            self.move(self.order[slot])

    @cython.cfunc
    @cython.exceptval(check=False)
    def spread(
        self, node: cython.int, takes: cython.bint, itself: cython.bint, counts_losses: cython.bint
    ) -> cython.void:
        """Breadth first. Losses are taken from `total`, until that is negative."""
        waiting: cython.int = self.free
        if itself:
            self.move(node)
        else:
            self.move_neighbours(node, takes)
        while waiting > self.free:
            waiting -= 1
            if counts_losses:
                net: cython.pointer[Limb] = self.net + self.order[waiting] * self.limbs
                if takes and sign(net, self.limbs) < 0:
                    add(self.total, net, self.limbs)
                elif not takes and sign(net, self.limbs) > 0:
                    subtract(self.total, net, self.limbs)
                if sign(self.total, self.limbs) < 0:
                    return
            self.move_neighbours(self.order[waiting], takes)

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_neighbours(self, node: cython.int, takes: cython.bint) -> cython.void:
        if not self.steps.shape[0]:
            for arc in range(self.start[takes, node], self.start[takes, node + 1]):
                self.move(self.other[takes, arc])
            return
        nx, ny, nz = self.shape[0], self.shape[1], self.shape[2]
        x, y, z = node % nx, node // nx % ny, node // nx // ny
        way: cython.int = 1 if takes else -1
        margin: cython.int = self.margin
        if margin <= x < nx - margin and margin <= y < ny - margin:
            for step in range(self.offsets.shape[0]):
                if 0 <= node + way * self.offsets[step] < self.order.shape[0]:
                    self.move_by(step, node, node + way * self.offsets[step], takes)
            return
        for step in range(self.steps.shape[0]):
            i: cython.int = x + way * self.steps[step, 0]
            j: cython.int = y + way * self.steps[step, 1]
            k: cython.int = z + way * self.steps[step, 2]
            if 0 <= i < nx and 0 <= j < ny and 0 <= k < nz:
                self.move_by(step, node, (k * ny + j) * nx + i, takes)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def move_by(
        self, step: cython.int, node: cython.int, other: cython.int, takes: cython.bint
    ) -> cython.void:
        if (
            self.place[other] < self.free
            and self.rank[node if takes else other] < self.holding[step]
        ):
            self.move(other)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def move(self, node: cython.int) -> cython.void:
        """Decide the node, if it is free."""
        if self.place[node] < self.free:
            self.free -= 1
            last: cython.int = self.order[self.free]
            self.order[self.place[node]], self.place[last] = last, self.place[node]
            self.order[self.free], self.place[node] = node, self.free

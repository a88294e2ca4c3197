"""The loops of the selection's branch and bound: walks over the nodes that are still undecided.

A node's *cone* is the node with all that it needs, and its *dependants* are the node with all that
need it. Each method takes time linear in the arcs that it walks, which `effort` limits. Tested
through the search, against brute force.

order, place   a list of cells and each cell's place in it. The first `count` are *free*. A walk
               moves the cells that it meets to just behind those. Resetting `count` undoes it.
cost, income   of each cell, in `limbs` limbs.
weight         of each free cell at the last price, less what it sends and plus what it gets.
is_cleared     a walk from this cell is known to lose too little to fix it.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.closure._arcs import Arcs, Span, holds
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstInts,
    Ints,
    address_of,
)
from cython.cimports.graphcert.core.limbs import (
    Limb,
    add,
    add_product,
    clear,
    copy,
    from_int,
    negate,
    sign,
    subtract,
    to_int,
)
from cython.cimports.libc.math import log2

# The two ways of a walk: taking a node takes its cone, and leaving it out drops its dependants.
TAKE = cython.declare(cython.int, 0)
DROP = cython.declare(cython.int, 1)
NOWHERE = cython.declare(cython.int, 0x7FFFFFFF)
STRIDE = cython.declare(cython.longlong, 2654435761)  # A prime, to visit cells in a mixed order.


@cython.final
@cython.cclass
class Cones:
    arcs: Arcs
    is_indivisible: ConstBytes  # Its share is 0 or 1 whatever its neighbours do.
    order: Ints
    place: Ints
    count: cython.int
    opened: cython.int
    is_cleared: Bytes
    cost: cython.pointer[Limb]
    income: cython.pointer[Limb]
    weight: cython.pointer[Limb]
    one: cython.pointer[Limb]
    other: cython.pointer[Limb]
    left: cython.pointer[Limb]  # What the walk may still lose.
    limbs: cython.int
    memory: Any
    steps: cython.longlong
    watch: Watch

    def __init__(
        self, precedence: Any, cost: Any, income: Any, is_indivisible: Any, deadline: Any
    ) -> None:
        self.arcs, self.is_indivisible = Arcs(precedence), is_indivisible.view(np.uint8)
        self.order = np.empty(precedence.size, np.int32)
        self.place = np.full(precedence.size, NOWHERE, np.int32)
        self.is_cleared = np.empty(precedence.size, np.uint8)
        self.limbs = cost.shape[1]
        weight = np.empty((precedence.size + 3, self.limbs), np.uint64)
        self.memory = cost, income, weight
        self.cost = cython.cast(cython.pointer[Limb], address_of(cost))
        self.income = cython.cast(cython.pointer[Limb], address_of(income))
        self.weight = cython.cast(cython.pointer[Limb], address_of(weight))
        self.one = self.at(self.weight, precedence.size)
        self.other, self.left = self.one + self.limbs, self.one + 2 * self.limbs
        self.watch = Watch(deadline)

    def totals(self, cells: ConstInts) -> tuple[Any, Any]:
        """Their cost and income."""
        clear(self.one, self.limbs)
        clear(self.other, self.limbs)
        for slot in range(cells.shape[0]):
            add(self.one, self.at(self.cost, cells[slot]), self.limbs)
            add(self.other, self.at(self.income, cells[slot]), self.limbs)
        return to_int(self.one, self.limbs), to_int(self.other, self.limbs)

    def amounts(self, cell: cython.int) -> tuple[Any, Any, Any]:
        """Its cost, income and weight."""
        return (
            to_int(self.at(self.cost, cell), self.limbs),
            to_int(self.at(self.income, cell), self.limbs),
            to_int(self.at(self.weight, cell), self.limbs),
        )

    def weigh(self, cells: ConstInts, income_factor: Any, cost_factor: Any) -> Any:
        """Give each cell its weight at this price. Returns them too, a row of limbs for each."""
        weights = np.empty((cells.shape[0], self.limbs), np.uint64)
        rows: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(weights))
        from_int(self.one, income_factor, self.limbs)
        from_int(self.other, -cost_factor, self.limbs)
        for slot in range(cells.shape[0]):
            row: cython.pointer[Limb] = self.at(rows, slot)
            clear(row, self.limbs)
            add_product(row, self.at(self.income, cells[slot]), self.one, self.limbs)
            add_product(row, self.at(self.cost, cells[slot]), self.other, self.limbs)
            copy(self.at(self.weight, cells[slot]), self.limbs, row, self.limbs)
        return weights

    def send(self, senders: ConstInts, receivers: ConstInts, amounts: Any) -> None:
        """Turn the weights into the nets that this flow leaves."""
        rows: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(amounts))
        for arc in range(senders.shape[0]):
            subtract(self.at(self.weight, senders[arc]), self.at(rows, arc), self.limbs)
            add(self.at(self.weight, receivers[arc]), self.at(rows, arc), self.limbs)

    def surplus(self, cells: ConstInts) -> Any:
        """The sum of the positive weights."""
        clear(self.one, self.limbs)
        for slot in range(cells.shape[0]):
            if sign(self.at(self.weight, cells[slot]), self.limbs) > 0:
                add(self.one, self.at(self.weight, cells[slot]), self.limbs)
        return to_int(self.one, self.limbs)

    def reached(self, cells: ConstInts, seed: cython.int, way: cython.int) -> Any:
        """Flag the cone of a complete seed, or what an unfinished one keeps at 0."""
        self.open(cells)
        self.walk(seed, way, way == TAKE, cython.NULL)
        return self.decided(cells)

    def undominated(self, cells: ConstInts, way: cython.int) -> Any:
        """Flag the dependants of all that cost something, or the cones of all that pay."""
        self.open(cells)
        with cython.nogil:
            for slot in range(cells.shape[0]):
                cost_sign: cython.int = sign(self.at(self.cost, cells[slot]), self.limbs)
                pays: cython.bint = sign(self.at(self.income, cells[slot]), self.limbs) > 0
                is_seed: cython.bint = cost_sign > 0 if way == DROP else pays or cost_sign < 0
                if is_seed and self.place[cells[slot]] < self.count:
                    self.walk(cells[slot], way, True, cython.NULL)
        return self.decided(cells)

    def fix(
        self, cells: ConstInts, tried: ConstInts, way: cython.int, allowance: Any, effort: Any
    ) -> tuple[list[int], Any]:
        """Decide the other way each of `tried` whose walk in this way loses over the allowance.

        Returns those, and a flag for each cell that they decide.
        """
        self.open(cells)
        for slot in range(cells.shape[0]):
            self.is_cleared[cells[slot]] = False
        from_int(self.one, allowance, self.limbs)
        most_steps: cython.longlong = effort
        fixed = []
        for turn in range(tried.shape[0]):
            seed: cython.int = tried[turn * STRIDE % tried.shape[0]]
            before: cython.int = self.count
            if self.place[seed] >= before or self.is_cleared[seed]:
                continue
            copy(self.left, self.limbs, self.one, self.limbs)
            is_bearable: cython.int = self.walk(seed, way, False, self.weight)
            for slot in range(self.count, before if is_bearable else 0):
                self.is_cleared[self.order[slot]] = True
            self.count = before
            if not is_bearable:
                fixed.append(seed)
                steps: cython.longlong = self.steps
                self.walk(seed, 1 - way, True, cython.NULL)
                self.steps = steps
            if self.steps > most_steps:
                break
        return fixed, self.decided(cells)

    def fill(
        self, cells: ConstInts, way: cython.int, room: Any, effort: Any, is_staged: cython.bint
    ) -> tuple[Any, int]:
        """Greedily, in this order, take cones for `room` of cost or drop dependants for income.

        Returns a flag for each cell moved, and the cell that is to move in part, or -1.
        """
        load: cython.pointer[Limb] = self.cost if way == TAKE else self.income
        gain: cython.pointer[Limb] = self.income if way == TAKE else self.cost
        most_steps: cython.longlong = effort
        self.open(cells)
        self.weigh(cells, way, 1 - way)  # Then a walk's loss is its load.
        from_int(self.one, room, self.limbs)
        for slot in range(cells.shape[0]):
            seed: cython.int = cells[slot]
            before: cython.int = self.count
            if self.place[seed] >= before or sign(self.at(gain, seed), self.limbs) <= 0:
                continue
            if is_staged and not self.is_indivisible[seed] and self.is_alone(seed, way):
                copy(self.left, self.limbs, self.one, self.limbs)
                subtract(self.left, self.at(load, seed), self.limbs)
                if sign(self.left, self.limbs) < 0:
                    return self.decided(cells), seed
            copy(self.left, self.limbs, self.one, self.limbs)
            if self.walk(seed, way, True, self.weight) and self.moved_sum(gain, before) > 0:
                self.moved_sum(load, before)
                subtract(self.one, self.other, self.limbs)
            else:
                self.count = before
            if self.steps > most_steps:
                break
        return self.decided(cells), -1

    def branching_cell(self, shell: ConstInts, effort: Any) -> int:
        """The greatest product of its cone's deficit and its dependants' surplus, in the shell.

        Both of its children then lose much. Among equals, the one that moves the most income.
        """
        most_steps: cython.longlong = effort
        best: cython.int = -1
        best_score: cython.double = 0
        self.open(shell)
        everything: cython.int = self.count
        with cython.nogil:
            for turn in range(everything):
                seed: cython.int = shell[turn * STRIDE % everything]
                score: cython.double = 1
                for way in range(2):
                    self.walk(seed, way, way == TAKE, cython.NULL)
                    score *= self.count < everything
                    if score:
                        self.moved_sum(self.weight, everything)
                        score += self.digits_of_sum()
                        self.moved_sum(self.income, everything)
                        score += 1e-6 * self.digits_of_sum()
                    self.count = everything
                if score > best_score:
                    best, best_score = seed, score
                if best >= 0 and self.steps > most_steps:
                    break
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def walk(
        self,
        seed: cython.int,
        way: cython.int,
        moves_seed: cython.bint,
        weight: cython.pointer[Limb],
    ) -> cython.int:
        """Move all that the seed leads to. Given weights, stop with 0 once `left` is overdrawn.

        To take a negative weight is a loss, and so is to drop a positive one.
        """
        waiting: cython.int = self.count
        v: cython.int = seed
        if moves_seed or self.is_indivisible[seed]:
            waiting -= 1
            if not self.move(seed, way, weight):
                return 0
        while True:
            span: Span = self.arcs.span(v, way == DROP)
            for arc in range(span.count):
                met: cython.int = span.base + span.others[arc]
                is_next: cython.bint = self.place[met] < self.count and holds(span, arc, met)
                if is_next and not self.move(met, way, weight):
                    return 0
            self.steps += span.count + 1
            self.watch.spend(span.count + 1)
            if waiting == self.count:
                return 1
            waiting -= 1
            v = self.order[waiting]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def move(self, v: cython.int, way: cython.int, weight: cython.pointer[Limb]) -> cython.bint:
        self.count -= 1
        last: cython.int = self.order[self.count]
        self.order[self.place[v]], self.place[last] = last, self.place[v]
        self.order[self.count], self.place[v] = v, self.count
        if weight == cython.NULL:
            return True
        weight_sign: cython.int = sign(self.at(weight, v), self.limbs)
        if way == TAKE and weight_sign < 0:
            add(self.left, self.at(weight, v), self.limbs)
        elif way == DROP and weight_sign > 0:
            subtract(self.left, self.at(weight, v), self.limbs)
        left_sign: cython.int = sign(self.left, self.limbs)
        return left_sign >= 0

    @cython.cfunc
    def is_alone(self, seed: cython.int, way: cython.int) -> cython.bint:
        """No free cell lies in this way from it."""
        span: Span = self.arcs.span(seed, way == DROP)
        for arc in range(span.count):
            met: cython.int = span.base + span.others[arc]
            if self.place[met] < self.count and holds(span, arc, met):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def moved_sum(self, column: cython.pointer[Limb], before: cython.int) -> cython.int:
        """Put in `other` the sum over what was moved since `count` was `before`; give its sign."""
        clear(self.other, self.limbs)
        for slot in range(self.count, before):
            add(self.other, self.at(column, self.order[slot]), self.limbs)
        sum_sign: cython.int = sign(self.other, self.limbs)
        return sum_sign

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def digits_of_sum(self) -> cython.double:
        """About log2(1 + |other|), which no float overflows."""
        if sign(self.other, self.limbs) < 0:
            negate(self.other, self.limbs)
        top: cython.int = self.limbs - 1
        while top and not self.other[top]:
            top -= 1
        digits: cython.double = 64 * top + log2(1.0 + self.other[top])
        return digits

    @cython.cfunc
    @cython.exceptval(check=False)
    def open(self, cells: ConstInts) -> cython.void:
        """Make just these free."""
        for slot in range(self.opened):
            self.place[self.order[slot]] = NOWHERE
        for slot in range(cells.shape[0]):
            self.order[slot], self.place[cells[slot]] = cells[slot], slot
        self.count = self.opened = cells.shape[0]
        self.steps = 0

    @cython.cfunc
    def decided(self, cells: ConstInts) -> Any:
        flags = np.empty(cells.shape[0], bool)
        is_moved: cython.p_uchar = cython.cast(cython.p_uchar, address_of(flags))
        for slot in range(cells.shape[0]):
            is_moved[slot] = self.place[cells[slot]] >= self.count
        return flags

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def at(self, column: cython.pointer[Limb], v: cython.Py_ssize_t) -> cython.pointer[Limb]:
        return column + v * self.limbs

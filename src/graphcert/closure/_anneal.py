"""Improves a schedule by simulated annealing, and keeps it valid throughout.

A move takes one cell to an earlier or a later period, as far as its needs and dependants allow. If
that period is full, a second cell goes the other way. Each move takes time linear in the cell's
arcs. Tested through `schedule_closure`, against brute force.

earliest, latest   each cell's period, as the cells that need it and those that it needs see it.
                   They differ only for cells outside the plan, which hold nothing back.
room               what is left of each resource in each period. The last period is "never".
factor             the worth of 1 in each period.
movable            for each period and way, a ring of cells that were last seen free to go that way.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.closure._arcs import Arcs, Span, holds
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ConstDoubles,
    ConstInts,
    ConstLongs,
    Ints,
    Longs,
    Shorts,
    uniform,
)
from cython.cimports.libc.math import log

RING = cython.declare(cython.int, 256)
PARTNER_TRIES = cython.declare(cython.int, 2)  # More finds more swaps, but visits fewer cells.


@cython.final
@cython.cclass
class Annealer:
    arcs: Arcs
    cells: ConstInts
    value: ConstDoubles
    resources: cython.Py_ssize_t
    use: ConstLongs
    room: Longs
    factor: ConstDoubles
    earliest: Shorts
    latest: Shorts
    never: cython.int
    movable: Ints
    seen: Ints
    state: cython.ulonglong
    watch: Watch

    def __init__(
        self, precedence: Any, cells: Any, value: Any, use: Any, factor: Any, deadline: Any
    ) -> None:
        """`value` and `use` have an entry, and a row, for each of `cells`."""
        self.arcs, self.cells, self.value = Arcs(precedence), cells, value
        self.use, self.resources = use.ravel(), use.shape[1]
        self.factor, self.never, self.watch = factor, len(factor) - 1, Watch(deadline)
        self.earliest = np.zeros(precedence.size, np.int16)
        self.latest = np.full(precedence.size, self.never, np.int16)
        self.movable = np.zeros(2 * len(factor) * RING, np.int32)
        self.seen = np.zeros(2 * len(factor), np.int32)
        self.state = 1

    def anneal(self, period: Ints, room: Any, temperatures: ConstDoubles) -> None:
        """One sweep at each temperature, in units of value. Changes `period` and `room`."""
        self.room = room.ravel()
        count: cython.int = self.cells.shape[0]
        for slot in range(count):
            self.earliest[self.cells[slot]] = self.latest[self.cells[slot]] = period[slot]
        try:
            with cython.nogil:
                for sweep in range(temperatures.shape[0]):
                    for slot in range(count):
                        self.try_to_move(slot, self.random() < 0.5, temperatures[sweep])
                        self.watch.spend(4)
        finally:
            for slot in range(count):
                period[slot] = self.latest[self.cells[slot]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def try_to_move(
        self, slot: cython.int, is_later: cython.bint, temperature: cython.double
    ) -> cython.void:
        start: cython.int = self.latest[self.cells[slot]]
        distance: cython.int = abs(self.limit(slot, is_later) - start)
        if not distance:
            return
        ring: cython.int = 2 * start + is_later
        self.movable[ring * RING + self.seen[ring]] = slot
        self.seen[ring] = (self.seen[ring] + 1) % RING
        if distance > 1:
            distance = 1 + cython.cast(cython.int, distance * self.random() * self.random())
        end: cython.int = start + distance if is_later else start - distance
        # Gains are counted before the discount, so that every period cools alike.
        way: cython.double = -1 if is_later else 1
        least: cython.double = temperature * log(1 - self.random())
        if self.has_room(end, slot, -1):
            if way * self.value[slot] > least or self.factor[start] == self.factor[end]:
                self.move(slot, end)
            return
        for _ in range(PARTNER_TRIES):
            ring = 2 * end + (not is_later)
            other: cython.int = self.movable[
                ring * RING + cython.cast(cython.int, RING * self.random())
            ]
            if self.is_fair_swap(slot, other, end, way, least):
                self.move(slot, end)
                reach: cython.int = self.limit(other, not is_later)
                if reach <= start if is_later else reach >= start:
                    self.move(other, start)
                    return
                self.move(slot, start)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_fair_swap(
        self,
        slot: cython.int,
        other: cython.int,
        end: cython.int,
        way: cython.double,
        least: cython.double,
    ) -> cython.bint:
        """Whether the other cell is in that period, and swapping gains enough and fits."""
        is_fair: cython.bint = (
            self.latest[self.cells[other]] == end
            and way * (self.value[slot] - self.value[other]) > least
            and self.has_room(end, slot, other)
            and self.has_room(self.latest[self.cells[slot]], other, slot)
        )
        return is_fair

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def limit(self, slot: cython.int, is_later: cython.bint) -> cython.int:
        """The last period that its dependants allow, or the first that its needs do."""
        own: cython.int = self.latest[self.cells[slot]]
        limit: cython.int = self.never if is_later else 0
        span: Span = self.arcs.span(self.cells[slot], is_later)
        for arc in range(span.count):
            if limit == own:
                break
            met: cython.int = span.base + span.others[arc]
            if not is_later:
                limit = max(limit, self.earliest[met])
            elif self.latest[met] < limit and holds(span, arc, met):
                limit = self.latest[met]
        return limit

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def has_room(self, period: cython.int, coming: cython.int, going: cython.int) -> cython.bint:
        for resource in range(self.resources):
            freed: cython.longlong = (
                self.use[going * self.resources + resource] if going >= 0 else 0
            )
            if (
                self.use[coming * self.resources + resource]
                > self.room[period * self.resources + resource] + freed
            ):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def move(self, slot: cython.int, end: cython.int) -> cython.void:
        v: cython.int = self.cells[slot]
        for resource in range(self.resources):
            self.room[self.latest[v] * self.resources + resource] += self.use[
                slot * self.resources + resource
            ]
            self.room[end * self.resources + resource] -= self.use[slot * self.resources + resource]
        self.earliest[v] = self.latest[v] = end

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def random(self) -> cython.double:
        drawn: cython.double = uniform(cython.address(self.state))
        return drawn

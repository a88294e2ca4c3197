"""Rows with amounts, and a price for each item, in floats: separation and coordinate ascent."""

import math
from collections.abc import Callable

import numpy as np

from graphcert.balance import _ascent, _separate
from graphcert.balance.packing import CYCLE, Rows
from graphcert.balance.parts import Parts, Restriction
from graphcert.core.arrays import Array, Flags, where
from graphcert.core.ragged import Ragged

# How much a load of twice the capacity raises a price in one round. More settles the amounts
# sooner, and the prices later.
_STIFFNESS = 0.2
_LEAST_CAPACITY = 1e-12  # Below this an item gets no stiffer.
# Noise on each length favours cycles of few edges, but hides those that are only just too short.
_FIRST_NOISE, _NOISE_DECAY, _LAST_NOISE = 1e-2, 0.8, 1e-4
# The arcs that one search for a cycle may scan: at first, and more at each stage.
_FIRST_SCANS, _MORE_SCANS = 2000, 400
_UNLIMITED_SCANS = 2**62
_FIRST_SEEDS = 20_000  # Doubled at each stage, so that a huge graph has a bound early.
# Once less than this share of so many seeds finds a cycle, a seed is tried at one stage in so many,
# unless it lay on a cycle of the last stages. More turns cost less, and find cycles later.
_RARE, _MANY_SEEDS, _TURNS, _RECENT_STAGES = 0.15, 2000, 4, 2
_FIRST_ROUNDS, _MOST_ROUNDS = 8, 30  # Of the ascent, between two separations.
_NEARLY_ONE = 0.999  # No cycle through an edge this long is worth a search.
_NEARLY_TIGHT = 1.05  # An idle row stays while its length is below this times its worth.


class Separation:
    """Finds rows that the prices break: cycles, and `stronger` ones once that is set."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._cycles = _separate.Separator(parts.graph, parts.deadline)
        self._random = np.random.default_rng(0)
        self.stronger: Callable[[Array, Restriction], Rows] | None = None

    def some(self, price: Array, restriction: Restriction, seeds: Flags, stage: int) -> Rows:
        """A later `stage` looks more finely, and for longer."""
        lengths = self._parts.lengths(price, restriction)
        noise = max(_FIRST_NOISE * _NOISE_DECAY**stage, _LAST_NOISE)
        short = where(seeds & (lengths < _NEARLY_ONE))
        if len(short) > (most := min(_FIRST_SEEDS << min(stage, 20), len(price))):
            short = np.sort(self._random.choice(short, most, replace=False))
        scans = _FIRST_SCANS + _MORE_SCANS * stage
        found = Ragged(*self._cycles.find(restriction.negative, lengths, short, noise, scans))
        if not len(found):
            some = self._random.permutation(short)[: 1 + stage]
            found = Ragged(
                *self._cycles.find(restriction.negative, lengths, some, noise, _UNLIMITED_SCANS)
            )
        if self.stronger is None:
            return Rows.of(CYCLE, found)
        return Rows.join([Rows.of(CYCLE, found), self.stronger(price, restriction)])

    def every(self, price: Array, restriction: Restriction, seeds: Flags) -> Rows:
        """A short cycle through each seed that has one."""
        lengths = self._parts.lengths(price, restriction)
        found = self._cycles.find(restriction.negative, lengths, where(seeds), 0, _UNLIMITED_SCANS)
        return Rows.of(CYCLE, Ragged(*found))


class SeedRota:
    """Late in a large ascent nearly every search for a cycle fails, so most seeds take turns."""

    def __init__(self, edges: int) -> None:
        self._last_on_cycle = np.zeros(edges, np.int32)
        self._seeds, self._are_cycles_rare = 0, False

    def due(self, seeds: Flags, stage: int) -> Flags:
        self._seeds = int(np.count_nonzero(seeds))
        if not self._are_cycles_rare:
            return seeds
        is_due: Flags = stage - self._last_on_cycle <= _RECENT_STAGES
        is_due[stage % _TURNS :: _TURNS] = True
        return seeds & is_due

    def learn(self, found: Rows, stage: int) -> None:
        if self._seeds >= _MANY_SEEDS:
            self._last_on_cycle[found.lists.members] = stage
        self._are_cycles_rare = self._seeds >= _MANY_SEEDS and len(found) < _RARE * self._seeds


class Pool:
    def __init__(self, parts: Parts, rows: Rows, amounts: Array, price: Array) -> None:
        self._parts = parts
        self.rows, self.amounts, self.price = rows, amounts, price

    def add(self, rows: Rows) -> Rows:
        """Returns those that are new."""
        rows = rows.where(rows.are_new(self.rows))
        self.rows = Rows.join([self.rows, rows])
        self.amounts = np.append(self.amounts, np.zeros(len(rows)))
        return rows

    def keep(self, flags: Flags) -> None:
        self.rows, self.amounts = self.rows.where(flags), self.amounts[flags]

    def ascend(
        self, capacity: Array, stage: int, scale: float = math.inf
    ) -> tuple[Rows, Array, Array]:
        """Improve the amounts and prices. Returns rows, amounts that fit, and the items' loads.

        An overload is judged against the item's capacity, or against `scale` if that is less.
        """
        rows, items, worth = self.rows, self._parts.items_in(self.rows), self.rows.worth()
        stiffness = _STIFFNESS / np.clip(capacity, _LEAST_CAPACITY, scale)
        rounds, deadline = min(_FIRST_ROUNDS + 2 * stage, _MOST_ROUNDS), self._parts.deadline
        _ascent.ascend(
            items, worth, self.amounts, self.price, capacity, stiffness, rounds, deadline
        )
        trimmed = _ascent.trimmed(items, worth, self.amounts, capacity)
        is_near = items.reduce(np.add, self.price[items.members]) < _NEARLY_TIGHT * worth
        self.keep((self.amounts > 0) | is_near)
        return rows, trimmed, _ascent.loads(items, trimmed, len(capacity))

"""The rows of the linear program, and exact amounts on them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged

CYCLE, PENTAGON, CLIQUE = range(3)
PENTAGON_WORTH = 4
_PAIRS = np.array(list(combinations(range(5), 2)))
# An exact amount has this many bits below the unit of its float, but no more than it needs to
# resolve a whole number. More bits lose less to rounding, and make longer certificates.
_BITS_BELOW_UNIT, _FINEST_STEP = 38, Fraction(1, 2**24)


@dataclass(frozen=True)
class Rows:
    """What every solution must pay for some of, as `lists` of three `kind`s.

    A negative cycle lists its edges. A pentagon lists those of its ten walks, one after another,
    and has a line in `shapes`: its five corners, then the sizes of its walks. A clique lists its
    corners.
    """

    lists: Ragged = field(default_factory=Ragged)
    kind: Array = field(default_factory=lambda: np.empty(0, np.uint8))
    shapes: Positions = field(default_factory=lambda: np.empty((0, 15), np.int32))

    @classmethod
    def of(cls, kind: int, lists: Ragged) -> "Rows":
        return cls(lists, np.full(len(lists), kind, np.uint8))

    @classmethod
    def of_pentagons(cls, corners: Array, walks: Ragged) -> "Rows":
        sizes = walks.sizes.reshape(-1, 10)
        lists = Ragged(sizes.sum(axis=1, dtype=np.int32), walks.members)
        return cls(lists, np.full(len(lists), PENTAGON, np.uint8), np.hstack([corners, sizes]))

    @classmethod
    def join(cls, parts: Sequence["Rows"]) -> "Rows":
        parts = parts or [cls()]
        return cls(
            Ragged.join([part.lists for part in parts]),
            np.concatenate([part.kind for part in parts]),
            np.concatenate([part.shapes for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.lists)

    def worth(self) -> Array:
        """How many of a row's items any solution pays for at least: its right-hand side."""
        if not self.kind.any():
            return np.ones(len(self))
        return np.choose(self.kind, [1.0, PENTAGON_WORTH, self.lists.sizes - 2])

    def where(self, keep: Flags) -> "Rows":
        shapes = self.shapes[keep[self.kind == PENTAGON]] if len(self.shapes) else self.shapes
        return Rows(self.lists.where(keep), self.kind[keep], shapes)

    def mapped(self, edges: Array, nodes: Array) -> "Rows":
        """With these names for the edges and the nodes."""
        members, shapes = self.lists.members.copy(), self.shapes.copy()
        is_corner = self.lists.spread(self.kind == CLIQUE)
        members[~is_corner] = edges[members[~is_corner]]
        members[is_corner] = 2 * nodes[members[is_corner] >> 1] + (members[is_corner] & 1)
        shapes[:, :5] = 2 * nodes[shapes[:, :5] >> 1] + (shapes[:, :5] & 1)
        return Rows(Ragged(self.lists.sizes, members), self.kind, shapes)

    def fingerprints(self) -> Array:
        """Equal for equal rows, and almost never otherwise."""
        prints: Array = self.lists.fingerprints() + self.kind
        return prints

    def are_new(self, known: "Rows") -> Flags:
        """Flags one of each row that is not among the `known`."""
        prints = np.append(known.fingerprints(), self.fingerprints())
        is_first = np.zeros(len(prints), bool)
        is_first[np.unique(prints, return_index=True)[1]] = True
        return is_first[len(known) :]

    def hold_under(self, negative: Array) -> Flags:
        """Which cycles and pentagons are valid if these are the negative edges."""
        holds: Flags = self.lists.reduce(np.bitwise_xor, negative[self.lists.members]) == 1
        if len(self.shapes):
            is_pentagon = self.kind == PENTAGON
            walks = Ragged(self.shapes[:, 5:].ravel(), self.lists.where(is_pentagon).members)
            is_odd = walks.reduce(np.bitwise_xor, negative[walks.members]).reshape(-1, 10)
            is_across = np.bitwise_xor.reduce(self.shapes[:, _PAIRS], axis=2) & 1
            holds[is_pentagon] = (is_odd != is_across).all(axis=1)
        return holds


class Packing(NamedTuple):
    """Rows with exact amounts above 0."""

    rows: Rows
    amounts: Numbers

    @classmethod
    def of(cls, rows: Rows, amounts: Numbers) -> "Packing":
        return cls(rows, amounts).where(amounts.signs() > 0)

    @classmethod
    def rounded_down(cls, rows: Rows, amounts: Array, unit: Fraction) -> "Packing":
        """From floats in multiples of `unit`, a power of two."""
        step = step_for(unit)
        steps = np.floor(np.minimum(amounts * float(unit / step), 2.0**61)).astype(np.int64)
        return cls.of(rows, Numbers(steps, step.denominator) * step.numerator)

    @classmethod
    def join(cls, parts: Sequence["Packing"]) -> "Packing":
        amounts = Numbers.join([Numbers.repeat(0, 0), *(part.amounts for part in parts)])
        return cls(Rows.join([part.rows for part in parts]), amounts)

    def where(self, keep: Flags) -> "Packing":
        return Packing(self.rows.where(keep), self.amounts[keep])

    def plus(self, other: "Packing") -> "Packing":
        """Both, with the amounts of equal rows added."""
        if not len(other.rows):
            return self
        rows, amounts = Packing.join([self, other])
        _, first, group = np.unique(rows.fingerprints(), return_index=True, return_inverse=True)
        return Packing.of(rows, amounts.totals_by(first[group].astype(np.int32), len(rows)))

    def gain(self) -> Fraction:
        if not self.rows.kind.any():
            return self.amounts.sum()
        return (self.amounts * Numbers(self.rows.worth().astype(np.int64))).sum()

    def load(self, items: Ragged, count: int) -> Numbers:
        """On each of `count` items, if these are the rows' items."""
        return self.amounts[items.owners()].totals_by(items.members, count)


def step_for(unit: Fraction) -> Fraction:
    return max(unit / 2**_BITS_BELOW_UNIT, _FINEST_STEP)


def positive_part(numbers: Numbers) -> Numbers:
    return numbers.where(numbers.signs() > 0)


def at_most(numbers: Numbers, ceiling: int) -> Numbers:
    if ceiling * numbers.denominator >> numbers.bits:
        return numbers
    ceilings = Numbers(np.array([ceiling], object))[np.zeros(len(numbers), np.intp)]
    return numbers - positive_part(numbers - ceilings)

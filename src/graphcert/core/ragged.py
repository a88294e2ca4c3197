"""Many lists of integers in two arrays: cycles, sets, the rows of a linear program."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from graphcert.core.arrays import Array, Positions


def _none() -> Positions:
    return np.empty(0, np.int32)


@dataclass(frozen=True)
class Ragged:
    """List i has sizes[i] members, at least one. They follow those of the lists before it."""

    sizes: Positions = field(default_factory=_none)
    members: Positions = field(default_factory=_none)

    @classmethod
    def join(cls, parts: Sequence["Ragged"]) -> "Ragged":
        return cls(
            np.concatenate([_none(), *(part.sizes for part in parts)]),
            np.concatenate([_none(), *(part.members for part in parts)]),
        )

    def __len__(self) -> int:
        return len(self.sizes)

    def starts(self) -> Array:
        starts: Array = self.sizes.cumsum() - self.sizes
        return starts

    def spread(self, values: Array) -> Array:
        """Each list's value, once for each of its members."""
        return values.repeat(self.sizes)

    def owners(self) -> Positions:
        return self.spread(np.arange(len(self), dtype=np.int32))

    def reduce(self, operation: np.ufunc, values: Array) -> Array:
        """From a value for each member, one for each list."""
        return operation.reduceat(values, self.starts()) if len(self) else values[:0]

    def where(self, keep: Array) -> "Ragged":
        return Ragged(self.sizes[keep], self.members[self.spread(keep)])

    def take(self, lists: Array) -> "Ragged":
        sizes = self.sizes[lists]
        shift = (self.starts()[lists] - (sizes.cumsum() - sizes)).repeat(sizes)
        return Ragged(sizes, self.members[shift + np.arange(len(shift))])

    def mapped(self, table: Array) -> "Ragged":
        return Ragged(self.sizes, table[self.members].astype(np.int32, copy=False))

    def fingerprints(self) -> Array:
        """Equal for lists with the same members, and almost never otherwise."""
        mixed = (self.members.astype(np.uint64) + 1) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> 31)) * np.uint64(0xBF58476D1CE4E5B9)
        return self.reduce(np.add, mixed ^ (mixed >> 29))

    def without(self, known: "Ragged") -> "Ragged":
        """One of each list that is not among the `known`."""
        prints = np.append(known.fingerprints(), self.fingerprints())
        is_first = np.zeros(len(prints), bool)
        is_first[np.unique(prints, return_index=True)[1]] = True
        return self.where(is_first[len(known) :])

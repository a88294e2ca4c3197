"""Putting cuts and duals into a certificate, with only the cuts that are of use."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.routes.network import Network


class OddSet(NamedTuple):
    junctions: Positions
    flips: Positions = np.empty(0, np.int32)


class Partition(NamedTuple):
    parts: Ragged
    witnesses: Positions  # One for each part, and one for the rest.


class Combination(NamedTuple):
    rows: Positions
    multipliers: Positions
    divisor: int


Cut = OddSet | Partition | Combination


class Numbering:
    """A certificate's numbers for the rows. Until it is written, cuts are in order of making."""

    def __init__(self, network: Network) -> None:
        self.first_limit = network.nodes
        self.banned_links = self.first_limit + len(network)
        self.first_cut = self.banned_links + bool(network.is_banned.any())


class Leaf(NamedTuple):
    rows: Positions = np.empty(0, np.int32)
    duals: Numbers = Numbers.repeat(0, 0)


class Split(NamedTuple):
    column: int  # As a certificate numbers it.
    limit: int  # The most that the first child allows.


@dataclass(frozen=True)
class TreeBound:
    network: Network
    bound: Fraction
    tree: Sequence[Leaf | Split]  # In preorder.
    cuts: Sequence[Cut] = ()
    is_undirected: bool = False

    @classmethod
    def blank(cls, network: Network) -> "TreeBound":
        """No route is shorter than its required streets."""
        return cls(network, network.required_length, [Leaf()])

    def certificate(self) -> dict[str, Any]:
        leaves = [node for node in self.tree if isinstance(node, Leaf)]
        duals = _lists([leaf.rows for leaf in leaves])
        cuts, renumbered = self._used_cuts(duals.members)
        odd = [cut for cut in cuts if isinstance(cut, OddSet)]
        partitions = [cut for cut in cuts if isinstance(cut, Partition)]
        combinations = [cut for cut in cuts if isinstance(cut, Combination)]
        sets, rows = _lists([cut.junctions for cut in odd]), _lists([c.rows for c in combinations])
        parts: dict[str, Any] = {
            "set_sizes": sets.sizes,
            "set_nodes": sets.members,
            "cut_sizes": rows.sizes,
            "cut_rows": renumbered[rows.members],
            "cut_multipliers": _lists([cut.multipliers for cut in combinations]).members,
            "cut_divisors": _array([cut.divisor for cut in combinations]),
            "branch": _array([-1 if isinstance(n, Leaf) else n.column for n in self.tree]),
            "branch_limits": _array([node.limit for node in self.tree if isinstance(node, Split)]),
            "dual_sizes": duals.sizes,
            "dual_rows": renumbered[duals.members],
            "duals": Numbers.join([leaf.duals for leaf in leaves]),
        }
        if self.is_undirected:
            flips = _lists([cut.flips for cut in odd])
            parts.update(flip_sizes=flips.sizes, flip_streets=flips.members)
        if partitions:
            every_part = Ragged.join([cut.parts for cut in partitions])
            parts.update(
                part_counts=_array([len(cut.parts) for cut in partitions]),
                part_sizes=every_part.sizes,
                part_nodes=every_part.members,
                witnesses=_lists([cut.witnesses for cut in partitions]).members,
            )
        return parts

    def _used_cuts(self, rows: Positions) -> tuple[list[Cut], Positions]:
        """Those behind these rows, kind after kind; and the new number of each row."""
        first_cut = Numbering(self.network).first_cut
        is_used = np.zeros(first_cut + len(self.cuts), bool)
        is_used[rows] = True
        for number in reversed(range(len(self.cuts))):
            if is_used[first_cut + number] and isinstance(cut := self.cuts[number], Combination):
                is_used[cut.rows] = True
        kinds = [OddSet, Partition, Combination]
        used = where(is_used[first_cut:]).tolist()
        used.sort(key=lambda number: kinds.index(type(self.cuts[number])))
        renumbered = np.arange(len(is_used), dtype=np.int32)
        renumbered[first_cut + _array(used)] = first_cut + np.arange(len(used))
        return [self.cuts[number] for number in used], renumbered


def _array(numbers: list[int]) -> Positions:
    return np.array(numbers, np.int32)


def _lists(arrays: Sequence[Array]) -> Ragged:
    members = np.concatenate([np.empty(0, np.int32), *arrays]).astype(np.int32)
    return Ragged(_array(list(map(len, arrays))), members)

"""The arcs that a tree may use, as the checker reads them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from graphcert.core.arrays import Flags, Positions, where
from graphcert.core.checking import require
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.numbers import Numbers

_ARCS_AT_ONCE = 1 << 17


@dataclass(frozen=True, eq=False, repr=False)
class Digraph:
    graph: Graph
    backwards: bool = False
    maximize: bool = False

    def ends(self) -> tuple[Positions, Positions]:
        source, target = self.graph.source, self.graph.target
        return (target, source) if self.backwards else (source, target)

    def arcs(self) -> Iterator[tuple[Positions, Positions, Numbers]]:
        """Tails, heads and weights of all arcs, in batches."""
        (tail, head), two_way = self.ends(), two_way_flags(self.graph)
        for start in range(0, len(tail), _ARCS_AT_ONCE):
            batch: Any = slice(start, start + _ARCS_AT_ONCE)
            if self.graph.weight.infinite is not None:
                batch = start + where(self.graph.weight.infinite[batch] == 0)
            tails, heads, weights = tail[batch], head[batch], self.graph.weight[batch]
            yield tails, heads, weights
            if self.graph.directed is not True:
                back = two_way[batch]
                yield heads[back], tails[back], weights[back]

    def entering(self, inside: Flags) -> int:
        return sum(int((inside[head] & ~inside[tail]).sum()) for tail, head, _ in self.arcs())

    def require_bounded(self) -> None:
        infinite, good = self.graph.weight.infinite, 1 if self.maximize else -1
        require(infinite is None or good not in infinite, "an edge has an infinitely good weight")

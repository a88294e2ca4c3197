"""Best-first branch and bound: the one tree of all searches.

It minimises; a search that maximises negates its values. Every bound here is exact and proved, so
floats belong inside a search's own `branch` function.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Generic, Self, TypeAlias, TypeVar

Exact: TypeAlias = int | Fraction


@dataclass(eq=False, kw_only=True)
class Node:
    """A branch-and-bound node. Each search adds its decisions and its part of the certificate."""

    # What this node's own certificate proves, after any rounding. It may be below its parent's.
    bound: Exact
    children: tuple[Self, ...] = ()


_Node = TypeVar("_Node", bound=Node)


class BestFirstTree(Generic[_Node]):
    """Branches the open node of the least bound, and now and then dives from it.

    branch
        Splits a node, and returns its children with their bounds. With no children the node stays
        a leaf, at the bound that it now has. If it raises, as at the limit, the tree stays sound.
    incumbent
        The value of the best solution so far. A node whose bound reaches it is pruned.
    dive_interval
        Every so many nodes from the queue, the first included, the search follows the best child
        until it is pruned. Dives find solutions, but may visit nodes that no proof needs. 0: none.
    """

    def __init__(
        self,
        root: _Node,
        branch: Callable[[_Node], Sequence[_Node]],
        incumbent: Callable[[], Exact],
        *,
        dive_interval: int = 0,
    ) -> None:
        self.root = root
        self._branch, self._incumbent, self._dive_interval = branch, incumbent, dive_interval
        # Each open node under the best bound on its path. Among equals the newest comes first.
        self._queue: list[tuple[Exact, int, _Node]] = [(root.bound, 0, root)]
        self._age = count(-1, -1)
        self._in_hand: list[Exact] = []  # Bounds of the node being split, and of dead ends.

    def bound(self) -> Exact:
        """The bound that the tree proves now, or the incumbent if that is less."""
        queued = [self._queue[0][0]] if self._queue else []
        least = max(min([self._incumbent(), *self._in_hand, *queued]), self.root.bound)
        return min(least, self._incumbent())

    def run(self, observe: Callable[[Exact], object]) -> None:
        """Search until no node is open. `observe` gets `bound()` at each node, and may raise."""
        for turn in count():
            if not self._queue or self._queue[0][0] >= self._incumbent():
                break
            is_dive = self._dive_interval > 0 and turn % self._dive_interval == 0
            entry = heapq.heappop(self._queue)
            while opened := self._split(entry[0], entry[2], observe):
                entry = opened.pop(0) if is_dive else entry
                for other in opened:
                    heapq.heappush(self._queue, other)
                if not is_dive:
                    break
        observe(self.bound())

    def _split(
        self, bound: Exact, node: _Node, observe: Callable[[Exact], object]
    ) -> list[tuple[Exact, int, _Node]]:
        """The entries of the node's open children, the best first."""
        self._in_hand.append(bound)
        observe(self.bound())
        node.children = tuple(self._branch(node))
        bound = max(self._in_hand.pop(), node.bound)
        if not node.children and bound < self._incumbent():
            self._in_hand = [min([bound, *self._in_hand])]
        entries = ((max(bound, child.bound), next(self._age), child) for child in node.children)
        return sorted(entry for entry in entries if entry[0] < self._incumbent())

    def proof(self) -> tuple[Exact, list[tuple[_Node, bool]]]:
        return pruned_proof(self.root, self._incumbent())


def pruned_proof(root: _Node, incumbent: Exact) -> tuple[Exact, list[tuple[_Node, bool]]]:
    """The least part of a tree that proves its best bound, or the incumbent if that is less.

    Returns the least bound of that part's leaves, and its nodes in preorder, each with whether it
    is a leaf.
    """
    best: dict[_Node, Exact] = {}
    for node in reversed(list(_preorder(root, math.inf))):
        below = min((best[child] for child in node.children), default=node.bound)
        best[node] = max(node.bound, below)
    enough = min(best[root], incumbent)
    nodes = [(node, node.bound >= enough) for node in _preorder(root, enough)]
    return min(node.bound for node, is_leaf in nodes if is_leaf), nodes


def _preorder(root: _Node, enough: Exact | float) -> Iterator[_Node]:
    waiting = [root]
    while waiting:
        yield (node := waiting.pop())
        if node.bound < enough:
            waiting += node.children[::-1]

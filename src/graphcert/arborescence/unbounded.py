"""Tarjan's path growing on Python's integers, for weights that 128 bits cannot hold.

O(m log² n): each component keeps a binary heap of its entering arcs, and the smaller heaps of a
cycle are poured into the largest. Tested against brute force, like the compiled kernel.

That kernel's `wide` build could not stand in: it ends at 640 digits, which fractions with many
denominators pass, and it would take 272 bytes for every cost.
"""

from dataclasses import dataclass
from heapq import heapify, heappop, heappush

import numpy as np

from graphcert.arborescence.forest import Forest
from graphcert.core.arrays import Positions
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers


@dataclass(slots=True)
class _Set:
    heap: list[tuple[int, int]]  # An arc's reduced cost plus `offset`, and the arc.
    offset: int = 0
    parent: int = -1
    leader: int = -1  # Some larger set; a shortcut to the largest.
    choice: int = -1
    dual: int = 0
    visit: int = -1  # The node from which the path that met this set started.


def contract(
    tail: Positions, head: Positions, cost: Numbers, nodes: int, root: int, deadline: Deadline
) -> Forest:
    search = _Search(tail.tolist(), nodes, deadline)
    for arc, (end, amount) in enumerate(zip(head.tolist(), cost.whole_numerators(), strict=True)):
        if end != root:
            search.sets[end].heap.append((amount, arc))
    for single in search.sets:
        heapify(single.heap)
    for node in range(nodes):
        search.grow(node)
    choice = np.array([found.choice for found in search.sets], np.int32)
    return Forest(
        np.array([found.parent for found in search.sets], np.int32),
        np.append(head, np.int32(-1))[choice],
        choice,
        Numbers(np.array([found.dual for found in search.sets], object), cost.denominator),
    )


class _Search:
    def __init__(self, tail: list[int], nodes: int, deadline: Deadline) -> None:
        self.tail = tail
        self.sets = [_Set([]) for _ in range(nodes)]
        self.deadline = deadline

    def grow(self, start: int) -> None:
        path = []
        name = self.find(start)
        while self.sets[name].visit < 0:
            self.deadline.check()
            self.sets[name].visit = start
            path.append(name)
            if not self.choose(name):
                break
            name = self.find(self.tail[self.sets[name].choice])
            if self.sets[name].visit == start:
                cycle = [path.pop()]
                while cycle[-1] != name:
                    cycle.append(path.pop())
                name = self.contract_cycle([self.sets[member] for member in cycle])

    def choose(self, name: int) -> bool:
        chooser = self.sets[name]
        while chooser.heap:
            key, arc = heappop(chooser.heap)
            if self.find(self.tail[arc]) != name:
                chooser.choice, chooser.dual, chooser.offset = arc, key - chooser.offset, key
                return True
        return False

    def contract_cycle(self, members: list[_Set]) -> int:
        name = len(self.sets)
        largest = max(members, key=lambda member: len(member.heap))
        merged = _Set(largest.heap, largest.offset)
        for member in members:
            if member is not largest:
                for key, arc in member.heap:
                    heappush(merged.heap, (key - member.offset + merged.offset, arc))
            member.heap, member.parent, member.leader = [], name, name
        self.sets.append(merged)
        return name

    def find(self, name: int) -> int:
        top = name
        while self.sets[top].leader >= 0:
            top = self.sets[top].leader
        while name != top:
            self.sets[name].leader, name = top, self.sets[name].leader
        return top

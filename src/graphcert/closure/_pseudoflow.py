"""Maximum closures by pseudoflow, highest label first, in O(n² m) at worst.

After Hochbaum, "The pseudoflow algorithm: a new algorithm for the maximum-flow problem". Tested
against brute force and against the textbook's minimum cut.

Flow runs from a node to those that it needs, and only along the arcs of a forest. A tree is strong
if its root has an excess. A strong tree hangs itself under a node that it needs and pushes its
excess on, until no strong node needs a weak one; the strong nodes are then the answer.

nodes    the forest. `needs_parent` tells which way the arc to the parent points. Children, and the
         strong roots of one label, are linked through `next`. `arc` and `scan` are where the
         searches for a needed node and for a child go on.
slot     each node's place in the input; its complement until the node has a record.
amount   at a root the excess, elsewhere the flow on the arc to the parent, in `limbs` limbs each.
label    never falls along a path from the root, and falls by at most 1 along an arc. SETTLED for a
         node that is outside the group, or is known to be in the answer. `count` tallies labels.
low_byte of each label. The search for an arc reads these, which the cache can hold.

If an excess of 0 is weak, every strong node can be reached from its root, which gives the smallest
optimum. If it is strong, every weak node can reach its root, which gives the largest.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, Ints, address_of
from cython.cimports.graphcert.core.limbs import Limb, add, copy, negate, sign, swap

Node = cython.struct(
    parent=cython.int,
    child=cython.int,
    next=cython.int,
    previous=cython.int,
    arc=cython.int,
    scan=cython.int,
    needs_parent=cython.bint,
)

SETTLED = cython.declare(cython.int, 0x7FFFFFFF)


@cython.final
@cython.cclass
class Pseudoflow:
    start: ConstInts
    needs: ConstInts
    is_grid: cython.bint
    pattern: cython.ushort[::1]
    nodes: cython.pointer[Node]
    amount: cython.pointer[Limb]
    spare: cython.pointer[Limb]
    limbs: cython.int
    weakest_strong: cython.int
    slot: Ints
    given: cython.pointer[Limb]
    given_limbs: cython.Py_ssize_t
    label: Ints
    low_byte: Bytes
    count: Ints
    bucket: Ints
    highest: cython.int
    planted: cython.int
    started: cython.int
    unstarted: cython.int
    node_memory: Any
    amount_memory: Any
    watch: Watch

    def __init__(self, precedence: Any) -> None:
        self.start, self.needs, self.is_grid = (
            precedence.start,
            precedence.needs,
            precedence.is_grid,
        )
        self.pattern = precedence.pattern
        self.node_memory = np.empty((precedence.size, cython.sizeof(Node)), np.uint8)
        self.nodes = cython.cast(cython.pointer[Node], address_of(self.node_memory))
        self.slot = np.empty(precedence.size, np.int32)
        self.low_byte = np.full(precedence.size, 0xFF, np.uint8)
        self.label = np.full(precedence.size, SETTLED, np.int32)
        self.count, self.bucket = np.zeros((2, precedence.size + 3), np.int32)

    def cut(
        self,
        members: ConstInts,
        bounds: ConstInts,
        weights: Any,
        limbs: cython.int,
        largest: cython.bint,
        deadline: Any,
    ) -> Any:
        """Flag the best closure within each group members[bounds[g]:bounds[g + 1]].

        `weights` has a row of limbs for each member. Every sum of them must fit `limbs`.
        """
        if limbs != self.limbs:
            self.amount_memory = np.empty((self.label.shape[0] + 2, limbs), np.uint64)
            self.amount = cython.cast(cython.pointer[Limb], address_of(self.amount_memory))
            self.limbs = limbs
            self.spare = self.amount_of(self.label.shape[0])
        self.weakest_strong, self.watch = 0 if largest else 1, Watch(deadline)
        self.given = cython.cast(cython.pointer[Limb], address_of(weights))
        self.given_limbs = weights.shape[1]
        flags = np.empty(members.shape[0], np.uint8)
        inside: Bytes = flags
        with cython.nogil:
            for group in range(bounds.shape[0] - 1):
                self.begin(members, bounds[group], bounds[group + 1])
                self.solve()
                for slot in range(bounds[group], bounds[group + 1]):
                    label: cython.int = self.label[members[slot]]
                    inside[slot] = label == SETTLED
                    self.relabel(members[slot], SETTLED)
                    if 0 < label < SETTLED:
                        self.count[label] = 0
        return flags.view(bool)

    def progress(self) -> tuple[int, int]:
        """How many of the nodes that started strong have had their first turn, and their number."""
        return self.started, self.planted + 1

    def flows(self, members: ConstInts, wanted: Bytes) -> tuple[Any, Any, Any]:
        """The last cut's flows at the wanted members: from which slot, to which, and how much."""
        found: cython.Py_ssize_t = members.shape[0]
        sources, targets = np.empty(found, np.int32), np.empty(found, np.int32)
        amounts = np.empty((found, self.limbs), np.uint64)
        source: Ints = sources
        target: Ints = targets
        amount: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(amounts))
        found = 0
        for slot in range(members.shape[0]):
            if wanted[slot] and self.carries(members[slot]):
                node: cython.pointer[Node] = self.nodes + members[slot]
                source[found], target[found] = slot, self.slot[node.parent]
                if not node.needs_parent:
                    source[found], target[found] = target[found], source[found]
                carried: cython.pointer[Limb] = self.amount_of(members[slot])
                copy(amount + found * self.limbs, self.limbs, carried, self.limbs)
                found += 1
        return sources[:found].copy(), targets[:found].copy(), amounts[:found].copy()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def begin(self, members: ConstInts, first: cython.int, end: cython.int) -> cython.void:
        self.highest = self.planted = self.started = 0
        for at in range(first, end):
            # The last one planted goes first. Starting from a grid's bottom saves a third.
            slot: cython.int = first + (end - 1 - at) if self.is_grid else at
            v: cython.int = members[slot]
            self.slot[v] = ~slot
            self.relabel(v, 0)
            if sign(self.given + slot * self.given_limbs, self.given_limbs) >= self.weakest_strong:
                self.plant(v)
                self.relabel(v, 1)
                self.enqueue(v)
                self.planted += 1
        self.count[0], self.count[1] = end - first - self.planted, self.planted

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def plant(self, v: cython.int) -> cython.void:
        """Most weak nodes are never reached, so a node gets its record only when it is."""
        node: cython.pointer[Node] = self.nodes + v
        node.parent = node.child = -1
        node.arc, self.slot[v] = 0, ~self.slot[v]
        weight: cython.pointer[Limb] = self.given + self.slot[v] * self.given_limbs
        copy(self.amount_of(v), self.limbs, weight, self.given_limbs)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def solve(self) -> cython.int:
        self.unstarted = self.bucket[1] - 1
        while self.highest >= 0:
            root: cython.int = self.bucket[self.highest] - 1
            if root < 0:
                self.highest -= 1
                continue
            self.bucket[self.highest] = self.nodes[root].next + 1
            if root == self.unstarted:
                self.unstarted, self.started = self.nodes[root].next, self.started + 1
            if self.highest > 0 and self.count[self.highest - 1] == 0:
                self.settle(root)  # No path crosses a gap in the labels.
            elif self.nodes[root].child < 0:
                self.process_single(root)
            else:
                self.process(root)
            self.watch.spend(32)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def process_single(self, v: cython.int) -> cython.void:
        """A node by itself can go straight to just above the lowest node that it needs."""
        base: cython.int = v if self.is_grid else 0
        row: cython.int = self.pattern[v] if self.is_grid else v
        lowest: cython.int = SETTLED
        best: cython.int = -1
        for arc in range(self.start[row], self.start[row + 1]):
            label: cython.int = self.label[base + self.needs[arc]]
            if label < lowest:
                lowest, best = label, arc
                if label < self.label[v]:
                    break
        if best < 0:
            self.settle(v)
            return
        self.count[self.label[v]] -= 1
        self.relabel(v, lowest + 1)
        self.count[lowest + 1] += 1
        self.nodes[v].arc = best - self.start[row]
        self.merge(v, v, base + self.needs[best])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def process(self, root: cython.int) -> cython.int:
        """Search the nodes that have the root's label for an arc down; relabel those without."""
        label: cython.int = self.label[root]
        v: cython.int = root
        while True:
            needed: cython.int = self.needed_below(v, label - 1) if label else -1
            if needed >= 0:
                self.merge(root, v, needed)
                return 0
            self.nodes[v].scan = self.nodes[v].child
            child: cython.int = self.next_child(v, label)
            while child < 0:
                self.count[label] -= 1
                self.count[label + 1] += 1
                self.relabel(v, label + 1)
                self.nodes[v].arc = 0
                self.watch.spend(32)
                if v == root:
                    self.enqueue(root)
                    return 0
                v = self.nodes[v].parent
                child = self.next_child(v, label)
            v = child

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def needed_below(self, v: cython.int, label: cython.int) -> cython.int:
        base: cython.int = v if self.is_grid else 0
        row: cython.int = self.pattern[v] if self.is_grid else v
        first: cython.Py_ssize_t = self.start[row]
        end: cython.Py_ssize_t = self.start[row + 1]
        byte: cython.uchar = label & 0xFF
        arc: cython.Py_ssize_t = first + self.nodes[v].arc
        while arc + 4 <= end and not (
            (self.low_byte[base + self.needs[arc]] == byte)
            | (self.low_byte[base + self.needs[arc + 1]] == byte)
            | (self.low_byte[base + self.needs[arc + 2]] == byte)
            | (self.low_byte[base + self.needs[arc + 3]] == byte)
        ):
            arc += 4
        while arc < end:
            needed: cython.int = base + self.needs[arc]
            if self.low_byte[needed] == byte and self.label[needed] == label:
                self.nodes[v].arc = arc - first
                return needed
            arc += 1
        self.nodes[v].arc = end - first
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def relabel(self, v: cython.int, label: cython.int) -> cython.void:
        self.label[v], self.low_byte[v] = label, label & 0xFF

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def next_child(self, v: cython.int, label: cython.int) -> cython.int:
        child: cython.int = self.nodes[v].scan
        while child >= 0 and self.label[child] != label:
            child = self.nodes[child].next
        self.nodes[v].scan = child
        return child

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def merge(self, root: cython.int, v: cython.int, needed: cython.int) -> cython.void:
        """Hang the tree by v under `needed`, and push the root's excess towards the new root."""
        excess: cython.pointer[Limb] = self.spare
        flow: cython.pointer[Limb] = self.spare + self.limbs
        if self.slot[needed] < 0:
            self.plant(needed)
        nothing: Limb = 0
        copy(flow, self.limbs, cython.address(nothing), 1)
        parent: cython.int = needed
        needs_parent: cython.bint = True
        while v >= 0:  # Each arc of the path passes to its other end, with its flow.
            node: cython.pointer[Node] = self.nodes + v
            above: cython.int = node.parent
            if above >= 0:
                self.detach(v)
            self.attach(v, parent)
            swap(self.amount_of(v), flow, self.limbs)
            node.needs_parent, needs_parent = needs_parent, not node.needs_parent
            parent, v = v, above
        swap(excess, flow, self.limbs)
        self.push(root, excess)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, v: cython.int, excess: cython.pointer[Limb]) -> cython.void:
        """Carry `excess` from v to its root, splitting off what an arc cannot take back."""
        while self.nodes[v].parent >= 0:
            parent: cython.int = self.nodes[v].parent
            flow: cython.pointer[Limb] = self.amount_of(v)
            if self.nodes[v].needs_parent:
                add(flow, excess, self.limbs)
            else:
                rest: cython.pointer[Limb] = self.spare + self.limbs
                copy(rest, self.limbs, flow, self.limbs)
                negate(flow, self.limbs)
                add(flow, excess, self.limbs)
                if self.is_strong(flow):
                    self.detach(v)
                    self.enqueue(v)
                    swap(excess, rest, self.limbs)
                    if not self.is_strong(excess):
                        return
                else:
                    negate(flow, self.limbs)
            v = parent
        was_strong: cython.bint = self.is_strong(self.amount_of(v))
        add(self.amount_of(v), excess, self.limbs)
        if not was_strong and self.is_strong(self.amount_of(v)):
            self.enqueue(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self, root: cython.int) -> cython.void:
        v: cython.int = root
        while True:
            self.count[self.label[v]] -= 1
            self.relabel(v, SETTLED)
            if self.nodes[v].child >= 0:
                v = self.nodes[v].child
                continue
            while v != root and self.nodes[v].next < 0:
                v = self.nodes[v].parent
            if v == root:
                return
            v = self.nodes[v].next

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def enqueue(self, root: cython.int) -> cython.void:
        """A bucket holds its first root plus 1, so that 0 is empty."""
        label: cython.int = self.label[root]
        self.nodes[root].next, self.bucket[label] = self.bucket[label] - 1, root + 1
        self.highest = max(self.highest, label)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def attach(self, v: cython.int, parent: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.nodes + v
        node.parent, node.previous, node.next = parent, -1, self.nodes[parent].child
        if node.next >= 0:
            self.nodes[node.next].previous = v
        self.nodes[parent].child = v

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def detach(self, v: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.nodes + v
        if node.previous >= 0:
            self.nodes[node.previous].next = node.next
        else:
            self.nodes[node.parent].child = node.next
        if node.next >= 0:
            self.nodes[node.next].previous = node.previous
        node.parent = -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def amount_of(self, v: cython.Py_ssize_t) -> cython.pointer[Limb]:
        return self.amount + v * self.limbs

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_strong(self, excess: cython.pointer[Limb]) -> cython.bint:
        excess_sign: cython.int = sign(excess, self.limbs)
        return excess_sign >= self.weakest_strong

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def carries(self, v: cython.int) -> cython.bint:
        if self.slot[v] < 0 or self.nodes[v].parent < 0:
            return False
        flow_sign: cython.int = sign(self.amount_of(v), self.limbs)
        return flow_sign > 0

"""Maximum closures by pseudoflow, highest label first, in O(n² m) at worst.

After Hochbaum, "The pseudoflow algorithm: a new algorithm for the maximum-flow problem". Tested
against brute force and against the textbook's minimum cut.

Flow runs from a node to those that it needs, and only along the arcs of a forest. A tree is strong
if its root has an excess. A strong tree hangs itself under a node that it needs and pushes its
excess on, until no strong node needs a weak one; the strong nodes are then the answer.

Most weak cells are never reached, so a cell becomes a node of the forest only when it is. Nodes are
numbered in that order, which keeps the neighbours in a tree close together in memory.

nodes     the forest. `needs_parent` tells which way the arc to the parent points. Children, and the
          strong roots of one label, are linked through `next`. `arc` is where the search for a
          needed cell goes on. A `label` never falls along a path from the root, and falls by at
          most 1 along an arc. It is SETTLED once the node is known to be in the answer.
amount    at a root the excess, elsewhere the flow on the arc to the parent, in `limbs` limbs each.
slot      each node's place among the members.
node_at   each member cell's node; until it has one, the complement of its slot, and its label is 0.
low_bits  of each cell's label, or OUTSIDE if it is settled or not in the group. The search for an
          arc reads these, which the cache can hold.
kept      an earlier forest: 1 plus each cell's parent cell, negated if the parent is the one in
          need, and 0 for a root. After a small change of the weights, most of it still serves.
count     of the cells with each label. `bucket` leads to the strong roots with each.

If an excess of 0 is weak, every strong node can be reached from its root, which gives the smallest
optimum. If it is strong, every weak node can reach its root, which gives the largest.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstInts,
    Ints,
    address_of,
    prefetch,
)
from cython.cimports.graphcert.core.limbs import Limb, add, copy, negate, sign, swap

Node = cython.struct(
    cell=cython.int,
    label=cython.int,
    parent=cython.int,
    child=cython.int,
    next=cython.int,
    previous=cython.int,
    arc=cython.int,
    pattern=cython.ushort,
    needs_parent=cython.uchar,
)

SETTLED = cython.declare(cython.int, 0x7FFFFFFF)
OUTSIDE = cython.declare(cython.uchar, 0xFF)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def low_bits_of(label: cython.int) -> cython.uchar:
    return label & 0x7F


@cython.final
@cython.cclass
class Pseudoflow:
    start: ConstInts
    needs: ConstInts
    is_grid: cython.bint
    has_patterns: cython.bint
    pattern: cython.ushort[::1]
    nodes: cython.pointer[Node]
    node_count: cython.int
    amount: cython.pointer[Limb]
    spare: cython.pointer[Limb]
    limbs: cython.int
    weakest_strong: cython.int
    slot: Ints
    node_at: Ints
    keeps: cython.bint
    kept: Ints
    given: cython.pointer[Limb]
    given_limbs: cython.Py_ssize_t
    low_bits: Bytes
    count: Ints
    bucket: Ints
    highest: cython.int
    strong_count: cython.int
    started: cython.int
    unstarted: cython.int
    memory: Any
    watch: Watch

    def __init__(self, precedence: Any) -> None:
        self.start, self.needs = precedence.start, precedence.needs
        self.is_grid, self.pattern = precedence.is_grid, precedence.pattern
        self.has_patterns = self.is_grid and len(precedence.start) > 2
        self.node_at = np.empty(precedence.size, np.int32)
        self.low_bits = np.full(precedence.size, OUTSIDE, np.uint8)

    def cut(
        self,
        members: ConstInts,
        bounds: ConstInts,
        weights: Any,
        limbs: cython.int,
        largest: cython.bint,
        deadline: Any,
        kept: Any = None,
    ) -> Any:
        """Flag the best closure within each group members[bounds[g]:bounds[g + 1]].

        `weights` has a row of limbs for each member. Every sum within a group must fit `limbs`.
        With `kept`, the cut starts from that forest, and leaves its own there.
        """
        if limbs != self.limbs or members.shape[0] > self.slot.shape[0]:
            self.make_room(members.shape[0], limbs)
        self.node_count, self.weakest_strong = 0, 0 if largest else 1
        self.given = cython.cast(cython.pointer[Limb], address_of(weights))
        self.given_limbs = weights.shape[1]
        self.keeps = kept is not None
        if self.keeps:
            self.kept = kept
        flags = np.zeros(members.shape[0], np.uint8)
        inside: Bytes = flags
        self.watch = Watch(deadline)
        try:
            with cython.nogil:
                for group in range(bounds.shape[0] - 1):
                    first_node: cython.int = self.node_count
                    self.begin(members, bounds[group], bounds[group + 1])
                    self.solve()
                    for v in range(first_node, self.node_count):
                        if self.nodes[v].label == SETTLED:
                            inside[self.slot[v]] = True
                        else:
                            self.count[self.nodes[v].label] = 0
                        if self.keeps:
                            self.keep(v)
                    for slot in range(bounds[group], bounds[group + 1]):
                        self.low_bits[members[slot]] = OUTSIDE
        finally:
            self.watch = Watch(None)  # A deadline that reports our progress would keep us alive.
        return flags.view(bool)

    def progress(self) -> tuple[int, int]:
        """How many of the nodes that started strong have had their first turn, and their number."""
        return self.started, self.strong_count + 1

    def flows(self, wanted: ConstBytes) -> tuple[Any, Any, Any]:
        """The last cut's flows at the wanted members: from which slot, to which, and how much."""
        found: cython.Py_ssize_t = self.node_count
        sources, targets = np.empty(found, np.int32), np.empty(found, np.int32)
        amounts = np.empty((found, self.limbs), np.uint64)
        source: Ints = sources
        target: Ints = targets
        amount: cython.pointer[Limb] = cython.cast(cython.pointer[Limb], address_of(amounts))
        found = 0
        for v in range(self.node_count):
            node: cython.pointer[Node] = self.nodes + v
            if wanted[self.slot[v]] and node.parent >= 0 and sign(self.amount_of(v), self.limbs):
                source[found], target[found] = self.slot[v], self.slot[node.parent]
                if not node.needs_parent:
                    source[found], target[found] = target[found], source[found]
                copy(amount + found * self.limbs, self.limbs, self.amount_of(v), self.limbs)
                found += 1
        return sources[:found].copy(), targets[:found].copy(), amounts[:found].copy()

    @cython.cfunc
    def make_room(self, members: cython.int, limbs: cython.int) -> cython.int:
        size: cython.size_t = cython.sizeof(Node)
        records = np.empty((members + 1, size), np.uint8)
        amounts = np.empty((members + 2, limbs), np.uint64)
        self.memory, self.limbs = (records, amounts), limbs
        address: cython.size_t = cython.cast(cython.size_t, address_of(records))
        self.nodes = cython.cast(cython.pointer[Node], address + -address % size)  # No split lines.
        self.amount = cython.cast(cython.pointer[Limb], address_of(amounts))
        self.spare = self.amount_of(members)
        self.slot = np.empty(members, np.int32)
        self.count, self.bucket = np.zeros((2, members + 3), np.int32)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def begin(self, members: ConstInts, first: cython.int, end: cython.int) -> cython.void:
        first_node: cython.int = self.node_count
        self.highest = self.strong_count = self.started = 0
        self.count[0], self.count[1] = end - first, 0
        for at in range(first, end):
            # The last one queued goes first. Starting from a grid's bottom saves a third.
            slot: cython.int = first + (end - 1 - at) if self.is_grid else at
            cell: cython.int = members[slot]
            self.node_at[cell], self.low_bits[cell] = ~slot, 0
            is_strong: cython.bint = (
                sign(self.given + slot * self.given_limbs, self.given_limbs) >= self.weakest_strong
            )
            if is_strong or (self.keeps and self.kept[cell]):
                self.reach(cell)
        if self.keeps:
            self.restore_forest(first_node)
        for v in range(first_node, self.node_count):
            if self.nodes[v].parent < 0 and self.is_strong(self.amount_of(v)):
                self.process(v)  # From the label 0, its whole tree rises to 1.
                self.strong_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def restore_forest(self, first_node: cython.int) -> cython.void:
        """Hang each node where it was, from the leaves up, if its arc would carry a flow.

        Meanwhile `arc` counts the children that a node still waits for, and is -1 once it is done.
        """
        nodes: cython.pointer[Node] = self.nodes
        end_node: cython.int = self.node_count
        for v in range(first_node, end_node):
            link: cython.int = self.kept[nodes[v].cell]
            if link and self.low_bits[abs(link) - 1] != OUTSIDE:
                parent: cython.int = self.reach(abs(link) - 1)
                nodes[v].parent, nodes[v].needs_parent = parent, link > 0
                nodes[parent].arc += 1
        for leaf in range(first_node, end_node):
            v = leaf
            while nodes[v].arc == 0 and nodes[v].parent >= 0:
                parent = nodes[v].parent
                nodes[v].arc, nodes[v].parent = -1, -1
                if sign(self.amount_of(v), self.limbs) == (1 if nodes[v].needs_parent else -1):
                    add(self.amount_of(parent), self.amount_of(v), self.limbs)
                    if not nodes[v].needs_parent:
                        negate(self.amount_of(v), self.limbs)
                    self.attach(v, parent)
                nodes[parent].arc -= 1
                v = parent
        for v in range(first_node, end_node):
            nodes[v].arc = 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def keep(self, v: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.nodes + v
        link: cython.int = 1 + self.nodes[node.parent].cell if node.parent >= 0 else 0
        self.kept[node.cell] = link if node.needs_parent else -link

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, cell: cython.int) -> cython.int:
        """The cell's node, which starts as a tree by itself."""
        v: cython.int = self.node_at[cell]
        if v >= 0:
            return v
        v, self.node_count = self.node_count, self.node_count + 1
        self.slot[v], self.node_at[cell] = ~self.node_at[cell], v
        node: cython.pointer[Node] = self.nodes + v
        node.cell, node.label, node.arc = cell, 0, 0
        node.pattern = self.pattern[cell] if self.has_patterns else 0
        node.parent = node.child = -1
        weight: cython.pointer[Limb] = self.given + self.slot[v] * self.given_limbs
        copy(self.amount_of(v), self.limbs, weight, self.given_limbs)
        return v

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
            relabelled: cython.longlong = 0
            if self.highest > 0 and self.count[self.highest - 1] == 0:
                self.settle(root)  # No path crosses a gap in the labels.
            elif self.nodes[root].child < 0:
                self.process_single(root)
            else:
                relabelled = self.process(root)
            self.watch.spend(32 * (1 + relabelled))
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def process_single(self, v: cython.int) -> cython.void:
        """A node by itself can go straight to just above the lowest cell that it needs."""
        node: cython.pointer[Node] = self.nodes + v
        base: cython.int = node.cell if self.is_grid else 0
        row: cython.int = node.pattern if self.is_grid else node.cell
        lowest: cython.int = SETTLED
        best: cython.int = -1
        for arc in range(self.start[row], self.start[row + 1]):
            label: cython.int = self.label_at(base + self.needs[arc])
            if label < lowest:
                lowest, best = label, arc
                if label < node.label:
                    break
        if best < 0:
            self.settle(v)
            return
        self.count[node.label] -= 1
        self.relabel(v, lowest + 1)
        self.count[lowest + 1] += 1
        node.arc = best - self.start[row]
        self.merge(v, v, self.reach(base + self.needs[best]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def process(self, root: cython.int) -> cython.int:
        """Search the nodes that have the root's label for an arc down, and merge along it.

        Nodes without one are relabelled, each after its children. Returns how many were.
        """
        nodes: cython.pointer[Node] = self.nodes
        label: cython.int = nodes[root].label
        relabelled: cython.int = 0
        v: cython.int = root
        while v >= 0:
            prefetch(nodes + nodes[v].child)
            prefetch(nodes + nodes[v].next)
            needed: cython.int = self.needed_below(v, label - 1) if label else -1
            if needed >= 0:
                self.merge(root, v, self.reach(needed))
                break
            child: cython.int = self.sibling_with(label, nodes[v].child)
            while child < 0 and v >= 0:
                self.relabel(v, label + 1)
                nodes[v].arc = 0
                relabelled += 1
                if v == root:
                    self.enqueue(root)
                else:
                    child = self.sibling_with(label, nodes[v].next)
                v = nodes[v].parent
            v = child
        self.count[label] -= relabelled
        self.count[label + 1] += relabelled
        return relabelled

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def needed_below(self, v: cython.int, label: cython.int) -> cython.int:
        """The next cell with this label that v needs, or -1."""
        node: cython.pointer[Node] = self.nodes + v
        base: cython.Py_ssize_t = node.cell if self.is_grid else 0
        row: cython.int = node.pattern if self.is_grid else node.cell
        first: cython.Py_ssize_t = self.start[row]
        end: cython.Py_ssize_t = self.start[row + 1]
        bits: cython.uchar = low_bits_of(label)
        arc: cython.Py_ssize_t = first + node.arc
        while arc + 4 <= end and not (
            (self.low_bits[base + self.needs[arc]] == bits)
            | (self.low_bits[base + self.needs[arc + 1]] == bits)
            | (self.low_bits[base + self.needs[arc + 2]] == bits)
            | (self.low_bits[base + self.needs[arc + 3]] == bits)
        ):
            arc += 4
        while arc < end:
            needed: cython.int = base + self.needs[arc]
            if self.low_bits[needed] == bits and self.label_at(needed) == label:
                node.arc = arc - first
                return needed
            arc += 1
        node.arc = end - first
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def label_at(self, cell: cython.int) -> cython.int:
        if self.low_bits[cell] == OUTSIDE:
            return SETTLED
        return 0 if self.node_at[cell] < 0 else self.nodes[self.node_at[cell]].label

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def relabel(self, v: cython.int, label: cython.int) -> cython.void:
        self.nodes[v].label = label
        self.low_bits[self.nodes[v].cell] = OUTSIDE if label == SETTLED else low_bits_of(label)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def sibling_with(self, label: cython.int, v: cython.int) -> cython.int:
        """The first from v on with this label, or -1."""
        while v >= 0 and self.nodes[v].label != label:
            v = self.nodes[v].next
        return v

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def merge(self, root: cython.int, v: cython.int, needed: cython.int) -> cython.void:
        """Hang the tree by v under `needed`, and push the root's excess towards the new root."""
        excess: cython.pointer[Limb] = self.spare
        flow: cython.pointer[Limb] = self.spare + self.limbs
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
            self.count[self.nodes[v].label] -= 1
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
        label: cython.int = self.nodes[root].label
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

"""The checker's loops for an undirected graph; `source` says what they prove.

A replay of the tree and the merges, and one pass over the edges: O(m log n). All positions are in
range. A state is twice a node, plus 1 for a negative path. A method that returns text returns what
is wrong, or "".
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstBytes,
    ConstInts,
    Weight,
    address_of,
    prefetch,
)

# Blossoms are united by size and never compressed, so `since` tells when any two nodes met.
Node = cython.struct(
    near=Weight,  # The length of its path in the tree.
    far=Weight,  # That of its path of the other sign.
    since=Weight,  # The key of the merge that set `link`.
    link=cython.int,  # Towards the root of its blossom's set.
    size=cython.int,  # For a root, of its blossom.
    base=cython.int,  # For a root, the top of its blossom.
    above=cython.int,  # Its parent in the tree.
    rank=cython.int,  # Its turn in the tree, from 1; else 0.
    is_negative=cython.int,  # The sign of its near path.
)
AHEAD = cython.declare(cython.int, 16)  # Edges between a prefetch and its use.


@cython.final
@cython.cclass
class Blossoms:
    ends: ConstInts  # A dart leaves ends[dart], and enters ends[dart ^ 1].
    negative: ConstBytes
    ways: ConstBytes
    length: cython.pointer[Weight]
    nodes: cython.int
    arrays: list[Any]  # Keeps the memory behind the pointers.
    node: cython.pointer[Node]

    def __init__(self, network: Any, lengths: Any) -> None:
        self.ends, self.negative, self.ways = network.ends, network.negative, network.ways
        self.nodes, self.arrays = len(network.graph.nodes), [lengths]
        self.length = cython.cast(cython.pointer[Weight], address_of(lengths))
        self.arrays.append(records := np.empty((self.nodes, cython.sizeof(Node)), np.uint8))
        self.node = cython.cast(cython.pointer[Node], address_of(records))

    def replay(self, source: cython.int, tree: ConstInts, merges: ConstInts) -> str:
        v: cython.int
        for v in range(self.nodes):
            own: cython.pointer[Node] = self.node + v
            own.near = own.far = own.since = ABSENT
            own.link, own.base, own.size, own.rank, own.is_negative = v, v, 1, 0, 0
        self.node[source].near = 0
        for at in range(tree.shape[0]):
            if at + 2 * AHEAD < tree.shape[0]:
                self.expect(tree[at + 2 * AHEAD], tree[at + AHEAD])
            tail: cython.pointer[Node] = self.node + self.ends[tree[at]]
            head: cython.pointer[Node] = self.node + self.ends[tree[at] ^ 1]
            if not self.allows(tree[at]) or tail.near == ABSENT or head.near != ABSENT:
                return "an edge of the tree does not lead from it to a new node"
            head.near = tail.near + self.length[tree[at] >> 1]
            head.is_negative = tail.is_negative ^ self.negative[tree[at] >> 1]
            head.above, head.rank = self.ends[tree[at]], at + 1
        clock: Weight = 0
        for at in range(merges.shape[0]):
            if at + 2 * AHEAD < merges.shape[0]:
                self.expect(merges[at + 2 * AHEAD], merges[at + AHEAD])
            key: Weight = self.key(merges[at])
            if not self.allows(merges[at]) or key == ABSENT or key < clock:
                return "a merge closes no negative cycle, or is out of order"
            clock = key
            if not self.merge(self.ends[merges[at]], self.ends[merges[at] ^ 1], key):
                return "a merge lies within one blossom"
        return ""

    def is_complete(self, goal: cython.int) -> str:
        """Whether nothing is missing before the time of a state's path, or at all for -1."""
        horizon: Weight = ABSENT
        if goal >= 0 and self.length_of(goal) != ABSENT:
            horizon = self.length_of(goal) + self.node[goal >> 1].near
        edge: cython.int
        for edge in range(self.ways.shape[0]):
            if edge + AHEAD < self.ways.shape[0]:
                self.expect(2 * edge, 2 * (edge + AHEAD))
            if not self.ways[edge]:
                continue
            u: cython.int = self.ends[2 * edge]
            v: cython.int = self.ends[2 * edge + 1]
            if self.node[v].near < self.node[u].near:
                u, v = v, u
            if self.node[u].near == ABSENT:
                continue
            reach: Weight = self.node[u].near + self.length[edge]
            if reach < self.node[v].near and (self.node[v].rank or reach + reach < horizon):
                return "an edge gives a shorter way than the tree's"
            key: Weight = self.key(2 * edge)
            if self.key(2 * edge + 1) < key:
                key = self.key(2 * edge + 1)
            if key < horizon and not self.have_met(u, v, key):
                return "an edge closes a negative cycle before the merges do"
        return ""

    def lengths(self, states: ConstInts, blank: Any) -> Any:
        """Fill in the length for each of the states, and flag those that have one."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(blank))
        is_found: Bytes = np.zeros(states.shape[0], np.uint8)
        for at in range(states.shape[0]):
            if self.length_of(states[at]) != ABSENT:
                length[at], is_found[at] = self.length_of(states[at]), 1
        return np.asarray(is_found).view(bool)

    @cython.cfunc
    @cython.exceptval(check=False)
    def expect(self, later: cython.int, sooner: cython.int) -> cython.void:
        prefetch(cython.address(self.ends[later]))
        prefetch(self.length + (sooner >> 1))
        prefetch(self.node + self.ends[sooner])
        prefetch(self.node + self.ends[sooner ^ 1])

    @cython.cfunc
    @cython.exceptval(check=False)
    def length_of(self, state: cython.int) -> Weight:
        own: cython.pointer[Node] = self.node + (state >> 1)
        return own.near if own.is_negative == state & 1 else own.far

    @cython.cfunc
    @cython.exceptval(check=False)
    def key(self, dart: cython.int) -> Weight:
        """The length of the negative closed walk that comes back by the head's near path."""
        head: cython.pointer[Node] = self.node + self.ends[dart ^ 1]
        there: Weight = self.length_of(
            2 * self.ends[dart] + (1 ^ head.is_negative ^ self.negative[dart >> 1])
        )
        if there == ABSENT or head.near == ABSENT:
            return ABSENT
        return there + self.length[dart >> 1] + head.near

    @cython.cfunc
    @cython.exceptval(check=False)
    def merge(self, u: cython.int, v: cython.int, key: Weight) -> cython.bint:
        u, v = self.root(u), self.root(v)
        is_new: cython.bint = u != v
        while u != v:
            if self.node[self.node[u].base].rank < self.node[self.node[v].base].rank:
                u, v = v, u
            base: cython.pointer[Node] = self.node + self.node[u].base
            base.far = key - base.near
            upper: cython.int = self.root(base.above)
            self.node[u].base = self.node[upper].base
            if self.node[u].size > self.node[upper].size:
                u, upper = upper, u
            self.node[u].link, self.node[u].since = upper, key
            self.node[upper].size += self.node[u].size
            u, v = upper, self.root(v)
        return is_new

    @cython.cfunc
    @cython.exceptval(check=False)
    def root(self, v: cython.int) -> cython.int:
        while self.node[v].link != v:
            v = self.node[v].link
        return v

    @cython.cfunc
    @cython.exceptval(check=False)
    def have_met(self, u: cython.int, v: cython.int, time: Weight) -> cython.bint:
        while self.node[u].since <= time:
            u = self.node[u].link
        while self.node[v].since <= time:
            v = self.node[v].link
        return u == v

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def allows(self, dart: cython.int) -> cython.bint:
        return bool(self.ways[dart >> 1] > dart & 1)

"""Partitions that a solution breaks: a route enters every part that it must meet.

With one part beside the rest, this says that its border is crossed twice. With more, a pair of
passes between two parts gets only one of them entered. That covers the K-C inequalities of
Corberán and Sanchis, "A polyhedral approach to the rural postman problem".
"""

import heapq
from collections import defaultdict
from functools import cached_property

import numpy as np
from scipy import sparse

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence, paired
from graphcert.core.ragged import Ragged
from graphcert.routes import _search
from graphcert.routes.program import SLACK, THIRD, Program, Rows
from graphcert.routes.proof import Partition
from graphcert.routes.small_cuts import LEAST_VIOLATION, Support, shortest_distinct

_CLOSING_STEP = -1  # As a witness.
# Around a piece that lies apart, so many wider sets are added too, to save later rounds.
_MOST_RINGS = 40
# The most nodes in all sets of a round, and entries in its rows, for each street.
_MEMBERS_FOR_A_STREET, _ENTRIES_FOR_A_STREET, _FEWEST_ENTRIES = 50, 2, 8000
# Partitions of several parts in a round. Their rows are long, so only the deepest are added.
_MOST_PARTITIONS = 20


class Connection:
    def __init__(self, program: Program, deadline: Deadline) -> None:
        self._program, self._network, self._deadline = program, program.network, deadline
        network = self._network
        self._required = where(network.is_required)
        self._ends = network.closing_step
        # The darts, and then the closing step if there is one.
        self._arc_ends = np.append(network.dart_ends, self._ends)
        self._orientation = program.column_at[3 * np.arange(len(network)) + THIRD]
        self._most_entries = max(_ENTRIES_FOR_A_STREET * len(network), _FEWEST_ENTRIES)
        is_sure = (network.is_required & (network.is_reversible | ~network.is_two_way)).repeat(2)
        self._is_sure = is_sure & network.is_open
        self.is_needed = self._may_fall_apart()

    def _may_fall_apart(self) -> bool:
        """Not if the streets that join the same nodes whichever way they are taken hold all."""
        network, darts = self._network, 2 * self._required
        part = network.parts(self._is_sure)
        tails, heads = part[network.tail], part[network.head]
        if not len(darts):
            return False
        main = np.bincount(tails[darts]).argmax()
        is_held = (tails == main) | (heads == main) | ~network.is_open
        is_end_held = (part[self._ends] == main).any() or not len(self._ends)
        return not (is_end_held and is_held[darts].all() and is_held[darts + 1].all())

    def borders(self, values: Array) -> Rows:
        """Sets that a route must meet and leave, which are crossed less than twice."""
        passes, presence, witness = self._read(values)
        support = self._support(passes, passes > 2 - SLACK)
        most = np.zeros(support.blocks)
        np.maximum.at(most, support.block, presence)
        is_met = support.components.reduce(np.maximum, most[support.components.members]) > SLACK
        if is_met.sum() > 1:
            sets = self._rings(support.nodes_of(support.components.where(is_met)))
        else:
            found = support.small_cuts(is_met, most > SLACK, (2, 2), self._deadline)
            sets = support.nodes_of(found.where(found.reduce(np.maximum, most[found.members]) > 0))
        rows = self._rows(sets, np.ones(len(sets), np.int32), presence, witness)
        broken = where(rows.right_hand_sides - rows.matrix @ values > LEAST_VIOLATION)
        rows = rows.take(broken)
        entries = Ragged(np.diff(rows.matrix.indptr), rows.matrix.indices)
        return rows.take(shortest_distinct(entries, self._most_entries))

    def partitions(self, values: Array) -> Rows:
        """Several sets that lean on the same pairs of passes."""
        program = self._program
        passes, presence, witness = self._read(values)
        support = self._support(passes, np.zeros(len(passes), bool))
        pairs = np.bincount(2 * program.street, values * program.is_pair, len(passes))
        most = np.zeros(support.blocks)
        np.maximum.at(most, support.block, presence)
        clusters = _Clusters(support, passes[support.edges], pairs[support.edges], most)
        found = clusters.broken_partitions(self._deadline)
        blocks = [part for partition in found for part in partition]
        members = np.array([block for part in blocks for block in part], np.int32)
        parts = support.nodes_of(Ragged(np.array(list(map(len, blocks)), np.int32), members))
        rows = self._rows(parts, np.array(list(map(len, found)), np.int32), presence, witness)
        violation = rows.right_hand_sides - rows.matrix @ values
        depth = violation / np.sqrt(np.diff(rows.matrix.indptr) + 1)
        deepest = np.argsort(-depth, kind="stable")[:_MOST_PARTITIONS]
        return rows.take(deepest[violation[deepest] > LEAST_VIOLATION])

    def _read(self, values: Array) -> tuple[Array, Array, Positions]:
        """The passes by arc; and for each node how surely a route meets it, and by what witness."""
        network, streets = self._network, self._required
        passes = self._program.passes_of(values)
        both = (passes[::2] + passes[1::2]) * network.is_reversible
        passes = np.where(network.is_reversible.repeat(2), np.kron(both, [1, 0]), passes)
        column = self._orientation[streets]
        forwards = np.where(column >= 0, values[column], 1)
        darts = paired(2 * streets, 2 * streets + network.is_two_way[streets])
        nodes = np.stack([network.tail[darts], network.head[darts]])
        share = np.stack([forwards, 1 - forwards], axis=1).ravel()
        twin = nodes[:, np.arange(len(darts)) ^ 1]
        shares = np.where((nodes == twin[0]) | (nodes == twin[1]), 1, share).ravel()
        order = np.argsort(shares, kind="stable")
        presence, witness = np.zeros(network.nodes), np.full(network.nodes, streets[0])
        presence[nodes.ravel()[order]] = shares[order]
        witness[nodes.ravel()[order]] = np.tile(darts >> 1, 2)[order]
        presence[self._ends], witness[self._ends] = 1, _CLOSING_STEP
        return np.append(passes, np.ones(len(self._ends) // 2)), presence, witness

    def _support(self, passes: Array, is_contracted: Array) -> Support:
        is_sure = np.append(self._is_sure, np.ones(len(self._ends) // 2, bool))
        return Support(self._arc_ends, self._network.nodes, passes, is_contracted | is_sure)

    def _rings(self, pieces: Ragged) -> Ragged:
        """Each piece with the nodes nearest to it by reduced cost, up to where two pieces meet."""
        network, (darts, graph) = self._network, self._open_darts
        cost = self._program.reduced_costs()[darts >> 1].min(axis=1).clip(0, 2**26)
        lengths, heights = np.rint(cost * 2**10).astype(np.int64), np.zeros(network.nodes, np.int64)
        paths = _search.ShortestPaths(graph, lengths, self._deadline)
        centres = pieces.members
        piece = pieces.owners()[paths.regions(centres, np.zeros(len(centres), np.int64), heights)]
        ends = graph.ends.reshape(-1, 2)
        borders = where(piece[ends[:, 0]] != piece[ends[:, 1]])
        reach = np.full(len(pieces), 2**62)
        spans = lengths[borders] - heights[ends[borders]].sum(axis=1)
        np.minimum.at(reach, piece[ends[borders]], spans[:, None] // 2)
        outer = where((paths.entries() >= 0) & (-heights <= reach[piece]))
        outer = outer[np.lexsort((-heights[outer], piece[outer]))]
        first = piece[outer].searchsorted(np.arange(len(pieces) + 1))
        sets, budget = [], _MEMBERS_FOR_A_STREET * len(network) // len(pieces)
        for own, centre in enumerate(np.split(centres, pieces.starts()[1:])):
            near = outer[first[own] : first[own + 1]]
            steps = where(np.diff(heights[near], append=1))[:_MOST_RINGS] + 1
            steps = steps[(len(centre) + steps).cumsum() <= budget]
            sets += [np.append(centre, near[:count]) for count in [0, *steps.tolist()]]
        return Ragged(np.array(list(map(len, sets)), np.int32), np.concatenate(sets))

    @cached_property
    def _open_darts(self) -> tuple[Positions, Incidence]:
        network = self._network
        darts = where(network.is_open)
        return darts, Incidence(paired(network.tail[darts], network.head[darts]), network.nodes)

    def _rows(self, parts: Ragged, counts: Positions, presence: Array, witness: Array) -> Rows:
        """A row for each run of so many parts, with the surest witness of each and of the rest."""
        program, network = self._program, self._network
        runs = Ragged(counts, np.arange(len(parts), dtype=np.int32))
        places = parts.spread(runs.owners()), parts.members
        number = parts.spread(runs.members + 1 - runs.spread(runs.starts())).astype(np.int64)
        label = sparse.csr_array((number, places), (len(runs), network.nodes))  # The rest is 0.
        weights = (label.sign() @ abs(program.leaving)).multiply((label @ program.leaving) != 0)
        matrix = sparse.csr_array(weights @ program.passes)
        matrix.data[program.is_pair[matrix.indices]] = 2
        sides = -2 - weights @ program.first

        surest = np.lexsort((-presence[parts.members], parts.owners()))[parts.starts()]
        # The rest holds one of the surest nodes of all, unless its row is of no use.
        ranking = np.argsort(-presence, kind="stable")
        outside = np.array([ranking[_first_gap(own)] for own in _lists(label[:, ranking])], int)
        rows: Array = np.append(runs.owners(), np.arange(len(runs)))
        labels = np.append(number[parts.starts()], np.zeros(len(runs), int))
        witnesses = witness[np.append(parts.members[surest], outside)].astype(np.int32)

        def labels_at(nodes: Array, own_rows: Array) -> Array:
            return np.asarray(label[own_rows, nodes] if len(nodes) else nodes)

        def meets(tails: Array, heads: Array) -> Array:
            is_met: Array = (labels_at(tails, rows) == labels) | (labels_at(heads, rows) == labels)
            return is_met.astype(np.int64)

        is_street, darts = witnesses != _CLOSING_STEP, 2 * witnesses
        ends = self._ends if len(self._ends) else np.zeros(2, int)
        forwards, backwards = (
            meets(
                np.where(is_street, network.tail[darts + way], ends[0]),
                np.where(is_street, network.head[darts + way], ends[1]),
            )
            for way in (0, 1)
        )
        columns = np.where(is_street, self._orientation[witnesses], -1)
        is_oriented = columns >= 0
        np.add.at(sides, rows, 2 * np.where(is_oriented, backwards, forwards))
        swings = 2 * (backwards - forwards)[is_oriented], (rows[is_oriented], columns[is_oriented])
        matrix = sparse.csr_array(matrix + sparse.csr_array(swings, matrix.shape))
        every = np.arange(len(runs))
        end, start = (labels_at(np.full(len(runs), node), every) for node in ends)
        sides -= (end != start) * (np.sign(end) + np.sign(start))
        cuts = [
            Partition(parts.take(own), witnesses[np.append(own, len(parts) + row)])
            for row, own in enumerate(np.split(runs.members, runs.starts()[1:])[: len(runs)])
        ]
        return Rows(list(cuts), matrix, sides)


def _lists(matrix: sparse.csr_array) -> list[Array]:
    matrix.sort_indices()
    return np.split(matrix.indices, matrix.indptr[1:-1])[: matrix.shape[0]]


def _first_gap(ascending: Array) -> int:
    """The least whole number that is missing, or else the last of all."""
    return int((ascending == np.arange(len(ascending))).sum())


class _Clusters:
    """Merges the blocks of a support, the most firmly joined first, and tries each new cluster.

    A partition is broken by the pairs between its parts, less each part's *excess*: half the
    passes across its border, less its presence. From a cluster, the parts are added greedily.
    """

    def __init__(self, support: Support, passes: Array, pairs: Array, presence: Array) -> None:
        self._passes: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        self._pairs: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        ends = support.graph.ends.reshape(-1, 2).tolist()
        for (u, v), count, paired_ in zip(ends, passes.tolist(), pairs.tolist(), strict=True):
            self._join(u, v, count, paired_)
        self._presence = {block: float(presence[block]) for block in self._passes}
        self._excess = {block: self._excess_of(block) for block in self._passes}
        self._members: dict[int, tuple[int, ...]] = {block: (block,) for block in self._passes}
        self._met = sum(presence > SLACK for presence in self._presence.values())

    def broken_partitions(self, deadline: Deadline) -> list[list[tuple[int, ...]]]:
        found = {self._grown(block) for block in list(self._members)}
        queue = [(-self._bond(u, v), u, v) for u, own in self._passes.items() for v in own if u < v]
        heapq.heapify(queue)
        while queue and self._met > 3:
            bond, u, v = heapq.heappop(queue)
            if u in self._members and v in self._members and -bond == self._bond(u, v):
                deadline.check()
                for other in self._merge(u, v):
                    heapq.heappush(queue, (-self._bond(u, other), u, other))
                found.add(self._grown(u))
        return sorted(sorted(partition) for partition in found if len(partition) > 1)

    def _bond(self, u: int, v: int) -> float:
        """Where this is 1, a partition that has both loses nothing by merging them."""
        return self._passes[u][v] - 0.99 * self._pairs[u].get(v, 0.0)

    def _join(self, u: int, v: int, passes: float, pairs: float) -> None:
        for one, other in ((u, v), (v, u)):
            self._passes[one][other] += passes
            if pairs > SLACK:
                self._pairs[one][other] += pairs

    def _excess_of(self, cluster: int) -> float:
        return sum(self._passes[cluster].values()) / 2 - self._presence[cluster]

    def _merge(self, kept: int, gone: int) -> list[int]:
        """Returns the clusters whose bond to the kept one has changed."""
        passes, pairs = self._passes.pop(gone), self._pairs.pop(gone, {})
        for other, count in passes.items():
            del self._passes[other][gone]
            self._pairs[other].pop(gone, None)
            if other != kept:
                self._join(kept, other, count, pairs.get(other, 0.0))
        self._met -= min(self._presence[kept], self._presence[gone]) > SLACK
        self._presence[kept] = max(self._presence[kept], self._presence[gone])
        self._members[kept] += self._members.pop(gone)
        self._excess[kept] = self._excess_of(kept)
        return [other for other in passes if other != kept]

    def _grown(self, seed: int) -> frozenset[tuple[int, ...]]:
        """The parts of the most broken partition on the way; none if none is broken."""
        gains, taken, violation, met = {seed: -self._excess[seed]}, [], 0.0, 0
        best, most = 0, LEAST_VIOLATION
        inside = set()
        while gains and violation > -1:
            cluster = max(gains, key=gains.__getitem__)
            if (met := met + (self._presence[cluster] > SLACK)) == self._met:
                break
            violation += gains.pop(cluster)
            taken.append(cluster)
            inside.add(cluster)
            for other, pairs in self._pairs[cluster].items():
                if other not in inside:
                    gains[other] = gains.get(other, -self._excess[other]) + pairs
            if violation > most:
                best, most = len(taken), violation
        return frozenset(self._members[cluster] for cluster in taken[:best])

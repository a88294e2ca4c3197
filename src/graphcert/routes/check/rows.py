"""An integer program that some shortest route meets, if there is any route.

Street i has the columns 3i and 3i + 1: passes over its two darts, beside the first pass over a
required street. If it is two-way and required, column 3i + 2 is 1 when that first pass runs
forwards. If it is two-way and optional, that column is a *pair* of passes, there and back.

Between one new required street and the next, a shortest route need not repeat a dart: hence the
upper limits. On a map that is the same in both directions it need not take a street three times,
and the *undirected* program counts passes whichever way they run.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from graphcert.core import checking
from graphcert.core.arrays import Array, Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers
from graphcert.routes.check.network import Network

if TYPE_CHECKING:
    from graphcert.routes.result import PostmanCertificate

_LARGEST = 2**15  # For multipliers and coefficients, so that sums of products fit 64 bits.
_LARGEST_RIGHT_HAND_SIDE = 2**40


class Program:
    """Minimise `constant` + `cost` x. The nodes' rows are equations, and the others "at least"."""

    def __init__(self, network: Network, certificate: PostmanCertificate) -> None:
        self._network, self._is_undirected = network, certificate.flip_sizes is not None
        self._define_columns()
        self.matrix: Any = sparse.csr_array((0, len(self.upper)), dtype=np.int64)
        self.right_hand_sides = np.empty(0, np.int64)
        self._add_balances()
        self._add_limits()
        self._add_odd_sets(certificate)
        if certificate.part_counts is not None:
            self._add_connections(certificate)
        self._add_cuts(certificate)

    def _define_columns(self) -> None:
        """A route's passes by dart are `_first` + `_passes` x."""
        network, count = self._network, len(self._network)
        is_two_way, is_required = network.is_open[1::2], network.is_required
        is_usable = (network.is_open & (network.tail != network.head)).reshape(-1, 2)
        is_whole = (network.tail == network.head.reshape(-1, 2)[:, ::-1].ravel()).reshape(-1, 2)
        self._has_pair = is_usable[:, 1] & is_whole.all(axis=1) & ~is_required
        has_orientation = is_two_way & is_required
        extra = is_usable * (count + 1)
        if self._is_undirected:
            real = len(network.edges)
            is_windy = network.length[::2].differs(network.length[1::2])[:real]
            is_symmetric = is_two_way[:real].all() and not is_windy.any()
            require(
                is_symmetric and network.nodes == network.junctions,
                "the map is not the same in both directions",
            )
            extra, has_orientation = is_usable * [1, 0], np.zeros(count, bool)
        self.upper = np.column_stack([extra, has_orientation | self._has_pair]).ravel()
        self._first = np.column_stack([is_required & ~has_orientation, has_orientation]).ravel()

        streets = np.arange(count)
        ones, third = np.ones(count, np.int64), np.where(has_orientation, -1, 1)
        darts = np.concatenate([2 * streets, 2 * streets + 1] * 2)
        columns = np.concatenate([3 * streets, 3 * streets + 1, 3 * streets + 2, 3 * streets + 2])
        factors = np.concatenate([ones, ones, ones, third]) * (self.upper[columns] > 0)
        self._passes = sparse.csr_array((factors, (darts, columns)), (2 * count, 3 * count))
        terms = network.length[darts] * Numbers(factors)
        self.cost = terms.totals_by(columns.astype(np.int32), 3 * count)
        self.constant = network.length[self._first].sum()

    def _append(self, rows: list[Any], right_hand_sides: Any) -> None:
        """A column that does not exist has no coefficients."""
        self.matrix = sparse.vstack([self.matrix, *rows], format="csr", dtype=np.int64)
        self.matrix.data *= self.upper[self.matrix.indices] > 0
        self.matrix.eliminate_zeros()
        self.right_hand_sides = np.append(self.right_hand_sides, np.int64(right_hand_sides))

    def _add_balances(self) -> None:
        """With its closing step, a route leaves each node as often as it arrives."""
        network = self._network
        leaving = _incidence(network.tail, network.head, network.nodes)
        departures = network.departures()
        if self._is_undirected:  # Only the links of the origin and the destination have a way.
            counts = (np.arange(network.nodes) >= network.nodes - 2) & network.has_origin
            leaving, departures = leaving.multiply(counts[:, None]).tocsr(), departures * counts
        self._append([leaving @ self._passes], departures - leaving @ self._first)

    def _add_limits(self) -> None:
        """Each street's third column is at most 1, and so is the sum of the banned links."""
        count, is_banned = len(self._network), self._network.is_banned
        places = np.arange(count), 3 * np.arange(count) + 2
        rows = [sparse.csr_array((np.full(count, -1), places), (count, 3 * count))]
        if is_banned.any():
            rows.append(sparse.csr_array(np.kron(is_banned, [-1, 0, 0])[None, :]))
        self._append(rows, np.full(count + is_banned.any(), -1))

    def _add_odd_sets(self, certificate: PostmanCertificate) -> None:
        """A closed walk crosses the border of a set an even number of times.

        So the single passes across an odd set are not all 0. In the undirected program they are
        0 or 1, and cannot be 1 on just the *flipped* streets if those leave the count odd.
        """
        network = self._network
        junctions = checking.positions(certificate.set_nodes, "set_nodes", network.junctions)
        sets = checking.lists(certificate.set_sizes, "set_sizes", junctions)
        members = _lists_as_matrix(sets.sizes, junctions, network.junctions)
        crossing = abs(members @ _incidence(*network.street_ends(), network.junctions))
        flips = np.zeros(len(sets), np.int32)
        if self._is_undirected:
            streets = checking.positions(certificate.flip_streets, "flip_streets", len(network))
            flips = checking.positions(
                certificate.flip_sizes, "flip_sizes", len(streets) + 1, shape=(len(sets),)
            )
            require(flips.sum() == len(streets), f"flip_sizes must add up to {len(streets)}")
            flipped = _lists_as_matrix(flips, streets, len(network))
            require(flipped.multiply(crossing).sum() == len(streets), "a flip crosses no border")
            crossing = crossing - 2 * flipped
        is_odd = (members @ network.odd_junctions() + flips) % 2
        require(is_odd.all(), "a set of the dual is not odd")
        self._append([sparse.kron(crossing, [[1, 1, 0]], format="csr")], 1 - flips)

    def _add_connections(self, certificate: PostmanCertificate) -> None:
        nodes = checking.positions(certificate.part_nodes, "part_nodes", self._network.nodes)
        parts = checking.lists(certificate.part_sizes, "part_sizes", nodes)
        groups = checking.lists(certificate.part_counts, "part_counts", parts.sizes)
        witnesses = checking.positions(
            certificate.witnesses,
            "witnesses",
            len(self._network),
            least=-1,
            shape=(len(parts) + len(groups),),
        )
        rows, right_hand_sides, first_node, first_part = [], [], 0, 0
        for row, count in enumerate(groups.sizes.tolist()):
            sizes = parts.sizes[first_part : first_part + count]
            own = nodes[first_node : first_node + sizes.sum()]
            part = np.full(self._network.nodes, count)
            part[own] = np.arange(count).repeat(sizes)
            require((part < count).sum() == len(own), "a node is in two parts of a partition")
            factors, least = self._connection(part, witnesses[first_part + row :][: count + 1])
            rows.append(sparse.csr_array(factors[None, :]))
            right_hand_sides.append(least)
            first_node, first_part = first_node + len(own), first_part + count
        self._append(rows, right_hand_sides)

    def _connection(self, part: Array, witnesses: Positions) -> tuple[Array, int]:
        """A route enters every part that it meets, but one, for a first time. The last is the rest.

        A street between two other parts serves one first entry, and counts 2. Each entry from the
        rest has an exit into it, so those passes count 1 each. A part is known to be met if the
        first pass over its witness has an end in it.
        """
        network, rest = self._network, len(witnesses) - 1

        def weight(tail: Any, head: Any) -> Any:
            return (tail != head) * (2 - ((tail == rest) | (head == rest)))

        weights = weight(part[network.tail], part[network.head])
        factors = weights @ self._passes
        factors[2::3][self._has_pair] = 2 * (weights[::2] > 0)[self._has_pair]
        least = -2 - int(weights @ self._first)
        closing = [part[node] for node in (network.end, network.start) if node is not None]
        least -= int(weight(*np.array(closing))) if closing else 0
        for own, street in enumerate(witnesses.tolist()):
            if street < 0:
                least += 2 * (own in closing)
                continue
            require(network.is_required[street], "a witness is no required street")
            forwards, backwards = (
                int(own in (part[network.tail[dart]], part[network.head[dart]]))
                for dart in (2 * street, 2 * street + 1)
            )
            if self._first[2 * street]:
                least += 2 * forwards
            else:
                least += 2 * backwards
                factors[3 * street + 2] -= 2 * (forwards - backwards)
        return factors, least

    def _add_cuts(self, certificate: PostmanCertificate) -> None:
        """Chvátal-Gomory cuts: as no column is negative, a sum of rows may be rounded up."""
        known = len(self.right_hand_sides)
        rows = checking.positions(certificate.cut_rows, "cut_rows", 2**31)
        cuts = checking.lists(certificate.cut_sizes, "cut_sizes", rows)
        factors = checking.positions(
            certificate.cut_multipliers, "cut_multipliers", _LARGEST, shape=rows.shape
        )
        divisors = checking.positions(
            certificate.cut_divisors, "cut_divisors", _LARGEST, least=1, shape=(len(cuts),)
        )
        require((rows < known + cuts.owners()).all(), "a cut combines a later row")
        derived: list[Any] = []
        sides = self.right_hand_sides.tolist()
        for start, size, divisor in zip(cuts.starts(), cuts.sizes, divisors.tolist(), strict=True):
            own, times = rows[start : start + size], factors[start : start + size].astype(np.int64)
            total = times[own < known] @ self.matrix[own[own < known]]
            for row, factor in zip(own[own >= known], times[own >= known], strict=True):
                total[derived[row - known].indices] += factor * derived[row - known].data
            terms = zip(own.tolist(), times.tolist(), strict=True)
            coefficients = -(-total // divisor)
            sides.append(-(-sum(sides[row] * factor for row, factor in terms) // divisor))
            require(
                abs(coefficients).max(initial=0) < _LARGEST
                and abs(sides[-1]) < _LARGEST_RIGHT_HAND_SIDE,
                "a cut has a coefficient that is too large",
            )
            derived.append(sparse.csr_array(coefficients[None, :]))
        self._append(derived, sides[known:])


def _incidence(tails: Positions, heads: Positions, nodes: int) -> Any:
    """A row for each node: 1 for what leaves it, and -1 for what arrives."""
    places = np.append(tails, heads), np.tile(np.arange(len(tails)), 2)
    return sparse.csr_array((np.repeat([1, -1], len(tails)), places), (nodes, len(tails)))


def _lists_as_matrix(sizes: Positions, members: Positions, width: int) -> Any:
    places = np.arange(len(sizes)).repeat(sizes), members
    matrix = sparse.csr_array((np.ones(len(members), np.int64), places), (len(sizes), width))
    require(matrix.nnz == len(members), "an odd set lists a node or a flip twice")
    return matrix

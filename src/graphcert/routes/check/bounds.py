"""For the checker: lower bounds on the length that a route drives again.

**Moats.** The extra passes of a route have odd degree at just the odd nodes. Draw nested sets of
those nodes as a tree, whose edge above each set has the set's dual as its length, and put every
node of the map somewhere on it, each odd node at its own leaf. If no street is shorter than the way
between its ends on the tree, the extra passes are at least as long as the tree's edges that they
cross, and they cross the edge above every odd set.

**Cuts.** Street i has the integer columns 3i and 3i + 1, its extra passes forwards and backwards,
and 3i + 2, which is 1 if the first pass over a two-way street runs forwards. Every route meets
these rows: each node is left as often as it must be; column 3i + 2 is at most 1; an extra pass
crosses each odd set; and any combination of rows, divided and rounded up, as no column is negative.
Some best route has no more extra passes over a street than there are streets, plus one. Multipliers
of the rows then bound the cost within a leaf's limits, and every route lies in some leaf.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, where
from graphcert.core.checking import require
from graphcert.core.nesting import Nesting
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted
from graphcert.routes.result import PostmanCertificate
from graphcert.routes.streets import Streets

MOAT_PARTS = ("parent", "dual", "anchor", "height")
CUT_PARTS = (
    *("set_sizes", "set_nodes", "cut_sizes", "cut_rows", "cut_multipliers", "cut_divisors"),
    *("branch", "branch_limits", "dual_sizes", "dual_rows", "duals"),
)
_LARGEST = 2**15  # For multipliers and coefficients, so that sums of products fit 64 bits.


def by_moats(streets: Streets, certificate: PostmanCertificate) -> tuple[Fraction, str]:
    odd = where(streets.odd_nodes())
    parent = checking.positions(certificate.parent, "parent", 2 * len(odd), least=-1)
    require(len(odd) <= len(parent) > parent.max(initial=-1), "the sets must hold the odd nodes")
    dual = checking.exact_values(certificate.dual, "dual", len(parent))
    count = streets.nodes if len(odd) else 0
    anchor = checking.positions(certificate.anchor, "anchor", len(odd), shape=(count,))
    height = checking.exact_values(certificate.height, "height", count)
    if not len(odd):
        return Fraction(), "the streets' own lengths"
    require((dual.signs() >= 0).all(), "a moat has a negative width")
    nesting = Nesting(parent, dual, len(odd))
    parts = np.bincount(parent[parent >= 0], minlength=len(parent))[len(odd) :]
    require((parts % 2).all(), "a set has an even number of odd nodes")
    is_at_leaf = (anchor[odd] == np.arange(len(odd))) & ~height[odd].differs(
        nesting.around[: len(odd)]
    )
    require(is_at_leaf.all(), "an odd node is not at its own leaf")

    # On the tree two nodes are |r - r'| apart, or r + r' - 2z if their ways fork lower, at z.
    one, other = height[streets.source], height[streets.target]
    require(
        ((streets.length - abs(one - other)).signs() >= 0).all(),
        "a street is shorter than its moats",
    )
    forks = where(anchor[streets.source] != anchor[streets.target])
    shared = nesting.shared(anchor[streets.source[forks]], anchor[streets.target[forks]])
    slack = streets.length[forks] - one[forks] - other[forks] + shared * 2
    require((slack.signs() >= 0).all(), "a street is shorter than its moats")
    return dual.sum(), f"moats around {counted(len(odd), 'odd node')}"


def by_cuts(streets: Streets, certificate: PostmanCertificate) -> tuple[Fraction, str]:
    rows = _Rows(streets)
    rows.add_odd_sets(certificate)
    rows.add_cuts(certificate)
    leaves = _leaves(certificate, len(rows.upper))
    members = checking.positions(certificate.dual_rows, "dual_rows", len(rows.floors))
    sizes = checking.positions(
        certificate.dual_sizes, "dual_sizes", len(members) + 1, shape=(len(leaves),)
    )
    require(sizes.sum() == len(members), "dual_sizes must add up to the number of dual_rows")
    duals = checking.exact_values(certificate.duals, "duals", len(members))
    require(
        (duals.signs()[members >= streets.nodes] >= 0).all(), "an inequality has a negative dual"
    )
    spans = (slice(end - size, end) for size, end in zip(sizes, sizes.cumsum(), strict=True))
    least = min(
        rows.bound(members[span], duals[span], limits)
        for span, limits in zip(spans, leaves, strict=True)
    )
    grain = streets.length.grain() or Fraction(1)
    cuts = len(rows.floors) - streets.nodes - len(streets)
    means = (
        "the duals"
        + f" of {counted(cuts, 'cut')}" * bool(cuts)
        + f" in {len(leaves):,} cases" * (len(leaves) > 1)
    )
    return max(math.ceil(least / grain), 0) * grain, means


def _leaves(certificate: PostmanCertificate, columns: int) -> list[Any]:
    """For each leaf a chain of its cases: (column, limit, whether it is above that, the rest)."""
    branch = checking.positions(certificate.branch, "branch", columns, least=-1)
    shape = (int((branch >= 0).sum()),)
    limits = iter(
        checking.positions(certificate.branch_limits, "branch_limits", 2**30, shape=shape).tolist()
    )
    waiting: list[Any] = [None]
    leaves = []
    for column in branch.tolist():
        require(waiting, "the tree goes on after its last leaf")
        cases = waiting.pop()
        if column < 0:
            leaves.append(cases)
        else:
            limit = next(limits)
            waiting += [(column, limit, True, cases), (column, limit, False, cases)]
    require(not waiting, "the tree lacks a case")
    return leaves


class _Rows:
    """The nodes' equations, then the orientations' limits, the odd sets and the cuts."""

    def __init__(self, streets: Streets) -> None:
        from scipy import sparse

        self._streets, count = streets, len(streets)
        is_link, is_two_way = streets.source != streets.target, streets.is_two_way
        most = (count + 1) * is_link
        self.upper = np.stack([most, most * is_two_way, is_link & is_two_way], axis=1).ravel()
        self._cost = streets.length[np.arange(count).repeat(3)].where(np.arange(3 * count) % 3 < 2)
        ends = np.append(streets.source, streets.target), np.tile(np.arange(count), 2)
        self._leaving = sparse.csr_array((np.repeat([1, -1], count), ends), (streets.nodes, count))
        parts = [
            sparse.kron(self._leaving, [[1, -1, 2]]),
            sparse.kron(sparse.eye_array(count, dtype=np.int64), [[0, 0, -1]]),
        ]
        self._matrix = sparse.vstack(list(map(self._trimmed, parts)), format="csr")
        first_passes = self._leaving @ np.where(is_two_way, -1, 1)
        self.floors = np.append(streets.departures() - first_passes, np.full(count, -1))

    def _trimmed(self, rows: Any) -> Any:
        from scipy import sparse

        trimmed = sparse.csr_array(rows, dtype=np.int64)
        trimmed.data *= self.upper[trimmed.indices] > 0
        trimmed.eliminate_zeros()
        return trimmed

    def _append(self, rows: list[Any], floors: Any) -> None:
        from scipy import sparse

        self._matrix = sparse.vstack([self._matrix, *rows], format="csr")
        self.floors = np.append(self.floors, np.array(floors, np.int64))

    def add_odd_sets(self, certificate: PostmanCertificate) -> None:
        from scipy import sparse

        nodes = checking.positions(certificate.set_nodes, "set_nodes", self._streets.nodes)
        sets = checking.lists(certificate.set_sizes, "set_sizes", nodes)
        shape = len(sets), self._streets.nodes
        members = sparse.csr_array((np.ones(len(nodes), np.int64), (sets.owners(), nodes)), shape)
        require(members.nnz == len(nodes), "an odd set lists a node twice")
        require((members @ self._streets.odd_nodes() % 2).all(), "a set of the dual is not odd")
        rows = sparse.kron(abs(members @ self._leaving), [[1, 1, 0]])
        self._append([self._trimmed(rows)], np.ones(len(sets)))

    def add_cuts(self, certificate: PostmanCertificate) -> None:
        from scipy import sparse

        known = len(self.floors)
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
        floors = self.floors.tolist()
        for start, size, divisor in zip(cuts.starts(), cuts.sizes, divisors.tolist(), strict=True):
            own, times = rows[start : start + size], factors[start : start + size].astype(np.int64)
            total = times[own < known] @ self._matrix[own[own < known]]
            for row, factor in zip(own[own >= known], times[own >= known], strict=True):
                total[derived[row - known].indices] += factor * derived[row - known].data
            floor = sum(
                floors[row] * factor
                for row, factor in zip(own.tolist(), times.tolist(), strict=True)
            )
            coefficients = -(-total // divisor)
            floors.append(-(-floor // divisor))
            is_modest = abs(coefficients).max(initial=0) < _LARGEST and abs(floors[-1]) < 2**40
            require(is_modest, "a cut has a coefficient that is too large")
            derived.append(sparse.csr_array(coefficients[None, :]))
        self._append(derived, floors[known:])

    def bound(self, rows: Array, duals: Numbers, cases: Any) -> Fraction:
        lower, upper = np.zeros(len(self.upper), np.int64), self.upper.astype(np.int64)
        while cases is not None:
            column, limit, is_above, cases = cases
            if is_above:
                lower[column] = max(lower[column], limit + 1)
            else:
                upper[column] = min(upper[column], limit)
        entries = self._matrix[rows].tocoo()
        charged = duals[entries.row] * Numbers(entries.data)
        reduced = self._cost - charged.totals_by(entries.col.astype(np.int32), len(upper))
        cheapest = Numbers(np.where(reduced.signs() < 0, upper, lower))
        earned: Fraction = (duals * Numbers(self.floors[rows])).sum()
        paid: Fraction = (reduced * cheapest).sum()
        return earned + paid

"""A lower bound from a branch-and-bound tree.

Every solution of the program lies in some leaf. There, multipliers of the rows bound its cost: by
their sum over the right-hand sides, plus each column's reduced cost at the cheaper of its limits.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, where
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers
from graphcert.routes.check.network import Network
from graphcert.routes.check.rows import Program

if TYPE_CHECKING:
    from graphcert.routes.result import PostmanCertificate

_LARGEST_LIMIT = 2**30


class _Decision(NamedTuple):
    column: int
    limit: int
    is_above: bool
    earlier: _Decision | None


def bound_by_leaves(network: Network, certificate: PostmanCertificate) -> Fraction:
    program = Program(network, certificate)
    leaves = list(_leaves(certificate, len(program.upper)))
    rows = checking.positions(certificate.dual_rows, "dual_rows", len(program.right_hand_sides))
    sizes = checking.positions(
        certificate.dual_sizes, "dual_sizes", len(rows) + 1, shape=(len(leaves),)
    )
    require(sizes.sum() == len(rows), "dual_sizes must add up to the number of dual_rows")
    duals = checking.exact_values(certificate.duals, "duals", len(rows))
    require((duals.signs()[rows >= network.nodes] >= 0).all(), "an inequality has a negative dual")
    spans = (slice(end - size, end) for size, end in zip(sizes, sizes.cumsum(), strict=True))
    return min(
        _bound(program, rows[span], duals[span], decision)
        for span, decision in zip(spans, leaves, strict=True)
    )


def _leaves(certificate: PostmanCertificate, columns: int) -> Iterator[_Decision | None]:
    """The last decision on the way to each leaf."""
    branch = checking.positions(certificate.branch, "branch", columns, least=-1)
    shape = (int((branch >= 0).sum()),)
    given = checking.positions(
        certificate.branch_limits, "branch_limits", _LARGEST_LIMIT, shape=shape
    )
    limits = iter(given.tolist())
    waiting: list[_Decision | None] = [None]
    for column in branch.tolist():
        require(waiting, "the tree goes on after its last leaf")
        earlier = waiting.pop()
        if column < 0:
            yield earlier
        else:
            limit = next(limits)
            waiting += [_Decision(column, limit, above, earlier) for above in (True, False)]
    require(not waiting, "the tree lacks a branch")


def _bound(program: Program, rows: Array, duals: Numbers, decision: _Decision | None) -> Fraction:
    lower, upper = np.zeros(len(program.upper), np.int64), program.upper.astype(np.int64)
    while decision is not None:
        column, limit, is_above, decision = decision
        if is_above:
            lower[column] = max(lower[column], limit + 1)
        else:
            upper[column] = min(upper[column], limit)
    entries = program.matrix[rows].tocoo()
    charged = duals[entries.row] * Numbers(entries.data)
    reduced = program.cost - charged.totals_by(entries.col.astype(np.int32), len(upper))
    cheapest = np.where(reduced.signs() < 0, upper, lower)
    earned: Fraction = (duals * Numbers(program.right_hand_sides[rows])).sum()
    paid: Fraction = (reduced[where(cheapest)] * Numbers(cheapest[cheapest != 0])).sum()
    return program.constant + earned + paid

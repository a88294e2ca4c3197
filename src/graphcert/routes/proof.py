"""Putting cuts and duals into a certificate, with only the cuts that are of use."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Positions
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.routes.streets import Streets


class Cut(NamedTuple):
    """An odd set of `members` or, with a divisor, a combination of those rows.

    Rows are numbered as in `bounds`, but with the cuts in the order of their making.
    """

    members: Positions
    multipliers: Positions | None = None
    divisor: int = 0


class Leaf(NamedTuple):
    rows: Positions
    duals: Numbers

    @classmethod
    def blank(cls) -> "Leaf":
        return cls(np.empty(0, np.int32), Numbers.repeat(0, 0))


def certificate_of(
    streets: Streets, tree: Sequence[Leaf | tuple[int, int]], cuts: Sequence[Cut] = ()
) -> dict[str, Any]:
    """The `tree` is in preorder: leaves, and columns with the limit of their first case."""
    leaves = [case for case in tree if isinstance(case, Leaf)]
    first_cut = streets.nodes + len(streets)
    duals = _lists([leaf.rows for leaf in leaves])
    is_used = np.zeros(first_cut + len(cuts), bool)
    is_used[duals.members] = True
    for number in reversed(range(len(cuts))):
        if is_used[first_cut + number] and cuts[number].divisor:
            is_used[cuts[number].members] = True
    used = sorted(np.flatnonzero(is_used[first_cut:]).tolist(), key=lambda at: cuts[at].divisor > 0)
    renumbered = np.arange(len(is_used), dtype=np.int32)
    renumbered[first_cut + np.array(used, int)] = first_cut + np.arange(len(used))
    sets = _lists([cuts[at].members for at in used if not cuts[at].divisor])
    combined = [cuts[at] for at in used if cuts[at].divisor]
    rows = _lists([cut.members for cut in combined]).mapped(renumbered)
    return {
        "set_sizes": sets.sizes,
        "set_nodes": sets.members,
        "cut_sizes": rows.sizes,
        "cut_rows": rows.members,
        "cut_multipliers": _lists([cut.multipliers for cut in combined]).members,
        "cut_divisors": np.array([cut.divisor for cut in combined], np.int32),
        "branch": np.array([-1 if isinstance(case, Leaf) else case[0] for case in tree], np.int32),
        "branch_limits": np.array(
            [case[1] for case in tree if not isinstance(case, Leaf)], np.int32
        ),
        "dual_sizes": duals.sizes,
        "dual_rows": renumbered[duals.members],
        "duals": Numbers.join([leaf.duals for leaf in leaves]),
    }


def _lists(arrays: Sequence[Any]) -> Ragged:
    members = np.concatenate([np.empty(0, np.int32), *arrays]).astype(np.int32)
    return Ragged(np.array(list(map(len, arrays)), np.int32), members)

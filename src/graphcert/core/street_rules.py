"""What a graph says to a postman: each direction's length, what to cover, and where not to turn."""

from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, first
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.instance import input_error
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

# Bans that name k streets at one node make about k² turns, each of which takes memory.
MOST_STREETS_IN_BANS_AT_A_NODE = 1000
_FLAG_WORDS = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "0.0"), False),
}


class StreetRules(NamedTuple):
    """Dart 2e runs along edge e from its source, and dart 2e + 1 back."""

    length: Numbers  # By dart. It is infinite where that direction is closed.
    is_required: Flags
    banned_turns: Positions  # Rows of edge in, node, edge out.


def street_rules(graph: Graph, *, plain: bool = False) -> StreetRules:
    """With `plain`, every street is required, is as long either way, and no turn is banned."""
    count, data = len(graph.weight), {} if plain else graph.edge_data
    is_two_way = two_way_flags(graph)
    try:
        back = _reverse_lengths(graph, data.get("reverse_weight"))
        is_required = _flags(data["required"]) if "required" in data else np.ones(count, bool)
    except RowError as error:
        raise input_error(graph, error.cause, error.row) from None
    both = Numbers.join([graph.weight, back])[np.arange(2 * count).reshape(2, count).T.ravel()]
    is_against = np.stack([np.zeros(count, bool), ~is_two_way], axis=1).ravel()
    if (dart := first((both.signs() < 0) & ~is_against)) is not None:
        name = "reverse_weight" if dart % 2 else "length"
        cause = f"the {name} is negative, so taking that street again and again would pay"
        raise input_error(graph, cause, dart // 2)
    is_closed = is_against | ~both.finite()
    length = Numbers(both.where(~is_closed).numerators, both.denominator, is_closed.view(np.int8))
    return StreetRules(length, is_required, np.empty((0, 3), np.int32) if plain else _bans(graph))


def _reverse_lengths(graph: Graph, column: Any) -> Numbers:
    """A missing entry, and any of a one-way street, stands for the weight."""
    if column is None or isinstance(column, Numbers):
        return graph.weight if column is None else column
    values, count = list(column), len(graph.weight)
    is_given = two_way_flags(graph) & np.array([v is not None and v == v for v in values], bool)
    given = [value if counts else 0 for value, counts in zip(values, is_given, strict=True)]
    places: Array = np.arange(count) + count * is_given
    return Numbers.join([graph.weight, to_numbers(given, "reverse_weight")])[places]


def _flags(column: Any) -> Flags:
    if isinstance(column, np.ndarray) and column.dtype == bool and column.ndim == 1:
        return column
    flags = [_FLAG_WORDS.get(str(value).strip().lower()) for value in column]
    if None in flags:
        row = flags.index(None)
        raise RowError(row, f"required must be yes or no, not {quoted(column[row])}")
    return np.array(flags, bool)


def _bans(graph: Graph) -> Positions:
    bans = graph.banned_turns
    if len(bans) > MOST_STREETS_IN_BANS_AT_A_NODE // 2:
        named = np.unique(np.concatenate([bans[:, [1, 0]], bans[:, [1, 2]]]), axis=0)
        if (counts := np.bincount(named[:, 0])).max() > MOST_STREETS_IN_BANS_AT_A_NODE:
            raise input_error(
                graph,
                f"the banned turns at {quoted(graph.nodes[int(counts.argmax())])} name more than "
                f"{MOST_STREETS_IN_BANS_AT_A_NODE:,} streets",
            )
    return bans

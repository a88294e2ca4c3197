"""The commands `path` and `influence`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import graphcert
from graphcert.cli.options import GraphFile, Reading, Signs, Solving, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.session import search_file
from graphcert.core.errors import InputError, require_choice

if TYPE_CHECKING:
    from graphcert import Graph, Result

Excluded = Annotated[
    list[str] | None, Option(metavar="NODE,...", help="Knock these nodes out. Repeatable.")
]


def listed_nodes(graph: "Graph", words: list[str] | None) -> list[str] | None:
    """A word with commas lists several nodes, unless it names one."""
    from graphcert.core.graph import label_index

    if not words:
        return None
    lists = (
        [word] if label_index(graph).find(word) is not None else word.split(",") for word in words
    )
    return [name if len(names) == 1 else name.strip() for names in lists for name in names]


@command
def path(
    file: GraphFile,
    signs: Signs,
    reading: Reading,
    solving: Solving,
    source: Annotated[str, Option("--from", metavar="NODE", help="Where the paths start.")],
    target: Annotated[
        str | None, Option("--to", metavar="NODE", help="Where they end. If omitted, everywhere.")
    ] = None,
    sign: Annotated[
        str | None, Option(metavar="positive|negative", help="If omitted, both.")
    ] = None,
    parity: Annotated[
        str | None, Option(metavar="even|odd|both", help="Count all edges, and ignore signs.")
    ] = None,
    exclude: Excluded = None,
) -> int:
    """Find the shortest positive and negative simple paths. The limit is 60 s unless given."""
    from graphcert.cli.path_listing import distance_lines

    if sign is not None:
        require_choice("--sign", sign, ("positive", "negative"))
    if parity is not None:
        require_choice("--parity", parity, ("even", "odd", "both"))
        if sign is not None:
            raise InputError("give --sign or --parity, not both")
    wanted = {"positive": [1], "even": [1], "negative": [-1], "odd": [-1]}.get(
        sign or parity or "", [1, -1]
    )

    def solve(graph: "Graph", **limits: Any) -> "Result":
        limits["exclude"] = listed_nodes(graph, exclude)
        if target is not None and len(wanted) == 1:
            kind: dict[str, Any] = {"parity": parity} if parity else {"sign": sign}
            return graphcert.signed_path(graph, source, target, **kind, **limits)
        targets = None if target is None else [target]
        return graphcert.signed_distances(
            graph, source, targets=targets, parity=bool(parity), **limits
        )

    lines = partial(distance_lines, signs=wanted) if target is None or len(wanted) > 1 else None
    return search_file(
        "parity" if parity else "path", file, given(reading, signs), solving, solve, lines
    )


@command
def influence(
    file: GraphFile,
    signs: Signs,
    reading: Reading,
    solving: Solving,
    sources: Annotated[
        list[str] | None, Option("--from", metavar="NODE,...", help="If omitted, all. Repeatable.")
    ] = None,
    targets: Annotated[
        list[str] | None, Option("--to", metavar="NODE,...", help="If omitted, all. Repeatable.")
    ] = None,
    exclude: Excluded = None,
    skip_none: Annotated[
        bool, Option("--skip-none", help="Leave the pairs without an effect out of the table.")
    ] = False,
) -> int:
    """Tell which nodes activate or inhibit which. The time limit is 60 s unless given."""
    from graphcert.cli.streaming import stream_influence

    def nodes(graph: "Graph") -> dict[str, Any]:
        words = {"sources": sources, "targets": targets, "exclude": exclude}
        return {name: listed_nodes(graph, listed) for name, listed in words.items()}

    def solve(graph: "Graph", **limits: Any) -> "Result":
        return graphcert.influence_matrix(graph, **nodes(graph), **limits)

    is_whole = any(name.suffix.lower() not in (".csv", ".parquet") for name in solving.output or ())
    if is_whole or solving.json or solving.plot:
        shown = {"skip_none": skip_none}
        return search_file("influence", file, given(reading, signs), solving, solve, shown=shown)
    return stream_influence(file, given(reading, signs), solving, nodes, skip_none)

"""The command `loops`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import graphcert
from graphcert.cli.options import GraphFile, Reading, Signs, Solving, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.paths import Excluded, listed_nodes
from graphcert.cli.session import search_file
from graphcert.core.errors import require_choice

if TYPE_CHECKING:
    from graphcert import Graph, Result


@command
def loops(
    file: GraphFile,
    signs: Signs,
    reading: Reading,
    solving: Solving,
    through: Annotated[
        list[str] | None,
        Option("--from", metavar="NODE,...", help="Whose loops. If omitted, all. Repeatable."),
    ] = None,
    sign: Annotated[
        str | None, Option(metavar="positive|negative", help="If omitted, both.")
    ] = None,
    exclude: Excluded = None,
) -> int:
    """Find each node's shortest positive and negative feedback loop. The limit is 60 s unless
    given."""
    from graphcert.cli.loop_listing import loop_lines

    if sign is not None:
        require_choice("--sign", sign, ("positive", "negative"))
    wanted = {"positive": [1], "negative": [-1], None: [1, -1]}[sign]

    def solve(graph: "Graph", **limits: Any) -> "Result":
        nodes, limits["exclude"] = listed_nodes(graph, through), listed_nodes(graph, exclude)
        if nodes is not None and len(set(nodes)) == 1 and sign is not None:
            return graphcert.signed_cycle(graph, nodes[0], wanted[0], **limits)
        return graphcert.feedback_loops(graph, nodes, **limits)

    lines = partial(loop_lines, signs=wanted)
    return search_file("loops", file, given(reading, signs), solving, solve, lines)

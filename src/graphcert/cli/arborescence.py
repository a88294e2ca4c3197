"""The commands `arborescence`, `branching` and `disjoint`."""

from typing import TYPE_CHECKING, Annotated, Any

import graphcert
from graphcert.cli.options import GraphFile, Reading, Solving, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.session import solve_file
from graphcert.cli.terminal import progress_bar
from graphcert.core.errors import require_choice

if TYPE_CHECKING:
    from graphcert import Graph, Result


@command
def arborescence(
    file: GraphFile,
    reading: Reading,
    solving: Solving,
    root: Annotated[
        str | None, Option(metavar="NODE", help="The root. If omitted, the best one.")
    ] = None,
    direction: Annotated[
        str, Option(metavar="out|in", help="Whether paths lead out of the root or into it.")
    ] = "out",
    maximize: Annotated[bool, Option("--maximize", help="Find the heaviest tree.")] = False,
    reachable: Annotated[
        bool, Option("--reachable", help="Leave out the nodes that the root cannot reach.")
    ] = False,
    method: Annotated[
        str,
        Option(metavar="auto|chu-liu-edmonds|frank", help="The fast solver, or a textbook method."),
    ] = "auto",
) -> int:
    """Find the cheapest tree of paths from a root to every node."""
    require_choice("--direction", direction, ("out", "in"))
    words: dict[str, Any] = {"direction": direction, "method": method}  # The solver checks both.

    def solve(graph: "Graph") -> "Result":
        best = graphcert.max_arborescence if maximize else graphcert.min_arborescence
        return best(graph, root, reachable=reachable, time_limit=solving.time_limit, **words)

    return solve_file("arborescence", file, given(reading), solving, solve)


@command
def branching(file: GraphFile, reading: Reading, solving: Solving) -> int:
    """Find the heaviest forest in which at most one edge enters each node."""

    def solve(graph: "Graph") -> "Result":
        return graphcert.max_branching(graph, time_limit=solving.time_limit)

    return solve_file("branching", file, given(reading), solving, solve)


@command
def disjoint(
    file: GraphFile,
    reading: Reading,
    solving: Solving,
    root: Annotated[str, Option(metavar="NODE", help="The root of every tree.")],
    count: Annotated[int, Option(metavar="K", help="How many trees.")] = 2,
) -> int:
    """Find arborescences that share no arc, or the set that too few arcs enter."""

    def solve(graph: "Graph") -> "Result":
        with progress_bar() as progress:
            return graphcert.disjoint_arborescences(
                graph, root, count, time_limit=solving.time_limit, progress=progress
            )

    return solve_file("disjoint", file, given(reading), solving, solve)

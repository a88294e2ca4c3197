"""The commands `euler` and `postman`."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import graphcert
from graphcert.cli.options import Gap, GraphFile, Places, Reading, Solving, Streets, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.session import search_file, solve_file

Start = Annotated[
    str | None,
    Option(metavar="NODE", help="Where to start: a node, or LAT,LON. If omitted, anywhere."),
]
Stages = Annotated[
    str | None,
    Option(metavar="LENGTH", help="Cut the route into parts of about this length, such as 10km."),
]


@command
def euler(
    file: GraphFile,
    places: Places,
    streets: Streets,
    reading: Reading,
    solving: Solving,
    start: Start = None,
    stages: Stages = None,
) -> int:
    """Find a closed walk that takes every edge once, or the reason that there is none."""
    solver = _staged(partial(graphcert.euler_circuit, start=start), stages)
    options = given(reading, places, streets)
    return solve_file("euler", file, options, solving, solver, shown=_shown(stages))


@command
def postman(
    file: GraphFile,
    places: Places,
    streets: Streets,
    reading: Reading,
    solving: Solving,
    start: Start = None,
    end: Annotated[
        str | None,
        Option(metavar="NODE", help="Where to end: a node, or LAT,LON. If omitted, at the start."),
    ] = None,
    largest_component: Annotated[
        bool, Option("--largest-component", help="Drop the streets that no round trip can take.")
    ] = False,
    is_open: Annotated[
        bool, Option("--open", help="End wherever is best; without --start, begin there too.")
    ] = False,
    stages: Stages = None,
    gap: Gap = None,
) -> int:
    """Find the shortest route over every street. The time limit is 60 s unless given."""
    solver = partial(
        graphcert.postman_route,
        start=start,
        end=end,
        closed=not is_open,
        largest_component=largest_component,
        gap=gap,
    )
    options = given(reading, places, streets)
    return search_file(
        "postman", file, options, solving, _staged(solver, stages), shown=_shown(stages)
    )


def _shown(stages: str | None) -> dict[str, Any]:
    return {} if stages is None else {"stages": stages}


def _staged(solver: Callable[..., Any], stages: str | None) -> Callable[..., Any]:
    """Stages that the map cannot measure are refused before the search, not after it."""

    def solve(graph: Any, **limits: Any) -> Any:
        from graphcert.routes.cues import stage_length

        stage_length(graph, stages)
        return solver(graph, **limits)

    return solver if stages is None else solve

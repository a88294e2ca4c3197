"""The commands `euler` and `postman`."""

from functools import partial
from typing import Annotated

from typer import Option

import graphcert
from graphcert.cli.options import Gap, GraphFile, Places, Reading, Solving, command, given
from graphcert.cli.session import search_file, solve_file

Start = Annotated[str | None, Option(metavar="NODE", help="Where to start. If omitted, anywhere.")]


@command
def euler(
    file: GraphFile, places: Places, reading: Reading, solving: Solving, start: Start = None
) -> int:
    """Find a closed walk that takes every edge once, or the reason that there is none."""
    solver = partial(graphcert.euler_circuit, start=start)
    return solve_file("euler", file, given(reading, places), solving, solver)


@command
def postman(
    file: GraphFile,
    places: Places,
    reading: Reading,
    solving: Solving,
    start: Start = None,
    end: Annotated[
        str | None, Option(metavar="NODE", help="Where to end. If omitted, at the start.")
    ] = None,
    largest_component: Annotated[
        bool, Option("--largest-component", help="Drop the streets that no round trip can take.")
    ] = False,
    is_open: Annotated[
        bool, Option("--open", help="End wherever is best; without --start, begin there too.")
    ] = False,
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
    return search_file("postman", file, given(reading, places), solving, solver)

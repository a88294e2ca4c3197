"""The commands `closure`, `shells` and `select`."""

from functools import partial
from typing import Annotated

from typer import Option

import graphcert
from graphcert.cli.options import Gap, GraphFile, Mine, Reading, Solving, command, given
from graphcert.cli.session import search_file


@command
def closure(
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    solving: Solving,
    largest: Annotated[
        bool, Option("--largest", help="Of several optima, the largest and not the smallest.")
    ] = False,
) -> int:
    """Find the closed set of the greatest value: a mine's ultimate pit."""
    solver = partial(graphcert.max_closure, largest=largest)
    return search_file("closure", file, given(reading, mine), solving, solver)


@command
def shells(file: GraphFile, mine: Mine, reading: Reading, solving: Solving) -> int:
    """Find all nested best sets as the price of income grows: a mine's pit shells."""
    return search_file("shells", file, given(reading, mine), solving, graphcert.closure_shells)


@command
def select(
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    solving: Solving,
    min_income: Annotated[
        str | None, Option(metavar="AMOUNT", help="Earn this much at the least cost.")
    ] = None,
    max_cost: Annotated[
        str | None, Option(metavar="AMOUNT", help="Earn the most within this cost.")
    ] = None,
    mode: Annotated[
        str, Option(metavar="whole|fractional|staged", help="Which nodes may be taken in part.")
    ] = "whole",
    gap: Gap = None,
) -> int:
    """Find the best closed selection for a budget. The time limit is 60 s unless given."""
    solver = partial(
        graphcert.select_closure, min_income=min_income, max_cost=max_cost, mode=mode, gap=gap
    )
    return search_file("select", file, given(reading, mine), solving, solver)

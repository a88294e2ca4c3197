"""The commands `balance` and `frustration`."""

from functools import partial
from typing import Annotated

import graphcert
from graphcert.cli.options import Gap, GraphFile, Reading, Signs, Solving, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.session import search_file, solve_file


@command
def balance(file: GraphFile, signs: Signs, reading: Reading, solving: Solving) -> int:
    """Split a signed graph into two camps, or find a negative cycle."""
    return solve_file("balance", file, given(reading, signs), solving, graphcert.balanced_partition)


@command
def frustration(
    file: GraphFile,
    signs: Signs,
    reading: Reading,
    solving: Solving,
    vertices: Annotated[bool, Option("--vertices", help="Delete nodes, not edges.")] = False,
    gap: Gap = None,
) -> int:
    """Find the least to delete to balance a signed graph. The time limit is 60 s unless given."""
    solver = graphcert.vertex_frustration_index if vertices else graphcert.frustration_index
    search = partial(solver, gap=gap)
    return search_file("frustration", file, given(reading, signs), solving, search)

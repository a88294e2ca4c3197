from inspect import signature
from typing import get_args

from graphcert import read_graph
from graphcert.formats.arguments import FormatName, ProblemName, ReadArguments
from graphcert.formats.known import READABLE, TABLE_NAMES
from graphcert.problems import READINGS


def test_the_types_name_every_problem_format_and_option():
    aliases = {alias for row in READABLE.values() for alias in row.aliases}
    assert set(get_args(ProblemName)) == set(READINGS)
    assert set(get_args(FormatName)) == {*READABLE, *TABLE_NAMES, *aliases}
    of_blocks = {"slope", "benches", "block_size", "grid"}
    assert {"path", *ReadArguments.__annotations__, *of_blocks} == set(
        signature(read_graph).parameters
    )

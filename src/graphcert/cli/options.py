"""The options that commands share, declared once."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

from graphcert.cli.parsing import Argument, Option
from graphcert.cli.terminal import reporting_errors

GraphFile = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="A table of edges, a matrix, or another graph format; - for standard input.",
    ),
]

Gap = Annotated[
    str | None,
    Option(metavar="SHARE", help="Stop once the proved gap is this small: 0.01 or 1%."),
]


@dataclass(eq=False, repr=False)
class Reading:
    """The arguments of `read_graph`."""

    format: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="If in doubt: edges, matrix, counted, json, pajek, sif, graphml, dot, dimacs, ...",
        ),
    ] = None
    columns: Annotated[
        str | None,
        Option(
            metavar="ROLE=NAME,...",
            help="The columns: source, target, weight, sign, ... ROLE=- gives the role to none.",
        ),
    ] = None
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="Override what the file says.")
    ] = None
    unweighted: Annotated[bool, Option("--unweighted", help="Count each edge as 1.")] = False
    zeros: Annotated[
        str | None, Option(metavar="absent|edge", help="What a zero in a matrix means.")
    ] = None
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether the first row names the columns.")
    ] = None
    delimiter: Annotated[
        str | None, Option(metavar="MARK", help="The mark between cells, or tab, or space.")
    ] = None
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark.")] = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The text encoding, such as cp1251.")
    ] = None
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook.")] = None
    layer: Annotated[
        str | None, Option(metavar="NAME", help="One of the file's several networks or layers.")
    ] = None
    merge_pairs: Annotated[
        bool,
        Option("--merge-pairs", help="Rows that repeat a pair, either way round, are one edge."),
    ] = False
    ignore_case: Annotated[
        bool, Option("--ignore-case", help="Labels that differ only by case are one node.")
    ] = False
    missing: Annotated[
        str | None, Option(metavar="VALUE", help="What stands for an empty cell, such as -99.")
    ] = None


@dataclass(eq=False, repr=False)
class Mine:
    """The arguments of `read_graph` for closed sets."""

    nodes: Annotated[
        str | None, Option(metavar="TABLE", help="Each node's id and value, or cost and income.")
    ] = None
    slope: Annotated[
        str | None,
        Option(
            metavar="DEGREES",
            help="FILE holds blocks. An angle; by azimuth, 0:45,180:40; a column; "
            "or by rock, ROCK:oxide=40,fresh=50.",
        ),
    ] = None
    benches: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The levels that a block's cone spans. If omitted, 8 or as many "
            "as the slope needs.",
        ),
    ] = None
    block_size: Annotated[
        str | None, Option(metavar="X,Y,Z", help="If omitted, the spacing of the centres.")
    ] = None
    grid: Annotated[
        str | None, Option(metavar="NX,NY,NZ", help="FILE holds one value a line, x fastest, z up.")
    ] = None
    economics: Annotated[
        str | None,
        Option(
            metavar="FILE.toml",
            help="Value blocks from their grades: prices, costs and recoveries.",
        ),
    ] = None


@dataclass(eq=False, repr=False)
class Places:
    """The argument of `read_graph` for maps."""

    nodes: Annotated[
        str | None, Option(metavar="TABLE", help="Each node's id, lon and lat, or x and y.")
    ] = None


@dataclass(eq=False, repr=False)
class Streets:
    """The arguments of `read_graph` that choose among the streets of a map."""

    area: Annotated[
        str | None,
        Option(metavar="W,S,E,N|FILE", help="Cover only the streets in this box or polygon."),
    ] = None
    network: Annotated[
        str | None,
        Option(
            metavar="drive|bike|walk|all", help="OpenStreetMap's ways to use; drive if omitted."
        ),
    ] = None
    no_turn_bans: Annotated[
        bool, Option("--no-turn-bans", help="Ignore the turn restrictions of the file.")
    ] = False


@dataclass(eq=False, repr=False)
class Signs:
    """The argument of `read_graph` for signed graphs."""

    negative: Annotated[
        str | None,
        Option(metavar="VALUE,...", help="What marks a negative edge, such as 0 or a word."),
    ] = None


def given(*groups: Any) -> dict[str, Any]:
    """The options of these groups that are not at their defaults."""
    options = ((getattr(group, part.name), part) for group in groups for part in fields(group))
    return {part.name: value for value, part in options if value is not part.default}


@dataclass(eq=False, repr=False)
class Solving:
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop after this long, with exit code 3.")
    ] = None
    json: Annotated[
        bool, Option("--json", help="Print the result file, and nothing else, to standard output.")
    ] = False
    output: Annotated[
        list[Path] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The result (.json) or the solution (.csv, .parquet, .nodelink, .graphml, .dot; "
            "for routes also .gpx, .geojson). Repeatable.",
        ),
    ] = None
    plot: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Draw the solution (.png, .svg, .pdf, or .html for a page that moves).",
        ),
    ] = None
    no_verify: Annotated[bool, Option("--no-verify", help="Skip the check.")] = False

    def limit(self) -> dict[str, float]:
        """As an argument, unless the solver's own default applies."""
        return {} if self.time_limit is None else {"time_limit": self.time_limit}


def command(function: Callable[..., int]) -> Callable[..., None]:
    """Ready a function that returns its exit code for `parser_of`.

    A parameter that is a dataclass stands for a group of options, and is spread into its fields.
    """
    own = inspect.signature(function).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)
    }

    @functools.wraps(function)
    def run(**arguments: Any) -> None:
        for name, group in groups.items():
            arguments[name] = group(
                **{part.name: arguments.pop(part.name) for part in fields(group)}
            )
        reporting_errors(lambda: function(**arguments))

    parameters = [parameter for name, parameter in own.items() if name not in groups]
    for group in groups.values():
        parameters += inspect.signature(group).parameters.values()
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    return run

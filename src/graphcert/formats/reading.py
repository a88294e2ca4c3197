"""`read_graph`: from a file or an object to its records, and from those to a `Graph`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from graphcert.conventions.build import build_graph
from graphcert.core.errors import InputError
from graphcert.formats.options import ReadOptions
from graphcert.formats.records import records_of
from graphcert.formats.source import load

_SHORTAGES = (
    "start new thread",
    "launch worker thread",
    "failed to map segment",
    "allocate memory",
)
# A result records only those of these that are on.
_SWITCHES = ("unweighted", "merge_pairs", "ignore_case", "no_turn_bans")


def read_graph(
    path: Any,
    *,
    problem: str | None = None,
    format: str | None = None,
    columns: Mapping[str, str | int] | str | None = None,
    directed: bool | None = None,
    unweighted: bool = False,
    zeros: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layer: str | int | None = None,
    merge_pairs: bool = False,
    ignore_case: bool = False,
    missing: Any = None,
    negative: Any = None,
    nodes: Any = None,
    slope: Any = None,
    benches: int | None = None,
    block_size: Any = None,
    grid: Any = None,
    economics: Any = None,
    area: Any = None,
    network: str | None = None,
    no_turn_bans: bool = False,
) -> Any:
    """Read a table (text, Excel or Parquet) or a file in a graph format, perhaps compressed.

    `path` is a path, an open file, or "-" for standard input. Labels in tables are text, as typed.
    It may also be a data frame, a matrix or another library's graph, to give it these options.
    The other arguments are needed only where the file leaves room for doubt.

    problem
        A command's name: read as that command does.
    format
        Such as "edges", "matrix", "json", "pajek", "sif", "graphml", "dot" or "dimacs".
    columns
        The column of a role (source, target, weight, sign, oneway), by name or by number from 1.
        "-" says that no column has the role.
    directed
        Overrides the file. Without a `problem`, a plain table is directed.
    unweighted
        Count each edge as 1.
    zeros
        In a matrix, whether a zero is "absent" or an "edge".
    header, delimiter, decimal, encoding
        Whether the first row names the columns; the mark between cells; "." or ","; the codec.
    sheet
        The name of a workbook's sheet.
    layer
        The name of one of a file's several networks or layers.
    merge_pairs
        Rows that repeat a pair with the same sign and weight, either way round, are one edge.
    ignore_case
        Labels that differ only by case are one node.
    missing
        What stands for an empty cell, such as -99.
    negative
        The value or values that mark a negative edge, such as 0 in a column of 0 and 1.
    nodes
        A second file: the table of each node's value, or cost and income; for routes, its place.
    slope, benches, block_size, grid
        The file is a table of blocks or, with `grid=(nx, ny, nz)`, a plain list of their values.
        The answer is then a `BlockModel` rather than a `Graph`.
    economics
        Prices, costs and recoveries that value the blocks: a TOML file, or a dictionary.
    area
        Streets with both ends inside are required, and the rest optional: (west, south, east,
        north), a polygon, or a polygon's file.
    network
        Which ways of an OpenStreetMap file are streets: "drive", "bike", "walk" or "all".
    no_turn_bans
        Ignore the turn restrictions that the file gives.

    >>> from io import StringIO
    >>> graph = read_graph(StringIO("To;From;Cost\\n007;NA;1,5"))
    >>> graph.nodes, graph.weight[0]
    (('NA', '007'), Fraction(3, 2))
    """
    given = {name: value for name, value in locals().items() if name not in ("path", "nodes")}
    return read_with(path, nodes, options_given(given))


def options_given(arguments: Mapping[str, Any]) -> ReadOptions:
    """From the user's own arguments, which unlike a result's may name a file to open."""
    plain = {name: arguments.get(name) or None for name in _SWITCHES}
    if arguments.get("area") is not None:
        from graphcert.formats.maps.area import area_text

        plain["area"] = area_text(arguments["area"])
    return ReadOptions(**{**arguments, **plain})


@contextmanager
def _shortages_as_memory_errors() -> Iterator[None]:
    """Python has other errors for a thread's stack or a library that does not fit."""
    try:
        yield
    except (RuntimeError, ImportError, OSError) as error:
        if any(words in str(error) for words in _SHORTAGES):
            raise MemoryError(str(error)) from None
        raise


@_shortages_as_memory_errors()
def read_with(path: Any, nodes: Any, options: ReadOptions) -> Any:
    """As `read_graph`, with options that may hold a result's `edition`."""
    if options.describes_map and options.problem is None:
        options = replace(options, problem="postman")
    if options.describes_map and not options.defaults.streets:
        raise InputError("--area, --network and --no-turn-bans are for routes: euler and postman")
    if options.defaults.streets:
        from graphcert.formats.maps.reading import read_map

        return read_map(opened(path, options), nodes, options)
    if options.defaults.precedences or options.describes_mine or nodes is not None:
        from graphcert.formats.mines.reading import read_mine

        return read_mine(opened(path, options), nodes, options)
    records = records_of(opened(path, options), options)  # The file's text is freed here.
    return build_graph(records, options, options.given())


def opened(path: Any, options: ReadOptions) -> Any:
    """A file as a `Source`. That, or another library's object, stays as it is."""
    is_file = isinstance(path, str | os.PathLike) or callable(getattr(path, "read", None))
    return load(path, options.encoding, may_be_table=True) if is_file else path

"""`read_graph`: from a file or an object to its records, and from those to a `Graph`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, SupportsFloat, Unpack, overload

from graphcert.conventions.build import build_graph
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.matrices import Zeros
from graphcert.formats.arguments import (
    DecimalMark,
    FormatName,
    ProblemName,
    ReadArguments,
    StreetNetwork,
)
from graphcert.formats.options import ReadOptions
from graphcert.formats.records import records_of
from graphcert.formats.source import load

if TYPE_CHECKING:
    from graphcert.closure.model import BlockModel

_SHORTAGES = (
    "start new thread",
    "launch worker thread",
    "failed to map segment",
    "allocate memory",
)
# A result records only those of these that are on.
_SWITCHES = ("unweighted", "merge_pairs", "ignore_case", "no_turn_bans")


@overload
def read_graph(path: Any, *, slope: None = None, **options: Unpack[ReadArguments]) -> Graph: ...
@overload
def read_graph(
    path: Any,
    *,
    slope: SupportsFloat | Iterable[Any],
    benches: int | None = None,
    block_size: Any = None,
    grid: Any = None,
    **options: Unpack[ReadArguments],
) -> "BlockModel": ...
def read_graph(
    path: Any,
    *,
    problem: ProblemName | None = None,
    format: FormatName | None = None,
    columns: Mapping[str, str | int] | str | None = None,
    directed: bool | None = None,
    unweighted: bool = False,
    zeros: Zeros | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: DecimalMark | None = None,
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
    network: StreetNetwork | None = None,
    no_turn_bans: bool = False,
) -> "Graph | BlockModel":
    """Read a graph, a street map or a block model from a file or from another library's object.

    The format is detected from the contents. The options are needed only where the data leaves
    room for doubt, and a warning or an error then names the one to give.

    Parameters
    ----------
    path : str, path, open file or object
        A file, perhaps compressed, or "-" for standard input. Labels in tables are text, as typed.
        It may also be a data frame, a matrix or another library's graph.
    problem : str, optional
        A command's name, such as "postman": read the data as that command does.
    format : str, optional
        Such as "edges", "matrix", "json", "pajek", "sif", "graphml", "dot" or "dimacs".
    columns : dict or str, optional
        The column that has each role (source, target, weight, sign, oneway), by name or by number
        from 1: `{"weight": "km"}` or `"weight=km"`. "-" says that no column has the role.
    directed : bool, optional
        Overrides the file. Without a `problem`, a plain table is directed.
    unweighted : bool, default False
        Count each edge as 1.
    zeros : {"absent", "edge"}, optional
        Whether a zero in a matrix is a missing edge or an edge of weight 0.
    header : bool, optional
        Whether the first row names the columns.
    delimiter : str, optional
        The character between cells.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The text's codec, such as "cp1250".
    sheet : str, optional
        The name of a workbook's sheet.
    layer : str or int, optional
        The name, or the number from 1, of one of a file's several networks or layers.
    merge_pairs : bool, default False
        Rows that repeat a pair with the same sign and weight, either way round, are one edge.
    ignore_case : bool, default False
        Labels that differ only by case are one node.
    missing : str or number, optional
        What stands for an empty cell, such as -99.
    negative : str, number or list, optional
        The value or values that mark a negative edge, such as 0 in a column of 0 and 1.
    nodes : str, path, open file or data frame, optional
        A second table, with each node's value, or its cost and income; for routes, its place.
    slope : number, str or dict, optional
        The data is a block model, whose pit walls have this angle in degrees. `BlockModel`
        describes the other forms.
    benches : int, optional
        For a block model: over how many benches the slope is followed.
    block_size : three numbers, optional
        For a block model: the size of a block along x, y and z.
    grid : (nx, ny, nz), optional
        For a block model: the file is a plain list of the values of this many blocks.
    economics : str, path or dict, optional
        The prices, costs and recoveries that value the blocks, as a TOML file or a dictionary.
    area : (west, south, east, north), polygon or path, optional
        For routes: streets with both ends inside are required, and the rest are optional.
    network : {"drive", "bike", "walk", "all"}, optional
        Which ways of an OpenStreetMap file are streets; "drive" unless given.
    no_turn_bans : bool, default False
        Ignore the turn restrictions that the file gives.

    Returns
    -------
    Graph or BlockModel
        A `BlockModel` if `slope` is given, and otherwise a `Graph`.

    Raises
    ------
    InputError
        If the data cannot be read. The message gives the file, the line and the cause.

    Warns
    -----
    InputWarning
        If the data can be read in two ways that change the answer.

    Examples
    --------
    >>> from io import StringIO
    >>> graph = read_graph(StringIO("To;From;Cost\\n007;NA;1,5"))
    >>> graph.nodes, graph.weight[0]
    (('NA', '007'), Fraction(3, 2))
    """
    given = {name: value for name, value in locals().items() if name not in ("path", "nodes")}
    graph: Graph | BlockModel = read_with(path, nodes, options_given(given))
    return graph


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

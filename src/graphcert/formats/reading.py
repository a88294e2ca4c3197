"""`read_graph`: from a file to the reader of its format."""

import re
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

from graphcert.core.columns import ROLE_NAMES
from graphcert.core.errors import InputError, error_at
from graphcert.core.graph import Graph
from graphcert.core.instance import file_origin
from graphcert.core.two_way import with_paired_streets
from graphcert.core.wording import quoted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, has_suffix, load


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
    negative: Any = None,
    nodes: Any = None,
    slope: Any = None,
    benches: int | None = None,
    block_size: Any = None,
    grid: Any = None,
) -> Any:
    """Read a table (text, Excel or Parquet) or a file in a graph format, perhaps compressed.

    `path` is a path, an open file, or "-" for standard input. Labels in tables are text, as typed.
    The other arguments are needed only where the file leaves room for doubt.

    problem
        A command's name: read as that command does.
    format
        "edges", "matrix", "json", "pajek", "sif", "graphml", "gexf", "gml", "mtx" or "prec".
    columns
        The column of a role (source, target, weight, sign, oneway), by name or by number from 1.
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
    negative
        The value or values that mark a negative edge, such as 0 in a column of 0 and 1.
    nodes
        A second file: the table of each node's value, or cost and income; for routes, its place.
    slope, benches, block_size, grid
        The file is a table of blocks or, with `grid=(nx, ny, nz)`, a plain list of their values.
        The answer is then a `BlockModel` rather than a `Graph`.

    >>> from io import StringIO
    >>> graph = read_graph(StringIO("To;From;Cost\\n007;NA;1,5"))
    >>> graph.nodes, graph.weight[0]
    (('NA', '007'), Fraction(3, 2))
    """
    options = ReadOptions(
        problem=problem,
        format=format,
        columns=columns,
        directed=directed,
        unweighted=unweighted or None,
        zeros=zeros,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        negative=negative,
        slope=slope,
        benches=benches,
        block_size=block_size,
        grid=grid,
    )
    source = load(path, options.encoding, may_be_table=True)
    if options.defaults.streets:
        return _read_streets(source, nodes, options)
    is_mine = any(option is not None for option in (slope, benches, block_size, grid))
    if is_mine or nodes is not None or options.defaults.precedences:
        return _read_precedences(source, nodes, options, is_mine)
    graph = _read_edges(source, options)
    if options.defaults.signs or (problem is None and graph.edge_data):
        from graphcert.formats.signed import with_signs

        return with_signs(graph, options)
    return graph


# For each format but tables: its module, its suffixes, and how its text starts.
_READERS = {
    "json": ("node_link", "json", rb'\s*(\{\s*["}]|\[\s*[{\[])'),
    "prec": ("precedences", "prec", None),
    "pajek": ("pajek", "paj", rb"(?i)(\s*+%.*+)*+\s*\*(vertices|network|arcs|edges)(?![^ \t\n])"),
    "sif": ("sif", "sif", None),
    "mtx": ("matrix_market", "mtx", rb"(?i)\s*%%?MatrixMarket\s"),
    "gml": ("gml", "gml", rb"(?i)(\s*+(#|Creator\s|Version\s).*+)*+\s*graph\s*\[\s"),
    "gexf": ("gexf", "gexf", rb"(?s)(\s*+(<\?.*?\?>|<!--.*?-->))*+\s*<gexf[\s>]"),
    "graphml": ("graphml", "graphml", rb"\s*<(\?xml\s|graphml[\s>]|!DOCTYPE|!--)"),
}
_WITH_NODE_DATA = ("json", "graphml", "gexf", "gml")


def _format_of(source: Source, options: ReadOptions) -> str | None:
    if source.container is not None and options.format in _READERS:
        raise error_at(source.name, None, f"this file holds a table, not {options.format}")
    if source.container is not None or options.format is not None:
        return options.format
    by_start = (
        name for name, (*_, start) in _READERS.items() if start and re.match(start, source.text)
    )
    by_suffix = (name for name, (_, suffix, _) in _READERS.items() if has_suffix(source, suffix))
    return next(by_start, None) or next(by_suffix, None)


def _read_edges(source: Source, options: ReadOptions, *, has_nodes: bool = False) -> Graph:
    if (name := _format_of(source, options)) in _READERS:
        graph: Graph = import_module(f"graphcert.formats.{_READERS[name][0]}").read(source, options)
        return graph
    from graphcert.formats.any_table import read_table
    from graphcert.formats.edge_list import read_edge_list
    from graphcert.formats.matrix import is_matrix, read_matrix
    from graphcert.formats.preamble import Preamble

    table = read_table(source, options)
    if options.format == "matrix" or (options.format is None and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edge_list(table, options, Preamble.of(source, options), may_be_empty=has_nodes)


def _read_streets(source: Source, nodes: Any, options: ReadOptions) -> Graph:
    graph = _read_edges(source, options)
    if options.directed is None and _format_of(source, options) == "json":
        graph = with_paired_streets(graph)
    if nodes is None:
        return graph
    from graphcert.formats.places import with_places

    return with_places(graph, load(nodes, options.encoding, may_be_table=True), options)


def _read_precedences(source: Source, nodes: Any, options: ReadOptions, is_mine: bool) -> Any:
    from graphcert.formats.block_table import read_block_table, read_plain_grid
    from graphcert.formats.minelib import looks_like_prec
    from graphcert.formats.node_table import read_node_table
    from graphcert.formats.precedences import with_nodes

    table = None
    if nodes is not None:
        layout = options.for_second_file()
        table = read_node_table(load(nodes, options.encoding, may_be_table=True), layout)
    if options.grid is not None:
        if table is not None:
            raise InputError("a plain grid holds its own values, so it takes no --nodes")
        return read_plain_grid(source, options)
    if is_mine:
        return read_block_table(source, options, table)
    if table is None and _format_of(source, options) not in _WITH_NODE_DATA:
        cause = "give the nodes' values with --nodes TABLE or, for a block model, its --slope"
        raise error_at(source.name, None, cause)
    own = {role: name for role, name in (options.columns or {}).items() if role in ROLE_NAMES}
    plain = replace(options, columns=own or None, unweighted=True)
    if options.format is None and source.container is None and looks_like_prec(source):
        plain.format = "prec"
    arcs = _read_edges(source, plain, has_nodes=True)
    arcs._origin = replace(file_origin(arcs), options=options.given())
    if table is not None:
        return with_nodes(arcs, table)
    for role, name in (options.columns or {}).items():
        if role not in own and name not in arcs.node_data:
            raise error_at(source.name, None, f"the nodes have no {quoted(name)}")
        if role not in own:
            arcs._node_data[role] = arcs.node_data[name]
    return arcs

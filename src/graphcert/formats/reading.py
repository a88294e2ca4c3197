"""`read_graph`: from a file to the reader of its format."""

import re
from collections.abc import Mapping
from typing import Any

from graphcert.core.errors import require_choice
from graphcert.core.graph import Graph
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, load

PROBLEMS = ("arborescence", "branching", "disjoint")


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
) -> Graph:
    """Read an edge list, an adjacency matrix or node-link JSON, perhaps compressed.

    `path` is a path, an open file, or "-" for standard input. Labels in tables are text, as typed.
    The other arguments are needed only where the file leaves room for doubt.

    problem
        A command's name: read as that command does.
    format
        "edges", "matrix" or "json".
    columns
        The column of a role (source, target, weight, oneway), by name or by number from 1.
    directed
        Overrides the file. A table is directed unless it has a `oneway` column.
    unweighted
        Count each edge as 1.
    zeros
        In a matrix, whether a zero is "absent" or an "edge".
    header, delimiter, decimal, encoding
        Whether the first row names the columns; the mark between cells; "." or ","; the codec.

    >>> from io import StringIO
    >>> graph = read_graph(StringIO("To;From;Cost\\n007;NA;1,5"))
    >>> graph.nodes, graph.weight[0]
    (('NA', '007'), Fraction(3, 2))
    """
    if problem is not None:
        require_choice("problem", problem, PROBLEMS)
    options = ReadOptions(
        format=format,
        columns=columns,
        directed=directed,
        unweighted=unweighted or None,
        zeros=zeros,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
    )
    source = load(path, options.encoding)
    if options.format == "json" or (options.format is None and _is_json(source)):
        from graphcert.formats.node_link import read_node_link

        return read_node_link(source, options)
    return _read_delimited(source, options)


def _is_json(source: Source) -> bool:
    named = re.search(r"\.json(\.(gz|bz2|xz))?$", source.name, re.IGNORECASE)
    return bool(named or re.match(rb'\s*(\{\s*["}]|\[\s*[{\[])', source.text))


def _read_delimited(source: Source, options: ReadOptions) -> Graph:
    from graphcert.formats.edge_list import read_edge_list
    from graphcert.formats.matrix import is_matrix, read_matrix
    from graphcert.formats.table import read_table

    table = read_table(source, options)
    if options.format == "matrix" or (options.format is None and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edge_list(table, options)

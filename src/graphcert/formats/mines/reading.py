"""From a file to the graph or the block model that a question about closed sets takes."""

from dataclasses import replace
from typing import Any

from graphcert.conventions.build import assembled, interpreted
from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.conventions.records import Records
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted
from graphcert.formats.known import format_of
from graphcert.formats.mines.block_table import read_block_table, read_plain_grid
from graphcert.formats.mines.minelib import looks_like_prec
from graphcert.formats.mines.node_table import read_node_table
from graphcert.formats.mines.precedences import with_nodes
from graphcert.formats.options import ReadOptions
from graphcert.formats.records import records_of
from graphcert.formats.source import Source, load


def read_mine(given: Any, nodes: Any, options: ReadOptions) -> Any:
    """`given` is a `Source`, or another library's object."""
    table = None
    if nodes is not None:
        layout = options.for_second_file()
        table = read_node_table(load(nodes, options.encoding, may_be_table=True), layout)
    if options.describes_blocks:
        if not isinstance(given, Source):
            raise InputError("a block model is read from a file; for arrays, use BlockModel")
        if options.grid is None:
            return read_block_table(given, options, table)
        if table is not None:
            raise InputError("a plain grid holds its own values, so it takes no --nodes")
        return read_plain_grid(given, options)
    plain = replace(options, problem="closure", unweighted=True)
    if isinstance(given, Source):
        if options.format is None and given.container is None and looks_like_prec(given):
            plain.format = "prec"
        row = format_of(given, plain)
        if table is None and not (row and row.has_node_data):
            cause = "give the nodes' values with --nodes TABLE or, for a block model, its --slope"
            raise given.error(cause)
    arcs = interpreted(records_of(given, plain, may_be_empty=True), plain)
    arcs = _with_chosen_values(arcs, options) if table is None else with_nodes(arcs, table)
    return assembled(arcs, plain, options.given())


def _with_chosen_values(arcs: Records, options: ReadOptions) -> Records:
    columns = dict(arcs.node_columns)
    for role, name in (options.columns or {}).items():
        if role in NODE_ROLE_NAMES and name == "-":
            columns.pop(role, None)
        elif role in NODE_ROLE_NAMES:
            if name not in arcs.node_columns:
                raise arcs.places.error(f"the nodes have no {quoted(name)}")
            columns[role] = arcs.node_columns[name]
    return replace(arcs, node_columns=columns)

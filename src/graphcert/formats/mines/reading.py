"""From a file to the graph or the block model that a question about closed sets takes."""

import math
import os
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.closure.model import BlockModel, block_model, checked_block_size, checked_shape
from graphcert.closure.slopes import USUAL_BENCHES
from graphcert.conventions.build import assembled, interpreted
from graphcert.conventions.mines.blocks import BlockGrid, block_grid
from graphcert.conventions.mines.choices import MineChoices
from graphcert.conventions.mines.lattice import Lattice, Placement, lattice_of
from graphcert.conventions.mines.node_rows import NodeRows, node_rows
from graphcert.conventions.mines.projects import arcs_of_sheet, with_nodes
from graphcert.conventions.mines.roles import AXES, ECONOMIC_COLUMNS, NODE_ROLE_NAMES
from graphcert.conventions.mines.slopes import slope_column
from graphcert.conventions.records import Records
from graphcert.core.errors import InputError, RowError
from graphcert.core.origin import Origin
from graphcert.core.wording import counted, quoted
from graphcert.formats.known import format_of
from graphcert.formats.mines import gslib
from graphcert.formats.mines.economics_file import read_economics
from graphcert.formats.mines.node_table import node_records
from graphcert.formats.mines.prec import looks_like_prec
from graphcert.formats.options import ReadOptions
from graphcert.formats.records import records_of
from graphcert.formats.source import Source, load

_NO_VALUES = "give the nodes' values with --nodes TABLE or, for a block model, its --slope"


def read_mine(given: Any, nodes: Any, options: ReadOptions) -> Any:
    """`given` is a `Source`, or another library's object."""
    economics, files = (
        (None, ()) if options.economics is None else read_economics(options.economics)
    )
    options = replace(options, economics=economics and economics.table)
    size = None if options.block_size is None else checked_block_size(options.block_size)
    choices = MineChoices(
        options.columns,
        options.missing,
        options.slope,
        size,
        economics,
        options.problem,
        options.is_current,
    )
    table = None if nodes is None else _second_table(nodes, options, choices)
    if options.describes_blocks:
        return _read_blocks(given, table, options, choices, files)
    arcs = _read_arcs(given, table, options, choices)
    return assembled(
        replace(arcs, other_files=(*arcs.other_files, *files)), _for_arcs(options), options.given()
    )


def _second_table(nodes: Any, options: ReadOptions, choices: MineChoices) -> NodeRows:
    if isinstance(nodes, str | os.PathLike) or callable(getattr(nodes, "read", None)):
        nodes = load(nodes, options.encoding, may_be_table=True)
    records = node_records(nodes, options.for_second_file())
    if records.form == "MineLib":
        choices = choices._replace(columns=None)
    elif options.describes_blocks:
        own = {r: n for r, n in (choices.columns or {}).items() if r in ("id", *ECONOMIC_COLUMNS)}
        choices = choices._replace(columns=own)
    return node_rows(records, choices)


def _for_arcs(options: ReadOptions) -> ReadOptions:
    return replace(options, problem="closure", unweighted=True)


def _read_arcs(
    given: Any, table: NodeRows | None, options: ReadOptions, choices: MineChoices
) -> Records:
    plain, has_node_data = _for_arcs(options), not hasattr(given, "columns")
    row = None
    if isinstance(given, Source):
        if options.format is None and given.container is None and looks_like_prec(given):
            plain.format = "prec"
        row = format_of(given, plain)
        has_node_data = bool(row and row.has_node_data)
    if table is None and not has_node_data:
        if row is not None:
            raise given.error(_NO_VALUES)
        table = node_rows(node_records(given, options), choices)
        if not {"predecessors", "successors"} & set(table.roles):
            raise table.records.places.error(
                f"{_NO_VALUES}; a sheet of projects needs a column of predecessors"
            )
        return with_nodes(interpreted(arcs_of_sheet(table), plain), table)
    arcs = interpreted(records_of(given, plain, may_be_empty=True), plain)
    if table is not None:
        return with_nodes(arcs, table)
    if choices.economics is not None:
        raise InputError("--economics needs a table of blocks, or of nodes with --nodes")
    return _with_chosen_values(arcs, options)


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


def _read_blocks(
    given: Any,
    values: NodeRows | None,
    options: ReadOptions,
    choices: MineChoices,
    files: tuple[str, ...],
) -> BlockModel:
    if options.grid is not None and values is not None:
        raise InputError("a plain grid holds its own values, so it takes no --nodes")
    shape = None if options.grid is None else _shape(options.grid)
    if options.slope is None:
        raise InputError("a block model needs its --slope, in degrees")
    records = node_records(given, options if shape is None else _for_grid(given, options))
    if values is not None:
        own = {r: n for r, n in (choices.columns or {}).items() if r not in ECONOMIC_COLUMNS}
        choices = choices._replace(columns=own)
    is_minelib = isinstance(given, Source) and given.has_suffix("blocks")
    is_gslib = records.form == "GSLIB"
    order = (
        ("value",)
        if shape or is_gslib
        else _usual_order(records, choices, is_minelib, values is not None)
    )
    rows = node_rows(records, choices, are_blocks=True, by_position=order)
    if is_gslib and not set(AXES) & set(rows.roles):
        stated, size = gslib.stated_grid(records.comment, records.count) or (None, None)
        shape = shape or stated
        rows = replace(rows, choices=choices._replace(block_size=choices.block_size or size))
    if shape is None:
        grid = block_grid(rows, lattice_of(rows, are_indices=is_minelib), values, is_listed=True)
    else:
        grid = _plain_grid(rows, shape)
    others = () if values is None else (values.records.places.file or "",)
    origin = Origin(
        records.places.file or "",
        options.given(),
        grid.layout,
        (),
        (*others, *files),
        form=records.form,
        tools=rows.records.tools,
        columns=grid.roles,
        planning=values and values.records.planning,
    )
    is_default = options.benches is None and not options.is_current
    return block_model(grid, origin, USUAL_BENCHES if is_default else options.benches)


def _shape(grid: str) -> tuple[int, ...]:
    parts = grid.replace("x", ",").split(",")
    if not all(part.strip().isdecimal() and len(part) < 20 for part in parts):
        raise InputError(f"the grid must be three sizes, as in 120,120,26, not {quoted(grid)}")
    return checked_shape(tuple(map(int, parts)))


def _for_grid(given: Any, options: ReadOptions) -> ReadOptions:
    """A lone number may hold a decimal comma, which is then no delimiter."""
    if (
        not isinstance(given, Source)
        or options.delimiter
        or options.economics
        or slope_column(options.slope)
    ):
        return options
    top = given.text[:200].lower()
    has_columns = any(name in top for name in (b"income", b"revenue", b"benefit", b"ton", b"dens"))
    return options if has_columns else replace(options, delimiter="\t")


def _usual_order(
    records: Records, choices: MineChoices, is_minelib: bool, has_values: bool
) -> tuple[str, ...]:
    """For a table without a header. A first column that numbers the rows is no coordinate."""
    if is_minelib:
        return ("id", *AXES)
    is_open = not records.has_header and choices.is_current and "x" not in (choices.columns or {})
    if not is_open or len(records.columns) < 5 - has_values or records.count < 2:
        return ()
    try:
        steps = np.diff(np.sort(records.columns[0].numbers("id").to_floats()))
    except RowError:
        return ()
    is_flat = all(len(column.distinct()[1]) == 1 for column in records.columns[1:3])
    if is_flat or not (steps > 0).all():
        return ()
    records.places.warn(
        "no two rows share their first cell, so it is read as an id before x, y and z; "
        "if it is x, give --columns x=1,y=2,z=3"
    )
    return ("id", *AXES, "value")[: 4 + (len(records.columns) == 5)]


def _plain_grid(rows: NodeRows, shape: tuple[int, ...]) -> BlockGrid:
    """One block a line; x varies fastest, then y."""
    count, size = rows.records.count, rows.choices.block_size
    if count != math.prod(shape):
        raise rows.records.places.error(
            f"a grid of {' x '.join(map(str, shape))} has {counted(math.prod(shape), 'block')}, "
            f"but the file has {counted(count, 'value')}"
        )
    if len(rows.names) == 1 and not rows.roles:
        rows = replace(rows, roles={"value": 0})
    sizes = None if size is None else np.broadcast_to(size, (count, 3))
    lattice = Lattice(
        shape, size or (1.0,) * 3, np.arange(count, dtype=np.int32), Placement(), sizes
    )
    return block_grid(rows, lattice, None, is_listed=False)

"""From the rows of a block table, or of a plain grid, to the arrays of a block model."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.column import Column
from graphcert.conventions.mines.amounts import amounts, as_written
from graphcert.conventions.mines.lattice import Lattice, Placement
from graphcert.conventions.mines.node_rows import NodeRows
from graphcert.conventions.mines.roles import AXES, ECONOMIC_COLUMNS, SIZES
from graphcert.conventions.mines.slopes import slope_column, with_air_steepest
from graphcert.conventions.mines.valuation import Blocks, valued
from graphcert.conventions.records import Places
from graphcert.core.arrays import Array, Flags, Positions, first
from graphcert.core.errors import InputError, warn
from graphcert.core.exact import to_numbers
from graphcert.core.labels import LabelIndex
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, either, quoted


class BlockRows(NamedTuple):
    """The table behind a block model."""

    cell: Positions  # Of each row.
    names: Mapping[str, Sequence[Any]]  # The columns that say which block a row is.
    others: Mapping[str, Sequence[Any]]


class RowColumn:
    """A table's column with no role. It is read only if a question names it, as a capacity may."""

    def __init__(
        self, column: Column, places: Places, missing: str | None, cell: Positions, cells: int
    ) -> None:
        self._column, self._places, self._missing = column, places, missing
        self._cell, self._cells = cell, cells

    def numbers(self, name: str) -> Numbers:
        """The total in each cell."""
        with self._places.blamed():
            return amounts(self._column, name, self._missing)[0].totals_by(self._cell, self._cells)


class BlockGrid(NamedTuple):
    shape: tuple[int, ...]
    block_size: tuple[float, ...]
    columns: dict[str, Any]  # Flat, with x fastest.
    slope: Any  # As given, or the name of the column of angles.
    placement: Placement
    rows: BlockRows | None
    layout: str
    roles: tuple[tuple[str, str | None], ...]


def block_grid(
    rows: NodeRows, lattice: Lattice, values: NodeRows | None, *, is_listed: bool
) -> BlockGrid:
    """The values may come from a second table, by id. Cells that no row has are air."""
    cell, cells = lattice.cell, math.prod(lattice.shape)
    used = rows.used(("id", *AXES, *SIZES))
    own, is_air = _worth(rows, lattice, used) if values is None else _by_id(rows, values)
    if "tonnes" not in own and (tonnes := _tonnes_if_sound(rows, lattice, used)) is not None:
        own["tonnes"] = tonnes.where(~is_air)
    columns: dict[str, Any] = {
        name: column.totals_by(cell, cells) if is_listed else column for name, column in own.items()
    }
    if (economics := rows.choices.economics) is not None:
        columns = valued(columns, economics.processes)
    slope = rows.choices.slope
    if (by_block := slope_column(slope)) is not None:
        used[at := rows.find(by_block.name)] = "slopes"
        with rows.records.places.blamed():
            angles = by_block.angles(rows.records.columns[at], is_air)
        flattest = np.full(cells, np.nan)
        np.fmin.at(flattest, cell, angles)
        slope = by_block.name if by_block.by_rock is None else f"{by_block.name}:slope"
        columns[slope] = with_air_steepest(flattest)
    for source, own_cell in _spare_tables(rows, values, cell):
        for at, name in enumerate(source.names if source.records.has_header else ()):
            is_spare = at not in source.used(("id", *AXES)) and name not in ECONOMIC_COLUMNS
            if name and name not in columns and is_spare:
                parts = source.records.columns[at], source.records.places, rows.choices.missing
                columns[name] = RowColumn(*parts, own_cell, cells)
    return BlockGrid(
        lattice.shape,
        lattice.block_size,
        columns,
        slope,
        lattice.placement,
        _kept_rows(rows, cell) if is_listed else None,
        _layout(rows, lattice, values, used, is_air, is_listed=is_listed),
        tuple((rows.called(at), used.get(at)) for at in range(len(rows.names))),
    )


def _worth(
    rows: NodeRows, lattice: Lattice, used: dict[int, str]
) -> tuple[dict[str, Numbers], Flags]:
    if rows.choices.economics is None:
        used |= rows.used(ECONOMIC_COLUMNS)
        return rows.worth()
    columns = economic_columns(rows, lattice.sizes, used)
    return columns, columns["tonnes"].zeros()


def economic_columns(
    rows: NodeRows, sizes: Array | None, used: dict[int, str]
) -> dict[str, Numbers]:
    """By the economics, for each row. Notes in `used` the columns that it reads."""

    def column(name: str) -> Numbers:
        used.setdefault(at := rows.find(name), "economics")
        return amounts(
            as_written(rows.records.columns[at]), f"cell of {quoted(name)}", rows.choices.missing
        )[0]

    def volumes() -> Numbers:
        if sizes is None:
            raise rows.records.places.error(
                "a density needs the blocks' size; give the --block-size"
            )
        return volumes_of(sizes)

    blocks = Blocks(
        rows.records.count, rows.names, column, lambda: _tonnes(rows, sizes, used), volumes
    )
    with rows.records.places.blamed():
        columns: dict[str, Numbers] = rows.choices.economics.columns(blocks)
    return columns


def volumes_of(sizes: Array) -> Numbers:
    """Exact for the sizes as they are written."""
    volumes = Numbers.repeat(1, len(sizes))
    for extents in sizes.T:
        distinct, codes = np.unique(extents, return_inverse=True)
        volumes *= to_numbers([f"{extent:.9g}" for extent in distinct])[codes]
    return volumes


def _tonnes(rows: NodeRows, sizes: Array | None, used: dict[int, str]) -> Numbers | None:
    role = "tonnes" if "tonnes" in rows.roles else "density"
    if role not in rows.roles or (role == "density" and sizes is None):
        return None
    numbers = rows.amounts(rows.roles[role], role)[0]
    if (row := first(numbers.signs() < 0)) is not None:
        typed = rows.typed(role, row)
        raise rows.error(row, f"the {role} is {typed}; if that marks air, give --missing {typed}")
    used[rows.roles[role]] = role
    return numbers if sizes is None or role == "tonnes" else numbers * volumes_of(sizes)


def _tonnes_if_sound(rows: NodeRows, lattice: Lattice, used: dict[int, str]) -> Numbers | None:
    """Beside given values, tonnes serve only the reports, so a fault in them stops nothing."""
    try:
        return _tonnes(rows, lattice.sizes, used)
    except InputError as error:
        warn(f"{error}; so no tonnes are reported")
        return None


def _rows_by_id(blocks: NodeRows, values: NodeRows) -> Positions:
    ids, valued_ids = blocks.ids(), values.ids()
    rows, other = LabelIndex(valued_ids).find_all(ids), values.records.places.file
    if (row := first(rows < 0)) is not None:
        raise blocks.error(
            row, f"the block {quoted(ids[row])} has no value: {other} has no row for it"
        )
    if (row := first(np.bincount(rows, minlength=len(valued_ids)) == 0)) is not None:
        cause = f"the block {quoted(valued_ids[row])} is not in {blocks.records.places.file}"
        raise values.error(row, cause)
    return rows


def _by_id(blocks: NodeRows, values: NodeRows) -> tuple[dict[str, Numbers], Flags]:
    if blocks.choices.economics is not None:
        raise InputError("--economics values the blocks itself, so it takes no --nodes")
    rows, (columns, is_air) = _rows_by_id(blocks, values), values.worth()
    return {name: column[rows] for name, column in columns.items()}, is_air[rows]


def _spare_tables(
    rows: NodeRows, values: NodeRows | None, cell: Positions
) -> list[tuple[NodeRows, Positions]]:
    """Each table, with the cell of each of its rows."""
    if values is None:
        return [(rows, cell)]
    return [(values, cell[_rows_by_id(rows, values).argsort()]), (rows, cell)]


def _kept_rows(rows: NodeRows, cell: Positions) -> BlockRows:
    identifying, has_header = rows.used(("id", *AXES)), rows.records.has_header
    stored = [column.stored() for column in rows.records.columns]
    names = {rows.names[at] if has_header else role: stored[at] for at, role in identifying.items()}
    others = {
        name if has_header else f"column_{name}": stored[at]
        for at, name in enumerate(rows.names)
        if name and at not in identifying
    }
    return BlockRows(cell, names, others)


def _layout(
    rows: NodeRows,
    lattice: Lattice,
    values: NodeRows | None,
    used: dict[int, str],
    is_air: Flags,
    *,
    is_listed: bool,
) -> str:
    records = rows.records
    words = [counted(records.count, "row") if is_listed else "a plain grid"]
    words += [f"as {either(records.tools, 'and')} data"] if records.tools else []
    words += records.notes
    if lattice.sub_blocks:
        words.append(f"{counted(lattice.sub_blocks, 'sub-block')} summed into their parents")
    if is_air.any():
        words.append(f"{counted(int(is_air.sum()), 'row')} of air")
    if values is not None:
        words.append(f"values in {values.records.places.file}")
    return f"{', '.join(words)}, {rows.layout(used)}"

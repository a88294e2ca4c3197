"""Block models from a table with a row for each block, or from a plain grid of values."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.closure.model import (
    MOST_CELLS,
    BlockModel,
    block_model,
    checked_block_size,
    checked_shape,
)
from graphcert.core.arrays import Array, first
from graphcert.core.errors import InputError, error_at
from graphcert.core.labels import LabelIndex
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.wording import counted, quoted
from graphcert.formats.mines.node_table import AXES, NodeTable, read_node_table
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

# A grid may have this many cells whatever the table lists, and past that so many for each row.
ALWAYS_ALLOWED_CELLS, MOST_CELLS_PER_ROW = 4_000_000, 100
_INDEX_NAME = re.compile(r"[ijk]|i_?[xyz]|[xyz][ _]?(i|index)")
_ROUNDING = 0.01  # How far a printed centre may be from its cell's, in blocks.


def read_plain_grid(source: Source, options: ReadOptions) -> BlockModel:
    """One value a line; x varies fastest, then y."""
    assert options.grid is not None
    parts = options.grid.replace("x", ",").split(",")
    if not all(part.strip().isdecimal() and len(part) < 20 for part in parts):
        raise InputError(
            f"the grid must be three sizes, as in 120,120,26, not {quoted(options.grid)}"
        )
    shape = checked_shape(tuple(map(int, parts)))
    # A lone number may hold a decimal comma, which is then no delimiter.
    is_one_column = not any(name in source.text[:200].lower() for name in (b"income", b"revenue"))
    reading = (
        replace(options, delimiter="\t") if is_one_column and not options.delimiter else options
    )
    nodes = read_node_table(source, reading, blocks=True, by_position=("value",))
    if len(nodes.table.lines) != math.prod(shape):
        raise error_at(
            source.name,
            None,
            f"a grid of {' x '.join(map(str, shape))} has {counted(math.prod(shape), 'block')}, "
            f"but the file has {counted(len(nodes.table.lines), 'value')}",
        )
    if len(nodes.table.columns) > 1 and len(nodes.roles) == 1 and is_one_column:
        nodes.table.narrowed(1)
    columns = nodes.economics()
    origin = Origin(source.name, options.given(), "a plain grid", ())
    return block_model(shape, columns, origin, **_geometry(options, options.block_size or 1))


def read_block_table(source: Source, options: ReadOptions, values: NodeTable | None) -> BlockModel:
    """Cells that the table lacks are air. The values may come from a second table, by id."""
    own = (
        options if values is None else replace(options, columns=_without_economics(options.columns))
    )
    blocks = read_node_table(source, own, blocks=True)
    if missing := [axis for axis in AXES if axis not in blocks.roles]:
        raise blocks.table.error_in_first_row(
            f"no column is named {missing[0]}; choose with --columns x=NAME,y=NAME,z=NAME, "
            "or for a plain list of values give its --grid"
        )
    given = None if options.block_size is None else checked_block_size(options.block_size)
    named = [blocks.names[blocks.roles[axis]].lower() for axis in AXES]
    are_indices = source.has_suffix("blocks") or all(map(_INDEX_NAME.fullmatch, named))
    placed = [
        _indices(blocks, axis, given[at] if given else None, are_indices)
        for at, axis in enumerate(AXES)
    ]
    indices, spacings = zip(*placed, strict=True)
    shape = _shape(blocks, indices)
    cell = np.ravel_multi_index(
        tuple(index.astype(np.int64) for index in indices), shape, order="F"
    )
    cell = cell.astype(np.int32)
    row_of_cell = np.full(math.prod(shape), -1, np.int32)
    row_of_cell[cell[::-1]] = np.arange(len(cell), dtype=np.int32)[::-1]
    if (row := first(row_of_cell[cell] != np.arange(len(cell)))) is not None:
        earlier = blocks.table.lines[row_of_cell[cell[row]]]
        raise blocks.table.error(
            row, f"this block lies in the same cell as the one on line {earlier}"
        )

    economics = blocks.economics() if values is None else _by_id(blocks, values)
    air = Numbers.repeat(0, 1)
    columns = {name: Numbers.join([column, air])[row_of_cell] for name, column in economics.items()}
    layout = blocks.layout(AXES) + ", " + (values or blocks).layout(tuple(economics))
    others = (values.table.file,) if values else ()
    layout += "".join(f" of {file}" for file in others)
    origin = Origin(
        source.name, options.given(), f"{counted(len(cell), 'row')}, {layout}", (), others
    )
    model = block_model(
        shape, columns, origin, **_geometry(options, given or _block_size(spacings))
    )
    model._rows = cell
    identifying = (blocks.roles[role] for role in ("id", *AXES) if role in blocks.roles)
    roles = {at: role for role, at in blocks.roles.items()}
    model._row_names = {
        roles[at] if blocks.names[at].isdigit() else blocks.names[at]: blocks.text(at)
        for at in identifying
    }
    return model


def _without_economics(columns: Mapping[str, str] | None) -> dict[str, str] | None:
    return {role: name for role, name in (columns or {}).items() if role in ("id", *AXES)} or None


def _geometry(options: ReadOptions, block_size: Any) -> dict[str, Any]:
    if options.slope is None:
        raise InputError("a block model needs its --slope, in degrees")
    benches = 8 if options.benches is None else options.benches
    return {"slope": options.slope, "benches": benches, "block_size": block_size}


def _indices(
    blocks: NodeTable, axis: str, size: float | None, are_indices: bool
) -> tuple[Array, float | None]:
    """Each row's index along an axis, as a float; and the spacing, if there are two planes."""
    numbers = blocks.numbers(axis)
    if numbers.bits - numbers.denominator.bit_length() > 200:
        raise blocks.table.error(_farthest(numbers), f"the {axis} lies far from any grid")
    centres = numbers.floats()
    planes, counts = np.unique(centres, return_counts=True)
    gaps, support = np.diff(planes), np.minimum(counts[1:], counts[:-1])
    is_gap = gaps > 1e-9 * np.abs(planes[1:])  # What a float's last digit makes is no gap.
    if not is_gap.any():
        return np.zeros(len(centres)), None
    is_whole = bool((planes == planes.round()).all())
    step = 1.0 if are_indices else _spacing(gaps[is_gap], support[is_gap], size, is_whole)
    # Measure from the fullest plane near the middle, so that a stray row gets the blame.
    fullest = planes[counts == counts.max()]
    offsets = centres - fullest[(len(fullest) - 1) // 2]
    near = offsets[np.abs(offsets) < 40 * step]
    for sample in (near, offsets) if size is None and not are_indices else ():
        steps = np.round(sample / step)
        fits = (steps != 0) & (np.abs(sample / step - steps) < 0.1)
        if fits.any() and np.abs(sample / step - steps)[fits].max() > 1e-9:
            step = float(np.median(sample[fits] / steps[fits]))  # Printed centres are rounded.
    indices = np.round(offsets / step)
    if (row := first(np.abs(offsets / step - indices) > _ROUNDING)) is not None:
        raise blocks.table.error(
            row,
            f"the {axis} {blocks.text(blocks.roles[axis])[row]} is off the regular grid, whose "
            f"blocks are {step:g} apart; if they are not, give the --block-size",
        )
    return indices - indices.min(), step


def _farthest(numbers: Numbers) -> int:
    return (numbers * numbers).argmax()


def _spacing(gaps: Array, support: Array, size: float | None, is_whole: bool) -> float:
    """The gap between planes that the most rows bear out, and of those the least."""
    order = gaps.argsort()
    gaps, rows = gaps[order], np.append(0, support[order].cumsum())
    ends = gaps.searchsorted(gaps * 1.05)
    start = int((rows[ends] - rows[:-1]).argmax())
    usual = float(gaps[start : ends[start]].mean())
    if is_whole and gaps[0] == 1 and usual <= 3:  # Indices, whatever the size of a block.
        return 1.0
    return usual if size is None else size


def _block_size(spacings: tuple[float | None, ...]) -> tuple[float, ...]:
    """An axis with one plane has no spacing, and needs none. Sizes that nearly agree are equal."""
    known = [spacing for spacing in reversed(spacings) if spacing is not None] or [1.0]
    sizes = (next(k for k in known if abs(k / (s or known[0]) - 1) < 1e-3) for s in spacings)
    return tuple(float(f"{size:.9g}") for size in sizes)


def _shape(blocks: NodeTable, indices: tuple[Array, ...]) -> tuple[int, ...]:
    shape = tuple(int(index.max()) + 1 for index in indices)
    limit = min(max(ALWAYS_ALLOWED_CELLS, MOST_CELLS_PER_ROW * len(indices[0])), MOST_CELLS)
    if math.prod(shape) > limit:
        distances = np.array([np.abs(index - np.median(index)) for index in indices])
        axis, row = np.unravel_index(distances.argmax(), distances.shape)
        typed = blocks.text(blocks.roles[AXES[axis]])[row]
        raise blocks.table.error(
            int(row),
            f"the {AXES[axis]} {typed} lies far from the others: "
            f"{counted(len(indices[0]), 'block')} would need a grid of "
            f"{' x '.join(f'{size:,}' for size in shape)} cells",
        )
    return shape


def _by_id(blocks: NodeTable, values: NodeTable) -> dict[str, Numbers]:
    ids, valued = blocks.ids(), values.ids()
    rows = LabelIndex(valued).find_all(ids)
    if (row := first(rows < 0)) is not None:
        cause = f"the block {quoted(ids[row])} has no value: {values.table.file} has no row for it"
        raise blocks.table.error(row, cause)
    if (row := first(np.bincount(rows, minlength=len(valued)) == 0)) is not None:
        raise values.table.error(
            row, f"the block {quoted(valued[row])} is not in {blocks.table.file}"
        )
    return {name: column[rows] for name, column in values.economics().items()}

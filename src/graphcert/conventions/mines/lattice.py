"""Placing a table's rows on a regular grid: by index or by centre, rotated, or as sub-blocks."""

import math
import re
from typing import NamedTuple

import numpy as np

from graphcert.conventions.mines.node_rows import NodeRows
from graphcert.conventions.mines.roles import AXES, SIZES
from graphcert.conventions.mines.rotation import stated_rotation, unrotated
from graphcert.core.arrays import Array, Positions, first, where
from graphcert.core.wording import counted

MOST_CELLS = 2**30
# A grid may have this many cells whatever the table lists, and past that so many for each row.
ALWAYS_ALLOWED_CELLS, MOST_CELLS_PER_ROW = 4_000_000, 100
_INDEX_NAME = re.compile(r"[ijk]|i_?[xyz]|[xyz][ _]?(i|index)")
_ROUNDING = 0.01  # How far a printed centre may be from its cell's, in blocks.


class Placement(NamedTuple):
    """Where a grid lies in the mine."""

    first_centre: tuple[float, ...] | None = None  # Of block (0, 0, 0), along the grid's own axes.
    rotation: float = 0  # The azimuth of the grid's y axis.


class Lattice(NamedTuple):
    shape: tuple[int, ...]
    block_size: tuple[float, ...]
    cell: Positions  # For each row.
    placement: Placement
    sizes: Array | None  # For each row and axis; None where nothing tells the blocks' size.
    sub_blocks: int = 0


def lattice_of(rows: NodeRows, *, are_indices: bool) -> Lattice:
    if missing := [axis for axis in AXES if axis not in rows.roles]:
        raise rows.records.places.header_error(
            f"no column is named {missing[0]}; choose with --columns x=NAME,y=NAME,z=NAME, "
            "or for a plain list of values give its --grid"
        )
    are_indices |= all(_INDEX_NAME.fullmatch(rows.names[rows.roles[a]].lower()) for a in AXES)
    centres, sizes = [_coordinates(rows, axis) for axis in AXES], _sizes(rows)
    size, rotation = rows.choices.block_size, 0.0
    if size is None and sizes is not None:
        size = tuple(sizes.max(axis=0).tolist())
    if rows.choices.is_current and not are_indices:
        *centres[:2], rotation = unrotated(*centres[:2])
    is_split = sizes is not None and bool((sizes < np.multiply(size or 0, 1 - _ROUNDING)).any())
    if sizes is not None and is_split and not are_indices and not _counts_blocks(centres, sizes):
        assert size is not None
        parents, corner = _parents(rows, np.stack(centres, 1), sizes, np.array(size))
        shape, start = _shape(rows, parents), tuple((corner + np.divide(size, 2)).tolist())
        cell = _cells(parents, shape)
        _require_apart(rows, cell, np.stack(centres, 1), sizes)
        count = int((sizes < np.multiply(size, 1 - _ROUNDING)).any(axis=1).sum())
        return Lattice(
            shape, size, cell, Placement(start, rotation + stated_rotation(rows)), sizes, count
        )

    placed = [
        _indices(rows, axis, centres[at], size[at] if size else None, are_indices)
        for at, axis in enumerate(AXES)
    ]
    indices, spacings = zip(*placed, strict=True)
    shape = _shape(rows, indices)
    cell = _cells(indices, shape)
    _require_one_row_a_cell(rows, cell, math.prod(shape))
    block_size = size or _block_size(spacings)
    are_centres = not are_indices and all(
        spacing is None or abs(spacing / own - 1) < _ROUNDING
        for spacing, own in zip(spacings, block_size, strict=True)
    )
    start = tuple(float(own.min()) for own in centres)
    placement = Placement(start if are_centres else None, rotation + stated_rotation(rows))
    if size is not None or (are_centres and None not in spacings and set(spacings) != {1}):
        sizes = np.broadcast_to(block_size, (len(cell), 3))
    return Lattice(shape, block_size, cell, placement, sizes)


def _coordinates(rows: NodeRows, axis: str) -> Array:
    numbers = rows.numbers(axis)
    if numbers.bits - numbers.denominator.bit_length() > 200:
        raise rows.error((numbers * numbers).argmax(), f"the {axis} lies far from any grid")
    return numbers.floats()


def _sizes(rows: NodeRows) -> Array | None:
    named = [role for role in SIZES if role in rows.roles]
    if not named:
        return None
    if len(named) < len(SIZES):
        absent = next(role for role in SIZES if role not in named)
        raise rows.records.places.header_error(
            f"{rows.called(rows.roles[named[0]])} gives a block's size, but no column is its "
            f"{absent}; choose with --columns {absent}=NAME, or give --columns {named[0]}=-"
        )
    sizes = np.stack([rows.numbers(role).to_floats() for role in SIZES], axis=1)
    if (row := first((sizes.min(axis=1) <= 1e-9) | (sizes.max(axis=1) >= 1e9))) is not None:
        raise rows.error(row, "a block's size must be a positive number")
    return sizes


def _counts_blocks(centres: list[Array], sizes: Array) -> bool:
    """Whether the coordinates step by 1, though every block is much larger."""
    gaps = np.concatenate([np.diff(np.unique(own)) for own in centres])
    return bool(len(gaps) and (gaps == 1).all() and sizes.min() > 2)


def _parents(rows: NodeRows, centres: Array, sizes: Array, size: Array) -> tuple[Array, Array]:
    """The indices of each sub-block's parent, by axis; and the corner of the parents' grid."""
    low = centres - sizes / 2
    # A block of the full size lies on the grid. Where there is none, the lowest edge does.
    is_full = sizes > size * (1 - _ROUNDING)
    corner = np.where(is_full.any(axis=0), low[is_full.argmax(axis=0), range(3)], low.min(axis=0))
    indices = np.floor((centres - corner) / size)
    offsets = (low - corner) / size - indices
    sticks_out = (offsets < -_ROUNDING) | (offsets + sizes / size > 1 + _ROUNDING)
    if (row := first(sticks_out.any(axis=1))) is not None:
        parent = " x ".join(f"{extent:g}" for extent in size)
        raise rows.error(
            row,
            f"this block does not lie within one parent block of {parent}; "
            "if the parents have another size, give the --block-size",
        )
    return (indices - indices.min(axis=0)).T, corner + indices.min(axis=0) * size


def _require_apart(rows: NodeRows, cell: Positions, centres: Array, sizes: Array) -> None:
    """Compares each sub-block with those that follow it in its parent, until one starts past it."""
    order = np.lexsort((centres[:, 0] - sizes[:, 0] / 2, cell))
    half = sizes[order] * (0.5 - 2 * _ROUNDING)
    start = (centres - sizes / 2)[order, 0]
    cell, low, high = cell[order], centres[order] - half, centres[order] + half
    one, distance = np.arange(len(cell)), 0
    while len(one):
        distance += 1
        one = one[one + distance < len(cell)]
        one = one[(cell[one] == cell[one + distance]) & (start[one + distance] < high[one, 0])]
        other = one + distance
        if (
            at := first(((low[other] < high[one]) & (low[one] < high[other])).all(axis=1))
        ) is not None:
            earlier, later = sorted(order[[one[at], other[at]]].tolist())
            raise rows.error(later, f"this sub-block overlaps the one on {_place(rows, earlier)}")


def _place(rows: NodeRows, row: int) -> str:
    return f"{rows.records.places.unit} {rows.records.places.lines[row]}"


def _cells(indices: Array | tuple[Array, ...], shape: tuple[int, ...]) -> Positions:
    wholes = tuple(index.astype(np.int64) for index in indices)
    return np.asarray(np.ravel_multi_index(wholes, shape, order="F"), np.int32)


def _require_one_row_a_cell(rows: NodeRows, cell: Positions, cells: int) -> None:
    row_of_cell = np.full(cells, -1, np.int32)
    row_of_cell[cell[::-1]] = np.arange(len(cell), dtype=np.int32)[::-1]
    for row in where(row_of_cell[cell] != np.arange(len(cell)))[:1].tolist():
        earlier = _place(rows, row_of_cell[cell[row]])
        raise rows.error(row, f"this block lies in the same cell as the one on {earlier}")


def _indices(
    rows: NodeRows, axis: str, centres: Array, size: float | None, are_indices: bool
) -> tuple[Array, float | None]:
    """Each row's index along an axis, as a float; and the spacing, if there are two planes."""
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
        raise rows.error(
            row,
            f"the {axis} {rows.typed(axis, row)} is off the regular grid, whose "
            f"blocks are {step:g} apart; if they are not, give the --block-size",
        )
    return indices - indices.min(), step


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


def _shape(rows: NodeRows, indices: Array | tuple[Array, ...]) -> tuple[int, ...]:
    shape = tuple(int(index.max()) + 1 for index in indices)
    limit = min(max(ALWAYS_ALLOWED_CELLS, MOST_CELLS_PER_ROW * len(indices[0])), MOST_CELLS)
    if math.prod(shape) > limit:
        distances = np.array([np.abs(index - np.median(index)) for index in indices])
        axis, row = np.unravel_index(distances.argmax(), distances.shape)
        typed = rows.typed(AXES[axis], int(row))
        raise rows.error(
            int(row),
            f"the {AXES[axis]} {typed} lies far from the others: "
            f"{counted(len(indices[0]), 'block')} would need a grid of "
            f"{' x '.join(f'{size:,}' for size in shape)} cells",
        )
    return shape

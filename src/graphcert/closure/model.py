"""`BlockModel`: a regular grid of blocks, whose precedences follow from a slope."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from numbers import Integral
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from graphcert.closure.slopes import USUAL_BENCHES, WALL_TOLERANCE, Grid, Slope, checked_slope
from graphcert.conventions.mines.blocks import BlockGrid, BlockRows, RowColumn, block_grid
from graphcert.conventions.mines.choices import MineChoices
from graphcert.conventions.mines.frames import frame_rows
from graphcert.conventions.mines.grids import array_grid
from graphcert.conventions.mines.lattice import MOST_CELLS, Placement, lattice_of
from graphcert.conventions.mines.node_rows import node_rows
from graphcert.conventions.mines.valuation import Economics
from graphcert.core.arrays import Array, Positions, frozen
from graphcert.core.errors import InputError, warn
from graphcert.core.exact import from_array
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.instance import Instance
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.wording import counted, quoted

Shape: TypeAlias = tuple[int, int, int]


class Blocks(Sequence[tuple[int, ...]]):
    """The labels (x, y, z) of all blocks of a grid, or of those at `positions`, made on demand."""

    def __init__(self, shape: Shape, positions: Positions | None = None) -> None:
        self.shape = shape
        self.positions = None if positions is None else frozen(positions)

    def __len__(self) -> int:
        return math.prod(self.shape) if self.positions is None else len(self.positions)

    def __getitem__(self, index: Any) -> Any:
        every: Any = range(len(self)) if self.positions is None else self.positions
        if isinstance(index, slice):
            return Blocks(self.shape, np.array(every[index], np.int32))
        return tuple(map(int, np.unravel_index(every[index], self.shape, "F")))

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for start in range(0, len(self), 1 << 16):
            yield from map(tuple, np.asarray(self[start : start + (1 << 16)]).tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        positions = np.arange(len(self)) if self.positions is None else self.positions
        return np.stack(np.unravel_index(positions, self.shape, "F"), axis=1).astype(
            dtype or np.int32
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'block')}>"


class BlockModel(Instance):
    """A grid of blocks. It stands where a graph does in the closure family, and builds no arcs.

    A block's label is (x, y, z). In `nodes`, x varies fastest and z slowest.

    Parameters
    ----------
    node_data : dict of arrays, or data frame
        Arrays indexed `[x, y, z]`, with z up: "value", or "cost" and "income", and any others. Or a
        data frame with a row for each block, which is read as a file of blocks is.
    slope : float, dict or str
        Degrees from the horizontal; or `{azimuth: slope}`, or such pairs, interpolated linearly.
        Azimuth 0 is +y, and 90 is +x. Or the name of an array with each block's angle; or an angle
        for each rock type in an array, as in "rock:oxide=40,fresh=50".
    benches : int, optional
        A block needs every block of the cone above it, surface included, up to this many levels.
        If omitted, 8 or as many as bring the walls within 3 degrees of the slope.
    block_size : three floats, optional
        The blocks' extent along x, y and z. If omitted, cubes, or what a data frame shows.
    economics : dict, optional
        Prices, costs and recoveries, to value the blocks from their grades.

    Attributes
    ----------
    shape : tuple of int
        The number of blocks along x, y and z.
    nodes : sequence
        The labels of all blocks.
    node_data, slope, benches, block_size
        As they were given or found.

    Raises
    ------
    InputError
        If the arrays differ in shape, a value is no number, or a slope is not between 0 and 90.

    Examples
    --------
    >>> BlockModel({"value": np.zeros((4, 3, 2))}, slope={0: 45, 180: 40})
    <BlockModel: 4 x 3 x 2 blocks of 1 x 1 x 1, slope 45 at 0, 40 at 180, 8 benches>
    """

    # What a pickle of an earlier release lacks.
    _placement = Placement()
    _other_columns: Mapping[str, Sequence[Any]] = MappingProxyType({})
    _are_benches_given = True

    def __init__(
        self,
        node_data: Any,
        *,
        slope: Any,
        benches: int | None = None,
        block_size: Any = None,
        economics: Mapping[str, Any] | None = None,
    ) -> None:
        choices = MineChoices(
            slope=slope,
            block_size=None if block_size is None else checked_block_size(block_size),
            economics=None if economics is None else Economics(economics),
        )
        if hasattr(node_data, "columns"):
            rows = node_rows(frame_rows(node_data), choices, are_blocks=True)
            grid = block_grid(rows, lattice_of(rows, are_indices=False), None, is_listed=True)
        else:
            grid = array_grid(node_data, choices, checked_shape)
        self._take_over(grid, None, benches)

    def _take_over(self, grid: BlockGrid, origin: Origin | None, benches: Any) -> None:
        self._shape, self._block_size = (
            checked_shape(grid.shape),
            checked_block_size(grid.block_size),
        )
        self._node_data, self._origin, self._placement = grid.columns, origin, grid.placement
        # For a table: the position of each row's block, and the columns that name the row.
        self._rows = grid.rows.cell if grid.rows else None
        self._row_names = grid.rows.names if grid.rows else {}
        self._other_columns = grid.rows.others if grid.rows else {}
        self._slope: Slope | str = grid.slope
        if not isinstance(grid.slope, str) or grid.slope not in grid.columns:
            self._slope = _turned(checked_slope(grid.slope), -grid.placement.rotation)
        if benches is not None and (not isinstance(benches, Integral) or int(benches) < 1):
            raise InputError(f"benches must be a positive integer, not {quoted(benches)}")
        self._are_benches_given = benches is not None
        self._benches = self._settled_benches(benches)

    def _settled_benches(self, given: Any) -> int:
        slopes = (
            [self._slope]
            if not isinstance(self._slope, str)
            else [((0.0, angle),) for angle in np.unique(angles_of(self).round(1)).tolist()]
        )
        grid = Grid(self._shape, self._block_size, 0)
        errors = np.max([grid.wall_errors(slope) for slope in slopes], axis=0)
        # A cone that spans the whole model is as true as its blocks allow.
        enough = min(1 + int((errors > WALL_TOLERANCE).sum()), len(errors))
        if given is None:
            return max(enough, USUAL_BENCHES)
        if given < enough and (self._origin is None or "edition" not in self._origin.options):
            warn(
                f"with --benches {given} a wall comes out {errors[given - 1]:.0f} degrees steeper "
                f"than its slope; leave that option out, or give {enough} or more"
            )
        return int(given)

    @property
    def shape(self) -> Shape:
        return self._shape

    @property
    def slope(self) -> Slope | str:
        """Pairs of azimuth, from the grid's y axis, and slope; or the name of their array."""
        return self._slope

    @property
    def benches(self) -> int:
        return self._benches

    @property
    def block_size(self) -> tuple[float, ...]:
        return self._block_size

    @property
    def nodes(self) -> Blocks:
        return Blocks(self._shape)

    @property
    def node_data(self) -> Mapping[str, Any]:
        """The arrays, indexed [x, y, z]. A value that no float holds is a `Fraction`."""
        read = {n: c for n, c in self._node_data.items() if not isinstance(c, RowColumn)}
        flat = {name: _exact_array(column) for name, column in read.items()}
        return {name: array.reshape(self._shape, order="F") for name, array in flat.items()}

    def __repr__(self) -> str:
        return f"<BlockModel: {self._summary()}>"

    def _summary(self) -> str:
        rotation = self._placement.rotation
        if isinstance(self._slope, str):
            slope = f"{angles_of(self).min():g} to {angles_of(self).max():g}"
        elif len(self._slope) == 1:
            slope = f"{self._slope[0][1]:g}"
        else:
            true = _turned(self._slope, rotation)
            slope = ", ".join(f"{angle:g} at {azimuth:g}" for azimuth, angle in true)
        size = " x ".join(f"{extent:g}" for extent in self._block_size)
        return (
            f"{' x '.join(map(str, self._shape))} blocks of {size}, "
            + f"rotated by {rotation:.4g} degrees, " * bool(rotation)
            + f"slope {slope}, {self._benches} bench{'es' * (self._benches != 1)}"
        )

    def _node_name(self, node: int) -> str:
        return f"block {self.nodes[node]}"


Model: TypeAlias = Graph | BlockModel


def _exact_array(column: Any) -> Any:
    if not isinstance(column, Numbers) or (column.denominator == 1 and column.bits <= 63):
        return np.asarray(column)
    if column.infinite is None and column.bits - column.denominator.bit_length() < 1000:
        floats = column.floats()
        if (from_array(floats) - column).zeros().all():
            return floats
    return np.array(column.tolist(), object)


def checked_shape(shape: Any) -> Shape:
    if len(shape) != 3 or not all(isinstance(size, Integral) and int(size) > 0 for size in shape):
        raise InputError(f"a grid needs three positive sizes, not {quoted(shape)}")
    nx, ny, nz = map(int, shape)
    if nx * ny * nz > MOST_CELLS:
        raise InputError(f"a grid has at most {MOST_CELLS:,} cells, not {nx} x {ny} x {nz}")
    return nx, ny, nz


def _turned(slope: Slope, degrees: float) -> Slope:
    if not degrees or len(slope) == 1:
        return slope
    return tuple(sorted((round(azimuth + degrees, 6) % 360, angle) for azimuth, angle in slope))


def checked_block_size(size: Any) -> tuple[float, ...]:
    """Also one number for cubes, and text such as 10,10,5."""
    parts: Any = size.split(",") if isinstance(size, str) else size
    try:
        extents = tuple(map(float, parts if hasattr(parts, "__iter__") else [parts]))
    except (TypeError, ValueError, OverflowError):
        extents = ()
    if len(extents) not in (1, 3) or not all(1e-9 < extent < 1e9 for extent in extents):
        raise InputError(
            f"the block size must be one or three positive numbers, not {quoted(size)}"
        )
    return extents * (3 // len(extents))


def labels_of(model: Model, positions: Positions) -> Sequence[Any]:
    if isinstance(model, BlockModel):
        return Blocks(model.shape, positions)
    return labels_at(model, positions)


def positions_of(model: Model, labels: Any) -> Positions:
    """For labels from `labels_of`."""
    if isinstance(model, BlockModel):
        return np.asarray(labels.positions if len(labels) else (), np.int32)
    return label_index(model).find_all(labels)


def angles_of(model: BlockModel) -> Array:
    """Each block's slope, where that names an array."""
    assert isinstance(model.slope, str)
    return np.asarray(model._node_data[model.slope])


def rows_of(model: Model) -> BlockRows | None:
    """The table that a block model was read from, if any."""
    if not isinstance(model, BlockModel) or model._rows is None:
        return None
    return BlockRows(model._rows, model._row_names, model._other_columns)


def placement_of(model: BlockModel) -> Placement:
    """With a first centre, even where the blocks had only indices."""
    half = tuple(extent / 2 for extent in model.block_size)
    return model._placement._replace(first_centre=model._placement.first_centre or half)


def centres_of(model: BlockModel, positions: Positions) -> Array:
    """A row of x, y and z for each of these blocks, in the coordinates of its table."""
    placement = placement_of(model)
    x, y, z = (
        np.asarray(Blocks(model.shape, positions.copy())) * model.block_size
        + placement.first_centre
    ).T
    turned = (x + 1j * y) * np.exp(-1j * np.radians(placement.rotation))
    return np.stack([turned.real, turned.imag, z], axis=1)


def as_released(model: BlockModel) -> BlockModel:
    """For a result of format 1, whose cones spanned 8 benches unless told otherwise."""
    if model._are_benches_given:
        return model
    model = copy(model)
    model._benches = USUAL_BENCHES
    return model


def block_model(grid: BlockGrid, origin: Origin, benches: Any) -> BlockModel:
    """For readers."""
    model = BlockModel.__new__(BlockModel)
    model._take_over(grid, origin, benches)
    return model

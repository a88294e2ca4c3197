"""`BlockModel`: a regular grid of blocks, whose precedences follow from a slope."""

import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from graphcert.core.arrays import Array, Positions, frozen
from graphcert.core.errors import InputError, RowError
from graphcert.core.exact import from_array
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.instance import Instance, node_error
from graphcert.core.numbers import Numbers
from graphcert.core.origin import Origin
from graphcert.core.wording import counted, quoted

MOST_CELLS = 2**30
# A block this close to the cone's surface, relatively, lies on it.
TOLERANCE = 1e-9
ECONOMIC_COLUMNS = ("value", "cost", "income")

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

    node_data
        Arrays indexed `[x, y, z]`, with z up: "value", or "cost" and "income", and any others.
    slope
        Degrees from the horizontal; or `{azimuth: slope}`, or such pairs, interpolated linearly.
        Azimuth 0 is +y, and 90 is +x.
    benches
        A block needs every block of the cone above it, surface included, up to this many levels.
    block_size
        The blocks' extent along x, y and z.

    A block's label is (x, y, z). In `nodes`, x varies fastest and z slowest.

    >>> BlockModel({"value": np.zeros((4, 3, 2))}, slope={0: 45, 180: 40})
    <BlockModel: 4 x 3 x 2 blocks of 1 x 1 x 1, slope 45 at 0, 40 at 180, 8 benches>
    """

    def __init__(
        self,
        node_data: Mapping[str, Any],
        *,
        slope: Any,
        benches: int = 8,
        block_size: Any = (1, 1, 1),
    ) -> None:
        if not isinstance(node_data, Mapping) or not node_data:
            raise InputError('node_data must map names to arrays, as in {"value": values}')
        arrays = {
            name: np.asarray(values) if hasattr(values, "__array__") else np.array(values, object)
            for name, values in node_data.items()
        }
        shapes = {array.shape for array in arrays.values()}
        if len(shapes) > 1 or len(shape := next(iter(shapes))) != 3:
            raise InputError(f"the arrays must share one shape (nx, ny, nz), not {sorted(shapes)}")
        self._describe(shape, slope, benches, block_size)
        for name, array in arrays.items():
            flat = array.flatten("F")
            if np.ma.isMaskedArray(node_data[name]):  # A masked block is air.
                flat[np.ma.getmaskarray(node_data[name]).ravel("F")] = 0
            try:
                self._node_data[name] = (
                    from_array(flat, name) if name in ECONOMIC_COLUMNS else frozen(flat)
                )
            except RowError as error:
                raise node_error(self, error.row, error.cause) from None

    def _describe(self, shape: Any, slope: Any, benches: Any, block_size: Any) -> None:
        self._shape = checked_shape(shape)
        self._slope = checked_slope(slope)
        self._block_size = checked_block_size(block_size)
        if not isinstance(benches, Integral) or int(benches) < 1:
            raise InputError(f"benches must be a positive integer, not {quoted(benches)}")
        self._benches = int(benches)
        self._node_data: dict[str, Any] = {}
        self._origin: Origin | None = None
        # For a table: the position of each row's block, and the columns that name the row.
        self._rows: Positions | None = None
        self._row_names: Mapping[str, Sequence[str]] = {}

    @property
    def shape(self) -> Shape:
        return self._shape

    @property
    def slope(self) -> tuple[tuple[float, float], ...]:
        """Pairs of azimuth and slope."""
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
        """The arrays, indexed [x, y, z]. Values that no float holds are `Fraction`s."""
        flat = {name: _exact_array(column) for name, column in self._node_data.items()}
        return {name: array.reshape(self._shape, order="F") for name, array in flat.items()}

    def __repr__(self) -> str:
        return f"<BlockModel: {self._summary()}>"

    def _summary(self) -> str:
        slope = ", ".join(f"{angle:g} at {azimuth:g}" for azimuth, angle in self._slope)
        size = " x ".join(f"{extent:g}" for extent in self._block_size)
        return (
            f"{' x '.join(map(str, self._shape))} blocks of {size}, "
            f"slope {slope if len(self._slope) > 1 else f'{self._slope[0][1]:g}'}, "
            f"{self._benches} bench{'es' * (self._benches != 1)}"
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


def checked_slope(slope: Any) -> tuple[tuple[float, float], ...]:
    """Also from text, as in 45 or 0:45,180:40."""
    pairs = slope.items() if isinstance(slope, Mapping) else slope
    if isinstance(slope, str) and ":" in slope:
        pairs = [pair.split(":") for pair in slope.split(",")]
    elif isinstance(slope, str) or not hasattr(slope, "__iter__"):
        pairs = [(0, slope)]
    try:
        given = [(float(azimuth) % 360, float(angle)) for azimuth, angle in pairs]
    except (TypeError, ValueError, OverflowError):
        given = []
    if not given or not all(math.isfinite(azimuth) for azimuth, _ in given):
        raise InputError(
            f"the slope must be an angle, or by azimuth as in 0:45,180:40, not {quoted(slope)}"
        )
    for azimuth, angle in given:
        if not 0 < angle < 90:
            raise InputError(f"a slope must lie strictly between 0 and 90 degrees, not {angle:g}")
        if dict(given)[azimuth] != angle:
            raise InputError(f"the azimuth {azimuth:g} has two slopes")
    return tuple(sorted(set(given)))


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


def block_model(
    shape: Any, columns: Mapping[str, Numbers], origin: Origin, **geometry: Any
) -> BlockModel:
    """For readers: a model that takes over flat columns."""
    model = BlockModel.__new__(BlockModel)
    model._describe(shape, **geometry)
    model._node_data, model._origin = dict(columns), origin
    return model

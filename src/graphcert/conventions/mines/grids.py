"""A block model that is given as arrays."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from graphcert.conventions.column import Values
from graphcert.conventions.mines.amounts import amounts, as_written
from graphcert.conventions.mines.blocks import BlockGrid, volumes_of
from graphcert.conventions.mines.choices import MineChoices
from graphcert.conventions.mines.lattice import Placement
from graphcert.conventions.mines.roles import ECONOMIC_COLUMNS
from graphcert.conventions.mines.slopes import slope_column, with_air_steepest
from graphcert.conventions.mines.valuation import Blocks, valued
from graphcert.core.arrays import Array, frozen
from graphcert.core.errors import InputError, RowError
from graphcert.core.exact import from_array
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted, some


def array_grid(data: Any, choices: MineChoices, check_shape: Callable[[Any], object]) -> BlockGrid:
    if not isinstance(data, Mapping) or not data:
        raise InputError('node_data must map names to arrays, as in {"value": values}')
    arrays = {
        name: np.asarray(values) if hasattr(values, "__array__") else np.array(values, object)
        for name, values in data.items()
    }
    shapes = {array.shape for array in arrays.values()}
    if len(shapes) > 1 or len(shape := next(iter(shapes))) != 3:
        raise InputError(f"the arrays must share one shape (nx, ny, nz), not {sorted(shapes)}")
    check_shape(shape)
    flat = {name: array.flatten("F") for name, array in arrays.items()}
    is_air = np.zeros(np.prod(shape), bool)
    for name in (name for name in flat if np.ma.isMaskedArray(data[name])):
        is_masked = np.ma.getmaskarray(data[name]).ravel("F")
        flat[name][is_masked], is_air = 0, is_air | is_masked
    try:
        columns = _columns(flat, choices)
        slope = choices.slope
        if (by_block := slope_column(slope)) is not None:
            if by_block.name not in flat:
                known = some(flat, len(flat), 12)
                raise InputError(
                    f"the slope must be an angle or one of {known}, not {quoted(slope)}"
                )
            angles = by_block.angles(Values(flat[by_block.name]), is_air if is_air.any() else None)
            slope = by_block.name if by_block.by_rock is None else f"{by_block.name}:slope"
            columns[slope] = frozen(with_air_steepest(angles))
    except RowError as error:
        block = tuple(map(int, np.unravel_index(error.row, shape, "F")))
        raise InputError(f"block {block}: {error.cause}") from None
    return BlockGrid(
        shape, choices.block_size or (1.0,) * 3, columns, slope, Placement(), None, "", ()
    )


def _columns(flat: dict[str, Array], choices: MineChoices) -> dict[str, Any]:
    columns = {
        name: from_array(array, name) if name in ECONOMIC_COLUMNS else frozen(array)
        for name, array in flat.items()
    }
    if (economics := choices.economics) is None:
        return columns
    count = len(next(iter(flat.values())))

    def column(name: str) -> Numbers:
        return amounts(as_written(Values(flat[name])), f"entry of {quoted(name)}", None)[0]

    def volumes() -> Numbers:
        if choices.block_size is None:
            raise InputError("a density needs the blocks' size; give the block_size")
        return volumes_of(np.broadcast_to(choices.block_size, (count, 3)))

    blocks = Blocks(
        count, list(flat), column, lambda: column("tonnes") if "tonnes" in flat else None, volumes
    )
    others = {name: own for name, own in columns.items() if name not in ECONOMIC_COLUMNS}
    return others | valued(economics.columns(blocks), economics.processes)

"""The table of a closed set, of shells or of a selection."""

from typing import Any

import numpy as np

from graphcert.closure.model import BlockModel, positions_of
from graphcert.closure.result import ClosedSetResult, SelectionResult, ShellsResult
from graphcert.core.numbers import plain
from graphcert.formats.writers.columns import Columns, Picked


def node_rows(model: Any, result: ClosedSetResult) -> Columns:
    """A row for each node or block, in the order of the input and under its own names."""
    rows: Any = slice(None)
    columns: Columns = {"id": model.nodes}
    if isinstance(model, BlockModel) and model._rows is not None:
        rows, columns = model._rows, dict(model._row_names)
    elif isinstance(model, BlockModel):
        z, y, x = np.indices(model.shape[::-1], np.int32).reshape(3, -1)
        columns = {"x": x, "y": y, "z": z}
    if result.nodes is None:
        return {name: [] for name in columns}
    if isinstance(result, ShellsResult):
        assert result.shell is not None
        prices = ["0", *(repr(plain(price)) for price in result.breakpoints or ()), ""]
        numbers = [*map(str, range(len(prices) - 1)), ""]
        shell = result.shell[rows]
        return {**columns, "shell": Picked(numbers, shell), "lambda": Picked(prices, shell)}
    taken = result._flags(result.nodes).astype(np.int8)
    if isinstance(result, SelectionResult) and result.question.mode != "whole":
        taken[positions_of(model, result.partial or ())] = 2
        return {
            **columns,
            "share": Picked(["0", "1", repr(float(result.share or 0))], taken[rows]),
        }
    return {**columns, "selected": taken[rows]}

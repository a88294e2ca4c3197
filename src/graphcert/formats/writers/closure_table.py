"""The table of a closed set, of shells or of a selection."""

from typing import Any

import numpy as np

from graphcert.closure.economics import processes_of
from graphcert.closure.model import BlockModel, positions_of, rows_of
from graphcert.closure.result import ClosedSetResult, SelectionResult, ShellsResult
from graphcert.closure.schedule_result import ScheduleResult
from graphcert.core.instance import node_columns
from graphcert.core.numbers import plain
from graphcert.formats.writers.columns import Columns, Picked


def node_rows(model: Any, result: ClosedSetResult, **_: Any) -> Columns:
    """A row for each node or block, in the order of the input and under its own names."""
    table = rows_of(model)
    rows: Any = slice(None) if table is None else table.cell
    columns = _answer_columns(model, result, rows, dict(table.names) if table else _names(model))
    if result.nodes is None or not isinstance(model, BlockModel):
        return columns
    data = node_columns(model)
    if processes_of(model):
        columns |= {
            "block_value": data["value"][rows].tolist(),
            "destination": tuple(data["destination"][rows]),
        }
    for name, values in table.others.items() if table else ():
        columns[f"input_{name}" if name in columns else name] = _as_typed(values)
    return columns


def _names(model: Any) -> Columns:
    if not isinstance(model, BlockModel):
        return {"id": model.nodes}
    z, y, x = np.indices(model.shape[::-1], np.int32).reshape(3, -1)
    return {"x": x, "y": y, "z": z}


def _as_typed(values: Any) -> Any:
    """Arrays are written without a guard, so text goes as a list."""
    is_text = isinstance(values, np.ndarray) and values.dtype.kind not in "iufb"
    return values.tolist() if is_text else values


def _answer_columns(model: Any, result: ClosedSetResult, rows: Any, columns: Columns) -> Columns:
    if result.nodes is None:
        return {name: [] for name in columns}
    if isinstance(result, ShellsResult):
        assert result.shell is not None
        prices = [0, *map(plain, result.breakpoints or ()), None]
        numbers = [*range(len(prices) - 1), None]
        shell = result.shell[rows]
        return {**columns, "shell": Picked(numbers, shell), "lambda": Picked(prices, shell)}
    if isinstance(result, ScheduleResult):
        assert result.period is not None
        periods = [None, *range(1, result.question.periods + 1)]
        return {**columns, "period": Picked(periods, result.period[rows])}
    taken = result.mask.ravel("F").astype(np.int8)
    if isinstance(result, SelectionResult) and result.question.mode != "whole":
        taken[positions_of(model, result.partial or ())] = 2
        return {
            **columns,
            "share": Picked([0, 1, float(result.share or 0)], taken[rows]),
        }
    return {**columns, "selected": taken[rows]}

"""The nodes' amounts and a solution's sets, as the checker reads them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Flags
from graphcert.core.checking import require
from graphcert.core.errors import CertificateError, InputError
from graphcert.core.exact import to_numbers
from graphcert.core.graph import Graph
from graphcert.core.instance import node_columns
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

if TYPE_CHECKING:
    from graphcert.closure.model import Model


def values(model: Model, result: Any) -> Numbers:
    """Without a column "value", income less cost."""
    require(result.edges is None, "a closed set has no edges")
    name, data = result.question.value, node_columns(model)
    if isinstance(name, str) and name == "value" and name not in data and "income" in data:
        return _column(model, "income") - _column(model, "cost")
    return _column(model, name)


def costs_and_incomes(model: Model, result: Any) -> tuple[Numbers, Numbers]:
    """Given a "value" alone, its negative and its positive part."""
    require(result.edges is None, "a closed set has no edges")
    names = result.question.cost, result.question.income
    require(all(isinstance(name, str) for name in names), "a column must be named by text")
    if names == ("cost", "income") and not set(names) & set(node_columns(model)):
        value = _column(model, "value")
        income = value.where(value.signs() > 0)
        return income - value, income
    return _column(model, names[0]), never_negative(model, names[1])


def uses(model: Model, name: Any) -> Numbers:
    """Given a "value" alone, "cost" and "income" are its parts here too."""
    if isinstance(name, str) and name in ("cost", "income") and name not in node_columns(model):
        value = _column(model, "value")
        use = value.where(value.signs() > 0)
        return use if name == "income" else use - value
    return never_negative(model, name)


def never_negative(model: Model, name: Any) -> Numbers:
    numbers = _column(model, name)
    cause = f"the question does not fit the graph: a node's {quoted(name)} is negative"
    require((numbers.signs() >= 0).all(), cause)
    return numbers


def _column(model: Model, name: Any) -> Numbers:
    data = node_columns(model)
    try:
        if not isinstance(name, str) or name not in data:
            raise InputError(f"the nodes have no {quoted(name)}")
        stored = data[name]  # A table's spare columns are read only when they are needed.
        numbers = stored.numbers(name) if hasattr(stored, "numbers") else to_numbers(stored, name)
        if numbers.infinite is not None:
            raise InputError(f"a node's {quoted(name)} is infinite")
    except InputError as error:
        raise CertificateError(f"the question does not fit the graph: {error}") from None
    return numbers


def members(model: Model, labels: Any, name: str) -> Flags:
    nodes = len(model.nodes)
    if isinstance(model, Graph):
        is_empty = isinstance(labels, tuple | list) and not labels
        found = np.empty(0, np.int32) if is_empty else checking.distinct_nodes(labels, name, model)
    elif type(labels) is type(model.nodes) and labels.shape == model.shape:
        found = checking.positions(labels.positions, name, nodes)
    else:
        require(isinstance(labels, tuple | list), f"{name} must be a list of blocks")
        shape = (len(labels), 3) if labels else (0,)
        cells = checking.positions(labels, name, max(model.shape), shape=shape).reshape(-1, 3)
        require((cells < model.shape).all(), f"{name} lists a block outside the grid")
        found = np.asarray(np.ravel_multi_index(tuple(cells.T), model.shape, order="F"), np.int32)
    require((np.diff(found) > 0).all(), f"{name} must be in the order of the graph's nodes")
    inside = np.zeros(nodes, bool)
    inside[found] = True
    return inside

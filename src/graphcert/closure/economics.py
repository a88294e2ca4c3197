"""The nodes' values, costs and incomes, as a question names them."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from graphcert.closure.model import BlockModel, Model, as_released
from graphcert.conventions.defaults import EDITION, PRECEDENCES
from graphcert.conventions.mines.blocks import RowColumn
from graphcert.conventions.mines.valuation import Process
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import first
from graphcert.core.errors import InputError, RowError
from graphcert.core.exact import to_numbers
from graphcert.core.instance import input_error, node_columns, node_error
from graphcert.core.numbers import Numbers
from graphcert.core.wording import number_text, quoted, shown, some


def as_model(given: Any, edition: int = EDITION) -> Model:
    if isinstance(given, BlockModel):
        return given if edition == EDITION else as_released(given)
    model = as_graph(given, PRECEDENCES, edition)
    if not len(model.nodes):
        raise input_error(model, "the graph is empty: it has no nodes")
    return model


def column(model: Model, name: Any) -> Numbers:
    if not isinstance(name, str):
        kind = "a mapping" if isinstance(name, Mapping) else type(name).__name__
        raise InputError(f"name a column of the graph's node_data, rather than passing {kind}")
    if name not in node_columns(model):
        advice = "give a table of them with --nodes (in Python, node_data)"
        if data := node_columns(model):
            advice = (
                f"choose among {some(data, len(data))} with --columns {name}=NAME "
                "(in Python, by the function's argument)"
            )
        raise input_error(model, f"the nodes have no {quoted(name)}; {advice}")
    try:
        stored = node_columns(model)[name]
        numbers = (
            stored.numbers(name) if isinstance(stored, RowColumn) else to_numbers(stored, name)
        )
    except RowError as error:
        raise node_error(model, error.row, error.cause) from None
    if numbers.infinite is not None:
        raise node_error(model, int(np.abs(numbers.infinite).argmax()), f"the {name} is infinite")
    return numbers


def values(model: Model, value: Any) -> Numbers:
    """Without a column "value", income less cost."""
    data = node_columns(model)
    if isinstance(value, str) and value == "value" and value not in data and "income" in data:
        return column(model, "income") - column(model, "cost")
    return column(model, value)


def costs_and_incomes(model: Model, cost: Any, income: Any) -> tuple[Numbers, Numbers]:
    """Over one denominator. Given a "value" alone, its negative and its positive part."""
    data = node_columns(model)
    unnamed = all(isinstance(name, str) for name in (cost, income)) and (cost, income) == _DEFAULTS
    if unnamed and "value" in data and not {cost, income} & set(data):
        value = column(model, "value")
        incomes = value.where(value.signs() > 0)
        return incomes - value, incomes
    costs, incomes = column(model, cost), column(model, income)
    if (node := first(incomes.signs() < 0)) is not None:
        amount = number_text(incomes[[node]].sum())
        raise node_error(model, node, f"the income {amount} is negative; count it as a cost")
    denominator = math.lcm(costs.denominator, incomes.denominator)
    return costs.over(denominator), incomes.over(denominator)


_DEFAULTS = ("cost", "income")


def uses(model: Model, name: Any) -> Numbers:
    """How much of a resource each node takes. "cost" and "income" may be the parts of a value."""
    data = node_columns(model)
    if isinstance(name, str) and name not in data:
        if name not in _DEFAULTS or "value" not in data:
            advice = f"there are {some(data, len(data), 12)}"
            raise input_error(model, f"there is no column {quoted(name)} for a capacity; {advice}")
        value = column(model, "value")
        return abs(value).where(value.signs() == (1 if name == "income" else -1))
    numbers = column(model, name)
    if (node := first(numbers.signs() < 0)) is not None:
        raise node_error(model, node, f"the {shown(name)} is negative, so it can have no capacity")
    return numbers


def processes_of(model: Model) -> dict[str, Process]:
    """Those of the economics, if the model was valued by any."""
    data = node_columns(model)
    names = [name[:-8] for name in map(str, data) if name.endswith(":revenue")]
    return {
        name: Process(column(model, f"{name}:cost"), column(model, f"{name}:revenue"))
        for name in (names if "mining_cost" in data else ())
    }


def columns_for(model: Model, question: Any) -> list[Numbers]:
    if hasattr(question, "value"):
        return [values(model, question.value)]
    if getattr(question, "processes", None) is not None:
        return [column(model, "mining_cost"), *chain(*processes_of(model).values())]
    return list(costs_and_incomes(model, question.cost, question.income))


def budgets(min_income: Any, max_cost: Any) -> dict[str, Any]:
    given = {"min_income": min_income, "max_cost": max_cost}
    if (min_income is None) == (max_cost is None):
        raise InputError(
            "give either --min-income or --max-cost (in Python, min_income or max_cost)"
        )
    return {
        name: None if amount is None else exact_amount(name, amount)
        for name, amount in given.items()
    }


def exact_amount(name: str, amount: Any) -> Fraction:
    try:
        exact = to_numbers([amount], name.removeprefix("the ").replace("_", " "))
    except RowError as error:
        raise InputError(error.cause) from None
    if exact.infinite is not None:
        raise InputError(f"{name} must be finite")
    return exact.sum()

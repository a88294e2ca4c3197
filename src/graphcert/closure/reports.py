"""A mine planner's tables: bench by bench, pit by pit, and period by period."""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from graphcert.closure import economics
from graphcert.closure.model import BlockModel, Model, placement_of, positions_of
from graphcert.closure.result import ClosedSetResult, SelectionResult, ShellsResult
from graphcert.closure.schedule_result import ScheduleResult
from graphcert.conventions.mines.valuation import best_destinations
from graphcert.core.arrays import Positions, where
from graphcert.core.errors import InputError
from graphcert.core.instance import node_columns
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

MOST_FACTORS = 1000
_USUAL_FACTORS = 24  # At most; enough for a chart, and few enough to read.
_HIGHEST_USUAL_FACTOR = Fraction(3, 2)  # Past this, pits are seldom of interest.

Row = dict[str, Any]  # An amount that is not known is None.


class Amounts(NamedTuple):
    """For each node. The tonnes are None where the input does not tell them."""

    value: Numbers
    tonnes: Numbers | None
    ore_tonnes: Numbers | None

    def of(self, nodes: Positions) -> "Amounts":
        return Amounts(self.value[nodes], *(own and own[nodes] for own in self[1:]))

    def rows(self, group: Positions, groups: int) -> list[Row]:
        value, tonnes, ore = (
            [None] * groups if own is None else own.totals_by(group, groups).fractions()
            for own in self
        )
        return list(map(_row, value, tonnes, ore))


def _row(value: Fraction | None, tonnes: Fraction | None, ore: Fraction | None) -> Row:
    waste = None if tonnes is None or ore is None else tonnes - ore
    ratio = waste / ore if waste is not None and ore else None
    return {
        "tonnes": tonnes,
        "ore_tonnes": ore,
        "waste_tonnes": waste,
        "strip_ratio": ratio,
        "value": value,
    }


def amounts_of(model: Model, result: ClosedSetResult) -> Amounts:
    """Without economics, ore is what has an income, or a value above 0."""
    data, question = node_columns(model), result.question
    if hasattr(question, "value") or getattr(question, "processes", None):
        value = income = economics.values(model, getattr(question, "value", "value"))
    else:
        cost, income = economics.costs_and_incomes(model, question.cost, question.income)
        value = income - cost
    try:
        tonnes = economics.column(model, "tonnes")
        is_given = "ore_tonnes" in data
        ore = (
            economics.column(model, "ore_tonnes") if is_given else tonnes.where(income.signs() > 0)
        )
    except InputError:
        return Amounts(value, None, None)
    return Amounts(value, tonnes, ore)


def report_rows(model: Model, result: ClosedSetResult, factors: str | None = None) -> list[Row]:
    if result.nodes is None:
        return []
    if isinstance(result, ShellsResult):
        return by_factor(
            model, result, usual_factors(result) if factors is None else factors_of(factors)
        )
    return (
        by_period(model, result) if isinstance(result, ScheduleResult) else by_bench(model, result)
    )


def by_bench(model: Model, result: ClosedSetResult) -> list[Row]:
    """From the top down. A bench is named by the height of its centres. A graph is one bench."""
    amounts, taken = amounts_of(model, result), positions_of(model, result.nodes or ())
    if isinstance(result, SelectionResult) and result.share is not None:
        shares = np.full(len(amounts.value), result.share.denominator, object)
        shares[positions_of(model, result.partial)] = result.share.numerator
        share = Numbers(shares, result.share.denominator)
        amounts = Amounts(amounts.value * share, *(own and own * share for own in amounts[1:]))
    if not isinstance(model, BlockModel):
        return [{"bench": None, **amounts.of(taken).rows(np.zeros_like(taken), 1)[0]}]
    level = taken // np.int32(model.shape[0] * model.shape[1])
    rows, bottom = amounts.of(taken).rows(level, model.shape[2]), placement_of(model).first_centre
    assert bottom is not None
    return [
        {"bench": Fraction(f"{bottom[2] + z * model.block_size[2]:.10g}"), **rows[z]}
        for z in np.unique(level)[::-1].tolist()
    ]


def total_of(rows: list[Row]) -> Row:
    columns = ([row[name] for row in rows] for name in ("value", "tonnes", "ore_tonnes"))
    return _row(*(None if None in own else sum(own, Fraction(0)) for own in columns))


def by_period(model: Model, result: ScheduleResult) -> list[Row]:
    assert result.period is not None
    question, period = result.question, result.period
    rows = amounts_of(model, result).rows(period, question.periods + 1)[1:]
    uses = {
        name: economics.uses(model, name).totals_by(period, question.periods + 1).fractions()[1:]
        for name in question.resources or ()
        if name not in ("tonnes", "ore_tonnes")
    }
    return [
        {"period": at + 1, **row, "discounted_value": row["value"] * factor}
        | {f"used_{name}": used[at] for name, used in uses.items()}
        for at, (row, factor) in enumerate(zip(rows, question.factors(), strict=False))
    ]


def by_factor(model: Model, result: ShellsResult, factors: list[Fraction]) -> list[Row]:
    """Each factor's whole pit. Its `value` is at the stated prices, and its ore at the factor's."""
    assert result.shell is not None
    assert result.cost is not None
    assert result.income is not None
    breakpoints, nodes = result.breakpoints or (), where(result.shell >= 0)
    nodes = nodes[result.shell[nodes].argsort(kind="stable")]
    amounts, shell = amounts_of(model, result).of(nodes), result.shell[nodes]
    by_shell = amounts.rows(shell, len(breakpoints) + 1)
    processes = [
        p.of(nodes) for p in economics.processes_of(model).values() if result.question.processes
    ]
    rows = []
    for factor in factors:
        last = bisect_right(breakpoints, factor)
        row = total_of(by_shell[: last + 1])
        at_factor = factor * result.income[[last]].sum() - result.cost[[last]].sum()
        if processes and amounts.tonnes is not None:
            pit = np.arange(shell.searchsorted(last, "right"))
            best, cost, revenue = best_destinations(
                [p.of(pit) for p in processes], *factor.as_integer_ratio()
            )
            row = _row(row["value"], row["tonnes"], amounts.tonnes[pit][best > 0].sum())
            at_factor = (
                factor * revenue.sum()
                - cost.sum()
                - economics.column(model, "mining_cost")[nodes[pit]].sum()
            )
        rows.append({"factor": factor, **row, "value_at_factor": at_factor, "shell": last})
    return rows


def factors_of(text: str) -> list[Fraction]:
    """
    >>> [str(factor) for factor in factors_of("0.5:1:0.25,2")]
    ['1/2', '3/4', '1', '2']
    """
    factors: set[Fraction] = set()
    wrong = InputError(
        f"the factors are FIRST:LAST:STEP or a list, as in 0.3:1.3:0.05, not {quoted(text)}"
    )
    for part in text.split(","):
        try:
            numbers = [economics.exact_amount("factor", word.strip()) for word in part.split(":")]
            first, last, step = numbers if len(numbers) > 1 else (*numbers, *numbers, Fraction(1))
        except (InputError, ValueError):
            raise wrong from None
        if not 0 <= first <= last or step <= 0:
            raise wrong
        if len(factors) + (last - first) // step >= MOST_FACTORS:
            raise InputError(f"a report has at most {MOST_FACTORS:,} factors")
        factors.update(first + at * step for at in range((last - first) // step + 1))
    return sorted(factors)


def usual_factors(result: ShellsResult) -> list[Fraction]:
    """Round ones, from the first pit to a little past the ultimate pit, or past the first."""
    breakpoints = result.breakpoints or (Fraction(1),)
    low = min(breakpoints[0], Fraction(1))
    high = max(
        min(breakpoints[-1], _HIGHEST_USUAL_FACTOR * max(breakpoints[0], Fraction(1))), Fraction(1)
    )
    steps = (Fraction(digit, 100) * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if high - low <= (_USUAL_FACTORS - 2) * step)
    return [at * step for at in range(max(math.floor(low / step), 1), math.ceil(high / step) + 1)]

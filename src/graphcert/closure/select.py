"""Karzanov's three problems: the best selection for a budget."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal, get_args

import numpy as np

from graphcert.closure.chain import Chain, Fields
from graphcert.closure.cutting import Cutter, Flow
from graphcert.closure.economics import as_model, budgets, costs_and_incomes
from graphcert.closure.knapsack import Knapsack, Price, budget_of
from graphcert.closure.model import Model, labels_of
from graphcert.closure.precedence import precedence_of, self_needing
from graphcert.closure.relaxation import Relaxation
from graphcert.closure.result import PriceCertificate, SelectionQuestion, SelectionResult
from graphcert.closure.search import SelectionSearch
from graphcert.closure.shells import chain_for
from graphcert.core.arrays import Flags, where
from graphcert.core.deadline import Progress
from graphcert.core.errors import require_choice
from graphcert.core.monitor import Monitor
from graphcert.core.result import INFEASIBLE, STOPPED, bounded

# How long a cut may go on after the limit. Longer saves more work, and overruns the limit more.
_OVERTIME_SECONDS = 0.35
Mode = Literal["whole", "fractional", "staged"]
MODES = get_args(Mode)


def select_closure(
    graph: Any,
    *,
    min_income: Any = None,
    max_cost: Any = None,
    mode: Mode = "whole",
    cost: str = "cost",
    income: str = "income",
    time_limit: float | None = 60,
    gap: float | str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> SelectionResult:
    """The closed selection of least cost for `min_income`, or of most income for `max_cost`.

    Parameters
    ----------
    graph : Graph, BlockModel or networkx graph
        An arc v → w says that v comes first: a closed set that holds w holds v. Cycles are legal.
    min_income, max_cost : number, optional
        The budget. Give exactly one of them.
    mode : {"whole", "fractional", "staged"}
        "whole": each node is taken or not. "fractional": any share from 0 to 1, but no more than
        the share of what it needs. "staged": any share, once all that it needs is complete.
    cost, income : str
        The columns of `node_data` that hold them. An income is never negative. Given only a
        "value", they are its negative and its positive part.
    time_limit : float or None
        Seconds. "whole" and "staged" are NP-hard. At the limit, or on Ctrl-C, the status is
        "stopped", with the best selection so far and a proved bound.
    gap : float or str, optional
        Stop once the bound is within this share of the value, such as 0.01 or "1%".
    progress : callable, optional
        Called up to ten times a second, with the `stage` and how much is `done` of its `total`.

    Returns
    -------
    SelectionResult
        Its status is "infeasible" if no selection meets the budget.

    Raises
    ------
    InputError
        If there is not exactly one budget, a column is missing, or an income is negative.

    References
    ----------
    Karzanov, "On closed sets of a directed graph". The modes are Problems I, II and III.

    Examples
    --------
    >>> from graphcert import Graph
    >>> jobs = Graph("ab", "bc", node_data={"cost": [5, 2, 1], "income": [0, 4, 4]})
    >>> for mode in ("whole", "fractional", "staged"):
    ...     print(mode, select_closure(jobs, min_income=2, mode=mode).value)
    whole 7
    fractional 2
    staged 6
    """
    model = as_model(graph)
    monitor = Monitor("search", time_limit=time_limit, gap=gap, progress=progress)
    require_choice("mode", mode, MODES)
    question = SelectionQuestion(
        cost=cost, income=income, **budgets(min_income, max_cost), mode=mode
    )
    answer, proof = _Selector(model, question, monitor).solve()
    return SelectionResult(
        question=question,
        certificate=PriceCertificate(**proof),
        _graph=model,
        _interrupted=monitor.was_interrupted and answer["status"] == "stopped",
        **answer,
    )


class _Selector:
    """Each stage that the time allows betters the last: the shells, and then the search."""

    def __init__(self, model: Model, question: SelectionQuestion, monitor: Monitor) -> None:
        self._model, self._question, self._monitor = model, question, monitor
        self._cost, self._income = costs_and_incomes(model, question.cost, question.income)
        self._precedence = precedence_of(model)
        self._overtime = monitor.deadline.with_overtime(_OVERTIME_SECONDS)
        self._budgets = question.min_income, question.max_cost
        self._is_target = question.max_cost is None
        # A gain of 1 in the search is this much of the value.
        self._unit = Fraction(-1 if self._is_target else 1, self._cost.denominator)

    def solve(self) -> tuple[Fields, Fields]:
        """The fields of the result, and those of its certificate."""
        chain, search = None, None
        with self._monitor.searching():
            cutter = Cutter(self._precedence, self._overtime)
            deadline = self._monitor.deadline
            chain = chain_for(cutter, self._cost, self._income, self._is_past, deadline)
            answer, proof = chain.fractional(*self._budgets, self._labels)
            if self._question.mode == "fractional" or answer["status"] == "infeasible":
                return answer, proof
            pivot = chain.pivot(*self._budgets)
            most_gain = self._rounded(answer["exact_bound"]) / self._unit
            complete = chain.layer < pivot + self._is_target
            if self._value(complete) != most_gain * self._unit and not self._overtime.has_passed():
                search = self._search_from(complete)
                search.run(self._relaxation(chain, pivot), most_gain, self._monitor)
        if chain is None:
            return self._without_cuts()
        if search is None:
            return self._answer(complete, most_gain * self._unit), proof
        bound, proof = search.proof(most_gain) or (most_gain, proof)
        best, cell = search.best, self._precedence.cell
        complete = np.zeros(self._precedence.size, bool)
        complete[best.complete.all_cells()] = True
        partial = cell == best.partial
        return self._answer(complete[cell], bound * self._unit, partial, best.share), proof

    def _is_past(self, spent: Fraction, earned: Fraction) -> bool:
        target, limit = self._budgets
        return earned >= (target or 0) if limit is None else spent > limit

    def _labels(self, flags: Flags) -> Any:
        return labels_of(self._model, where(flags))

    def _value(self, flags: Flags) -> Fraction:
        return (self._cost if self._is_target else self._income)[flags].sum()

    def _rounded(self, bound: Fraction) -> Fraction:
        gcd = (self._cost if self._is_target else self._income).gcd()
        if self._question.mode != "whole" or not gcd:
            return bound
        return (math.ceil if self._is_target else math.floor)(bound / gcd) * gcd

    def _search_from(self, complete: Flags) -> SelectionSearch:
        mode, precedence = self._question.mode, self._precedence
        is_indivisible = np.full(len(complete), mode == "whole")
        is_indivisible[self_needing(self._model)] = True
        knapsack = Knapsack(precedence, self._cost, self._income, is_indivisible, self._overtime)
        budget = budget_of(self._cost, self._income, *self._budgets, mode)
        start = precedence.cell[complete]
        return SelectionSearch(knapsack, budget, start, mode == "staged", self._unit)

    def _relaxation(self, chain: Chain, pivot: int) -> Relaxation:
        cell, layer = self._precedence.cell, chain.layer
        outer = (layer > pivot) & (layer < len(chain.cost))
        price = Price(*chain.prices[pivot].as_integer_ratio())
        return Relaxation(price, 0, cell[layer < pivot], cell[layer == pivot], cell[outer])

    def _answer(
        self,
        complete: Flags,
        bound: Fraction,
        partial: Flags | None = None,
        share: Fraction = Fraction(0),
    ) -> Fields:
        partial = np.zeros_like(complete) if partial is None else partial
        cost, income = (
            column[complete].sum() + share * column[partial].sum()
            for column in (self._cost, self._income)
        )
        return {
            **bounded(cost if self._is_target else income, bound, certified=True),
            "nodes": self._labels(complete | partial),
            "partial": self._labels(partial),
            "share": share or None,
            "cost": cost,
            "income": income,
        }

    def _without_cuts(self) -> tuple[Fields, Fields]:
        """All nodes or none, with the bound that ignores what they need."""
        (target, limit), total = self._budgets, self._income.sum()
        every = np.ones(len(self._cost), bool)
        if limit is not None:
            return dict(STOPPED) if limit < 0 else self._answer(~every, total), {}
        if total < (target or 0):
            return dict(INFEASIBLE), {"attainable": total}
        is_dear = self._cost.signs() >= 0
        return self._answer(every, self._cost[~is_dear].sum()), {
            "layer": is_dear.astype(np.int32),
            "prices": (Fraction(0), Fraction(0)),
            "price": Fraction(0),
            **Flow.none()._asdict(),
        }

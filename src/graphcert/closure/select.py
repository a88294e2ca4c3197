"""Karzanov's three problems: the best selection for a budget."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from graphcert.closure.cutting import Cutter
from graphcert.closure.economics import as_model, budgets, costs_and_incomes
from graphcert.closure.model import labels_of
from graphcert.closure.precedence import precedence_of, self_needing
from graphcert.closure.result import PriceCertificate, SelectionQuestion, SelectionResult
from graphcert.closure.search import Search
from graphcert.closure.shells import chain_for
from graphcert.closure.subproblem import Knapsack
from graphcert.core.arrays import where
from graphcert.core.deadline import Deadline, Progress
from graphcert.core.errors import require_choice
from graphcert.core.result import bounded

MODES = ("whole", "fractional", "staged")


def select_closure(
    graph: Any,
    *,
    min_income: Any = None,
    max_cost: Any = None,
    mode: str = "whole",
    cost: str = "cost",
    income: str = "income",
    time_limit: float | None = 60,
    progress: Callable[[Progress], object] | None = None,
) -> SelectionResult:
    """The least cost that earns `min_income`, or the most income within `max_cost`.

    mode
        "whole": each node is taken or not. "fractional": any share from 0 to 1, but no more than
        the share of what it needs. "staged": any share, once all that it needs is complete.
    cost, income
        Columns of `node_data`, as for `closure_shells`.
    time_limit
        "whole" and "staged" are NP-hard. At the limit, or on Ctrl-C, the status is "stopped", with
        the best selection so far and a bound.

    >>> from graphcert import Graph
    >>> jobs = Graph("ab", "bc", node_data={"cost": [5, 2, 1], "income": [0, 4, 4]})
    >>> [select_closure(jobs, min_income=2, mode=mode).value for mode in MODES]
    [7, 2, 6]
    """
    model, deadline = as_model(graph), Deadline(time_limit, progress)
    require_choice("mode", mode, MODES)
    question = SelectionQuestion(
        cost=cost, income=income, **budgets(min_income, max_cost), mode=mode
    )
    target, limit = question.min_income, question.max_cost
    costs, incomes = costs_and_incomes(model, cost, income)
    precedence = precedence_of(model)

    def is_past(spent: Fraction, earned: Fraction) -> bool:
        return earned >= (target or 0) if limit is None else spent > limit

    chain = chain_for(Cutter(precedence, Deadline()), costs, incomes, is_past, deadline)
    answer, proof = chain.fractional(target, limit, lambda flags: labels_of(model, where(flags)))
    if mode != "fractional" and answer["status"] != "infeasible":
        # Both questions become one: the most gain for a load within a capacity.
        sense = -1 if limit is None else 1
        gain, load = (-costs, -incomes) if limit is None else (incomes, costs)
        capacity = -(target or Fraction(0)) if limit is None else limit
        proved = sense * answer["exact_bound"]
        if mode == "whole" and (grain := gain.grain()):
            proved = math.floor(proved / grain) * grain
        if answer["share"] is None and sense * answer["exact"] == proved:
            answer.update(bounded(answer["exact"], answer["exact"], certified=True))
        else:
            knapsack = Knapsack(
                precedence, self_needing(model), gain, load, capacity, mode == "staged"
            )
            search = Search(knapsack, proved, deadline, sense)
            search.run(chain, chain.pivot(target, limit), costs, incomes)
            best = search.best
            answer = {
                **bounded(
                    sense * best.gain, sense * search.bound, certified=search.bound == proved
                ),
                "nodes": labels_of(model, where(best.taken())),
                "partial": labels_of(model, best.partial),
                "share": best.share or None,
                "cost": best.total(costs),
                "income": best.total(incomes),
                "_interrupted": search.interrupted,
            }
    certificate = PriceCertificate(**proof)
    return SelectionResult(question=question, certificate=certificate, _graph=model, **answer)

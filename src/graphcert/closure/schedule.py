"""`schedule_closure`: a period for each node, under capacities, for the most discounted value."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.closure.cutting import Cutter
from graphcert.closure.economics import as_model, uses, values
from graphcert.closure.model import Model, labels_of
from graphcert.closure.planner import Planner
from graphcert.closure.precedence import Precedence, of_arcs, precedence_of
from graphcert.closure.schedule_bound import (
    Pit,
    Shells,
    bound_certificate,
    schedule_bound,
    shells_against,
)
from graphcert.closure.schedule_question import schedule_question
from graphcert.closure.schedule_result import ScheduleCertificate, ScheduleQuestion, ScheduleResult
from graphcert.core.arrays import Positions, where
from graphcert.core.components import strong_components
from graphcert.core.deadline import Progress
from graphcert.core.monitor import Monitor
from graphcert.core.numbers import Numbers
from graphcert.core.result import bounded

# How long a cut may go on after the limit. Longer saves more work, and overruns the limit more.
_OVERTIME_SECONDS = 0.2


def schedule_closure(
    graph: Any,
    *,
    periods: int | None = None,
    discount: Any = None,
    capacity: Any = None,
    value: str = "value",
    time_limit: float | None = 60,
    gap: float | str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> ScheduleResult:
    """A period for each node, or none, for the greatest discounted value.

    No node comes before one that it needs. The answer is a good schedule with a proved bound. It is
    seldom proved optimal, so its status is usually "stopped".

    Parameters
    ----------
    graph : Graph, BlockModel or networkx graph
        An arc v → w says that v comes first: a closed set that holds w holds v. Cycles are legal.
    periods : int
        How many there are. A graph read with a MineLib .cpit file supplies this and the next two.
    discount : number or str
        The rate for each period, such as 0.1 or "10%". The first period is not discounted.
    capacity : dict
        For each of some columns of `node_data`, the most that one period may use of it; or a list
        with an amount for each period.
    value : str
        The column of `node_data` that holds the values. If there is no "value", it is the income
        less the cost.
    time_limit : float or None
        Seconds. The search also stops on Ctrl-C, and once it finds nothing better for long.
    gap : float or str, optional
        Stop once the bound is within this share of the value, such as 0.01 or "1%".
    progress : callable, optional
        Called up to ten times a second, with the `stage` and how much is `done` of its `total`.

    Returns
    -------
    ScheduleResult
        Each node's `period`, from 1, or 0 if it is never taken.

    Raises
    ------
    InputError
        If a column is missing, or the periods, the discount or a capacity is out of range.

    References
    ----------
    Chicoisne, Espinoza, Goycoolea, Moreno and Rubio, "A new algorithm for the open-pit mine
    production scheduling problem".

    Examples
    --------
    >>> from graphcert import Graph
    >>> jobs = Graph("aa", "bc", node_data={"value": [-2, 11, 22], "crews": [1, 1, 1]})
    >>> plan = schedule_closure(jobs, periods=2, discount=0.1, capacity={"crews": 2})
    >>> plan.value, plan.period.tolist()
    (30, [1, 2, 1])
    """
    model = as_model(graph)
    monitor = Monitor("schedule", time_limit=time_limit, gap=gap, progress=progress)
    question = schedule_question(model, value, periods, discount, capacity)
    scheduler = _Scheduler(model, question, monitor)
    with monitor.searching():
        scheduler.run()
    fields = bounded(scheduler.worth, scheduler.bound, certified=True)
    return ScheduleResult(
        question=question,
        **fields,
        nodes=labels_of(model, where(scheduler.period)),
        period=scheduler.period,
        certificate=ScheduleCertificate(**scheduler.certificate()),
        _graph=model,
        _interrupted=monitor.was_interrupted and fields["status"] == "stopped",
    )


class _Scheduler:
    """Holds a valid schedule and a proved bound from the start: to take nothing, and every gain."""

    def __init__(self, model: Model, question: ScheduleQuestion, monitor: Monitor) -> None:
        self._monitor, self._precedence = monitor, precedence_of(model)
        self._value = values(model, question.value)
        self._uses = [uses(model, name) for name in question.resources or ()]
        self._capacities, self._factors = question.by_resource(), question.factors()
        self._pit: Pit | None = None
        self._shells: dict[int, Shells] = {}
        self.period, self.worth = np.zeros(len(self._value), np.int32), Fraction(0)
        self.bound = self._value[self._value.signs() > 0].sum()

    def certificate(self) -> dict[str, Any]:
        return bound_certificate(len(self._value), self._pit, self._shells)

    def run(self) -> None:
        deadline = self._monitor.deadline
        cutter = Cutter(self._precedence, deadline.with_overtime(_OVERTIME_SECONDS))
        nodes = where(cutter.cut(None, self._value, largest=False))
        pit = self._pit = Pit(nodes, self._value[nodes].sum(), cutter.flow())
        self.bound = pit.value
        if not len(nodes):
            return
        planner, group = self._planner(nodes)

        def offer(plan: Positions) -> None:
            by_period = self._value[nodes].totals_by(plan[group], len(self._factors)).fractions()
            worth = sum(map(Fraction.__mul__, by_period, self._factors), Fraction(0))
            if worth > self.worth:
                self.period[nodes], self.worth = (plan[group] + 1) % len(self._factors), worth
            self._monitor.record(self.worth, self.bound)

        rank = np.zeros(group.max() + 1, np.int32)
        offer(best := planner.in_order(rank))
        for resource, use in enumerate(self._uses):
            if self.worth < self.bound:
                shells = self._shells[resource] = shells_against(cutter, pit, self._value, use)
                known = [(own, self._capacities[at]) for at, own in self._shells.items()]
                self.bound = schedule_bound(self._value, known, self._factors)
                rank[group] = shells.shell
                offer(best := max(best, planner.in_order(rank), key=planner.worth))
        for plan in planner.improvements(best) if self.worth < self.bound else ():
            offer(plan)
            if self.worth == self.bound:
                return

    def _planner(self, nodes: Positions) -> tuple[Planner, Positions]:
        """Also each node's place in its plans. The nodes of a cycle go together."""
        precedence: Precedence = self._precedence
        planned, group = nodes, np.arange(len(nodes), dtype=np.int32)
        if not precedence.is_grid:
            before, after = precedence.arcs_within(nodes)
            count, group = strong_components(before, after, len(nodes))
            precedence = of_arcs(group[before], group[after], count)
            planned = precedence.cell

        def by_group(column: Numbers) -> Numbers:
            return column[nodes].totals_by(group, len(planned))

        value, use = by_group(self._value), list(map(by_group, self._uses))
        deadline = self._monitor.deadline
        return Planner(
            precedence, planned, value, use, self._capacities, self._factors, deadline
        ), group

"""The question, result and certificate of a schedule."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

from graphcert.closure import economics
from graphcert.closure.result import ClosedSetResult, FlowCertificate
from graphcert.core.arrays import Array, Positions
from graphcert.core.labels import Labels
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, relative_gap
from graphcert.core.wording import amount_text, counted, either, gap_text, number_text, shown


@dataclass(frozen=True, kw_only=True)
class ScheduleQuestion:
    """`capacities` has an amount for each period, for one of `resources` after another."""

    value: str
    periods: int
    discount: Fraction | None
    resources: Labels | None
    capacities: tuple[Fraction, ...] | None

    def by_resource(self) -> list[tuple[Fraction, ...]]:
        amounts = self.capacities or ()
        return [amounts[at : at + self.periods] for at in range(0, len(amounts), self.periods)]

    def factors(self) -> list[Fraction]:
        """The worth of 1 in each period, and last 0 for never."""
        growth = 1 + (self.discount or Fraction(0))
        return [*(growth**-period for period in range(self.periods)), Fraction(0)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScheduleCertificate(FlowCertificate):
    """For each of some `resources`: a row of `layer`, and its share of `rates` and the flows."""

    resources: Positions | None = None
    layer: Positions | None = None
    rate_sizes: Positions | None = None
    rates: tuple[Fraction, ...] | None = None
    flow_sizes: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScheduleResult(ClosedSetResult):
    """The answer of `schedule_closure`. Its value is the discounted total.

    `nodes` is all that are ever taken.

    Attributes
    ----------
    period : numpy.ndarray
        Each node's period from 1, or 0 if it is never taken.
    periods : numpy.ndarray
        The same; for blocks, indexed [x, y, z].
    mask : numpy.ndarray
        A flag for each node of the graph that is in `nodes`; for blocks, indexed [x, y, z].
    """

    problem: ClassVar[str] = "schedule"
    question: ScheduleQuestion
    certificate: ScheduleCertificate
    period: Positions | None = field(default=None, metadata=SOLUTION)

    @property
    def periods(self) -> Array:
        """`period`, laid out like `mask`."""
        assert self.period is not None
        return self._laid_out(self.period)

    def _columns(self, model: Any) -> list[Numbers]:
        names = self.question.resources if isinstance(self.question.resources, tuple) else ()
        return [*super()._columns(model), *(economics.uses(model, name) for name in names)]

    def _question_in_words(self) -> str:
        question, limits = self.question, []
        for name, amounts in zip(question.resources or (), question.by_resource(), strict=True):
            least, most = number_text(min(amounts)), number_text(max(amounts))
            limits.append(f"{least if least == most else f'{least} to {most}'} of {shown(name)}")
        return (
            f"the schedule of the greatest {shown(question.value)} over "
            f"{counted(question.periods, 'period')}, discounted by "
            f"{number_text(100 * (question.discount or 0))}% a period, "
            f"with at most {either(limits, 'and')} in each"
        )

    def headline(self, model: Any) -> str:
        assert self.exact is not None
        return (
            f"{'Optimal schedule' if self.status == 'optimal' else 'Best schedule found'} over "
            f"{counted(self.question.periods, 'period')}: discounted value "
            f"{amount_text(self.exact)}, {self._size(model)}"
        )

    def _sentences(self, graph: Any) -> list[str]:
        assert self.exact is not None
        assert self.exact_bound is not None
        gap = gap_text(relative_gap(self.exact, self.exact_bound))
        bound = f"None is worth more than {amount_text(self.exact_bound)}, a gap of {gap}."
        return [f"{self.headline(graph)}.", *([bound] if self.status == "stopped" else [])]

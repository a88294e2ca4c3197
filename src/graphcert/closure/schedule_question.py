"""From the arguments of `schedule_closure`, or what a file states, to a sound question."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any

from graphcert.closure.economics import exact_amount
from graphcert.closure.model import Model
from graphcert.closure.schedule_result import ScheduleQuestion
from graphcert.core.errors import InputError
from graphcert.core.instance import origin_of
from graphcert.core.wording import counted, quoted

MOST_PERIODS = 1000
_MOST_DISCOUNT_DIGITS = 1500  # Of the last period's exact factor, so that a value can be printed.


def schedule_question(
    model: Model, value: str, periods: Any, discount: Any, capacity: Any
) -> ScheduleQuestion:
    stated = getattr(origin_of(model), "planning", None) or {}
    if capacity is None and "refusal" in stated:
        raise InputError(stated["refusal"])
    given = {"periods": periods, "discount": discount, "capacity": capacity}
    given = {name: stated.get(name) if own is None else own for name, own in given.items()}
    if missing := [name for name, own in given.items() if own is None]:
        raise InputError(f"a schedule needs its --{missing[0]} (in Python, {missing[0]}=...)")
    periods, capacity = given["periods"], given["capacity"]
    if not isinstance(periods, Integral) or not 1 <= int(periods) <= MOST_PERIODS:
        raise InputError(
            f"the periods must number from 1 to {MOST_PERIODS:,}, not {quoted(periods)}"
        )
    if not isinstance(capacity, Mapping) or not capacity:
        raise InputError('capacity must map columns to amounts, as in {"tonnes": 5000}')
    return ScheduleQuestion(
        value=value,
        periods=int(periods),
        discount=_rate(given["discount"], int(periods)),
        resources=tuple(capacity),
        capacities=tuple(
            amount for item in capacity.items() for amount in _amounts(*item, int(periods))
        ),
    )


def _rate(discount: Any, periods: int) -> Fraction:
    """A float is taken as it prints, so 0.1 is a tenth."""
    text = str(discount).strip()
    rate = exact_amount("the discount", text.removesuffix("%")) / (100 if text[-1:] == "%" else 1)
    if not 0 <= rate <= 1:
        raise InputError(f"the discount must lie between 0 and 1, as in 0.1 or 10%, not {text}")
    if periods * len(str(rate.denominator)) > _MOST_DISCOUNT_DIGITS + periods:
        raise InputError(f"the discount has too many digits for {periods:,} periods; round it")
    return rate


def _amounts(name: Any, given: Any, periods: int) -> list[Fraction]:
    what = f"the capacity for {quoted(name)}"
    is_one = isinstance(given, str) or not hasattr(given, "__iter__")
    amounts = [exact_amount(what, amount) for amount in ([given] if is_one else given)]
    if len(set(amounts)) == 1:  # So a file's capacities also serve for more periods.
        amounts = amounts[:1] * periods
    if len(amounts) != periods:
        raise InputError(
            f"{what} has {counted(len(amounts), 'amount')} for {counted(periods, 'period')}"
        )
    if min(amounts) < 0:
        raise InputError(f"{what} is negative")
    return amounts

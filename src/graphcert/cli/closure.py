"""The commands `closure`, `shells`, `select` and `schedule`."""

import re
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import graphcert
from graphcert.cli.options import Gap, GraphFile, Mine, Reading, Solving, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.session import Reports, search_file
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted

Report = Annotated[
    Path | None,
    Option(metavar="FILE.csv", help="Tonnes and value by bench, by factor or by period."),
]


def _reports(path: Path | None, **options: Any) -> Reports:
    if path is None:
        return {}
    from graphcert.formats.writers.closure_report import report_csv

    return {path: partial(report_csv, **options)}


@command
def closure(
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    solving: Solving,
    largest: Annotated[
        bool, Option("--largest", help="Of several optima, the largest and not the smallest.")
    ] = False,
    report: Report = None,
) -> int:
    """Find the closed set of the greatest value: a mine's ultimate pit."""
    solver = partial(graphcert.max_closure, largest=largest)
    return search_file(
        "closure", file, given(reading, mine), solving, solver, reports=_reports(report)
    )


@command
def shells(
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    solving: Solving,
    factors: Annotated[
        str | None,
        Option(metavar="FIRST:LAST:STEP", help="The factors to report and draw: 0.3:1.3:0.05."),
    ] = None,
    report: Report = None,
) -> int:
    """Find all nested best sets as the price of income grows: a mine's pit shells."""
    from graphcert.closure.reports import factors_of

    shown = {} if factors is None or not factors_of(factors) else {"factors": factors}
    options, reports = given(reading, mine), _reports(report, **shown)
    return search_file(
        "shells", file, options, solving, graphcert.closure_shells, reports=reports, shown=shown
    )


@command
def select(
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    solving: Solving,
    min_income: Annotated[
        str | None, Option(metavar="AMOUNT", help="Earn this much at the least cost.")
    ] = None,
    max_cost: Annotated[
        str | None, Option(metavar="AMOUNT", help="Earn the most within this cost.")
    ] = None,
    mode: Annotated[
        str, Option(metavar="whole|fractional|staged", help="Which nodes may be taken in part.")
    ] = "whole",
    gap: Gap = None,
    report: Report = None,
) -> int:
    """Find the best closed selection for a budget. The time limit is 60 s unless given."""
    question: dict[str, Any] = {"min_income": min_income, "max_cost": max_cost, "mode": mode}
    solver = partial(graphcert.select_closure, gap=gap, **question)
    return search_file(
        "select", file, given(reading, mine), solving, solver, reports=_reports(report)
    )


@command
def schedule(
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    solving: Solving,
    periods: Annotated[int | None, Option(metavar="T", help="The number of periods.")] = None,
    discount: Annotated[
        str | None, Option(metavar="RATE", help="For each period after the first: 0.1 or 10%.")
    ] = None,
    capacity: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMN=AMOUNT",
            help="The most in one period; or A,B,... by period. Repeatable.",
        ),
    ] = None,
    gap: Gap = None,
    report: Report = None,
) -> int:
    """Give each block or project a period, for the most discounted value.

    The time limit is 60 s unless given. A MineLib .cpit file, as --nodes, supplies the periods, the
    discount and the capacities.
    """
    asked: dict[str, Any] = {
        "periods": periods,
        "discount": discount,
        "capacity": _capacities(capacity or []),
    }
    solver = partial(graphcert.schedule_closure, **asked, gap=gap)
    return search_file(
        "schedule", file, given(reading, mine), solving, solver, reports=_reports(report)
    )


def _capacities(words: list[str]) -> dict[str, list[str]] | None:
    capacities: dict[str, list[str]] = {}
    for word in words:
        name, _, amounts = word.rpartition("=")
        if not name or name in capacities:
            raise InputError(f"give each --capacity once, as COLUMN=AMOUNT, not {quoted(word)}")
        if re.fullmatch(r"\d{1,3}(,\d{3})+", amounts) and re.search(",0", amounts):
            raise InputError(
                f"write {quoted(word)} without commas, which part the amounts of periods"
            )
        capacities[name] = amounts.split(",")
    return capacities or None

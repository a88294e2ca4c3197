"""Closed sets, shells and schedules, for the screen."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from graphcert.cli.listing import MOST_LINES
from graphcert.closure import reports
from graphcert.closure.result import ShellsResult
from graphcert.closure.schedule_result import ScheduleResult
from graphcert.core.graph import Graph, labels_at
from graphcert.core.instance import node_columns
from graphcert.core.numbers import plain
from graphcert.core.wording import shown, some

_MOST_REPORT_LINES = 30


def node_lines(graph: Any, result: Any) -> list[str]:
    lines = []
    if isinstance(graph, Graph) and result.nodes:
        lines.append(f"  {some(result.nodes, len(result.nodes), MOST_LINES)}")
    if result.nodes and "tonnes" in node_columns(graph):
        total = reports.total_of(reports.by_bench(graph, result))
        if total["tonnes"] is not None:
            tonnes, ore, waste = (
                _figure(total[f"{part}tonnes"]) for part in ("", "ore_", "waste_")
            )
            ratio = total["strip_ratio"]
            lines.append(f"  {tonnes} t: {ore} t of ore and {waste} t of waste")
            lines[-1] += "" if ratio is None else f", a strip ratio of {_figure(ratio)}"
    return lines


def shell_lines(model: Any, result: ShellsResult, factors: str | None = None) -> list[str]:
    """Pit by pit where tonnes are known. Else shells spread evenly from the first to the last."""
    if result.breakpoints is None or result.cost is None or result.income is None:
        return []
    if factors is not None or "tonnes" in node_columns(model):
        return _report_lines(
            reports.report_rows(model, result, factors), ("value_at_factor", "shell")
        )
    prices = (Fraction(0), *result.breakpoints)
    shells = sorted({at * (len(prices) - 1) // (MOST_LINES - 1) for at in range(MOST_LINES)})
    rows = [("shell", "from price", "cost", "income", "value")]
    for at in shells:
        numbers = (
            prices[at],
            result.cost[at],
            result.income[at],
            result.income[at] - result.cost[at],
        )
        price, cost, income, value = (f"{Decimal(str(plain(number))):,.10g}" for number in numbers)
        rows.append((str(at), price, cost, income, value))
    lines = _aligned(rows)
    if more := len(prices) - len(shells):
        lines.append(f"  ... and {more:,} more in between; --output FILE.json lists all")
    return lines


def period_lines(model: Any, result: ScheduleResult) -> list[str]:
    assert result.period is not None
    lines = _report_lines(reports.by_period(model, result))
    for period in range(1, min(result.question.periods, _MOST_REPORT_LINES) + 1):
        if isinstance(model, Graph) and len(model.nodes) <= 100:
            labels = labels_at(model, (result.period == period).nonzero()[0])
            lines[period] += f"  {some(labels, len(labels))}".rstrip()
    return lines


def _report_lines(rows: list[reports.Row], hidden: Sequence[str] = ()) -> list[str]:
    names = [n for n in rows[0] if n not in hidden and any(row[n] is not None for row in rows)]
    header = [shown(name.replace("_", " ")) for name in names]
    cells = [[_figure(row[name]) for name in names] for row in rows[:_MOST_REPORT_LINES]]
    lines = _aligned([header, *cells])
    if more := len(rows) - len(cells):
        lines.append(f"  ... and {more:,} more; --report FILE.csv lists all")
    return lines


def _figure(amount: Fraction | int | None) -> str:
    if amount is None:
        return ""
    return f"{round(amount):,}" if not -100 < amount < 100 else f"{float(amount):.3g}"


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows]

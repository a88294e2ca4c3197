"""Closed sets and shells, for the screen."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from graphcert.cli.listing import MOST_LINES
from graphcert.closure.result import ShellsResult
from graphcert.core.graph import Graph
from graphcert.core.numbers import plain
from graphcert.core.wording import some


def node_lines(graph: Any, result: Any) -> list[str]:
    if isinstance(graph, Graph) and result.nodes:
        return [f"  {some(result.nodes, len(result.nodes), MOST_LINES)}"]
    return []


def shell_lines(_: Any, result: "ShellsResult") -> list[str]:
    """Shells spread evenly from the first to the last."""
    if result.breakpoints is None or result.cost is None or result.income is None:
        return []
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
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows]
    if more := len(prices) - len(shells):
        lines.append(f"  ... and {more:,} more in between; --output FILE.json lists all")
    return lines

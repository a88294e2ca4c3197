"""The start of a solution, for the screen."""

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from graphcert.core.graph import Graph
from graphcert.core.numbers import plain
from graphcert.core.wording import number_text, shown, some

if TYPE_CHECKING:
    from graphcert.arborescence.result import TreesResult
    from graphcert.closure.result import ShellsResult

MOST_LINES = 12


def listing(graph: Any, result: Any) -> list[str]:
    if result.edges is not None:
        return _edges(graph, result)
    if result.problem == "shells":
        return _shells(result)
    if isinstance(graph, Graph) and result.nodes:
        return [f"  {some(result.nodes, len(result.nodes), MOST_LINES)}"]
    return []


def _shells(result: "ShellsResult") -> list[str]:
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


def _edges(graph: Graph, result: "TreesResult") -> list[str]:
    if result.edges is None or result.nodes is None:
        return []
    rows = []
    for edge, tree, tail, head in zip(result.edges[:MOST_LINES], *result._arcs(), strict=False):
        note = (
            number_text(graph.weight[[edge]].sum()) if result._uses_weights else f"tree {tree + 1}"
        )
        rows.append((f"{shown(result.nodes[tail])} -> {shown(result.nodes[head])}", note))
    width = max((len(arc) for arc, _ in rows), default=0)
    lines = [f"  {arc:<{width}}  {note}" for arc, note in rows]
    if more := len(result.edges) - len(rows):
        lines.append(f"  ... and {more:,} more; --output FILE.csv lists all")
    return lines

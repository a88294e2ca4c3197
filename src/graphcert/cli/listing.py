"""The start of a solution, for the screen."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from graphcert.core.graph import Graph
from graphcert.core.numbers import plain
from graphcert.core.wording import number_text, short_text, shown, some

if TYPE_CHECKING:
    from graphcert.arborescence.result import TreesResult
    from graphcert.closure.result import ShellsResult

MOST_LINES = 12


def listing(graph: Any, result: Any) -> list[str]:
    return _LISTINGS.get(result.problem, _nodes)(graph, result)


def _nodes(graph: Any, result: Any) -> list[str]:
    if isinstance(graph, Graph) and result.nodes:
        return [f"  {some(result.nodes, len(result.nodes), MOST_LINES)}"]
    return []


def table(rows: Sequence[Sequence[str]], count: int, whole: str = "csv") -> list[str]:
    """The first rows of `count`, in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if count > len(rows):
        lines.append(f"  ... and {count - len(rows):,} more; --output FILE.{whole} lists all")
    return lines


def _camps(graph: Graph, result: Any) -> list[str]:
    from graphcert.balance.signed import Signed

    lines = [
        f"  camp {number}: {some(camp, len(camp), MOST_LINES) or 'nobody'}"
        for number, camp in enumerate(result.camps or ())
    ]
    edges = result.certificate.get("cycle", result.edges)
    if edges is None:
        return lines
    signed, kind = Signed.of(graph), "frustrated:" if result.camps else "cycle:"
    rows = [
        (kind, graph._edge_name(edge), _signed(signed.sign[edge], signed.size[[edge]].sum()))
        for edge in edges[:MOST_LINES].tolist()
    ]
    return lines + table(rows, len(edges))


def _signed(sign: int, size: Fraction) -> str:
    return f"{'+' if sign > 0 else '-'}{short_text(size)}"


def _shells(_: Any, result: "ShellsResult") -> list[str]:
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
    return table(rows, len(result.edges))


def _paths(graph: Graph, result: Any) -> list[str]:
    from graphcert.cli.path_listing import influence_lines, path_lines

    return path_lines(graph, result) if result.problem == "path" else influence_lines(graph, result)


def _route(graph: Graph, result: Any) -> list[str]:
    def name(edge: int) -> str:
        return shown(graph.edge_data["name"][edge] or "") if "name" in graph.edge_data else ""

    if result.edges is None:
        return []
    steps = zip(result.edges[:MOST_LINES].tolist(), result.nodes, result.nodes[1:], strict=False)
    rows = [
        (f"{shown(tail)} -> {shown(head)}", short_text(graph.weight[[edge]].sum()), name(edge))
        for edge, tail, head in steps
    ]
    dropped = getattr(result, "dropped", result.edges[:0]).tolist()
    others = [("dropped:", graph._edge_name(edge), name(edge)) for edge in dropped[:MOST_LINES]]
    return table(rows, len(result.edges)) + table(others, len(dropped), "json")


_LISTINGS: dict[str, Callable[[Any, Any], list[str]]] = {
    **dict.fromkeys(("arborescence", "branching", "disjoint"), _edges),
    "shells": _shells,
    **dict.fromkeys(("balance", "frustration"), _camps),
    **dict.fromkeys(("path", "influence"), _paths),
    **dict.fromkeys(("euler", "postman"), _route),
}

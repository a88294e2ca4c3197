"""Camps and frustrated edges, for the screen."""

from fractions import Fraction
from typing import Any

from graphcert.cli.listing import MOST_LINES, table
from graphcert.core.graph import Graph
from graphcert.core.naming import edge_name
from graphcert.core.wording import short_text, some


def camp_lines(graph: Graph, result: Any) -> list[str]:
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
        (kind, edge_name(graph, edge), _signed(signed.sign[edge], signed.size[[edge]].sum()))
        for edge in edges[:MOST_LINES].tolist()
    ]
    return lines + table(rows, len(edges))


def _signed(sign: int, size: Fraction) -> str:
    return f"{'+' if sign > 0 else '-'}{short_text(size)}"

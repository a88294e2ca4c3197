"""A student's graph, from untrusted node-link data."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from graphcert.app.lessons.words import Refusal, marked

LARGEST_NUMBER, LONGEST_NAME = 10**9, 40


class Node(NamedTuple):
    name: str
    x: float
    y: float
    cost: Fraction
    income: Fraction


class Edge(NamedTuple):
    source: int
    target: int
    weight: Fraction
    sign: int
    is_one_way: bool


class Drawing:
    def __init__(self, document: Any, most_nodes: int, most_edges: int) -> None:
        try:
            nodes, edges, self.settings = (
                document["nodes"],
                document["edges"],
                document.get("graph", {}),
            )
            if len(nodes) > most_nodes or len(edges) > most_edges:
                raise Refusal("size", nodes=most_nodes, edges=most_edges)
            self.nodes = list(map(_node, nodes))
            position = {node.name: at for at, node in enumerate(self.nodes)}
            self.edges = [_edge(edge, position) for edge in edges]
            if not nodes:
                raise Refusal("empty")
            if len(position) < len(nodes):
                raise Refusal("malformed")
            self.start = position.get(self.settings.get("start"), 0)
            self.end = position.get(self.settings.get("end"), len(nodes) - 1)
            self.goal = _number(self.settings.get("income", 0))
        except (AttributeError, KeyError, TypeError, ValueError, ZeroDivisionError):
            raise Refusal("malformed") from None

    def name(self, node: int) -> str:
        """For a sentence."""
        return marked(self.nodes[node].name)

    def names(self, nodes: Any) -> str:
        return "{" + ", ".join(map(self.name, sorted(nodes))) + "}" if nodes else "∅"

    def walk(self, nodes: list[int]) -> str:
        return " → ".join(map(self.name, nodes))

    def arc(self, edge: int) -> str:
        return self.walk(list(self.edges[edge][:2]))

    def link(self, edge: int) -> str:
        return "\u2013".join(map(self.name, self.edges[edge][:2]))

    def require_lengths(self) -> None:
        for at, edge in enumerate(self.edges):
            if edge.weight < 0:
                raise Refusal("negative_weight", edge=self.link(at))


def _number(value: Any) -> Fraction:
    """A float stands for the decimal that was typed."""
    if type(value) not in (int, float, Fraction) or not abs(value) <= LARGEST_NUMBER:
        raise ValueError
    return Fraction(str(round(value, 9))) if isinstance(value, float) else Fraction(value)


def _node(node: Any) -> Node:
    x, y = (float(_number(node.get(axis, 0))) for axis in "xy")
    if (
        not isinstance(node["id"], str)
        or len(node["id"]) > LONGEST_NAME
        or not math.isfinite(x + y)
    ):
        raise ValueError
    return Node(node["id"], x, y, _number(node.get("cost", 0)), _number(node.get("income", 0)))


def _edge(edge: Any, position: dict[str, int]) -> Edge:
    sign = {1: 1, -1: -1}[edge.get("sign", 1)]
    ends = position[edge["source"]], position[edge["target"]]
    return Edge(*ends, _number(edge.get("weight", 1)), sign, edge.get("oneway") is True)

"""What a user's type checker sees. `mypy` checks this file, and nothing runs it.

Each `type: ignore` marks a call that must be rejected: strict mypy fails on one that is not needed.
"""

from typing import assert_type

from matplotlib.figure import Figure

import graphcert
from graphcert import BlockModel, Graph, read_graph


def reading() -> None:
    assert_type(read_graph("streets.osm", problem="postman", network="bike"), Graph)
    assert_type(read_graph("blocks.csv", slope=45, benches=8), BlockModel)
    assert_type(read_graph("blocks.csv", slope={0: 45, 180: 40}), BlockModel)
    read_graph("a.csv", problem="salesman")  # type: ignore[call-overload]
    read_graph("a.csv", format="word")  # type: ignore[call-overload]
    read_graph("a.csv", zeros="maybe")  # type: ignore[call-overload]
    read_graph("a.osm", network="boat")  # type: ignore[call-overload]
    read_graph("a.csv", benches=8)  # type: ignore[call-overload]
    Graph.from_matrix([[0]], zeros="maybe")  # type: ignore[arg-type]


def words(graph: Graph) -> None:
    graphcert.min_arborescence(graph, "r", direction="in", method="frank")
    graphcert.min_arborescence(graph, "r", direction="sideways")  # type: ignore[arg-type]
    graphcert.max_arborescence(graph, "r", method="guess")  # type: ignore[arg-type]
    graphcert.select_closure(graph, max_cost=1, mode="half")  # type: ignore[arg-type]
    graphcert.signed_path(graph, "a", "b", parity="prime")  # type: ignore[arg-type]
    graphcert.signed_cycle(graph, "a", "neutral")  # type: ignore[arg-type]


def results(graph: Graph) -> None:
    route = graphcert.postman_route(graph)
    assert_type(route, graphcert.PostmanResult)
    assert_type(graphcert.verify(graph, route), graphcert.Proof)
    assert_type(graphcert.draw(route), Figure)
    graphcert.solution_table(graph)  # type: ignore[arg-type]
    print(route.status == "solved")  # type: ignore[comparison-overlap]
    graph.weight.max()  # type: ignore[attr-defined]

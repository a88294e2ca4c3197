"""The table of an arborescence, a branching or disjoint trees."""

from graphcert.arborescence.result import TreesResult
from graphcert.core.convert import values_at
from graphcert.core.graph import Graph
from graphcert.formats.writers.columns import Columns, with_input, witness_rows


def tree_edges(graph: Graph, result: TreesResult) -> Columns:
    if result.status == "infeasible":
        return witness_rows(graph, result)
    if result.edges is None or result.nodes is None or result.parents is None:
        return {"source": [], "target": [], "weight": []}
    trees, tails, heads = result._arcs()
    columns: Columns = {
        "source": values_at(result.nodes, tails),
        "target": values_at(result.nodes, heads),
        "weight": graph.weight[result.edges].tolist(),
    }
    if result.parents.ndim == 2:
        columns["tree"] = (trees + 1).tolist()
    return with_input(columns, graph, result.edges)

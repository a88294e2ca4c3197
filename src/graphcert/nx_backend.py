"""What networkx calls for `backend="graphcert"`. Names and arguments are networkx's."""

import math
import operator
from collections.abc import Callable, Iterator
from decimal import Decimal
from inspect import signature
from numbers import Real
from typing import Any

import networkx as nx

from graphcert.arborescence import solve
from graphcert.core.exact import to_numbers
from graphcert.core.graph import Graph
from graphcert.core.numbers import Numbers
from graphcert.routes.euler import euler_circuit

_Scores = Callable[[Numbers], Numbers]  # What the solver is given for the weights.


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """Each call reads the graph afresh, so networkx's cache never holds stale weights."""
    return graph


def convert_to_nx(answer: Any, *_: Any, **__: Any) -> Any:
    return answer


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason why not."""
    call = signature(globals()[name]).bind(*args, **kwargs)
    call.apply_defaults()
    given = call.arguments
    if "partition" not in given:
        return True
    if given["partition"] is not None:
        return "a partition of the edges is not covered"
    if not given["G"].is_directed():
        return "the graph is undirected"
    weights = (data.get(given["attr"], given["default"]) for *_, data in given["G"].edges.data())
    return all(map(_is_finite, weights)) or "a weight is not a finite number"


def _tree_function(solver: str, scores: _Scores = lambda weights: weights) -> Callable[..., Any]:
    def best_arcs(
        G: Any,
        attr: Any = "weight",
        default: Any = 1,
        preserve_attrs: Any = False,
        partition: Any = None,
    ) -> Any:
        return _best_arcs(solver, scores, G, attr, default, preserve_attrs)

    return best_arcs


minimum_spanning_arborescence = _tree_function("min_arborescence")
maximum_spanning_arborescence = _tree_function("max_arborescence")
minimum_branching = _tree_function("max_branching", operator.neg)
maximum_branching = _tree_function("max_branching")


def minimal_branching(
    G: Any,
    /,
    *,
    attr: Any = "weight",
    default: Any = 1,
    preserve_attrs: Any = False,
    partition: Any = None,
) -> Any:
    return _best_arcs("max_branching", _savings, G, attr, default, preserve_attrs)


def _savings(weights: Numbers) -> Numbers:
    """As networkx defines it: each edge earns a reward above every weight, less its own weight."""
    if not len(weights):
        return weights
    most, least = weights[weights.argmax()], weights[(-weights).argmax()]
    return (2 * most - least + 1) - weights


def is_eulerian(G: Any) -> bool:
    return _circuit(G, list(G.edges()), None) is not None


def eulerian_circuit(G: Any, source: Any = None, keys: bool = False) -> Iterator[tuple[Any, ...]]:
    edges = list(G.edges(keys=True) if keys and G.is_multigraph() else G.edges())
    circuit = _circuit(G, edges, source)
    if circuit is None:
        raise nx.NetworkXError("G is not Eulerian.")
    for at, direction in circuit:
        yield *edges[at][:2][::direction], *edges[at][2:]


def _is_finite(weight: Any) -> bool:
    if isinstance(weight, Decimal):
        return weight.is_finite()
    return isinstance(weight, Real) and weight == weight and weight not in (math.inf, -math.inf)


def _numbered(G: Any, edges: list[Any], weights: Numbers | None = None) -> Graph:
    """Nodes go by position, since networkx allows any object that can be hashed."""
    position = {node: at for at, node in enumerate(G)}
    tails, heads = ([position[edge[end]] for edge in edges] for end in (0, 1))
    return Graph(tails, heads, weight=weights, nodes=len(G), directed=G.is_directed())


def _best_arcs(
    solver: str, scores: _Scores, G: Any, attr: Any, default: Any, preserve_attrs: bool
) -> Any:
    answer = G.__class__()
    answer.add_nodes_from(G.nodes.items())
    if not G and solver == "max_branching":
        return answer
    if not G:
        raise nx.NetworkXPointlessConcept("G has no nodes.")
    edges = list(G.edges.data())
    weights = [data.get(attr, default) for *_, data in edges]
    # Made exact first: in their own types, unsigned weights wrap round and decimals are rounded.
    graph = _numbered(G, edges, scores(to_numbers(weights)))
    result = getattr(solve, solver)(graph)
    if result.status == "infeasible":
        raise nx.NetworkXException(f"No {solver[:3]}imum spanning arborescence in G.")
    answer.add_edges_from(
        (*edges[at][:2], {**(edges[at][2] if preserve_attrs else {}), attr: weights[at]})
        for at in result.edges.tolist()
    )
    return answer


def _circuit(G: Any, edges: list[Any], source: Any) -> Iterator[tuple[int, int]] | None:
    """Each edge's position and direction. To networkx a lone node makes a graph not Eulerian."""
    if not G:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if len(G) > 1 and nx.number_of_isolates(G):
        return None
    if source is not None and source not in G:
        raise nx.NetworkXError(f"The node {source} is not in the graph.")
    result = euler_circuit(_numbered(G, edges), 0 if source is None else list(G).index(source))
    if result.edges is None or result.directions is None:
        return None
    return zip(result.edges.tolist(), result.directions.tolist(), strict=True)

"""From a caller's labels and words to nodes, signs and a `Network`."""

from typing import Any, Literal, TypeAlias

import numpy as np

from graphcert.core.arrays import Positions
from graphcert.core.errors import InputError, require_choice
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.labels import Labels
from graphcert.core.naming import position_of
from graphcert.core.signs import warn_of_unsigned
from graphcert.core.wording import quoted
from graphcert.paths.network import Network

Sign: TypeAlias = int | Literal["positive", "negative", "+", "-"]
Parity: TypeAlias = Literal["even", "odd"]
_SIGNS: dict[Any, int] = {1: 1, -1: -1, "positive": 1, "negative": -1, "+": 1, "-": -1}


def chosen_nodes(graph: Graph, labels: Any, role: str) -> tuple[Positions, Labels | None]:
    """One label or several, without repeats. None stands for all nodes, and stays None."""
    if labels is None:
        return np.arange(len(graph.nodes), dtype=np.int32), None
    is_one = isinstance(labels, str) or not hasattr(labels, "__iter__")
    if is_one or (
        isinstance(labels, tuple) and labels and label_index(graph).find(labels) is not None
    ):
        labels = [labels]
    labels = list(labels)
    try:
        found = label_index(graph).find_all(labels)
    except TypeError:
        raise InputError(f"each {role} must be a node's label") from None
    if len(found) and found.min() < 0:
        position_of(graph, labels[int(found.argmin())], role)
    nodes = np.array(list(dict.fromkeys(found.tolist())), np.int32)
    return nodes, labels_at(graph, nodes)


def network_for(
    graph: Graph, exclude: Any, ends: list[int], parity: bool
) -> tuple[Network, Labels | None]:
    excluded, labels = chosen_nodes(graph, () if exclude is None else exclude, "excluded node")
    for end in set(ends) & set(excluded.tolist()):
        raise InputError(
            f"{quoted(graph.nodes[end])} is an end of the path, so it cannot be excluded"
        )
    network = Network(graph, excluded, parity)
    warn_of_unsigned(graph, network.signs)
    return network, labels or None


def wanted_sign(sign: Any, parity: str | None) -> int:
    if isinstance(sign, bool) or not np.isscalar(sign) or sign not in _SIGNS:
        raise InputError(f"the sign must be 1 or -1, not {quoted(sign)}")
    if parity is None:
        return _SIGNS[sign]
    require_choice("parity", parity, ("even", "odd"))
    if _SIGNS[sign] < 0:
        raise InputError("ask for a sign or for a parity, not both")
    return 1 if parity == "even" else -1

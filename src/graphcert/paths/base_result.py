"""What the results of paths and of loops share."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

import numpy as np

from graphcert.conventions.defaults import PARITY_PATHS, SIGNED_PATHS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Floats
from graphcert.core.convert import to_multigraph
from graphcert.core.digest import digest
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index
from graphcert.core.labels import Labels
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, Result
from graphcert.core.wording import counted, short_text, some
from graphcert.paths.lengths import Lengths
from graphcert.paths.network import Network


def sign_word(sign: int, parity: bool) -> str:
    return (("odd", "even") if parity else ("negative", "positive"))[sign > 0]


def listed_labels(labels: Labels | None) -> str:
    return "every node" if labels is None else some(labels, len(labels), 12) or "no node"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SignedResult(Result):
    _describes_any_stop: ClassVar[bool] = True

    def _own_graph(self, given: Any) -> Graph:
        by_parity = getattr(self.question, "parity", False) is True
        return as_graph(given, PARITY_PATHS if by_parity else SIGNED_PATHS, self._format)

    def _network(self, graph: Graph) -> Network:
        excluded = label_index(graph).find_all(self.question.exclude or ())
        return Network(graph, excluded, self.question.parity)

    def _digest(self, graph: Graph) -> str:
        network = Network(graph, (), self.question.parity is True)
        return digest(graph, [Numbers(network.signs.of_rows.astype(np.int64)), network.length])

    def _input_graph(self) -> Graph:
        if self._graph is None:
            raise InputError("a loaded result has no graph; solve again to get this from it")
        return self._graph

    def __getstate__(self) -> dict[str, Any]:
        """Without what is cached."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    def _without(self) -> str:
        exclude = self.question.exclude
        return f" without {counted(len(exclude), 'excluded node')}" if exclude else ""

    def _avoiding(self) -> str:
        return f", avoiding {listed_labels(self.question.exclude)}" if self.question.exclude else ""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OneWalkResult(SignedResult):
    """One path or one cycle."""

    def to_networkx(self) -> Any:
        """The walk as a `MultiDiGraph` keyed by step. With the input, edges have their `sign`."""
        if self.nodes is None or self.edges is None:
            raise InputError(f"this result is {self.status}, and has no path")
        if (graph := self._graph) is None:
            import networkx

            return networkx.path_graph(self.nodes, networkx.MultiDiGraph)
        nodes = label_index(graph).find_all(self.nodes)
        marks = (
            {} if self.question.parity else {"sign": self._network(graph).signs.of_rows[self.edges]}
        )
        return to_multigraph(graph, nodes, self.edges, {}, marks, (nodes[:-1], nodes[1:]))

    def _sentences(self, graph: Graph) -> list[str]:
        path = f"{self._sought()}{self._without()}"
        if self.exact_bound is None:
            return [f"No {path}."]
        least = short_text(self.exact_bound)
        if self.exact is None or self.edges is None:
            return [
                f"Stopped before finding a {path}.",
                f"If there is one, its length is {least} or more.",
            ]
        length = f"length {short_text(self.exact)}, {counted(len(self.edges), 'edge')}"
        if self.status == "stopped":
            return [f"Stopped with a {path} of {length}.", f"None is shorter than {least}."]
        return [f"Shortest {path}: {length}."]

    def _sought(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LengthsResult(SignedResult):
    """Exact lengths of the paths found. Only a stopped result has lower bounds too."""

    exact_positive: Numbers | None = field(default=None, metadata=SOLUTION)
    exact_negative: Numbers | None = field(default=None, metadata=SOLUTION)
    positive_bound: Numbers | None = field(default=None, metadata=SOLUTION)
    negative_bound: Numbers | None = field(default=None, metadata=SOLUTION)

    def _lengths(self, sign: int) -> Lengths:
        length = self.exact_positive if sign > 0 else self.exact_negative
        assert length is not None
        return length, self.positive_bound if sign > 0 else self.negative_bound

    def _open_count(self) -> int:
        pairs = (self._lengths(sign) for sign in (1, -1))
        return sum(int(length.differs(bound).sum()) for length, bound in pairs if bound is not None)

    def _on_open_lengths(self) -> list[str]:
        if self.status != "stopped":
            return []
        return [f"Stopped with {counted(self._open_count(), 'length')} still open."]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PerNodeResult(LengthsResult):
    """Two lengths for each of `nodes`."""

    positive: Floats | None = field(default=None, metadata=SOLUTION)
    negative: Floats | None = field(default=None, metadata=SOLUTION)

    def to_networkx(self) -> Any:
        """The `nodes`, without edges, each with its `positive` and `negative` length."""
        import networkx

        nodes = networkx.DiGraph()
        for node, (positive, negative) in zip(
            self.nodes or (), self._floats().tolist(), strict=True
        ):
            nodes.add_node(node, positive=positive, negative=negative)
        return nodes

    def _floats(self) -> Array:
        """A row for each node."""
        return np.stack([np.asarray(self.positive), np.asarray(self.negative)], axis=1)

"""The questions, results and certificates of the family of signed paths."""

from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from graphcert.conventions.defaults import INFLUENCE, PARITY_PATHS, SIGNED_PATHS
from graphcert.conventions.objects import as_graph
from graphcert.core.arrays import Array, Floats, Positions, frozen, where
from graphcert.core.convert import to_multigraph
from graphcert.core.digest import digest
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.labels import Label, LabelIndex, Labels
from graphcert.core.naming import position_of
from graphcert.core.numbers import Numbers, plain
from graphcert.core.result import SOLUTION, Certificate, Result
from graphcert.core.wording import counted, quoted, short_text, shown, some
from graphcert.paths import _unfold
from graphcert.paths.network import Network

EFFECTS = ("none", "activator", "inhibitor", "ambivalent", "unknown")


@dataclass(frozen=True, kw_only=True)
class PathQuestion:
    """By `parity`, a `sign` of 1 asks for an even number of edges, and -1 for an odd one."""

    source: Label
    target: Label
    sign: int
    exclude: Labels | None
    parity: bool


@dataclass(frozen=True, kw_only=True)
class DistancesQuestion:
    source: Label
    targets: Labels | None
    exclude: Labels | None
    parity: bool


@dataclass(frozen=True, kw_only=True)
class InfluenceQuestion:
    sources: Labels | None
    targets: Labels | None
    exclude: Labels | None
    parity: ClassVar[bool] = False


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathCertificate(Certificate):
    """A dart is twice an edge's position, plus 1 if it is taken from its target to its source.

    tree, merges
        Undirected: the darts of Dijkstra's tree, and those that merge blossoms, each in order.
    steps, parents, last_steps
        Otherwise: a tree of paths, as each step's dart and earlier step, and where each path ends.
    branch
        And the cases. A case is any number of a node with its two cases, and then -1.
    sizes
        For several sources, a row for each: how much of each of those arrays is its own.
    """

    tree: Positions | None = None
    merges: Positions | None = None
    steps: Positions | None = None
    parents: Positions | None = None
    last_steps: Positions | None = None
    branch: Positions | None = None
    sizes: Positions | None = None


UNDIRECTED_PARTS = ("tree", "merges")
DIRECTED_PARTS = ("steps", "parents", "last_steps", "branch")


class Path(NamedTuple):
    """Its nodes' labels, its edges' positions, and its length."""

    nodes: Labels
    edges: Positions
    value: int | float
    exact: Fraction


def sign_word(sign: int, parity: bool) -> str:
    return (("odd", "even") if parity else ("negative", "positive"))[sign > 0]


def listed_labels(labels: Labels | None) -> str:
    return "every node" if labels is None else some(labels, len(labels), 12) or "no node"


def shown_lengths(length: Numbers, bound: Numbers | None) -> Array:
    """As floats, with NaN where a path may exist but none is known."""
    floats = length.to_floats()
    if bound is not None:
        floats[np.isinf(floats) & np.isfinite(bound.to_floats())] = np.nan
    return floats


def effect_codes(positive: Array, negative: Array) -> Array:
    """Positions in `EFFECTS`, from lengths as floats."""
    codes = np.isfinite(positive).view(np.uint8) + 2 * np.isfinite(negative).view(np.uint8)
    return np.where(np.isnan(positive) | np.isnan(negative), np.uint8(4), codes)


def trace(network: Network, source: int, certificate: Any, last_step: int) -> Positions:
    """The darts of the path that ends with this step."""
    path = []
    while last_step >= 0:
        path.append(last_step)
        last_step = certificate.parents[last_step]
    darts: Positions = certificate.steps[path[::-1]]
    return darts


def path_along(network: Network, source: int, darts: Positions) -> Path:
    graph, edges = network.graph, darts >> 1
    heads = np.where(darts & 1, graph.source[edges], graph.target[edges])
    length = network.length[edges].sum()
    return Path(labels_at(graph, np.append(source, heads)), edges, plain(length), length)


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
class PathResult(OneWalkResult):
    """The answer of `signed_path`: its `nodes` and `edges` in order."""

    problem: ClassVar[str] = "path"
    question: PathQuestion
    certificate: PathCertificate

    def _sought(self) -> str:
        question = self.question
        ends = f"from {shown(question.source)} to {shown(question.target)}"
        return f"{sign_word(question.sign, question.parity)} path {ends}"

    def _question_in_words(self) -> str:
        question = self.question
        return (
            f"the shortest {sign_word(question.sign, question.parity)} simple path from "
            f"{shown(question.source)} to {shown(question.target)}{self._avoiding()}"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LengthsResult(SignedResult):
    """Exact lengths of the paths found. Only a stopped result has lower bounds too."""

    exact_positive: Numbers | None = field(default=None, metadata=SOLUTION)
    exact_negative: Numbers | None = field(default=None, metadata=SOLUTION)
    positive_bound: Numbers | None = field(default=None, metadata=SOLUTION)
    negative_bound: Numbers | None = field(default=None, metadata=SOLUTION)

    def _lengths(self, sign: int) -> tuple[Numbers, Numbers | None]:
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


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DistancesResult(PerNodeResult):
    """The answer of `signed_distances`. All arrays are aligned with `nodes`, the targets.

    `positive` and `negative` are floats: `inf` where no such path exists and, in a stopped result,
    NaN where none was found.
    """

    problem: ClassVar[str] = "distances"
    question: DistancesQuestion
    certificate: PathCertificate

    def path(self, target: Label, sign: int = 1) -> Path | None:
        """The path behind an entry, or None if there is none. An error if that is not known."""
        graph, network, source = self._input_graph(), *self._start
        if isinstance(sign, bool) or sign not in (1, -1):
            raise InputError(f"the sign must be 1 or -1, not {quoted(sign)}")
        node = position_of(graph, target, "target")
        at = node if self.question.targets is None else LabelIndex(self.nodes or ()).find(target)
        if at is None:
            raise InputError(f"{quoted(target)} was not among the targets")
        assert self.positive is not None
        assert self.negative is not None
        length = (self.positive if sign > 0 else self.negative)[at]
        if np.isnan(length):
            raise InputError(f"the search stopped before it found such a path to {quoted(target)}")
        if np.isinf(length):
            return None
        if self.certificate.last_steps is None:
            return path_along(network, source, self._unfolder.darts(node, sign < 0))
        last_step = self.certificate.last_steps[self._found.searchsorted(2 * at + (sign < 0))]
        return path_along(network, source, trace(network, source, self.certificate, last_step))

    @cached_property
    def _start(self) -> tuple[Network, int]:
        graph = self._input_graph()
        return self._network(graph), position_of(graph, self.question.source, "source")

    @cached_property
    def _found(self) -> Positions:
        return where(np.isfinite(self._floats()))

    @cached_property
    def _unfolder(self) -> _unfold.Unfolder:
        network, source = self._start
        return unfolder(network, source, self.certificate)

    def _question_in_words(self) -> str:
        question = self.question
        return (
            f"the shortest {'even and odd' if question.parity else 'positive and negative'} simple "
            f"paths from {shown(question.source)} to {listed_labels(question.targets)}"
            f"{self._avoiding()}"
        )

    def _sentences(self, graph: Graph) -> list[str]:
        kinds = (sign_word(sign, self.question.parity) for sign in (1, -1))
        counts = (
            np.isfinite(np.asarray(lengths)).sum() for lengths in (self.positive, self.negative)
        )
        reach = ", and ".join(f"{k} paths reach {c:,}" for k, c in zip(kinds, counts, strict=True))
        words = (
            f"From {shown(self.question.source)}{self._without()}, "
            f"of {counted(len(self.nodes or ()), 'target')}, {reach}."
        )
        if self.nodes is not None and len(self.nodes) == 1:
            words = f"Shortest paths from {shown(self.question.source)} to {shown(self.nodes[0])}"
            words += f"{self._without()}."
        return [words, *self._on_open_lengths()]


def unfolder(network: Network, source: int, certificate: PathCertificate) -> _unfold.Unfolder:
    nodes = len(network.graph.nodes)
    return _unfold.Unfolder(
        network.ends, network.negative, nodes, source, certificate.tree, certificate.merges
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InfluenceResult(LengthsResult):
    """The answer of `influence_matrix`.

    `positive`, `negative` and `effects` have a row for each of `sources` and a column for each of
    `targets`. They are made on first use from the exact lengths, which are kept only for the
    pairs in `rows` and `columns`: no others have a path. A stopped result knows nothing about its
    `unsearched` rows.
    """

    problem: ClassVar[str] = "influence"
    question: InfluenceQuestion
    certificate: PathCertificate
    sources: Labels | None = field(default=None, metadata=SOLUTION)
    targets: Labels | None = field(default=None, metadata=SOLUTION)
    rows: Positions | None = field(default=None, metadata=SOLUTION)
    columns: Positions | None = field(default=None, metadata=SOLUTION)
    unsearched: Positions | None = field(default=None, metadata=SOLUTION)

    @cached_property
    def positive(self) -> Array:
        return self._matrix(1)

    @cached_property
    def negative(self) -> Array:
        return self._matrix(-1)

    @cached_property
    def effects(self) -> Array:
        """For each pair: "activator", "inhibitor", "ambivalent", "none" or, if open, "unknown"."""
        return frozen(np.array(EFFECTS, object)[self._codes()])

    def to_networkx(self) -> Any:
        """A `DiGraph` with an edge for each pair that has an effect, and both its lengths."""
        import networkx

        sources, targets, codes = self.sources or (), self.targets or (), self._codes()
        influence = networkx.DiGraph()
        influence.add_nodes_from([*sources, *targets])
        for row, column in np.argwhere(codes).tolist():
            lengths = {
                name: float(getattr(self, name)[row, column]) for name in ("positive", "negative")
            }
            influence.add_edge(
                sources[row], targets[column], effect=EFFECTS[codes[row, column]], **lengths
            )
        return influence

    def _own_graph(self, given: Any) -> Graph:
        return as_graph(given, INFLUENCE, self._format)

    def _question_in_words(self) -> str:
        sources, targets = (
            listed_labels(self.question.sources),
            listed_labels(self.question.targets),
        )
        return f"the effect of {sources} on {targets}, by simple paths{self._avoiding()}"

    def _matrix(self, sign: int) -> Array:
        matrix = np.full((len(self.sources or ()), len(self.targets or ())), np.inf)
        matrix[self.rows, self.columns] = shown_lengths(*self._lengths(sign))
        matrix[np.asarray(self.unsearched)] = np.nan
        return frozen(matrix)

    def _codes(self) -> Array:
        """A node has no effect on itself, though the empty path is positive."""
        codes = effect_codes(self.positive, self.negative)
        own = LabelIndex(self.targets or ()).find_all(self.sources or ())
        codes[where(own >= 0), own[own >= 0]] = 0
        return codes

    def _sentences(self, graph: Graph) -> list[str]:
        own = LabelIndex(self.targets or ()).find_all(self.sources or ())
        codes = effect_codes(*(shown_lengths(*self._lengths(sign)) for sign in (1, -1)))
        counts = np.bincount(codes[own[self.rows] != self.columns], minlength=len(EFFECTS))
        others = len(self.targets or ()) - (own >= 0)
        counts[-1] += others[self.unsearched].sum()
        counts[0] += others.sum() - counts.sum()
        return influence_in_words(counts, self.status == "stopped")


def influence_in_words(counts: Array, is_stopped: bool) -> list[str]:
    """From the number of pairs with each of the `EFFECTS`."""
    listed = ", ".join(
        f"{counts[at]:,} {EFFECTS[at]}" for at in (1, 2, 3, 0, 4) if counts[at] or at < 4
    )
    words = f"Effects in {counted(int(counts.sum()), 'ordered pair')}: {listed}."
    return [words, "Stopped before every length was settled."] if is_stopped else [words]

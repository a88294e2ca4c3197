"""The questions, results and certificates of the closure family."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import compress
from typing import Any, ClassVar

import numpy as np

from graphcert.closure import economics
from graphcert.closure.chain import Chain
from graphcert.closure.model import BlockModel, Blocks, Model, angles_of, positions_of, rows_of
from graphcert.conventions.mines.blocks import RowColumn
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.convert import attributes
from graphcert.core.digest import digest
from graphcert.core.errors import InputError
from graphcert.core.exact import to_numbers
from graphcert.core.instance import node_columns
from graphcert.core.labels import Labels
from graphcert.core.numbers import Numbers
from graphcert.core.result import SOLUTION, Certificate, Result, relative_gap
from graphcert.core.wording import amount_text, counted, either, gap_text, number_text, shown

_MODES = {
    "whole": "each node is taken whole or not at all",
    "fractional": "a node may be taken in part, but no further than what it needs",
    "staged": "a node may be taken in part, once all that it needs is complete",
}


@dataclass(frozen=True, kw_only=True)
class ClosureQuestion:
    value: str
    largest: bool


@dataclass(frozen=True, kw_only=True)
class LatticeQuestion:
    value: str


@dataclass(frozen=True, kw_only=True)
class ShellsQuestion:
    """With `processes`, each has its own columns, as "mill:cost", and a block takes the best."""

    cost: str
    income: str
    processes: Labels | None = None


@dataclass(frozen=True, kw_only=True)
class SelectionQuestion:
    cost: str
    income: str
    min_income: Fraction | None
    max_cost: Fraction | None
    mode: str


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FlowCertificate(Certificate):
    """Node `flow_from[i]` sends `flow[i]` to `flow_to[i]`, which it needs. Nodes are positions."""

    flow_from: Positions | None = None
    flow_to: Positions | None = None
    flow: Numbers | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PriceCertificate(FlowCertificate):
    """Bounds the profit at one `price` of income. Each `layer` has a flow at its own of `prices`.

    Where the budget is out of reach, `attainable` is the most income, or the least cost.
    A search gives its tree instead: `steps` in preorder, the node of each that names one, and for
    each price its two factors and how many of the flows are its own. See docs/results.md.
    """

    layer: Positions | None = None
    prices: tuple[Fraction, ...] | None = None
    price: Fraction | None = None
    attainable: Fraction | None = None
    steps: Positions | None = None
    step_nodes: Positions | None = None
    table_nodes: Positions | None = None
    income_factors: Numbers | None = None
    cost_factors: Numbers | None = None
    flow_sizes: Positions | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ClosedSetResult(Result):
    """`nodes` is a closed set, in the order of the graph's nodes."""

    _graph: Any = None

    @property
    def mask(self) -> Flags:
        """A flag for each node of the graph; for a block model, indexed [x, y, z]."""
        return self._laid_out(self._flags(self.nodes))

    def _flags(self, labels: Labels | None) -> Flags:
        model = self._model()
        flags = np.zeros(len(model.nodes), bool)
        flags[positions_of(model, labels or ())] = True
        return flags

    def _laid_out(self, values: Array) -> Array:
        return values.reshape(getattr(self._graph, "shape", -1), order="F")

    def to_networkx(self) -> Any:
        """The set as a `DiGraph` with the input's attributes. Blocks come without their arcs."""
        import networkx

        if self.nodes is None:
            raise InputError(f"a result that is {self.status} has no solution")
        solution, model = networkx.DiGraph(), self._graph
        solution.add_nodes_from(self.nodes)
        if model is None:
            return solution
        inside = self._flags(self.nodes)
        read = {n: c for n, c in node_columns(model).items() if not isinstance(c, RowColumn)}
        data = attributes(read, where(inside))
        solution.add_nodes_from(zip(self.nodes, data, strict=True))
        if not isinstance(model, BlockModel):
            edges = where(inside[model.source] & inside[model.target])
            ends = (
                map(model.nodes.__getitem__, end[edges]) for end in (model.source, model.target)
            )
            solution.add_edges_from(zip(*ends, attributes(model.edge_data, edges), strict=True))
        return solution

    def _model(self) -> Model:
        if self._graph is None:
            raise InputError("a loaded result has no graph; use its nodes")
        model: Model = self._graph
        return model

    def _own_graph(self, given: Any) -> Model:
        return economics.as_model(given, self._format)

    def _columns(self, model: Model) -> list[Numbers]:
        return economics.columns_for(model, self.question)

    def _digest(self, graph: Any) -> str:
        columns = self._columns(graph)
        if isinstance(graph, BlockModel):
            if isinstance(graph.slope, str):
                columns.append(to_numbers(angles_of(graph)))
            return digest((graph.shape, graph.slope, graph.benches, graph.block_size), columns)
        return digest(graph, columns)

    def headline(self, model: Model) -> str:
        """The answer in one line, for a title."""
        raise NotImplementedError

    def _sentences(self, graph: Any) -> list[str]:
        return [f"{self.headline(graph)}."]

    def _size(self, model: Model) -> str:
        noun = "block" if isinstance(model, BlockModel) else "node"
        return f"{_count(model, self.nodes or ()):,} of {counted(_count(model, model.nodes), noun)}"


def _count(model: Model, labels: Labels) -> int:
    """Of a table's blocks, only those that it lists count."""
    if (rows := rows_of(model)) is None:
        return len(labels)
    is_listed = np.zeros(len(model.nodes), bool)
    is_listed[rows.cell] = True
    return int(
        (
            is_listed if len(labels) == len(is_listed) else is_listed[positions_of(model, labels)]
        ).sum()
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ClosureResult(ClosedSetResult):
    """The answer of `max_closure`. Its `nodes` are the closed set.

    Attributes
    ----------
    mask : numpy.ndarray
        A flag for each node of the graph that is in `nodes`; for blocks, indexed [x, y, z].
    """

    problem: ClassVar[str] = "closure"
    question: ClosureQuestion
    certificate: FlowCertificate

    def _question_in_words(self) -> str:
        which = "largest" if self.question.largest else "smallest"
        return f"the {which} closed set of the greatest total {shown(self.question.value)}"

    def headline(self, model: Model) -> str:
        assert self.exact is not None
        what = "Ultimate pit" if isinstance(model, BlockModel) else "Maximum closure"
        which = "largest" if self.question.largest else "smallest"
        return f"{what} (the {which}): value {amount_text(self.exact)}, {self._size(model)}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LatticeResult(ClosedSetResult):
    """The answer of `optimal_closures`. Iterating over it gives every optimal set, one at a time.

    `nodes` is the smallest. The others add some `groups` to it.

    Attributes
    ----------
    groups : list of lists
        The nodes of each group. An optimal set holds all of a group, or none of it.
    group_arcs : numpy.ndarray
        A row (g, h) says that group h may be added only with group g, and g < h.
    optional, group : sequence, numpy.ndarray
        The nodes of all groups, and the group of each.
    """

    problem: ClassVar[str] = "optimal-closures"
    question: LatticeQuestion
    certificate: FlowCertificate
    optional: Labels | None = field(default=None, metadata=SOLUTION)
    group: Positions | None = field(default=None, metadata=SOLUTION)  # For each of `optional`.
    group_arcs: Positions | None = field(default=None, metadata=SOLUTION)

    @property
    def groups(self) -> list[list[Any]]:
        assert self.optional is not None
        assert self.group is not None
        groups: list[list[Any]] = [[] for _ in range(self.group.max(initial=-1) + 1)]
        for label, group in zip(self.optional, self.group.tolist(), strict=True):
            groups[group].append(label)
        return groups

    def __iter__(self) -> Iterator[frozenset[Any]]:
        groups, smallest = self.groups, frozenset(self.nodes or ())
        needs: list[list[int]] = [[] for _ in groups]
        for before, after in np.reshape(np.asarray(self.group_arcs), (-1, 2)).tolist():
            needs[after].append(before)
        taken = [False] * len(groups)
        while True:
            yield smallest.union(*compress(groups, taken))
            # Count in binary: add the last group that can be, and drop all that come after it.
            for last in reversed(range(len(groups))):
                if not taken[last] and all(taken[before] for before in needs[last]):
                    taken[last] = True
                    break
                taken[last] = False
            else:
                return

    def _question_in_words(self) -> str:
        return f"all closed sets of the greatest total {shown(self.question.value)}"

    def headline(self, model: Model) -> str:
        return f"Optimal closures: value {amount_text(self.exact or 0)}"

    def _sentences(self, graph: Any) -> list[str]:
        assert self.group is not None
        groups = counted(self.group.max(initial=-1) + 1, "group")
        smallest = self._size(graph)
        return [
            f"{self.headline(graph)}.",
            f"The smallest has {smallest}, and {groups} can be added.",
        ]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SelectionResult(ClosedSetResult):
    """The answer of `select_closure`. Its `nodes` are all that are taken, wholly or in part.

    Attributes
    ----------
    cost, income : Fraction
        The selection's totals.
    partial : sequence
        The nodes that are taken only in part.
    share : Fraction
        How much is taken of each of those.
    shares : numpy.ndarray
        Every node's share as a float; for blocks, indexed [x, y, z].
    mask : numpy.ndarray
        A flag for each node of the graph that is in `nodes`; for blocks, indexed [x, y, z].
    """

    problem: ClassVar[str] = "select"
    question: SelectionQuestion
    certificate: PriceCertificate
    partial: Labels | None = field(default=None, metadata=SOLUTION)
    share: Fraction | None = field(default=None, metadata=SOLUTION)
    cost: Fraction | None = field(default=None, metadata=SOLUTION)
    income: Fraction | None = field(default=None, metadata=SOLUTION)

    @property
    def shares(self) -> Array:
        """Each node's share as a float, laid out like `mask`."""
        shares = np.where(
            self._flags(self.partial), float(self.share or 0), self._flags(self.nodes)
        )
        return self._laid_out(shares)

    def _question_in_words(self) -> str:
        question = self.question
        cost, income = shown(question.cost), shown(question.income)
        budget = number_text(question.min_income or question.max_cost or 0)
        goal = f"the most {income} for a total {cost} of at most {budget}"
        if question.max_cost is None:
            goal = f"the least {cost} for a total {income} of at least {budget}"
        return f"{goal}; {_MODES[question.mode]} (mode {question.mode})"

    def headline(self, model: Model) -> str:
        question, attainable = self.question, self.certificate.attainable
        is_target = question.max_cost is None
        budget = amount_text(question.min_income or question.max_cost or 0)
        goal = f"an income of at least {budget}" if is_target else f"a cost of at most {budget}"
        if attainable is not None:
            limit = "all together give" if is_target else "the cheapest costs"
            return f"No selection has {goal}: {limit} {amount_text(attainable)}"
        best = "Best {} selection so far" if self.status == "stopped" else "Optimal {} selection"
        return (
            f"{best.format(question.mode)} for {goal}: cost {amount_text(self.cost or 0)}, "
            f"income {amount_text(self.income or 0)}, {self._size(model)}"
        )

    def _sentences(self, graph: Any) -> list[str]:
        sentences = [f"{self.headline(graph)}."]
        if self.partial and self.share is not None:
            count = _count(graph, self.partial)
            sentences.append(f"The share of {count:,} of them is {number_text(self.share)}.")
        if self.status == "stopped" and self.exact_bound is not None:
            beats = "costs less" if self.question.max_cost is None else "earns more"
            gap = gap_text(relative_gap(self.exact or 0, self.exact_bound))
            sentences.append(f"None {beats} than {amount_text(self.exact_bound)}, a gap of {gap}.")
        return sentences


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ShellsResult(ClosedSetResult):
    """The answer of `closure_shells`. Its value is the number of `breakpoints`.

    `nodes` is all shells together.

    Attributes
    ----------
    shell : numpy.ndarray
        Each node's shell, or -1 if it never pays. Shell 0 is worth taking at any price.
    breakpoints : tuple of Fraction
        Shell k is worth taking from the price ``breakpoints[k - 1]``.
    cost, income : sequence
        Entry k is the total of shells 0 to k. By revenue factor, those totals are at the stated
        prices, with each block at its best destination.
    mask : numpy.ndarray
        A flag for each node of the graph that is in `nodes`; for blocks, indexed [x, y, z].
    """

    problem: ClassVar[str] = "shells"
    question: ShellsQuestion
    certificate: FlowCertificate
    shell: Positions | None = field(default=None, metadata=SOLUTION)
    breakpoints: tuple[Fraction, ...] | None = field(default=None, metadata=SOLUTION)
    cost: Numbers | None = field(default=None, metadata=SOLUTION)
    income: Numbers | None = field(default=None, metadata=SOLUTION)

    def select(self, *, min_income: Any = None, max_cost: Any = None) -> SelectionResult:
        """The fractional selection for a budget, with its certificate, without solving again.

        Parameters
        ----------
        min_income, max_cost : number, optional
            The budget. Give exactly one of them.

        Returns
        -------
        SelectionResult
            As `select_closure` gives it with the mode "fractional".

        Raises
        ------
        InputError
            If the shells are by revenue factor, or there are none.
        """
        if self.shell is None or self.nodes is None or self.cost is None or self.income is None:
            raise InputError(f"a result that is {self.status} has no shells")
        if self.question.processes is not None:
            raise InputError("shells by revenue factor give no selection; use select_closure")
        question = SelectionQuestion(
            cost=self.question.cost,
            income=self.question.income,
            **economics.budgets(min_income, max_cost),
            mode="fractional",
        )
        in_shell, nodes = self.shell >= 0, self.nodes
        chain = Chain(
            np.where(in_shell, self.shell, np.int32(len(self.cost))),
            (Fraction(0), *(self.breakpoints or ()), Fraction(0)),
            self.cost.fractions(),
            self.income.fractions(),
            dict(self.certificate),
        )

        def labels(flags: Flags) -> Labels:
            if isinstance(nodes, Blocks):
                return Blocks(nodes.shape, where(flags))
            return tuple(compress(nodes, flags[in_shell]))

        answer, proof = chain.fractional(question.min_income, question.max_cost, labels)
        known: dict[str, Any] = {"_graph": self._graph, "_input": self._input}
        return SelectionResult(
            question=question, certificate=PriceCertificate(**proof), **answer, **known
        )

    def _question_in_words(self) -> str:
        if self.question.processes is not None:
            places = either([*map(shown, self.question.processes), "waste"])
            return f"the best pit at every revenue factor, sending blocks to {places}"
        cost, income = shown(self.question.cost), shown(self.question.income)
        return f"the nested shells: the best closed set at every price of {income} against {cost}"

    def headline(self, model: Model) -> str:
        kind = "" if self.question.processes is None else " by revenue factor"
        return f"Nested shells{kind}: {counted(len(self.breakpoints or ()), 'breakpoint')}"

    def _sentences(self, graph: Any) -> list[str]:
        assert self.cost is not None
        assert self.income is not None
        cost, income = (amount_text(totals[-1:].sum()) for totals in (self.cost, self.income))
        totals = f"cost {cost}, income {income}, {self._size(graph)}"
        return [f"{self.headline(graph)}.", f"Together they have {totals}."]

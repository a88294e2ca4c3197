"""What every solver returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, Literal, get_type_hints

import numpy as np

from graphcert.core.arrays import Positions, frozen
from graphcert.core.digest import digest
from graphcert.core.graph import Graph
from graphcert.core.labels import Labels
from graphcert.core.numbers import plain

Status = Literal["optimal", "infeasible", "stopped"]
FORMAT = 2  # Of the result file.
SOLUTION = {"solution": True}  # Marks a field as part of the solution.


class _FrozenArrays:
    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray) and value.flags.owndata:
                frozen(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Certificate(_FrozenArrays, Mapping[str, Any]):
    """Named arrays, as attributes or by key. A part that this proof does not need is None."""

    def __getitem__(self, name: str) -> Any:
        if name not in list(self):
            raise KeyError(name)
        return getattr(self, name)

    def __iter__(self) -> Iterator[str]:
        return (part.name for part in fields(self) if getattr(self, part.name) is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<Certificate: {', '.join(self) or 'empty'}>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(_FrozenArrays):
    """An answer and its proof. `print` puts it in words; `verify` checks it.

    Each solver returns a subclass, which adds the attributes of its own problem.

    Attributes
    ----------
    status : {"optimal", "infeasible", "stopped"}
        "optimal" means that the bound equals the value, exactly. For "infeasible", the certificate
        shows why. "stopped" means that a search ended before it had a proof.
    value, bound : int, float or None
        The solution's objective, and the best bound on the optimum. None where there is none.
    exact, exact_bound : Fraction or None
        The same two, exactly.
    edges : numpy.ndarray or None
        The solution's edges, as positions in the graph.
    nodes : sequence or None
        The solution's nodes, as labels.
    certified : bool
        The certificate alone proves `status` and `bound`.
    certificate : mapping
        The proof's arrays, as attributes or by key.
    question : object
        The arguments of the call, as attributes.
    problem : str
        The name of the problem, as a result file gives it.

    Examples
    --------
    >>> from graphcert import Graph, min_arborescence
    >>> result = min_arborescence(Graph("rra", "abb", weight=["0.2", 5, "0.1"]), "r")
    >>> result.status, result.value, result.exact, result.edges.tolist()
    ('optimal', 0.3, Fraction(3, 10), [0, 2])
    >>> print(result)
    Minimum arborescence out of r: weight 0.3, 2 edges.
    """

    problem: ClassVar[str]  # The command that asks this question.
    _uses_weights: ClassVar[bool] = True
    _describes_any_stop: ClassVar[bool] = False  # `_sentences` needs no value to do so.

    question: Any
    status: Status
    value: int | float | None = None
    exact: Fraction | None = None
    bound: int | float | None = None
    exact_bound: Fraction | None = None
    certified: bool
    certificate: Certificate
    edges: Positions | None = field(default=None, metadata=SOLUTION)
    nodes: Labels | None = field(default=None, metadata=SOLUTION)
    # A solver's result has its graph. A loaded one has what the file said about the graph.
    _graph: Graph | None = None
    _input: Mapping[str, Any] | None = None
    _interrupted: bool = False  # Stopped by Ctrl-C rather than by the limit.
    _format: int = FORMAT  # That of the release which made it.

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"_format": 1, **state})

    def __repr__(self) -> str:
        value = "" if self.value is None else f", value {self.value}"
        proof = "certified" if self.certified else "not certified"
        return f"<{type(self).__name__}: {self.status}{value}, {proof}>"

    def __str__(self) -> str:
        return " ".join(sentences_of(self))

    def _repr_html_(self) -> str:
        # By name, as `problems` does it: the tables are made on a floor above this one.
        page: str = import_module("graphcert.notebook").result_html(self)
        return page

    def to_networkx(self) -> Any:
        """The solution as a networkx graph, with the input's labels and attributes."""
        raise NotImplementedError

    def _own_graph(self, given: Any) -> Any:
        """What a user passed, as this problem's solver takes it."""
        raise NotImplementedError

    def _digest(self, graph: Any) -> str:
        """A fingerprint of what this problem uses of the graph."""
        return digest(graph, [graph.weight] if self._uses_weights else [])

    def _sentences(self, graph: Graph) -> list[str]:
        """The answer in words. The first sentence stands alone, as a picture's title."""
        raise NotImplementedError

    def _question_in_words(self) -> str:
        """A phrase with every argument, such as "the shortest round trip from 'a' over all ..."."""
        raise NotImplementedError


@cache
def declared_types(kind: Any) -> dict[str, Any]:
    """The type of each field of a result, question or certificate, however it is annotated."""
    hints = get_type_hints(kind)
    return {part.name: hints[part.name] for part in fields(kind)}


def solution_fields(kind: type[Result]) -> list[str]:
    return [part.name for part in fields(kind) if part.metadata.get("solution")]


def relative_gap(value: int | Fraction, bound: int | Fraction) -> Fraction:
    """Their difference, as a share of the larger in size."""
    value, bound = Fraction(value), Fraction(bound)
    return abs(value - bound) / (max(abs(value), abs(bound)) or 1)


def sentences_of(result: Result) -> list[str]:
    """What `print` shows, sentence by sentence."""
    if result._graph is None:
        return [repr(result)]
    if result.status == "stopped" and result.exact is None and not result._describes_any_stop:
        return ["Stopped at the time limit, before any answer."]
    return result._sentences(result._graph)


def headline(result: Result) -> str:
    """The answer in one line, for a title."""
    return sentences_of(result)[0].removesuffix(".")


def question_in_words(result: Result) -> str:
    """What was asked. Only for a result that has been checked."""
    return result._question_in_words()


def status_of(value: Fraction, bound: Fraction) -> Status:
    return "optimal" if value == bound else "stopped"


def bounded(value: Fraction, bound: Fraction, *, certified: bool = True) -> dict[str, Any]:
    """The shared fields of a result with a solution. It is optimal if it meets its bound."""
    return {
        "status": status_of(value, bound),
        "value": plain(value),
        "exact": value,
        "bound": plain(bound),
        "exact_bound": bound,
        "certified": certified,
    }


def proved_optimal(value: Fraction) -> dict[str, Any]:
    return bounded(value, value, certified=True)


INFEASIBLE: Mapping[str, Any] = {"status": "infeasible", "certified": True}
STOPPED: Mapping[str, Any] = {"status": "stopped", "certified": False}

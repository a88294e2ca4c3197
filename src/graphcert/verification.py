"""`verify`: the one table from a result's type to its checker."""

from collections.abc import Callable
from typing import Any, get_args

from graphcert.arborescence.check import check_arborescence, check_branching, check_disjoint
from graphcert.arborescence.result import ArborescenceResult, BranchingResult, DisjointResult
from graphcert.closure.check import check_closure, check_lattice, check_selection, check_shells
from graphcert.closure.model import BlockModel
from graphcert.closure.result import (
    ClosedSetResult,
    ClosureResult,
    LatticeResult,
    SelectionResult,
    ShellsResult,
)
from graphcert.core.checking import Proof, require, require_claims, word
from graphcert.core.convert import as_graph
from graphcert.core.result import Result, Status

CHECKERS: dict[type[Result], Callable[[Any, Any], Proof]] = {
    ArborescenceResult: check_arborescence,
    BranchingResult: check_branching,
    DisjointResult: check_disjoint,
    ClosureResult: check_closure,
    LatticeResult: check_lattice,
    ShellsResult: check_shells,
    SelectionResult: check_selection,
}


def verify(graph: Any, result: Result) -> Proof:
    """Check a result against the graph, in exact arithmetic, trusting none of its fields.

    Returns what was proved, or raises `CertificateError` with the condition that broke.

    >>> from graphcert import Graph, min_arborescence
    >>> result = min_arborescence(Graph("rr", "aa", weight=[1, 2]), "r")
    >>> print(verify(Graph("rr", "aa", weight=[1, 2]), result))
    the arborescence is valid, and a feasible dual proves that none weighs less than 1
    >>> verify(Graph("rr", "aa", weight=[1, 0]), result)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    graphcert.core.errors.CertificateError: the dual is infeasible: it charges r -> a more ...
    """
    if isinstance(graph, BlockModel):
        require(isinstance(result, ClosedSetResult), "this is no result for a block model")
    else:
        graph = as_graph(graph)
    kind = type(result)
    require(kind in CHECKERS, f"a {kind.__name__} is not a result of graphcert")
    for name, expected in declared_types(kind).items():
        require(type(getattr(result, name)) is expected, f"the {name} is not of its problem")
    word(result.status, "the status", get_args(Status))
    proof = CHECKERS[kind](graph, result)
    require_claims(result, proof)
    return proof


def declared_types(kind: type[Result]) -> dict[str, Any]:
    """The classes of a result's question and certificate."""
    return {name: kind.__dataclass_fields__[name].type for name in ("question", "certificate")}

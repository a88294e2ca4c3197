"""`verify`: the one table from a result's type to its checker."""

from collections.abc import Callable
from typing import Any, get_args

from graphcert.core.checking import Proof, require, require_claims, word
from graphcert.core.result import Result, Status

Checkers = dict[type[Result], Callable[[Any, Any], Proof]]


def _arborescence() -> Checkers:
    from graphcert.arborescence import check, result

    return {
        result.ArborescenceResult: check.check_arborescence,
        result.BranchingResult: check.check_branching,
        result.DisjointResult: check.check_disjoint,
    }


def _closure() -> Checkers:
    from graphcert.closure import check, result

    return {
        result.ClosureResult: check.check_closure,
        result.LatticeResult: check.check_lattice,
        result.ShellsResult: check.check_shells,
        result.SelectionResult: check.check_selection,
    }


def _balance() -> Checkers:
    from graphcert.balance import check, result

    return {
        result.BalanceResult: check.check_balance,
        result.FrustrationResult: check.check_frustration,
    }


def _paths() -> Checkers:
    from graphcert.paths import check, result

    return {
        result.PathResult: check.check_path,
        result.DistancesResult: check.check_distances,
        result.InfluenceResult: check.check_influence,
    }


def _routes() -> Checkers:
    from graphcert.routes import check, result

    return {result.EulerResult: check.check_euler, result.PostmanResult: check.check_postman}


# A family is loaded when one of its problems comes up, so that each adds nothing to start-up.
_FAMILIES = {
    **dict.fromkeys(("arborescence", "branching", "disjoint"), _arborescence),
    **dict.fromkeys(("closure", "optimal-closures", "shells", "select"), _closure),
    **dict.fromkeys(("balance", "frustration"), _balance),
    **dict.fromkeys(("path", "distances", "influence"), _paths),
    **dict.fromkeys(("euler", "postman"), _routes),
}


def result_type(problem: object) -> type[Result] | None:
    family = _FAMILIES.get(problem) if isinstance(problem, str) else None
    return next(kind for kind in family() if kind.problem == problem) if family else None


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
    kind = type(result)
    is_known = result_type(getattr(kind, "problem", None)) is kind
    require(is_known, f"a {kind.__name__} is not a result of graphcert")
    graph = result._own_graph(graph)
    for name, expected in declared_types(kind).items():
        require(type(getattr(result, name)) is expected, f"the {name} is not of its problem")
    word(result.status, "the status", get_args(Status))
    proof = _FAMILIES[kind.problem]()[kind](graph, result)
    require_claims(result, proof)
    return proof


def declared_types(kind: type[Result]) -> dict[str, Any]:
    """The classes of a result's question and certificate."""
    return {name: kind.__dataclass_fields__[name].type for name in ("question", "certificate")}

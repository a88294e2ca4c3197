"""`verify`: hands a result to its problem's checker, and holds its claims to what was proved."""

from dataclasses import replace
from typing import Any, get_args

from graphcert.core.checking import Proof, require, require_claims, word
from graphcert.core.result import Result, Status, declared_types, question_in_words
from graphcert.problems import PROBLEMS, load_part, result_type


def verify(graph: Any, result: Result) -> Proof:
    """Check a result against the graph, in exact arithmetic, trusting none of its fields.

    No solver runs: the checker only tests the conditions that the certificate must satisfy.

    Parameters
    ----------
    graph : Graph, BlockModel or any graph that the solver takes
        The input that the result is said to answer.
    result : Result
        What a solver or `load_result` returned.

    Returns
    -------
    Proof
        What was proved. A stopped search passes too, so look at its `status`.

    Raises
    ------
    CertificateError
        If the result does not prove what it claims. The message names the condition that broke.
    InputError
        If the graph cannot be read.

    References
    ----------
    McConnell, Mehlhorn, Näher and Schweitzer, "Certifying algorithms", 2011.

    Examples
    --------
    >>> from graphcert import Graph, min_arborescence
    >>> result = min_arborescence(Graph("rr", "aa", weight=[1, 2]), "r")
    >>> print(verify(Graph("rr", "aa", weight=[1, 2]), result))
    the arborescence is valid, and a feasible dual proves that none weighs less than 1
    >>> verify(Graph("rr", "aa", weight=[1, 0]), result)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    graphcert.core.errors.CertificateError: the dual is infeasible: it charges r -> a more ...
    """
    kind: Any = type(result)
    is_known = result_type(getattr(kind, "problem", None)) is kind
    require(is_known, f"a {kind.__name__} is not a result of graphcert")
    graph = result._own_graph(graph)
    for name in ("question", "certificate"):
        is_own = type(getattr(result, name)) is declared_types(kind)[name]
        require(is_own, f"the {name} is not of its problem")
    word(result.status, "the status", get_args(Status))
    proof: Proof = load_part(PROBLEMS[kind.problem].checker)(graph, result)
    require_claims(result, proof)
    is_certified = proof.certified and result.certified
    return replace(proof, question=question_in_words(result), certified=is_certified)

"""What all checkers share: reading untrusted fields, and comparing claims with what was proved."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Flags, Positions
from graphcert.core.errors import CertificateError
from graphcert.core.graph import Graph, label_index
from graphcert.core.numbers import Numbers, plain
from graphcert.core.ragged import Ragged
from graphcert.core.result import Result, Status, relative_gap, solution_fields
from graphcert.core.wording import either, number_text, quoted

_UNPRINTABLE = 10**4200
_FORMAT_1_TOLERANCE = Fraction(1, 10**9)
_SUMMARY = ("status", "certified", "exact", "value", "exact_bound", "bound")


@dataclass(frozen=True, kw_only=True)
class Proof:
    """What `verify` established. `print` shows its statement.

    Attributes
    ----------
    status : {"optimal", "infeasible", "stopped"}
        What the certificate proves, whatever the result claimed.
    statement : str
        What was checked, in words.
    question : str
        The question that the result answers, in words and with every argument.
    value, bound : int, float or None
        The solution's objective, and the proved bound on the optimum.
    exact, exact_bound : Fraction or None
        The same two, exactly.
    gap : float or None
        Their difference, as a share of the larger in size.
    certified : bool
        The certificate alone proves the status and the bound.

    Examples
    --------
    >>> from graphcert import Graph, min_arborescence, verify
    >>> graph = Graph("rra", "abb", weight=[2, 5, 1])
    >>> proof = verify(graph, min_arborescence(graph, "r"))
    >>> proof.status, proof.value, proof.bound, proof.gap
    ('optimal', 3, 3, 0.0)
    """

    status: Status
    statement: str = field(repr=False)
    question: str = field(default="", repr=False)  # In words.
    exact: Fraction | None = None
    exact_bound: Fraction | None = None
    certified: bool = True

    @property
    def value(self) -> int | float | None:
        return None if self.exact is None else plain(self.exact)

    @property
    def bound(self) -> int | float | None:
        return None if self.exact_bound is None else plain(self.exact_bound)

    @property
    def gap(self) -> float | None:
        """How far the value may be from the best, as a share of the larger of it and the bound."""
        if self.exact is None or self.exact_bound is None:
            return None
        return float(relative_gap(self.exact, self.exact_bound))

    def __str__(self) -> str:
        return self.statement


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise CertificateError(otherwise)


def require_parts(result: Result, *parts: str, solved: bool) -> None:
    """The result has just these parts of a certificate, and a solution exactly if `solved`."""
    held = ", ".join(result.certificate) or "nothing"
    require(
        set(result.certificate) == set(parts),
        f"the certificate must hold {', '.join(parts) or 'nothing'}, but holds {held}",
    )
    if not solved:
        for name in solution_fields(type(result)):
            require(getattr(result, name) is None, f"a result without a solution has {name}")


def nothing_proved(result: Result) -> Proof:
    """For a result that stopped with neither a solution nor a bound."""
    require_parts(result, solved=False)
    return Proof(status="stopped", statement="the result claims nothing", certified=False)


def require_claims(result: Result, proof: Proof) -> None:
    """Every summary field of the result says just what was proved."""
    expected = {name: getattr(proof, name) for name in _SUMMARY}
    if result._format == 1 and proof.exact is not None and proof.exact_bound is not None:
        expected.update(_format_1_allowances(result, proof.exact, proof.exact_bound))
    for name, proved in expected.items():
        claimed = getattr(result, name)
        comparable = claimed is None or isinstance(claimed, str | int | float | Fraction)
        same_kind = isinstance(claimed, bool) == isinstance(proved, bool)
        if not (comparable and same_kind and claimed == proved):
            raise CertificateError(
                f"the result gives its {name} as {_spelled(claimed)}, "
                f"but the check finds {_spelled(proved)}"
            )


def _format_1_allowances(result: Result, value: Fraction, proved: Fraction) -> dict[str, Any]:
    """What format 1 could claim past its certificate. It is let pass, but not believed."""
    claims: dict[str, Any]
    if result.certified is False:  # The bound was another solver's word.
        bound = fraction(result.exact_bound, "the bound")
        require(
            min(value, proved) <= bound <= max(value, proved),
            "the bound does not lie between the value and what the certificate proves",
        )
        claims = {"exact_bound": bound, "bound": plain(bound), "certified": False}
    else:
        bound, claims = proved, {}
    if result.status == "optimal" and abs(value - bound) <= _FORMAT_1_TOLERANCE * abs(value):
        claims["status"] = "optimal"
    return claims


def _spelled(value: object) -> str:
    return number_text(value) if isinstance(value, Fraction) else quoted(value)


def flag(value: Any, name: str) -> bool:
    require(isinstance(value, bool), f"{name} must be true or false")
    return bool(value)


def word(value: Any, name: str, allowed: tuple[str, ...]) -> None:
    require(isinstance(value, str) and value in allowed, f"{name} must be {either(allowed)}")


def fraction(value: Any, name: str) -> Fraction:
    is_exact = type(value) in (int, Fraction)
    require(
        is_exact and max(abs(value.numerator), value.denominator) < _UNPRINTABLE,
        f"{name} must be an exact number",
    )
    return Fraction(value)


def fractions(values: Any, name: str) -> tuple[Fraction, ...]:
    require(isinstance(values, tuple | list), f"{name} must be a list of exact numbers")
    return tuple(fraction(value, f"each of {name}") for value in values)


def positions(
    value: Any, name: str, limit: int, *, least: int = 0, shape: tuple[int, ...] | None = None
) -> Positions:
    """A private copy of an untrusted array of integers from `least` to below `limit`."""
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        array = np.asarray(None)
    is_whole = array.ndim and (array.dtype.kind in "iu" or not array.size)
    require(is_whole, f"{name} must be an array of integers")
    expected = (len(array),) if shape is None else shape
    require(array.shape == expected, f"{name} must have the shape {expected}, not {array.shape}")
    require(
        not array.size or (least <= int(array.min()) and int(array.max()) < limit),
        f"{name} must lie between {least} and {limit - 1}",
    )
    return np.array(array, np.int32, order="C")


def node_set(value: Any, name: str, graph: Graph) -> Flags:
    """A flag for each node, from an untrusted list of the positions of at least one."""
    members = positions(value, name, len(graph.nodes))
    inside = np.zeros(len(graph.nodes), bool)
    inside[members] = True
    require(len(members), f"{name} is empty")
    require(inside.sum() == len(members), f"{name} lists a node twice")
    return inside


def node(label: Any, name: str, graph: Graph) -> int:
    position = None if label is None else label_index(graph).find(label)
    if position is None:
        raise CertificateError(f"{name} {quoted(label)} is not a node of the graph")
    return position


def lists(sizes: Any, name: str, members: Positions) -> Ragged:
    """The `members`, cut into lists of these untrusted sizes."""
    sizes = positions(sizes, name, len(members) + 1, least=1)
    require(sizes.sum() == len(members), f"{name} must add up to {len(members)}")
    return Ragged(sizes, members)


def distinct_nodes(labels: Any, name: str, graph: Graph) -> Positions:
    """The positions of at least one untrusted label."""
    found = listed_nodes(labels, name, graph)
    require(len(found), f"{name} is empty")
    return found


def listed_nodes(labels: Any, name: str, graph: Graph) -> Positions:
    """The positions of untrusted labels, none of which comes twice."""
    found = node_list(labels, name, graph, len(graph.nodes))
    if len(found):
        node_set(found, name, graph)
    return found


def node_list(labels: Any, name: str, graph: Graph, most: int) -> Positions:
    require(isinstance(labels, tuple | list | range), f"{name} must be a list of labels")
    require(len(labels[: most + 1]) <= most, f"{name} lists too many nodes")
    try:
        found = label_index(graph).find_all(labels)
    except (TypeError, ValueError):
        raise CertificateError(f"{name} must be a list of labels") from None
    if len(found) and found.min() < 0:
        unknown = quoted(labels[int(found.argmin())])
        raise CertificateError(f"{name} lists {unknown}, which is not a node of the graph")
    return found


def exact_values(value: Any, name: str, count: int, *, may_be_infinite: bool = False) -> Numbers:
    """Untrusted `Numbers`, measured afresh."""
    is_sound = (
        isinstance(value, Numbers)
        and (may_be_infinite or value.infinite is None)
        and type(value.denominator) is int
        and value.denominator > 0
        and isinstance(value.numerators, np.ndarray)
        and value.numerators.ndim == 1
        and (
            value.numerators.dtype in (integers.INT64, integers.INT128)
            or set(map(type, value.numerators.tolist())) <= {int}
        )
    )
    require(is_sound, f"{name} must be finite exact numbers")
    require(len(value) == count, f"{name} must have {count} entries, not {len(value)}")
    numbers = Numbers(value.numerators.copy(), value.denominator)
    if value.infinite is None:
        return numbers
    infinite = positions(value.infinite, f"the infinities of {name}", 2, shape=(count,))
    return Numbers(
        numbers.where(infinite == 0).numerators, value.denominator, infinite.astype(np.int8)
    )

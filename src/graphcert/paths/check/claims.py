"""Reading what a result asks and claims, for the checkers of paths and of loops."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Array, Positions
from graphcert.core.checking import require
from graphcert.core.errors import CertificateError
from graphcert.core.graph import Graph
from graphcert.core.numbers import Numbers
from graphcert.paths.check.network import Network

if TYPE_CHECKING:
    from graphcert.paths.base_result import LengthsResult


def network_of(graph: Graph, question: Any, ends: list[int]) -> Network:
    excluded = checking.listed_nodes(
        () if question.exclude is None else question.exclude, "exclude", graph
    )
    require(not np.isin(ends, excluded).any(), "an end of the path is excluded")
    return Network(graph, excluded, checking.flag(question.parity, "parity"))


def asked_nodes(graph: Graph, asked: Any, listed: Any, name: str) -> Positions:
    nodes = np.arange(len(graph.nodes), dtype=np.int32)
    if asked is not None:
        nodes = checking.listed_nodes(asked, name, graph)
    if asked is not None or listed is not graph.nodes:
        is_same = np.array_equal(checking.listed_nodes(listed, name, graph), nodes)
        require(is_same, f"{name} are not those that were asked for")
    return nodes


def require_floats(result: Any, length: Numbers, bound: Numbers) -> None:
    for first, floats in enumerate((result.positive, result.negative)):
        expected = length[first::2].to_floats()
        expected[~length[first::2].finite() & bound[first::2].finite()] = np.nan
        is_array = isinstance(floats, np.ndarray) and floats.dtype == expected.dtype
        is_equal = is_array and np.array_equal(np.asarray(floats), expected, equal_nan=True)
        require(is_equal, "the lengths as floats differ from the exact ones")


def one_length(value: Fraction | None) -> Numbers:
    if value is None:
        return Numbers(np.zeros(1, np.int64), infinite=np.ones(1, np.int8))
    return Numbers(np.array([value.numerator], object), value.denominator)


def lengths_and_bounds(result: LengthsResult, count: int) -> tuple[Numbers, Numbers]:
    """The lengths and the bounds, each with the positive and the negative one by turns."""

    def by_turns(*names: str) -> Numbers:
        parts = [
            checking.exact_values(getattr(result, name), name, count, may_be_infinite=True)
            for name in names
        ]
        return Numbers.join(parts)[np.arange(2 * count).reshape(2, -1).T.ravel()]

    length = by_turns("exact_positive", "exact_negative")
    if result.positive_bound is None and result.negative_bound is None:
        return length, length
    return length, by_turns("positive_bound", "negative_bound")


def shares(certificate: Any, parts: tuple[str, ...]) -> list[dict[str, Array]]:
    """The parts of each search, which `sizes` cuts from the whole."""
    arrays = [checking.positions(certificate[name], name, 2**31, least=-1) for name in parts]
    sizes = checking.positions(certificate.sizes, "sizes", 2**31)
    require(len(sizes) % len(parts) == 0, f"sizes must have {len(parts)} entries for each search")
    table = sizes.reshape(-1, len(parts)).astype(np.int64)
    if table.sum(axis=0).tolist() != list(map(len, arrays)):
        raise CertificateError("the sizes do not add up to the certificate")
    pieces = (
        np.split(array, ends)[:-1]
        for array, ends in zip(arrays, table.cumsum(axis=0).T, strict=True)
    )
    return [dict(zip(parts, share, strict=True)) for share in zip(*pieces, strict=True)]

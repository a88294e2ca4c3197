from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from graphcert import (
    CertificateError,
    Graph,
    balanced_partition,
    frustration_index,
    verify,
    vertex_frustration_index,
)
from graphcert.balance import check
from graphcert.core.numbers import Numbers
from tests.balance import oracle
from tests.damage import document_of, junk_rejections, loaded, survivors

K5 = list(combinations(range(5), 2))
TAILED = oracle.all_negative([*K5, (4, 5), (5, 0), (5, 5), (1, 2)])
GOOD = {
    "balanced": (Graph([0, 1, 2], [1, 2, 0], sign=[1, -1, -1]), balanced_partition),
    "unbalanced": (Graph([0, 1, 2, 2], [1, 2, 0, 3], sign=[1, 1, -1, 1]), balanced_partition),
    "reduced": (Graph([0, 1, 2, 0], [1, 2, 0, 1], sign=[1, 1, -1, -1]), frustration_index),
    "packed": (TAILED, frustration_index),
    "branched": (oracle.all_negative(K5, [10] * 9 + [11]), frustration_index),
    "vertices": (oracle.all_negative([(0, 1), (1, 2), (2, 0), (3, 3)]), vertex_frustration_index),
    "uncertified": (oracle.clique(5), vertex_frustration_index),
}


@pytest.mark.parametrize("case", GOOD)
def test_no_damaged_field_proves_a_falsehood(case):
    graph, solve = GOOD[case]
    good = solve(graph)
    assert verify(graph, loaded(document_of(good))).exact == good.exact
    is_vertices = solve is vertex_frustration_index
    best = (oracle.vertex_frustration if is_vertices else oracle.frustration)(graph)
    for path, _, proof in survivors(graph, good):
        assert path[0] in ("certificate", "solution", "value", "bound"), path
        assert best > 0 if proof.exact is None else proof.exact_bound <= best <= proof.exact


@pytest.mark.parametrize("case", GOOD)
def test_junk_in_any_field_never_crashes(case):
    graph, solve = GOOD[case]
    assert junk_rejections(graph, solve(graph)) > 150


def forged(result, **parts):
    arrays = {name: np.array(values, np.int32) for name, values in parts.items()}
    if "cycle_amounts" in parts:
        arrays["cycle_amounts"] = Numbers(np.array(parts["cycle_amounts"], np.int64))
    return replace(result, certificate=replace(result.certificate, **arrays))


TRIANGLE = {"cycle_sizes": [3, 3], "cycle_edges": [0, 3, 1] * 2, "cycle_amounts": [1, 1]}
NO_CYCLES = {"cycle_sizes": [], "cycle_edges": [], "cycle_amounts": []}


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({**TRIANGLE, "branch": [-1, -1], "leaf_cycles": [1, 1]}, "two trees share an edge"),
        ({**TRIANGLE, "branch": [-1], "leaf_cycles": [2]}, "the check finds"),
        ({**TRIANGLE, "branch": [0, -1, -1], "leaf_cycles": [1, 1]}, "a cycle is not negative"),
        ({**NO_CYCLES, "branch": [0, -1], "leaf_cycles": [0]}, "lacks a case"),
        ({**NO_CYCLES, "branch": [0, 0, -1, -1, -1], "leaf_cycles": [0] * 3}, "has decided"),
        ({"kept": [0], "merged": [5]}, "neither parallel nor in a row"),
        ({"kept": [0, 2], "merged": [1, 1]}, "reduction 1"),
    ],
)
def test_forged_proofs_name_the_broken_condition(parts, cause):
    graph = oracle.clique(4)
    with pytest.raises(CertificateError, match=cause):
        verify(graph, forged(frustration_index(graph), **parts))


def test_no_reductions_in_any_order_raise_the_bound_past_the_index():
    rng, steps = np.random.default_rng(0), 0
    graph = Graph(*rng.integers(0, 5, (2, 14)), weight=rng.choice([-3, -1, 1, 2], 14), nodes=5)
    good, signed = frustration_index(graph), check.Signed.of(graph)
    for _ in range(30):
        kept, merged = [], []
        for one, other in rng.integers(0, 14, (40, 2)).tolist():
            trial = forged(good, kept=[*kept, one], merged=[*merged, other])
            try:
                paid, ends, weight = check._reduced(graph, signed, trial)
            except CertificateError:
                continue
            kept, merged, steps = [*kept, one], [*merged, other], steps + 1
            sign = np.where(weight.signs() < 0, -1, 1)
            rest = Graph(ends[::2], ends[1::2], weight=abs(weight), sign=sign, nodes=5)
            assert paid + oracle.frustration(rest) <= good.exact
    assert steps > 100

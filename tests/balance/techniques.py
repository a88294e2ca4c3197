"""Making the solver use some techniques and no others, and a small sample of each."""

from itertools import combinations

import pytest

from graphcert import Graph, balanced_partition, frustration_index, vertex_frustration_index
from graphcert.balance import blocks, branching, components, dominance, frustration, search
from graphcert.balance.elimination import Elimination
from graphcert.balance.parts import Parts
from tests.balance.oracle import all_negative, clique

K5 = list(combinations(range(5), 2))
_TWO_K5 = [*K5, *((u + 4, v + 4) for u, v in K5)]
_HEAVY = all_negative(
    [*K5, (0, 5), (1, 5), (2, 5), (3, 6), (4, 6), (5, 6)], [2] * 10 + [19, 3, 5, 1, 4, 2]
)
# A graph, its solver, the techniques, and the part of the certificate that must come of them.
SAMPLES = {
    "balanced": (Graph([0, 1, 2], [1, 2, 0], sign=[1, -1, -1]), balanced_partition, [], None),
    "unbalanced": (
        Graph([0, 1, 2, 2], [1, 2, 0, 3], sign=[1, 1, -1, 1]),
        balanced_partition,
        [],
        "cycle",
    ),
    "reduced": (
        Graph([0, 1, 2, 0, 1], [1, 2, 0, 1, 2], weight=[3, 1, 4, 1, 2], sign=[1, 1, -1, -1, 1]),
        frustration_index,
        [],
        "kept",
    ),
    "packed": (all_negative([*K5, (4, 5), (5, 0), (5, 5), (1, 2)]), frustration_index, [], "kept"),
    "branched": (all_negative(K5, [10] * 9 + [11]), frustration_index, [], "branch"),
    "contracted": (_HEAVY, frustration_index, ["dominance"], "dominating_edges"),
    "parity": (
        all_negative(_TWO_K5, [3] * 10 + [4] * 10),
        frustration_index,
        ["parity"],
        "block_edges",
    ),
    "pentagons": (
        all_negative(K5, [10] * 9 + [11]),
        frustration_index,
        ["pentagons"],
        "walk_edges",
    ),
    "eliminated": (
        all_negative(_TWO_K5, [0.5] * 19 + [1.25]),
        frustration_index,
        ["elimination"],
        "eliminated_edges",
    ),
    "vertices": (
        all_negative([(0, 1), (1, 2), (2, 0), (3, 3)]),
        vertex_frustration_index,
        [],
        "cycle_edges",
    ),
    "vertices, branched": (clique(5), vertex_frustration_index, [], "branch"),
    "vertices, cliques": (
        all_negative([*K5, (5, 5)]),
        vertex_frustration_index,
        ["cliques"],
        "clique_corners",
    ),
    "vertices, eliminated": (
        all_negative([*K5, (4, 5), (5, 5)]),
        vertex_frustration_index,
        ["elimination"],
        "elimination_order",
    ),
}


def sample(name):
    graph, solver, techniques, part = SAMPLES[name]
    with pytest.MonkeyPatch.context() as monkeypatch:
        use_only(monkeypatch, *techniques)
        result = solver(graph)
    assert part is None or len(result.certificate[part]) > 1
    return graph, result


def use_only(monkeypatch, *techniques):
    """Switch off every technique but cycles and those named, which are used at every chance."""
    change = monkeypatch.setattr
    change(dominance, "_FIRST_SHARE", 0 if "dominance" in techniques else 1)
    if "elimination" in techniques:
        change(search, "_MANY_EDGES", 0)
    else:
        change(Elimination, "solve_narrow", lambda *_: None)
    if "elimination" not in techniques and "ordering" not in techniques:
        change(Elimination, "attempt", lambda *_: None)
    if "parity" not in techniques:
        change(blocks.Blocks, "moduli", Parts.moduli)
    change(frustration, "_FIRST_CONTRACTION", 0 if "contraction" in techniques else 10**9)
    change(frustration, "_STAGES_PER_CONTRACTION", 1)
    change(branching, "_WIDE_GAP", 0)
    change(branching, "_LEAST_GAIN_OF_STRONGER_ROWS", 0)
    for kind, rows in ((blocks.Blocks, "pentagons"), (components.Components, "cliques")):
        if rows not in techniques:
            change(kind, "stronger_rows", lambda _: None)

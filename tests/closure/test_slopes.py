import itertools
import math
import warnings

import numpy as np
import pytest

from graphcert import (
    BlockModel,
    CertificateError,
    Graph,
    InputError,
    InputWarning,
    closure_shells,
    max_closure,
    optimal_closures,
    schedule_closure,
    select_closure,
    verify,
)
from graphcert.closure import precedence


def as_arcs(model, angles):
    """Each block's own cone, written out."""
    blocks, (sx, sy, sz), arcs = list(model.nodes), model.block_size, []
    for low, high in itertools.product(blocks, repeat=2):
        east, north, levels = (high[0] - low[0]) * sx, (high[1] - low[1]) * sy, high[2] - low[2]
        rise = math.degrees(math.atan2(levels * sz, math.hypot(east, north)))
        if 1 <= levels <= model.benches and rise >= angles[low] - 1e-9:
            arcs.append((high, low))
    data = {name: model.node_data[name].ravel("F") for name in ("value", "crews")}
    return Graph(*([arc[end] for arc in arcs] for end in (0, 1)), nodes=blocks, node_data=data)


def random_model(seed):
    draws = np.random.default_rng(seed)
    shape = (draws.integers(4, 10), draws.integers(1, 5), draws.integers(2, 6))
    angles = draws.choice([30, 45, 62], shape) if seed % 3 else draws.uniform(25, 70, shape)
    if seed % 3 == 1:
        angles[: shape[0] * 2 // 3] = 35
    value = np.where(
        draws.random(shape) < 0.15, draws.integers(0, 40, shape), -draws.integers(0, 3, shape)
    )
    data = {"value": value, "angle": angles, "crews": np.ones(shape, int)}
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return BlockModel(data, slope="angle", benches=2 + seed % 4, block_size=(10, 12, 9)), angles


@pytest.mark.parametrize("seed", range(18))
def test_each_question_matches_the_same_cones_as_arcs(monkeypatch, seed):
    if seed % 2:
        monkeypatch.setattr(precedence, "_MOST_CONES_PAIRED", 1)
    model, angles = random_model(seed)
    graph = as_arcs(model, angles)
    for solve in (
        max_closure,
        lambda own: max_closure(own, largest=True),
        optimal_closures,
        closure_shells,
    ):
        result, expected = solve(model), solve(graph)
        assert verify(model, result).exact == expected.exact
        assert list(result.nodes) == list(expected.nodes)
    for mode in ("whole", "staged"):
        result = select_closure(model, max_cost=12.5, mode=mode)
        assert verify(model, result).exact == select_closure(graph, max_cost=12.5, mode=mode).exact
    plan = schedule_closure(
        model, periods=3, discount=0.2, capacity={"crews": 15}, gap=0.1, time_limit=0.2
    )
    assert verify(model, plan).exact == plan.exact
    turn = np.where(plan.period, plan.period, 9)
    assert (turn[graph.source] <= turn[graph.target]).all()


def test_the_checker_holds_a_pit_to_each_block_s_own_slope():
    value, rock = np.full((7, 1, 2), -1), np.full((7, 1, 2), "fresh")
    value[3, 0, 0], rock[3, 0, 0] = 9, "oxide"
    steep, flat = (
        BlockModel({"value": value, "rock": rock}, slope=f"rock:Oxide={angle},fresh=45")
        for angle in (45, 26)
    )
    assert (max_closure(steep).value, max_closure(flat).value) == (6, 4)
    with pytest.raises(CertificateError, match="not closed"):
        verify(flat, max_closure(steep))
    with pytest.raises(CertificateError, match="does not need"):
        verify(steep, max_closure(flat))


@pytest.mark.parametrize(
    ("slope", "cause"),
    [
        ("rock:oxide=40", r"block \(1, 0, 0\): the rock type 'fresh' has no slope"),
        ("rock:oxide=40,fresh=95", "strictly between 0 and 90"),
        ("rock", "for rock types, give --slope rock:oxide=40"),
        ("rocks", "one of value, rock"),
    ],
)
def test_bad_slopes(slope, cause):
    with pytest.raises(InputError, match=cause):
        BlockModel({"value": [[[1]], [[2]]], "rock": [[["oxide"]], [["fresh"]]]}, slope=slope)


def test_flat_blocks_get_enough_benches_for_their_slope():
    data = {"value": np.zeros((5, 5, 30))}
    assert BlockModel(data, slope=45).benches == 8
    assert BlockModel(data, slope=45, block_size=(25, 25, 2.5)).benches == 10
    with pytest.warns(InputWarning, match="45 degrees steeper .* give 10 or more"):
        BlockModel(data, slope=45, block_size=(25, 25, 2.5), benches=8)

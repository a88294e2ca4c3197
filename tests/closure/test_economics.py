import copy
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from graphcert import BlockModel, InputError, closure_shells, max_closure, read_graph, verify
from graphcert.closure import reports, splitting

ECONOMICS = {
    "tonnes": "t",
    "mining_cost": 1.5,
    "products": {
        "gold": {"grade": "au", "unit": "g/t", "price": 12, "selling_cost": 2, "per": "g"},
        "copper": {"grade": "cu", "unit": "%", "price": 0.5, "per": "kg"},
    },
    "processes": {
        "mill": {"cost": 9, "recovery": {"gold": 0.9, "copper": "recovered"}},
        "leach": {"cost": 2, "recovery": {"gold": 0.5}},
    },
}


def graded(seed, shape=(6, 3, 3)):
    draws = np.random.default_rng(seed)
    return {
        "t": draws.integers(0, 4, shape),
        "au": draws.integers(0, 9, shape) * (draws.random(shape) < 0.4) / 2,
        "cu": draws.integers(0, 3, shape) * (draws.random(shape) < 0.3),
        "recovered": draws.choice([0.5, 0.75], shape),
    }


def values_at(data, factor):
    """Worked out afresh: each block's value, and whether it is ore."""
    t, au, cu, recovered = (np.vectorize(Fraction)(data[name].astype(object)) for name in data)
    mill = factor * (au * 10 * Fraction(9, 10) + cu * 5 * recovered) - 9
    best = np.maximum(np.maximum(mill, factor * au * 5 - 2), 0)
    return t * (best - Fraction(3, 2)), best > 0


@pytest.mark.parametrize("seed", range(8))
def test_revenue_shells_match_a_fresh_pit_at_each_factor(seed):
    data = graded(seed)
    model = BlockModel(data, slope=45, economics=ECONOMICS)
    assert (model.node_data["value"] == values_at(data, 1)[0]).all()
    shells = closure_shells(model)
    assert verify(model, shells).exact == len(shells.breakpoints) > 0
    ends = [Fraction(0), *shells.breakpoints, shells.breakpoints[-1] * 9]
    factors = sorted([*shells.breakpoints, *((a + b) / 2 for a, b in pairwise(ends))])
    for factor, row in zip(factors, reports.by_factor(model, shells, factors), strict=True):
        value, is_ore = values_at(data, factor)
        pit = max_closure(BlockModel({"value": value}, slope=45), largest=True)
        inside = (shells.shell >= 0) & (shells.shell <= row["shell"])
        assert (inside == pit.mask.ravel("F"))[data["t"].ravel("F") > 0].all()
        assert row["value_at_factor"] == pit.exact
        assert row["ore_tonnes"] == data["t"][pit.mask & is_ore].sum()
        assert row["value"] == values_at(data, 1)[0][pit.mask].sum()


@pytest.mark.parametrize(
    ("unit", "per", "worth"),
    [
        ("g/t", "oz", Fraction(10**7, 311034768)),
        ("%", "lb", Fraction(10**9, 45359237)),
        ("ppm", "kg", Fraction(1, 1000)),
        ("oz/st", "oz", Fraction(10**8, 90718474)),
        ("fraction", "t", 1),
    ],
)
def test_the_trade_s_units(unit, per, worth):
    economics = {
        "density": 2,
        "mining_cost": 0,
        "products": {"p": {"grade": 1, "unit": unit, "price": 1, "per": per}},
        "processes": {"mill": {"cost": 0, "recovery": 1}},
    }
    model = BlockModel({"x": [[[0]]]}, slope=45, block_size=(1, 2, 2.5), economics=economics)
    assert max_closure(model).exact == 10 * worth


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("mining_cost", "minning_cost", "line 2: minning_cost: .* did you mean 'mining_cost'"),
        ('"g/t"', '"gpt"', "line 6: products.gold.unit: the unit 'gpt' is unknown; use g/t"),
        ('"AU"', '"AU_"', "line 5: .* no column 'AU_'; did you mean 'AU'"),
        ("0.55", "55", "line 17: processes.leach.recovery.gold: it must lie between 0 and 1"),
        ("{ gold = 0.92", "{ golf = 0.92", "line 13: .* did you mean 'gold'"),
        ("0.92", '"DENSITY"', "mine.csv, line 2: 'DENSITY' is 2.7, but .* between 0 and 1"),
        ("price = 1500", "", "line 4: products.gold: the key 'price' is missing"),
        ("cost = 9", "cost = -9", "line 16: .* must be 0 or more"),
        ("price = 1500", "price = 1,500", "not valid TOML.*line 7"),
    ],
)
def test_a_fault_in_the_economics_has_its_place(example, write, old, new, cause):
    economics = write(example.with_name("mine.toml").read_text().replace(old, new), "e.toml")
    with pytest.raises(InputError, match=cause):
        read_graph(example.with_name("mine.csv"), slope=45, economics=economics)


def test_a_negative_grade_points_to_missing(write):
    blocks = write("x,y,z,t,au,cu,recovered\n0,0,0,1,3,,1\n0,0,1,1,-99,0,1\n")
    economics = copy.deepcopy(ECONOMICS)
    with pytest.raises(InputError, match=r"line 3: 'au' is -99.*--missing -99"):
        read_graph(blocks, slope=45, economics=economics)
    assert max_closure(read_graph(blocks, slope=45, economics=economics, missing=-99)).value == 15
    assert economics == ECONOMICS


@pytest.mark.parametrize("seed", range(8))
def test_the_shells_are_exact_whatever_the_floats_suggest(monkeypatch, seed):
    def bench_by_bench(_, nodes, __):
        return np.unique(-(nodes // 18), return_inverse=True)[1].astype(np.int32), nodes % 3

    model = BlockModel(graded(seed), slope=45, economics=ECONOMICS)
    expected = closure_shells(model)
    monkeypatch.setattr(splitting, "_rough_shells", bench_by_bench)
    shells = closure_shells(model)
    assert verify(model, shells).certified
    assert (shells.breakpoints, shells.shell.tolist()) == (
        expected.breakpoints,
        expected.shell.tolist(),
    )

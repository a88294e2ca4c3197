"""Closed sets beside pymineflow, OR-Tools and HiGHS, on public mines.

The mines are read from the folder in GRAPHCERT_DATA, by default ../shared/data. Our times run from
NumPy arrays to a result with its certificate, `Graph` or `BlockModel` included.
"""

import gzip
import json
import resource
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

import graphcert
from benchmarks.harness import (
    DATA,
    PROJECT,
    agree,
    beside,
    faster,
    one_thread,
    row,
    run,
    seconds,
    timed,
    two_digits,
)

MINES = DATA / "closure"
GRIDS = {"bauxitemed.dat.gz": (120, 120, 26), "mclaughlingeo.txt.gz": (140, 296, 68)}


def grid_values(name):
    """Indexed [x, y, z], with x fastest in memory as in the file."""
    with gzip.open(MINES / name) as file:
        return np.loadtxt(file, np.int64).reshape(GRIDS[name][::-1]).T


def our_pit(values):
    return graphcert.max_closure(graphcert.BlockModel({"value": values}, slope=45))


def mineflow_pit(values):
    """A function that solves. The indices are its input, and are made beforehand."""
    import pymineflow

    iz, iy, ix = np.indices(values.shape[::-1], np.int32).reshape(3, -1)
    geometry = {"block_size": (1, 1, 1), "slopes": 45, "n_benches": 8}
    return lambda: pymineflow.ultimate_pit(values.T.ravel(), ix=ix, iy=iy, iz=iz, **geometry)


def in_own_process(function, *arguments):
    """What a function of a benchmark returns, and the peak memory of a process that ran it."""
    module = Path(function.__code__.co_filename).stem
    call = f"from benchmarks import closure, {module}; "
    call += f"closure.report({module}.{function.__name__}(*{arguments!r}))"
    return json.loads(subprocess.check_output([sys.executable, "-c", call], cwd=PROJECT))


def report(answer):
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if Path("/proc/self/status").exists():  # On Linux the figure above starts at the parent's.
        status = Path("/proc/self/status").read_text()
        peak = 1024 * int(status.partition("VmHWM:")[2].split()[0])
    print(json.dumps([answer, peak / 1e6]))


def pit_value(name, solver):
    values = grid_values(name)
    return (our_pit(values) if solver == "graphcert" else mineflow_pit(values)()).value


def beside_mineflow(name, label):
    values = grid_values(name)
    theirs, pit = timed(mineflow_pit(values))
    ours, result = timed(lambda: our_pit(values), 5)
    agree(result.value, pit.value)
    faster(label, ours, "pymineflow", theirs)
    return values, theirs


def bauxite():
    beside_mineflow("bauxitemed.dat.gz", "bauxitemed, 374,400 blocks")


def mclaughlin():
    name = "mclaughlingeo.txt.gz"
    values, theirs = beside_mineflow(name, "mclaughlingeo, 2.8 million blocks")
    our_peak, peak = (
        in_own_process(pit_value, name, who)[1] for who in ("graphcert", "pymineflow")
    )
    memories = f"{our_peak:.0f} MB", f"pymineflow {peak:.0f} MB"
    row("Its process's peak memory", *memories, f"{two_digits(our_peak / peak)}x the memory")

    def all_shells():
        return graphcert.closure_shells(graphcert.BlockModel({"value": values}, slope=45))

    ours, shells = timed(all_shells)
    beside(f"All its {shells.value} shells", ours, "one pit by pymineflow", theirs)
    with one_thread():
        beside("On one thread", timed(all_shells)[0], "one pit by pymineflow", theirs)


def solve_and_verify_tiles(across, along):
    values = np.tile(grid_values("mclaughlingeo.txt.gz"), (across, along, 1))
    building, model = timed(lambda: graphcert.BlockModel({"value": values}, slope=45), 1)
    solving, result = timed(lambda: graphcert.max_closure(model), 1)
    return building + solving, timed(lambda: graphcert.verify(model, result), 1)[0]


def ten_mines():
    (small, _), _ = in_own_process(solve_and_verify_tiles, 1, 1)
    (large, checking), peak = in_own_process(solve_and_verify_tiles, 5, 2)
    beside("mclaughlingeo ten times over, 28 million blocks", large, "one copy", small)
    row("`verify` on it; the peak memory of both", f"{seconds(checking)}; {peak:,.0f} MB", "", "")


def minelib(name, nodes):
    """The arrays of a MineLib instance, and a function that makes our graph from them."""
    read = graphcert.read_graph(MINES / f"{name}.prec.gz", nodes=MINES / nodes)
    arrays = {name: np.asarray(column) for name, column in read.node_data.items()}

    def build():
        ends = read.source, read.target
        return graphcert.Graph(*ends, nodes=len(read.nodes), node_data=dict(read.node_data))

    return read.source, read.target, arrays, build


def zuck():
    from ortools.graph.python.max_flow import SimpleMaxFlow

    before, after, arrays, build = minelib("zuck_small", "zuck_small.upit.gz")
    value = arrays["value"].round().astype(np.int64)
    nodes, ore = np.arange(len(value)), value > 0
    source, sink = len(value), len(value) + 1
    tails = np.concatenate([after, np.where(ore, source, nodes)])
    heads = np.concatenate([before, np.where(ore, nodes, sink)])
    capacities = np.append(np.full(len(before), 2**40), abs(value))

    def cut(tails, heads, source, sink):
        network = SimpleMaxFlow()
        network.add_arcs_with_capacity(tails, heads, capacities)
        network.solve(source, sink)
        return value[ore].sum() - network.optimal_flow(), network.get_source_side_min_cut()

    ways = (tails, heads, source, sink), (heads, tails, sink, source)
    theirs, (rounded, _) = min(timed(lambda way=way: cut(*way), 20) for way in ways)
    ours, result = timed(lambda: graphcert.max_closure(build()), 20)
    agree(abs(result.value - rounded) < len(value) / 2, True)
    faster("zuck_small, exact in 128 bits", ours, "OR-Tools, rounded,", theirs)


def by_highs(before, after, arrays, whole, min_income=None, max_cost=None):
    import highspy

    nodes, arcs = len(arrays["cost"]), len(before)
    cost, income = (arrays[name].astype(float) for name in ("cost", "income"))
    sense, objective, row = (1, cost, -income) if max_cost is None else (-1, -income, cost)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    every = np.arange(nodes, dtype=np.int32)
    solver.addVars(nodes, np.zeros(nodes), np.ones(nodes))
    solver.changeColsCost(nodes, every, objective)
    solver.changeColsIntegrality(nodes, every, np.full(nodes, whole, np.uint8))
    entries = np.stack([before, after], 1).ravel(), np.tile([1.0, -1.0], arcs)
    starts = np.arange(0, 2 * arcs, 2, dtype=np.int32)
    solver.addRows(arcs, np.zeros(arcs), np.full(arcs, np.inf), 2 * arcs, starts, *entries)
    solver.addRow(-np.inf, -min_income if max_cost is None else max_cost, nodes, every, row)
    solver.run()
    return sense * solver.getInfo().objective_function_value


def plain_highs(name, target, whole):
    """Seconds and the optimum. It runs apart, since OR-Tools brings a HiGHS of its own."""
    *problem, _ = minelib(name, f"{name}-budget.csv.gz")
    return timed(lambda: by_highs(*problem, whole, min_income=target), 3 if whole else 1)


def selecting(name, target, mode):
    build = minelib(name, f"{name}-budget.csv.gz")[3]
    ours, result = timed(lambda: graphcert.select_closure(build(), min_income=target, mode=mode))
    return ours, result.value


def beside_highs(name, target, mode):
    (theirs, optimum), _ = in_own_process(plain_highs, name, target, mode == "whole")
    (ours, value), _ = in_own_process(selecting, name, target, mode)
    agree(abs(value / optimum - 1) < 1e-9, True)
    faster(f"`{mode}` on {name}, for an income of {target:,}", ours, "HiGHS", theirs)


def fractional():
    beside_highs("zuck_small", 825_501_087.5, "fractional")


def whole():
    beside_highs("newman1", 14_423_509.5, "whole")


def proving(label, build, repeats=3, **budget):
    ours, result = timed(lambda: graphcert.select_closure(build(), **budget), repeats)
    agree(result.status, "optimal")
    model = build()
    checking = timed(lambda: graphcert.verify(model, result), repeats)[0]
    return label, ours, checking


def searches():
    rows = [
        proving("newman1", minelib("newman1", "newman1-budget.csv.gz")[3], min_income=14_423_509.5)
    ]
    build = minelib("zuck_small", "zuck_small-budget.csv.gz")[3]
    rows += [proving(f"zuck_small at {m}M", build, max_cost=m * 10**6) for m in (30, 200)]
    for label, ours, checking in rows:
        beside(f"`verify` of `whole` on {label}", checking, "the search", ours)


def mclaughlin_search():
    values = grid_values("mclaughlingeo.txt.gz")
    return proving("", lambda: graphcert.BlockModel({"value": values}, slope=45), 1, max_cost=3e7)


def large_search():
    (_, ours, checking), peak = in_own_process(mclaughlin_search)
    beside("`verify` of `whole` on mclaughlingeo at 30M", checking, "the search", ours)
    row("The peak memory of both", f"{peak:,.0f} MB", "", "")


def project_lists():
    """24 lists. In half of them, incomes follow costs closely, which makes a knapsack hard."""
    for seed in range(24):
        draws, jobs = np.random.default_rng(seed), (30, 100, 200, 300)[seed // 6]
        arcs = np.sort(draws.integers(0, jobs, (jobs * (1, 2, 4)[seed % 3] // 2, 2), np.int32))
        before, after = np.unique(arcs[arcs[:, 0] < arcs[:, 1]], axis=0).T
        cost = draws.integers(1, 1000, jobs)
        income = draws.integers(0, 1500, jobs) if seed % 2 else cost + draws.integers(0, 400, jobs)
        yield before, after, {"cost": cost, "income": income}, int(0.3 * cost.sum())


def all_project_lists():
    totals = np.zeros(3)
    for before, after, arrays, budget in project_lists():
        jobs = len(arrays["cost"])
        build = partial(graphcert.Graph, before, after, nodes=jobs, node_data=arrays)
        theirs, optimum = timed(partial(by_highs, before, after, arrays, True, max_cost=budget))
        agree(graphcert.select_closure(build(), max_cost=budget).value, round(optimum))
        totals += [*proving("", build, max_cost=budget)[1:], theirs]
    return totals.tolist()


def projects():
    (ours, checking, theirs), _ = in_own_process(all_project_lists)
    faster("`whole` on 24 random lists of 30 to 300 jobs", ours, "HiGHS", theirs)
    beside("`verify` of them", checking, "the search", ours)


if __name__ == "__main__":
    if MINES.is_dir():
        run(
            bauxite,
            mclaughlin,
            ten_mines,
            zuck,
            fractional,
            whole,
            searches,
            large_search,
            projects,
        )
    else:
        print(f"Skipping the closure benchmarks: there is no {MINES}.", file=sys.stderr)

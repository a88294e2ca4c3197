"""Closed sets beside pymineflow, OR-Tools and HiGHS, on public mines.

The mines are read from the folder in GRAPHCERT_DATA, by default ../shared/data. Our times run from
NumPy arrays to a result with its certificate, `Graph` or `BlockModel` included.
"""

import gzip
import json
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np

import graphcert
from benchmarks.harness import DATA, PROJECT, agree, at_most, faster, row, run, seconds, timed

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
    """What a function of this module returns, and the peak memory of a process that ran it."""
    call = f"from benchmarks.closure import *; report({function.__name__}(*{arguments!r}))"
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


def beside_mineflow(name, label, target):
    values = grid_values(name)
    theirs, pit = timed(mineflow_pit(values))
    ours, result = timed(lambda: our_pit(values), 5)
    agree(result.value, pit.value)
    faster(label, ours, "pymineflow", theirs, target)
    return values, theirs


def bauxite():
    beside_mineflow("bauxitemed.dat.gz", "bauxitemed, 374,400 blocks", 2.5)


def mclaughlin():
    name = "mclaughlingeo.txt.gz"
    values, theirs = beside_mineflow(name, "mclaughlingeo, 2.8 million blocks", 4)
    our_peak, peak = (
        in_own_process(pit_value, name, who)[1] for who in ("graphcert", "pymineflow")
    )
    goal = "at most 0.5x" + ("" if 2 * our_peak <= peak else ", MISSED")
    memories = f"{our_peak:.0f} MB", f"pymineflow {peak:.0f} MB"
    row("Its process's peak memory", *memories, f"{our_peak / peak:.2f}x the memory", goal)
    ours, shells = timed(
        lambda: graphcert.closure_shells(graphcert.BlockModel({"value": values}, slope=45))
    )
    at_most(f"All its {shells.value} shells", ours, "one pit by pymineflow", theirs, 2)


def solve_and_verify_tiles(across, along):
    values = np.tile(grid_values("mclaughlingeo.txt.gz"), (across, along, 1))
    building, model = timed(lambda: graphcert.BlockModel({"value": values}, slope=45), 1)
    solving, result = timed(lambda: graphcert.max_closure(model), 1)
    return building + solving, timed(lambda: graphcert.verify(model, result), 1)[0]


def ten_mines():
    (small, _), _ = in_own_process(solve_and_verify_tiles, 1, 1)
    (large, checking), peak = in_own_process(solve_and_verify_tiles, 5, 2)
    at_most("mclaughlingeo ten times over, 28 million blocks", large, "one copy", small, None)
    goal = "at most 4,000 MB" + ("" if peak <= 4000 else ", MISSED")
    row(
        "`verify` on it; the peak memory of both",
        f"{seconds(checking)}; {peak:,.0f} MB",
        "",
        "",
        goal,
    )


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
    faster("zuck_small, exact in 128 bits", ours, "OR-Tools, rounded,", theirs, 1)


def plain_highs(name, target, whole):
    """Seconds and the optimum. It runs apart, since OR-Tools brings a HiGHS of its own."""
    import highspy

    before, after, arrays, _ = minelib(name, f"{name}-budget.csv.gz")
    nodes, arcs = len(arrays["cost"]), len(before)

    def solve():
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("mip_rel_gap", 0.0)
        every = np.arange(nodes, dtype=np.int32)
        solver.addVars(nodes, np.zeros(nodes), np.ones(nodes))
        solver.changeColsCost(nodes, every, arrays["cost"].astype(float))
        solver.changeColsIntegrality(nodes, every, np.full(nodes, whole, np.uint8))
        entries = np.stack([before, after], 1).ravel(), np.tile([1.0, -1.0], arcs)
        starts = np.arange(0, 2 * arcs, 2, dtype=np.int32)
        solver.addRows(arcs, np.zeros(arcs), np.full(arcs, np.inf), 2 * arcs, starts, *entries)
        solver.addRow(target, np.inf, nodes, every, arrays["income"].astype(float))
        solver.run()
        return solver.getInfo().objective_function_value

    return timed(solve, 3 if whole else 1)


def selecting(name, target, mode):
    build = minelib(name, f"{name}-budget.csv.gz")[3]
    ours, result = timed(lambda: graphcert.select_closure(build(), min_income=target, mode=mode))
    return ours, result.value


def beside_highs(name, target, mode, ratio):
    (theirs, optimum), _ = in_own_process(plain_highs, name, target, mode == "whole")
    (ours, value), _ = in_own_process(selecting, name, target, mode)
    agree(abs(value / optimum - 1) < 1e-9, True)
    faster(f"`{mode}` on {name}, for an income of {target:,}", ours, "HiGHS", theirs, ratio)


def fractional():
    beside_highs("zuck_small", 825_501_087.5, "fractional", 200)


def whole():
    beside_highs("newman1", 14_423_509.5, "whole", 1)


if __name__ == "__main__":
    if MINES.is_dir():
        run(bauxite, mclaughlin, ten_mines, zuck, fractional, whole)
    else:
        print(f"Skipping the closure benchmarks: there is no {MINES}.", file=sys.stderr)

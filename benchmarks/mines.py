"""A mine planner's study on public mines: revenue shells, slopes by rock type, and schedules."""

import sys
import tomllib

import numpy as np

import graphcert
from benchmarks.closure import MINES, grid_values, in_own_process
from benchmarks.harness import agree, faster, row, run, seconds, timed

ROCK_SLOPES = (38, 45, 52)


def marvin():
    """Both sides start from the grades, and value the blocks."""
    import pandas
    import pymineflow

    frame = pandas.read_csv(MINES / "marvin-grades.csv.gz")
    economics = tomllib.loads((MINES / "marvin.toml").read_text())
    ix, iy, iz = (frame[name].to_numpy() // 30 for name in ("XC", "YC", "ZC"))

    def by_mineflow():
        tonnes = frame.TON.to_numpy()
        revenue = tonnes * (frame.AU * 0.6 * 11.8 + frame.CU * 0.88 * 12.8).to_numpy()
        model = pymineflow.PitModel(
            ix=ix, iy=iy, iz=iz, block_size=(30, 30, 30), slopes=45, n_benches=8
        )
        values = (
            np.maximum(f * revenue - 4 * tonnes, 0) - 0.9 * tonnes for f in np.arange(1, 101) / 100
        )
        return [model.solve(np.rint(own).astype(np.int64)).mask for own in values]

    def ours():
        return graphcert.closure_shells(graphcert.BlockModel(frame, slope=45, economics=economics))

    (theirs, pits), (own, shells) = timed(by_mineflow), timed(ours)
    last = sum(price <= 1 for price in shells.breakpoints)
    agree(
        abs(float(shells.income[last] - shells.cost[last]) / 1415655436 - 1) < 1e-8, pits[-1].any()
    )
    label = f"Marvin from grades, all {shells.value} revenue breakpoints"
    faster(label, own, "pymineflow's 100 factors", theirs, 1)


def rock_types():
    """Three layers with wavy contacts: the flattest slope on top."""
    import pymineflow

    values = grid_values("mclaughlingeo.txt.gz")
    x, y, z = np.indices(values.shape)
    depth = values.shape[2] - z + 6 * np.sin(x / 17) + 6 * np.cos(y / 23)
    angles = np.asfortranarray(np.array(ROCK_SLOPES, float)[np.digitize(depth, (22, 40))])
    ix, iy, iz, slopes, flat = (grid.T.ravel() for grid in (x, y, z, angles, values))
    geometry = {"block_size": (1, 1, 1), "slopes": slopes, "n_benches": 8}
    theirs, pit = timed(lambda: pymineflow.ultimate_pit(flat, ix=ix, iy=iy, iz=iz, **geometry), 2)
    data = {"value": values, "angle": angles}
    own, result = timed(
        lambda: graphcert.max_closure(graphcert.BlockModel(data, slope="angle", benches=8))
    )
    faster("mclaughlingeo with three rock types", own, "pymineflow", theirs, 4)
    row("The two pits' values", f"{result.value:,}", f"pymineflow {pit.value:,}", "", "")


def scheduled(name, limit):
    if name == "mclaughlingeo":
        values = grid_values("mclaughlingeo.txt.gz")
        model = graphcert.BlockModel(
            {"value": values, "rock": values != 0, "ore": values > 0}, slope=45
        )
        pit = graphcert.max_closure(model).mask
        capacity = {
            "rock": 12 * (values[pit] != 0).sum() // 100,
            "ore": (values[pit] > 0).sum() // 10,
        }
        question = {"periods": 10, "discount": 0.1, "capacity": capacity}
    else:
        blocks = name == "marvin"
        file, slope = MINES / f"{name}.{'blocks' if blocks else 'prec'}.gz", 45 if blocks else None
        model, question = (
            graphcert.read_graph(file, nodes=MINES / f"{name}.cpit.gz", slope=slope),
            {},
        )
    reports = []
    result = graphcert.schedule_closure(
        model, **question, time_limit=limit, progress=reports.append
    )
    checking, proof = timed(lambda: graphcert.verify(model, result), 1)
    early = max(report.value or 0 for report in reports if report.seconds <= 10)
    return early, result.value, result.bound, proof.gap, checking


def schedule_of(name):
    (early, value, bound, gap, checking), peak = in_own_process(scheduled, name, 60)
    cells = (
        f"{early:,.0f} in 10 s; {value:,.0f} in 60 s",
        f"its bound {bound:,.0f}",
        f"a gap of {gap:.2%}",
    )
    row(f"A schedule of {name}", *cells, f"verify {seconds(checking)}; {peak:,.0f} MB")


def newman1():
    schedule_of("newman1")


def zuck_small():
    schedule_of("zuck_small")


def marvin_schedule():
    schedule_of("marvin")


def mclaughlin_schedule():
    schedule_of("mclaughlingeo")


if __name__ == "__main__":
    if MINES.is_dir():
        run(marvin, rock_types, newman1, zuck_small, marvin_schedule, mclaughlin_schedule)
    else:
        print(f"Skipping the mine benchmarks: there is no {MINES}.", file=sys.stderr)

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
    metals = [
        {"grade": "AU", "price": 12, "selling_cost": 0.2, "grade_unit": "g/t", "price_unit": "g"},
        {"grade": "CU", "price": 2000, "selling_cost": 720, "grade_unit": "%", "price_unit": "t"},
    ]
    mill = {"name": "mill", "cost": 4, "recovery": {"AU": 0.6, "CU": 0.88}}
    same = {"metals": metals, "processes": [mill], "mining_cost": 0.9, "tonnage": "TON"}
    geometry = {
        "block_size": (30, 30, 30),
        "slopes": 45,
        "n_benches": 8,
        "coords": ("XC", "YC", "ZC"),
    }

    def by_mineflow():
        factors = np.arange(1, 101) / 50
        return pymineflow.nested_pits(frame, factors=factors, economics=same, **geometry)

    def ours():
        return graphcert.closure_shells(graphcert.BlockModel(frame, slope=45, economics=economics))

    (theirs, pits), (own, shells) = timed(by_mineflow, 30), timed(ours, 30)
    last = sum(price <= 1 for price in shells.breakpoints)
    agree(round(shells.income[last] - shells.cost[last]), round(pits[49].value / 10**6))
    label = f"Marvin from grades, all {shells.value} revenue breakpoints"
    faster(label, own, "pymineflow's 100 factors", theirs)


def rock_types():
    """Three layers with wavy contacts: the flattest slope on top."""
    import pymineflow

    values = grid_values("mclaughlingeo.txt.gz")
    x, y, z = np.indices(values.shape)
    depth = values.shape[2] - z + 6 * np.sin(x / 17) + 6 * np.cos(y / 23)
    rock = np.digitize(depth, (22, 40))
    angles = np.asfortranarray(np.array(ROCK_SLOPES, float)[rock])
    ix, iy, iz, domains, flat = (grid.T.ravel() for grid in (x, y, z, rock, values))
    geometry = {"block_size": (1, 1, 1), "n_benches": 8}
    geometry |= {"domains": domains, "domain_slopes": list(ROCK_SLOPES)}
    theirs, pit = timed(lambda: pymineflow.ultimate_pit(flat, ix=ix, iy=iy, iz=iz, **geometry), 2)
    data = {"value": values, "angle": angles}
    own, result = timed(
        lambda: graphcert.max_closure(graphcert.BlockModel(data, slope="angle", benches=8))
    )
    faster("mclaughlingeo with three rock types", own, "pymineflow", theirs)
    row("The two pits' values", f"{result.value:,}", f"pymineflow {pit.value:,}", "")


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
    row(
        f"A schedule of {name}; `verify` {seconds(checking)}, {peak:,.0f} MB",
        f"{early:,.0f} in 10 s; {value:,.0f} in 60 s",
        f"its bound {bound:,.0f}",
        f"a gap of {gap:.2%}",
    )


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

"""The frustration index beside the XOR model under CP-SAT and HiGHS, one thread each.

The model is that of Aref, Mason and Wilson, "A modeling and computational study of the frustration
index in signed networks": a camp for each node, a flag for each edge, a cut for each negative
triangle, and the camp of the largest hub fixed. The peers' times leave out building it.
"""

import math
import multiprocessing
import time
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

import graphcert
from benchmarks.harness import DATA, agree, beside, faster, row, run, seconds, timed, two_digits

# In seconds: ours, a peer's where one of them finishes, and a peer's where none does.
LIMIT, RACE_LIMIT, HARD_LIMIT = 60, 20, 10


class Model(NamedTuple):
    nodes: int
    hub: int
    edges: list[tuple[int, int, int]]  # The weights of parallel edges are added, with their signs.
    paid: int
    triangles: list[tuple[int, int, int]]


class Answer(NamedTuple):
    seconds: float
    value: float
    bound: float


def load(name: str, unweighted: bool = True) -> graphcert.Graph:
    """With signs and sizes in separate columns."""
    graph = graphcert.read_graph(
        DATA / "balance" / name, problem="frustration", unweighted=unweighted
    )
    weight = np.asarray(graph.weight)
    size, sign = np.abs(weight), np.sign(weight) if graph.sign is None else graph.sign
    return graphcert.Graph(
        graph.source, graph.target, weight=size, sign=sign, nodes=len(graph.nodes)
    )


def xor_model(graph: graphcert.Graph) -> Model:
    net, paid = Counter(), 0
    columns = graph.source, graph.target, graph.sign * np.asarray(graph.weight)
    for u, v, weight in np.stack(columns, 1).tolist():
        pair = min(u, v), max(u, v)
        if u == v:
            paid += max(-weight, 0)
        else:
            paid += min(abs(weight), abs(net[pair])) * (net[pair] * weight < 0)
            net[pair] += weight
    edges = [(u, v, weight) for (u, v), weight in net.items() if weight]
    later = defaultdict(dict)
    for edge, (u, v, _) in enumerate(edges):
        later[u][v] = edge
    triangles = [
        (edge, later[u][w], later[v][w])
        for edge, (u, v, weight) in enumerate(edges)
        for w in later[u].keys() & later[v].keys()
        if weight * edges[later[u][w]][2] * edges[later[v][w]][2] < 0
    ]
    hub = Counter(end for edge in edges for end in edge[:2]).most_common(1)[0][0]
    return Model(len(graph.nodes), hub, edges, paid, triangles)


def cp_sat(model: Model, limit: float) -> Answer:
    from ortools.sat.python import cp_model

    program = cp_model.CpModel()
    camp = [program.new_bool_var("") for _ in range(model.nodes)]
    flag = [program.new_bool_var("") for _ in model.edges]
    for (u, v, weight), frustrated in zip(model.edges, flag, strict=True):
        other = camp[v] if weight > 0 else ~camp[v]
        program.add_bool_or([frustrated, ~camp[u], other])
        program.add_bool_or([frustrated, camp[u], ~other])
    for triangle in model.triangles:
        program.add_bool_or([flag[edge] for edge in triangle])
    program.add(camp[model.hub] == 1)
    program.minimize(cp_model.LinearExpr.weighted_sum(flag, [abs(w) for *_, w in model.edges]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = limit
    time_taken, status = timed(lambda: solver.solve(program), 1)
    value = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return Answer(time_taken, model.paid + value, model.paid + solver.best_objective_bound)


def highs(model: Model, limit: float) -> Answer:
    import highspy

    rows = [(triangle, (1, 1, 1), 1) for triangle in model.triangles]
    for edge, (u, v, weight) in enumerate(model.edges):
        columns = (edge, len(model.edges) + u, len(model.edges) + v)
        pair = (
            [((1, -1, 1), 0), ((1, 1, -1), 0)]
            if weight > 0
            else [((1, 1, 1), 1), ((1, -1, -1), -1)]
        )
        rows += [(columns, *inequality) for inequality in pair]
    solver, width = highspy.Highs(), len(model.edges) + model.nodes
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": float(limit)}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    every = np.arange(width, dtype=np.int32)
    solver.addVars(width, (every == len(model.edges) + model.hub) * 1.0, np.ones(width))
    solver.changeColsIntegrality(width, every, np.ones(width, np.uint8))
    solver.changeColsCost(len(model.edges), every, np.abs([w for *_, w in model.edges]) * 1.0)
    columns, factors, floors = (np.ravel(part) for part in zip(*rows, strict=True))
    starts, ceilings = np.arange(0, len(columns), 3), np.full(len(rows), math.inf)
    solver.addRows(len(rows), floors, ceilings, len(columns), starts, columns, factors)
    time_taken, _ = timed(solver.run, 1)
    info = solver.getInfo()
    bound = math.ceil(max(info.mip_dual_bound, 0) - 1e-6)
    return Answer(
        time_taken, model.paid + round(info.objective_function_value, 3), model.paid + bound
    )


def peers(graphs: list[graphcert.Graph], limit: float) -> dict[str, list[Answer]]:
    """Each peer in a process of its own, which is ended if it overruns the limit threefold."""
    models, answers = list(map(xor_model, graphs)), {}
    for name, peer in (("CP-SAT", cp_sat), ("HiGHS", highs)):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            start = time.perf_counter()
            work = pool.starmap_async(peer, [(model, limit) for model in models])
            work.wait(3 * limit * len(models))
            overrun = [Answer(time.perf_counter() - start, math.inf, 0)]
            answers[name] = work.get() if work.ready() else overrun
    return answers


def solve(graph: graphcert.Graph, solver=graphcert.frustration_index, limit: float = LIMIT):
    columns = {"weight": graph.weight, "sign": graph.sign, "nodes": len(graph.nodes)}
    return solver(graphcert.Graph(graph.source, graph.target, **columns), time_limit=limit)


def gap(answer: Answer) -> str:
    if answer.value == math.inf:
        return "no solution"
    return (
        "proved" if answer.value == answer.bound else f"{answer.bound:,.0f} to {answer.value:,.0f}"
    )


def race(instance: str, graphs: list[graphcert.Graph]) -> None:
    ours, results = timed(lambda: list(map(solve, graphs)))
    agree({result.status for result in results}, {"optimal"})
    times = {}
    for name, answers in peers(graphs, RACE_LIMIT).items():
        if all(answer.value == answer.bound for answer in answers):
            agree([result.value for result in results], [answer.value for answer in answers])
        else:
            name += ", unfinished,"
        times[name] = sum(answer.seconds for answer in answers)
    best, other = sorted(times, key=times.get)
    faster(instance, ours, f"{other} {seconds(times[other])}; {best}", times[best])


def yeast() -> None:
    race("yeast, 1,080 edges", [load("yeast.csv")])


def bitcoin() -> None:
    race("Bitcoin Alpha, 24,186 edges", [load("bitcoin-alpha.csv.gz")])


def wars() -> None:
    race("The 51 wars graphs", list(map(load, sorted((DATA / "balance/wars").iterdir()))))


def searched(instance: str, graph: graphcert.Graph, repeats: int, **options) -> None:
    """A row with what the search reached, beside the time of `verify`."""
    ours, result = timed(lambda: solve(graph, **options), repeats)
    checking, _ = timed(lambda: graphcert.verify(graph, result))
    reached = gap(Answer(ours, result.value, result.bound))
    ratio = f"{two_digits(ours / checking)}x the time"
    row(instance, f"{reached} in {seconds(ours)}", f"`verify` {seconds(checking)}", ratio)


def hard(instance: str, graph: graphcert.Graph, repeats: int) -> None:
    searched(instance, graph, repeats)
    theirs = peers([graph], HARD_LIMIT)
    reached = "; ".join(f"{peer} {gap(answers[0])}" for peer, answers in theirs.items())
    row(f"The peers on it, in {HARD_LIMIT} s", "", reached, "")


def wikipedia() -> None:
    searched("Wikipedia elections, 100,693 edges", load("wikipedia-elections.txt.gz"), 3)


def toll() -> None:
    hard("toll-like, 2,204 edges", load("toll-like.csv"), 3)


def ising() -> None:
    searched("ising2.5-300, weighted", load("ising2.5-300.csv.gz", unweighted=False), 3)


def g05() -> None:
    hard("g05_60, 885 edges", load("g05_60.csv.gz"), 1)


def g81() -> None:
    searched("G81, a torus of 40,000 edges", load("G81.csv.gz"), 1)


def floats() -> None:
    for instance, name in (
        ("Bitcoin Alpha", "bitcoin-alpha.csv.gz"),
        ("Wikipedia elections", "wikipedia-elections.txt.gz"),
    ):
        graph = load(name)
        size = np.random.default_rng(0).random(len(graph.sign))
        columns = {"weight": size, "sign": graph.sign, "nodes": len(graph.nodes)}
        graph = graphcert.Graph(graph.source, graph.target, **columns)
        searched(f"{instance}, random float weights", graph, 3)


def vertices() -> None:
    solver = graphcert.vertex_frustration_index
    searched("Vertex index of toll-like", load("toll-like.csv"), 3, solver=solver)
    graph = load("wikipedia-elections.txt.gz")
    searched("Vertex index of Wikipedia elections", graph, 1, solver=solver, limit=15)
    rng = np.random.default_rng(0)
    ends, sign = rng.integers(0, 30_000, (2, 279_000)), rng.choice([1, -1], 279_000)
    graph = graphcert.Graph(*ends, sign=sign, nodes=30_000)
    searched("Vertex index, 279,000 random edges", graph, 1, solver=solver, limit=2)


def outerplanar() -> None:
    def time_for(nodes: int, solver) -> float:
        """Each new node sits on a random edge of the rim. Labels and edges are shuffled."""
        rng = np.random.default_rng(0)
        rim, pairs = [(0, 1), (1, 0)], [(0, 1)]
        for node, luck in enumerate(rng.random(nodes - 2).tolist(), 2):
            at = int(luck * len(rim))
            u, v = rim[at]
            rim[at] = u, node
            rim.append((node, v))
            pairs += [(u, node), (node, v)]
        source, target = rng.permutation(nodes)[rng.permutation(np.array(pairs))].T.copy()
        sign = rng.choice([1, -1], len(source))

        def solve_and_verify() -> None:
            graph = graphcert.Graph(source, target, sign=sign, nodes=nodes)
            agree(graphcert.verify(graph, solver(graph)).status, "optimal")

        return timed(solve_and_verify)[0]

    for index, solver in (
        ("Edge", graphcert.frustration_index),
        ("Vertex", graphcert.vertex_frustration_index),
    ):
        instance = f"{index} index of a maximal outerplanar graph, 10⁶ nodes, with `verify`"
        beside(instance, time_for(10**6, solver), "10⁵ nodes", time_for(10**5, solver))


if __name__ == "__main__":
    run(yeast, bitcoin, wars, wikipedia, toll, ising, g05, g81, floats, vertices, outerplanar)

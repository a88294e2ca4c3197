"""One trial of the experiment in section 6.1 of Sampaio and Haddad's thesis."""

import random
import statistics
import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import graphcert
from graphcert.arborescence.result import ArborescenceResult, TreeCertificate
from graphcert.core.numbers import Numbers
from graphcert.textbook.chu_liu_edmonds import chu_liu_edmonds
from graphcert.textbook.frank import frank
from graphcert.textbook.steps import Step

Trial = dict[str, Any]
Arcs = list[tuple[int, int, int]]
_METHODS = ("chu_liu_edmonds", "frank_scan", "frank_heap", "kernel")


def random_digraph(rng: random.Random) -> tuple[int, Arcs]:
    """A random tree out of node 0, and further arcs that are no loops and not parallel."""
    nodes = rng.randint(100, 200)
    count = rng.randint(nodes, 3 * nodes)
    pairs = dict.fromkeys((rng.randrange(node), node) for node in range(1, nodes))
    while len(pairs) < count:
        tail, head = rng.sample(range(nodes), 2)
        pairs[tail, head] = None
    return nodes, [(*pair, rng.randint(1, 20)) for pair in rng.sample(list(pairs), count)]


def run_trial(seed: int, number: int) -> Trial:
    nodes, arcs = random_digraph(random.Random(f"{seed}/{number}"))
    tails, heads, weights = np.array(arcs).T
    graph = graphcert.Graph(tails, heads, weight=weights, nodes=nodes)
    graphcert.min_arborescence(graph, 0)  # The first call also loads the kernel.
    start = time.perf_counter()
    compiled = graphcert.min_arborescence(graph, 0)
    kernel_seconds = time.perf_counter() - start
    contracting, whole_seconds = _until("done", chu_liu_edmonds(nodes, arcs, 0))
    phases = {}
    for way in ("scan", "heap"):
        steps = frank(nodes, arcs, 0, way)
        phases[way] = _until("phase_two", steps), _until("done", steps)
    tracemalloc.start()
    _until("phase_two", frank(nodes, arcs, 0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    answers = [contracting[-1].facts, *(phases[way][1][0][-1].facts for way in ("scan", "heap"))]
    costs = [*(answer["cost"] for answer in answers), compiled.value]
    results = [*(_as_result(compiled, arcs, answer) for answer in answers), compiled]
    depth = [0] * len(answers[0]["parent"])
    for inner, outer in enumerate(answers[0]["parent"]):
        if outer >= 0:
            depth[outer] = max(depth[outer], depth[inner] + 1)
    return {
        "instance": number,
        "nodes": nodes,
        "arcs": len(arcs),
        **{f"cost_{method}": cost for method, cost in zip(_METHODS, costs, strict=True)},
        "agree": len(set(costs)) == 1,
        "verified": all(_verifies(graph, result) for result in results),
        "seconds_chu_liu_edmonds": whole_seconds,
        "seconds_phase_one": phases["heap"][0][1],
        **{f"seconds_phase_two_{way}": phases[way][1][1] for way in phases},
        "seconds_kernel": kernel_seconds,
        "contractions": len(depth) - nodes,
        "depth": max(depth),
        "peak_bytes_phase_one": peak,
        "tight_arcs": len(phases["heap"][0][0][-1].facts["arcs"]),
    }


def _until(kind: str, steps: Iterator[Step]) -> tuple[list[Step], float]:
    start, taken = time.perf_counter(), [next(steps)]
    while taken[-1].kind != kind:
        taken[-1] = next(steps)
    return taken, time.perf_counter() - start


def _as_result(like: ArborescenceResult, arcs: Arcs, answer: dict[str, Any]) -> ArborescenceResult:
    edges, dual = answer["entering"][1:], Numbers(np.array(answer["dual"]))
    return replace(
        like,
        edges=np.array(edges, np.int32),
        parents=np.array([-1, *(arcs[edge][0] for edge in edges)], np.int32),
        certificate=TreeCertificate(parent=np.array(answer["parent"], np.int32), dual=dual),
    )


def _verifies(graph: graphcert.Graph, result: ArborescenceResult) -> bool:
    try:
        return graphcert.verify(graph, result).certified
    except graphcert.CertificateError:
        return False


def log_line(trial: Trial) -> str:
    costs = ", ".join(f"{method} {trial[f'cost_{method}']}" for method in _METHODS)
    verdict = "ok" if trial["agree"] and trial["verified"] else "FAILED"
    return f"{trial['instance']}: {trial['nodes']} nodes, {trial['arcs']} arcs; {costs}; {verdict}"


def summary(trials: list[Trial]) -> list[str]:
    def median(name: str) -> float:
        return float(statistics.median(trial[name] for trial in trials))

    agree, verified = (sum(trial[name] for trial in trials) for name in ("agree", "verified"))
    stages = [name for name in trials[0] if name.startswith("seconds_")]
    times = ", ".join(f"{name[8:].replace('_', ' ')} {1000 * median(name):.2f}" for name in stages)
    return [
        f"Of {len(trials):,} digraphs, all four costs agree on {agree:,}, "
        f"and all duals verify on {verified:,}.",
        f"Median milliseconds: {times}.",
        f"Medians: contractions {median('contractions'):g}, depth of nesting {median('depth'):g}; "
        f"{median('peak_bytes_phase_one') / 1000:.0f} kB in phase one.",
    ]

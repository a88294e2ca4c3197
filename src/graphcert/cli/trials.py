"""One trial of the experiment in section 6.1 of Sampaio and Haddad's thesis."""

import math
import random
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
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
# A stage's time is the least CPU time of so many runs. More give steadier figures, more slowly.
REPEATS = 5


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
    seconds: dict[str, float] = {}

    def timed(stage: str, work: Callable[..., Any], *arguments: Any) -> Any:
        start = time.thread_time()
        outcome = work(*arguments)
        seconds[stage] = min(time.thread_time() - start, seconds.get(stage, math.inf))
        return outcome

    for _ in range(REPEATS):
        answers = [timed("chu_liu_edmonds", _until, "done", chu_liu_edmonds(nodes, arcs, 0))]
        for way in ("scan", "heap"):
            steps = frank(nodes, arcs, 0, way)
            tight = timed("phase_one", _until, "phase_two", steps)["arcs"]
            answers.append(timed(f"phase_two_{way}", _until, "done", steps))
        compiled = timed("kernel", graphcert.min_arborescence, graph, 0)
    tracemalloc.start()
    _until("phase_two", frank(nodes, arcs, 0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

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
        **{f"seconds_{stage}": least for stage, least in seconds.items()},
        "contractions": len(depth) - nodes,
        "depth": max(depth),
        "peak_bytes_phase_one": peak,
        "tight_arcs": len(tight),
    }


def _until(kind: str, steps: Iterator[Step]) -> dict[str, Any]:
    return next(step.facts for step in steps if step.kind == kind)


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


def _phase_one_share(trials: list[Trial], way: str) -> float:
    first, second = (
        sum(trial[f"seconds_{stage}"] for trial in trials)
        for stage in ("phase_one", f"phase_two_{way}")
    )
    return float(first / ((first + second) or 1))


def summary(trials: list[Trial]) -> list[str]:
    def median(name: str) -> float:
        return float(statistics.median(trial[name] for trial in trials))

    agree, verified = (sum(trial[name] for trial in trials) for name in ("agree", "verified"))
    stages = [name for name in trials[0] if name.startswith("seconds_")]
    times = ", ".join(f"{name[8:].replace('_', ' ')} {1000 * median(name):.2f}" for name in stages)
    return [
        f"Of {len(trials):,} digraphs, all four costs agree on {agree:,}, "
        f"and all duals verify on {verified:,}.",
        f"Median milliseconds of CPU, each the least of {REPEATS} runs: {times}.",
        f"Phase one takes {_phase_one_share(trials, 'scan'):.0%} of Frank's time with the scan, "
        f"and {_phase_one_share(trials, 'heap'):.0%} with the heap. "
        "In the thesis it dominates, and phase two is a small remainder either way.",
        f"Medians: contractions {median('contractions'):g}, depth of nesting {median('depth'):g}; "
        f"{median('peak_bytes_phase_one') / 1000:.0f} kB in phase one.",
    ]

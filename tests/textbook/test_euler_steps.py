import random
from itertools import pairwise

from graphcert.textbook.mixed_euler import mixed_euler
from tests.routes import oracle


def test_the_last_step_holds_a_circuit_or_a_true_witness():
    rng, kinds = random.Random(1), set()
    for _ in range(1500):
        graph = oracle.random_map(rng, one_way=rng.choice([0.4, 0.7]))
        edges = oracle.rows(graph)
        *steps, last = mixed_euler(len(graph.nodes), edges)
        facts = last.facts
        kinds.add((last.kind, any(step.kind == "network" for step in steps)))
        if last.kind == "trapped":
            assert facts["exits"] > facts["entries"] + facts["two_way"]
        if last.kind == "done":
            assert (sorted(facts["edges"]), facts["nodes"][0]) == (
                [*range(len(edges))],
                facts["nodes"][-1],
            )
            for edge, (tail, head) in zip(facts["edges"], pairwise(facts["nodes"]), strict=True):
                assert edges[edge] in ((tail, head, True), (tail, head, False), (head, tail, False))
    assert {("done", True), ("trapped", True), ("trapped", False)} <= kinds

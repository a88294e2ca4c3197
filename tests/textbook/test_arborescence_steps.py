import json
import random
from functools import partial

import pytest

from graphcert.textbook.chu_liu_edmonds import chu_liu_edmonds
from graphcert.textbook.frank import frank
from tests.arborescence import oracle

ALGORITHMS = {
    "chu-liu-edmonds": chu_liu_edmonds,
    "frank by scan": partial(frank, phase_two="scan"),
    "frank by heap": partial(frank, phase_two="heap"),
}


def instances(count, most_nodes):
    draws = random.Random(0)
    for _ in range(count):
        nodes = draws.randint(1, most_nodes)
        arcs = [
            (draws.randrange(nodes), draws.randrange(nodes), draws.randint(-2, 3))
            for _ in range(draws.randint(0, 4 * nodes))
        ]
        yield nodes, arcs, draws.randrange(nodes)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_last_step_is_the_brute_force_answer(name):
    for nodes, arcs, root in instances(400, 6):
        *_, last = ALGORITHMS[name](nodes, arcs, root)
        trees = set(oracle.trees(range(nodes), arcs, root))
        if trees:
            assert tuple(arc for arc in last.facts["entering"] if arc >= 0) in trees
            cheapest = min(sum(arcs[arc][2] for arc in tree) for tree in trees)
            assert last.facts["cost"] == sum(last.facts["dual"]) == cheapest
        else:
            inside = last.facts["nodes"]
            assert root not in inside
            assert not any(head in inside and tail not in inside for tail, head, _ in arcs)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_steps_are_plain_data_from_which_the_run_can_be_replayed(name):
    for nodes, arcs, root in instances(100, 12):
        steps, as_yielded = [], []
        for step in ALGORITHMS[name](nodes, arcs, root):
            steps.append(step)
            as_yielded.append(json.dumps(step.facts))
        assert [json.dumps(step.facts) for step in steps] == as_yielded
        reduced = [cost for _, _, cost in arcs]
        for step in steps:
            if step.kind == "raise":
                for arc in step.facts["arcs"]:
                    reduced[arc] -= step.facts["amount"]
                assert [reduced[arc] for arc in step.facts["arcs"]] == step.facts["reduced"]
            if step.kind == "choose":
                assert step.facts["arc"] in step.facts["ties"]
                assert {reduced[arc] for arc in step.facts["ties"]} == {0}


def test_scan_and_heap_take_the_same_steps():
    for instance in instances(200, 15):
        assert list(frank(*instance, "scan")) == list(frank(*instance, "heap"))


def test_phase_two_prefers_the_arc_that_became_tight_first():
    # Both arcs into the set {2, 3} end up tight, but a tree may take only one of them.
    arcs = [(2, 3, 0), (3, 2, 0), (1, 3, 4), (2, 1, 0), (0, 2, 9), (0, 1, 9)]
    *_, last = frank(4, arcs, 0)
    assert last.facts["cost"] == sum(last.facts["dual"]) == 9

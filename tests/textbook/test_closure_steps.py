import random

from graphcert import max_closure, select_closure
from graphcert.textbook.karzanov import karzanov
from graphcert.textbook.picard import picard
from tests.closure import oracle


def instances(count):
    draws = random.Random(0)
    for _ in range(count):
        graph = oracle.random_graph(draws, lambda draws: draws.randint(-6, 6), most_nodes=30)
        yield draws, graph, [arc[:2] for arc in oracle.arcs_of(graph)]


def test_picards_cut_is_the_kernels_and_its_flows_prove_it():
    for _, graph, arcs in instances(80):
        nets = list(graph.node_data["value"])
        *_, last = picard(nets, arcs)
        assert tuple(last.facts["nodes"]) == max_closure(graph).nodes
        for sender, receiver, amount in last.facts["flows"]:
            assert (receiver, sender) in arcs
            nets[sender], nets[receiver] = nets[sender] - amount, nets[receiver] + amount
        assert sum(max(net, 0) for net in nets) == last.facts["value"]


def test_karzanovs_iteration_agrees_with_the_kernels():
    for draws, graph, arcs in instances(80):
        cost, income = graph.node_data["cost"], graph.node_data["income"]
        target = draws.randint(0, sum(income) + 1)
        *_, last = karzanov(cost, income, arcs, target)
        assert (
            last.facts.get("cost")
            == select_closure(graph, min_income=target, mode="fractional").exact
        )
        if last.kind == "done":
            shares = last.facts["shares"]
            assert all(shares[before] >= shares[after] for before, after in arcs)
            assert (
                sum(share * amount for share, amount in zip(shares, income, strict=True)) >= target
            )

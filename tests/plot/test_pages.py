import json
import re

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import graphcert
from graphcert.plot.figure import picture
from graphcert.plot.pages import network
from graphcert.plot.pages.layout import SPACING, layout, street_layout


def scene_of(graph, result):
    text = picture(graph, result, ".html", graphcert.verify(graph, result)).decode()
    return json.loads(re.search(r'<script id="scene"[^>]*>(.*?)</script>', text)[1])


def members(scene, part):
    return {group["name"]: group["members"] for group in scene[part]["groups"]}


def test_a_tree_and_its_root_are_the_results():
    graph = graphcert.Graph("rra", "abb", weight=[1, 5, 2])
    scene = scene_of(graph, graphcert.min_arborescence(graph, "r"))
    assert members(scene, "edges") == {"chosen": [0, 2], "other edges": [1]}
    assert [scene["nodes"]["names"][node] for node in members(scene, "nodes")["root"]] == ["r"]


def test_a_route_takes_its_steps_end_to_end():
    graph = graphcert.Graph("abc", "bcd", weight=[1, 2, 3], directed=False)
    scene = scene_of(graph, graphcert.postman_route(graph, start="a"))
    ends = scene["edges"]["tails"], scene["edges"]["heads"]
    left = [scene["nodes"]["names"][ends[dart % 2][dart // 2]] for dart in scene["route"]["darts"]]
    assert ("".join(left), scene["route"]["soFar"][-1]) == ("abcdcb", 12)


def test_a_pit_is_the_ground_that_is_left():
    values = np.full((3, 1, 2), -1)
    values[1, 0, 0] = 9
    model = graphcert.BlockModel({"value": values}, slope=45)
    scene = scene_of(model, graphcert.max_closure(model))
    assert scene["ground"] == [2, 2, 2]
    assert scene["states"] == [{"floor": [1, 0, 1], "ore": [0, 1, 0], "value": [-1, 8, -1]}]


@pytest.mark.parametrize(
    "solve",
    [
        lambda graph: graphcert.min_arborescence(graph, "c"),
        lambda graph: graphcert.disjoint_arborescences(graph, "a", 3),
        graphcert.max_branching,
        graphcert.balanced_partition,
        graphcert.vertex_frustration_index,
        lambda graph: graphcert.signed_path(graph, "c", "a", 1),
        lambda graph: graphcert.signed_cycle(graph, "c", 1),
        lambda graph: graphcert.signed_distances(graph, "a", parity=True),
        graphcert.euler_circuit,
        graphcert.postman_route,
    ],
)
def test_answers_without_a_solution_loops_and_huge_weights_have_their_pages(solve):
    graph = graphcert.Graph("aabbd", "bbcbd", weight=[1, 10**30, 2, 0, 1], sign=[1, -1, 1, -1, 1])
    scene = scene_of(graph, solve(graph))
    assert scene["nodes"]["names"] == list(graph.nodes)
    assert None not in scene["nodes"]["points"]


def test_the_nodes_of_a_large_graph_keep_apart():
    rng = np.random.default_rng(0)
    points = layout(graphcert.Graph(*rng.integers(0, 400, (2, 900)) ** 2 // 400, nodes=500))
    gaps = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(500)
    assert gaps.min() > 0.8 * SPACING


def test_streets_without_coordinates_keep_the_shape_of_their_map():
    places = np.arange(600).reshape(20, 30)
    tails, heads = np.append(places[:-1], places[:, :-1]), np.append(places[1:], places[:, 1:])
    points = street_layout(graphcert.Graph(tails, heads, nodes=600))
    true = np.stack(np.divmod(places.ravel(), 30), axis=1)
    assert np.corrcoef(pdist(points), pdist(true))[0, 1] > 0.9


def test_past_the_limit_the_answer_is_kept_and_the_rest_is_said_to_be_missing(monkeypatch):
    monkeypatch.setattr(network, "MOST_EDGES", 3)
    graph = graphcert.Graph("rrrra", "abbab", weight=[9, 9, 9, 1, 2])
    scene = scene_of(graph, graphcert.min_arborescence(graph, "r"))
    assert [scene["edges"]["amounts"][edge] for edge in members(scene, "edges")["chosen"]] == [1, 2]
    assert scene["notes"] == ["Of the 3 edges “other edges”, the page draws 1."]

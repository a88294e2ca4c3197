import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from graphcert import Graph, feedback_loops, signed_distances
from graphcert.plot.pages.paths import path_scene
from graphcert.plot.paths import draw_paths


def hubs(seed):
    """Every node has many neighbours, as in a signalling network."""
    rng = np.random.default_rng(seed)
    ends = [[f"GENE{int(40 * draw**2)}" for draw in rng.random(220)] for _ in range(2)]
    return Graph(*ends, sign=rng.choice([1, 1, -1], 220))


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph: signed_distances(graph, "GENE30", targets=["GENE20"]),
        lambda graph: feedback_loops(graph, ["GENE25"]),
    ],
)
def test_no_edge_passes_behind_a_node_and_no_sign_is_hidden(ask):
    graph = hubs(1)
    figure = draw_paths(graph, ask(graph))
    figure.draw_without_rendering()
    (axes,) = figure.axes
    boxes = [p.get_window_extent() for p in axes.patches if isinstance(p, FancyBboxPatch)]
    arrows = [patch for patch in axes.patches if isinstance(patch, FancyArrowPatch)]
    assert len(arrows) > len(boxes) > 20
    t = np.linspace(0, 1, 200)[:, None]
    for arrow in arrows:
        start, control, end = axes.transData.transform(arrow.get_path().vertices[:3])
        curve = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
        others = [box for box in boxes if not box.padded(15).count_contains(curve[[0, -1]])]
        assert len(others) == len(boxes) - 2
        assert not any(box.count_contains(curve) for box in others)
    signs = [text.get_window_extent() for text in axes.texts if text.get_text()[0] in "+\u2212"]
    assert len(signs) > 3
    for sign in signs:
        assert (sign.count_overlaps(boxes), sign.count_overlaps(signs)) == (0, 1)


def test_on_the_page_too_no_edge_passes_behind_a_node():
    graph = hubs(1)
    scene = path_scene(graph, feedback_loops(graph, ["GENE25"]))
    points, edges = np.reshape(scene["nodes"]["points"], (-1, 2)), scene["edges"]
    shown = [edge for group in edges["groups"] if group["shown"] for edge in group["members"]]
    assert any(edges["bends"].get(edge) for edge in shown)
    t = np.linspace(0, 1, 200)[:, None]
    for edge in shown:
        ends = [edges["tails"][edge], edges["heads"][edge]]
        start, (dx, dy) = points[ends[0]], points[ends[1]] - points[ends[0]]
        curve = start + t * [dx, dy] + 2 * t * (1 - t) * edges["bends"].get(edge, 0) * [dy, -dx]
        others = np.delete(points, ends, axis=0)
        assert np.linalg.norm(curve[:, None] - others, axis=2).min() > 0.1

"""The scenes of a pit in three dimensions, and of a closed set on its graph."""

import numpy as np

from graphcert.closure.model import BlockModel, Model, centres_of, placement_of
from graphcert.closure.reports import amounts_of
from graphcert.closure.result import ClosedSetResult, SelectionResult
from graphcert.core.arrays import Array, where
from graphcert.core.graph import Graph
from graphcert.plot.canvas import FAINT
from graphcert.plot.closure import LOOKS, node_notes, rock_kinds, stages
from graphcert.plot.pages.layout import layout
from graphcert.plot.pages.network import Network, Scene, short_floats, too_many_nodes

_VALUE_DIGITS = 5


def closure_scene(model: Model, result: ClosedSetResult, factors: str | None = None) -> Scene:
    if result.nodes is None:
        first, captions = np.full(len(model.nodes), -1), ["Nothing is taken"]
    else:
        first, captions = stages(model, result, factors)
    shares = np.ones(len(first))
    if isinstance(result, SelectionResult) and result.nodes is not None:
        shares = result.shares.ravel("F")
    if isinstance(model, BlockModel):
        return _pit(model, result, first, shares) | {"captions": captions}
    return too_many_nodes(model) or _on_graph(model, result, first, shares, captions)


def _on_graph(
    graph: Graph, result: ClosedSetResult, first: Array, shares: Array, captions: list[str]
) -> Scene:
    network = Network(graph, layout(graph))
    network.amounts = None
    network.add_edges("comes before", FAINT, np.arange(len(graph.source), dtype=np.int32))
    network.node_notes = dict(enumerate(node_notes(graph, result)))
    two_amounts = " / " in network.node_notes.get(0, "")
    network.notes.append(f"With each name: {'cost / income' if two_amounts else 'its value'}.")
    for node in where((first >= 0) & (shares < 1)).tolist():
        network.node_notes[node] += f" ({shares[node]:.0%} taken)"
    kinds = np.where(first < 0, "left", np.where(shares < 1, "taken in part", "taken"))
    for kind, look in LOOKS.items():
        network.add_nodes(kind, where(kinds == kind), *look)
    return network.scene(stages={"first": first.tolist(), "captions": captions})


def _pit(model: BlockModel, result: ClosedSetResult, first: Array, shares: Array) -> Scene:
    """A pit is the ground's level in each column of blocks, x fastest, after each stage."""
    (nx, ny, nz), columns = model.shape, model.shape[0] * model.shape[1]
    rock = rock_kinds(model, result)
    ground = ((rock > 0).reshape(nz, columns) * np.arange(1, nz + 1)[:, None]).max(axis=0)
    values = np.nan_to_num(amounts_of(model, result)[0].to_floats()) * shares
    taken = where((first >= 0) & (rock > 0))
    floor, value, ore, states = ground.copy(), np.zeros(columns), np.zeros(columns, int), []
    for stage in range(max(int(first.max(initial=0)) + 1, 1)):
        blocks = taken[first[taken] == stage]
        level, column = np.divmod(blocks, columns)
        np.minimum.at(floor, column, level)
        np.add.at(value, column, values[blocks])
        np.add.at(ore, column, rock[blocks] == 2)
        states.append(
            {
                "floor": floor.tolist(),
                "ore": ore.tolist(),
                "value": short_floats(value, _VALUE_DIGITS),
            }
        )
    return {
        "kind": "pit",
        "notes": [],
        "shape": [nx, ny, nz],
        "blockSize": list(map(float, model.block_size)),
        "firstCentre": centres_of(model, np.zeros(1, np.int32))[0].tolist(),
        "rotation": float(placement_of(model).rotation),
        "ground": ground.tolist(),
        "states": states,
    }

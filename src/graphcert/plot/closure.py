"""A pit from above and in section, the pit-by-pit chart, or a closed set on its graph."""

import textwrap

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from graphcert.closure.economics import columns_for
from graphcert.closure.model import BlockModel, Model
from graphcert.closure.result import ClosedSetResult, SelectionResult, ShellsResult
from graphcert.core.arrays import Array
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.labels import spelling
from graphcert.plot.canvas import (
    COLOURS,
    FAINT,
    MOST_ARROWS,
    MOST_LABELLED_NODES,
    Canvas,
    Stroke,
    free_layout,
    short_number,
    too_large,
)

_LOOKS = {"taken": ("#9FD3F5", True), "taken in part": ("#FFE9A8", True), "left": ("white", False)}
_ROCK = {"air, or worth 0": "#FFFFFF", "waste": "#D9D4CC", "ore": "#E69F00"}


def draw_closure(model: Model, result: ClosedSetResult) -> Figure:
    title = str(result).partition(". ")[0].removesuffix(".")
    if isinstance(result, ShellsResult) and result.breakpoints is not None:
        return _pit_by_pit(result, title)
    is_partial = isinstance(result, SelectionResult)
    shares = result.shares if isinstance(result, SelectionResult) else result.mask.astype(float)
    columns = columns_for(model, result.question)
    value = columns[0] if len(columns) == 1 else columns[1] - columns[0]
    if isinstance(model, BlockModel):
        ore = columns[-1].signs() > 0
        return _pit(
            model, shares, np.where(ore, 2, ~value.zeros()).reshape(model.shape, order="F"), title
        )
    if (notice := too_large(model, title)) is not None:
        return notice
    notes = [
        " / ".join(short_number(column[node]) for column in columns) for node in range(len(value))
    ]
    return _on_graph(
        model,
        shares,
        notes,
        f"{title}\nUnder each name: {'cost / income' if is_partial else 'its value'}",
    )


def _on_graph(graph: Graph, shares: Array, notes: list[str], title: str) -> Figure:
    longest = min(18, max(len(spelling(label)) for label in graph.nodes))
    canvas = Canvas(free_layout(graph) * max(1, longest / 12), title)
    labelled = len(graph.nodes) <= MOST_LABELLED_NODES
    for node, share in enumerate(shares):
        kind = "taken" if share == 1 else "taken in part" if share else "left"
        label = f"{spelling(graph.nodes[node])}{f' ({share:.0%})' * bool(0 < share < 1)}"
        canvas.node(node, label if labelled else None, *_LOOKS[kind], note=notes[node])
        canvas.explain_node(kind, *_LOOKS[kind])
    if len(graph.source) > MOST_ARROWS:
        canvas.lines(graph.source, graph.target)
        return canvas.finish()
    needed = Stroke(COLOURS[0], 1.6)
    for before, after, two_way in zip(
        graph.source, graph.target, two_way_flags(graph), strict=True
    ):
        canvas.arrow(before, after, needed if shares[after] else FAINT, pointed=not two_way)
        canvas.explain_stroke("comes before", FAINT)
    return canvas.finish()


def _pit(model: BlockModel, shares: Array, rock: Array, title: str) -> Figure:
    (nx, ny, nz), (sx, sy, sz) = model.shape, model.block_size
    depth = (shares * (rock > 0)).sum(axis=2) * sz
    along_x = nx >= ny or ny == 1
    plane = int(depth.sum(axis=0 if along_x else 1).argmax())
    figure = Figure(figsize=(9, 8.5), layout="constrained")
    figure.suptitle(textwrap.fill(title, 95), size=11)
    above, side = figure.subplots(2, height_ratios=(3, 2))
    image = above.imshow(
        np.ma.masked_equal(depth.T, 0),
        cmap="viridis_r",
        vmin=0,
        vmax=max(depth.max(), sz),
        origin="lower",
        extent=(0, nx * sx, 0, ny * sy),
        aspect="equal" if 0.15 < nx * sx / (ny * sy) < 7 else "auto",
        interpolation="nearest",
    )
    figure.colorbar(image, label="depth of rock taken", fraction=0.04, pad=0.02)
    above.set_anchor("C")
    where = (plane + 0.5) * (sy if along_x else sx)
    (above.axhline if along_x else above.axvline)(where, c="black", ls="--", lw=1)
    above.set(title="From above", xlabel="x from the model's corner", ylabel="y")

    rocks, taken = (grid[:, plane] if along_x else grid[plane] for grid in (rock, shares))
    length = nx * sx if along_x else ny * sy
    colours = ListedColormap(list(_ROCK.values()))
    extent = (0, length, 0, nz * sz)
    side.imshow(
        rocks.T,
        cmap=colours,
        vmin=0,
        vmax=2,
        origin="lower",
        extent=extent,
        interpolation="nearest",
    )
    edges, top = np.linspace(0, length, len(taken) + 1), nz * sz
    legend = [Patch(fc=colour, ec="grey", label=name) for name, colour in _ROCK.items()]
    for name, flags, dashes in (("pit", taken == 1, "-"), ("taken in part", taken > 0, ":")):
        if name == "pit" or (flags != (taken == 1)).any():
            floor = top - flags.sum(axis=1) * sz
            legend.append(
                side.stairs(floor, edges, baseline=None, ec="black", ls=dashes, lw=1.6, label=name)
            )
    side.set(title="Section along the dashed line", xlabel="x" if along_x else "y", ylabel="z")
    figure.legend(handles=legend, loc="outside lower center", ncols=5, frameon=False)
    return figure


def _pit_by_pit(result: ShellsResult, title: str) -> Figure:
    assert result.cost is not None
    assert result.income is not None
    prices = np.array([0, *map(float, result.breakpoints or ())])
    cost, income = result.cost.floats(), result.income.floats()
    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplots()
    prices = np.append(prices, max(prices[-1] * 1.1, 1.1))
    if len(prices) > 2 and prices[-1] > 50 * prices[1]:
        prices[0] = prices[1] / 1.5
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    lines = {
        "income": (income, "--"),
        "cost": (cost, ":"),
        "value (income less cost)": (income - cost, "-"),
    }
    for colour, (name, (totals, dashes)) in zip(COLOURS, lines.items(), strict=False):
        axes.step(
            prices, np.append(totals, totals[-1]), where="post", c=colour, ls=dashes, label=name
        )
    axes.axvline(1, c="grey", lw=0.8)
    axes.set(
        xlabel="λ, the price of income (at 1, the ultimate pit)",
        ylabel="total of the shells up to λ",
    )
    axes.set_title(title, size=11)
    axes.legend(frameon=False)
    axes.grid(alpha=0.25)
    return figure

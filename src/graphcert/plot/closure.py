"""A pit, the chart of shells or of a schedule, or a closed set on its graph."""

import textwrap
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from graphcert.closure import reports
from graphcert.closure.economics import columns_for
from graphcert.closure.model import BlockModel, Model
from graphcert.closure.result import ClosedSetResult, SelectionResult, ShellsResult
from graphcert.closure.schedule_result import ScheduleResult
from graphcert.core.arrays import Array
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.labels import spelling
from graphcert.core.wording import amount_text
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
from graphcert.plot.pits import ROCK, draw_pit, draw_stages

LOOKS = {"taken": ("#9FD3F5", True), "taken in part": ("#FFE9A8", True), "left": ("white", False)}
_MAGNITUDES = {10**9: "billions", 10**6: "millions", 10**3: "thousands"}


def draw_closure(model: Model, result: ClosedSetResult, factors: str | None = None) -> Figure:
    has_answer = result.nodes is not None or result.status == "infeasible"
    title = result.headline(model) if has_answer else "Stopped before any answer"
    if isinstance(result, ShellsResult | ScheduleResult) and has_answer:
        return _by_stage(model, result, factors, title)
    shares = result.shares if isinstance(result, SelectionResult) else result.mask.astype(float)
    if isinstance(model, BlockModel):
        figure = _figure(title, 8.5)
        draw_pit(figure, model, shares, rock_kinds(model, result).reshape(model.shape, order="F"))
        return figure
    if (notice := too_large(model, title)) is not None:
        return notice
    under = "cost / income" if isinstance(result, SelectionResult) else "its value"
    return _on_graph(model, shares, node_notes(model, result), f"{title}\nUnder each name: {under}")


def rock_kinds(model: Model, result: ClosedSetResult) -> Array:
    """For each node: 0 for air, 1 for waste and 2 for ore."""
    value, tonnes, ore = reports.amounts_of(model, result)
    if tonnes is not None and ore is not None:
        return np.where(ore.signs() > 0, 2, ~tonnes.zeros() | ~value.zeros())
    return np.where(columns_for(model, result.question)[-1].signs() > 0, 2, ~value.zeros())


def node_notes(graph: Graph, result: ClosedSetResult) -> list[str]:
    """Each node's value, or its cost and income."""
    columns = columns_for(graph, result.question)[:2]
    return [" / ".join(map(short_number, amounts)) for amounts in zip(*columns, strict=True)]


def stages(
    model: Model, result: ClosedSetResult, factors: str | None = None
) -> tuple[Array, list[str]]:
    """For each node, the first stage that takes it, from 0, or -1; and a caption for each stage."""
    if not isinstance(result, ShellsResult | ScheduleResult) or result.nodes is None:
        return result.mask.ravel("F") - np.int32(1), [result.headline(model)]
    rows = reports.report_rows(model, result, factors)
    return _stage_of_each(result, rows), list(map(_caption, rows))


def _stage_of_each(result: ShellsResult | ScheduleResult, rows: list[reports.Row]) -> Array:
    if isinstance(result, ScheduleResult):
        return np.asarray(result.period, np.int32) - np.int32(1)
    first = np.searchsorted([row["shell"] for row in rows], np.asarray(result.shell))
    return np.where((np.asarray(result.shell) < 0) | (first == len(rows)), -1, first)


def _caption(row: reports.Row) -> str:
    name = next(iter(row))
    tonnes = "" if row["tonnes"] is None else f"{round(row['tonnes']):,} t, "
    return f"{name.capitalize()} {float(row[name]):g}: {tonnes}value {amount_text(row['value'])}"


def _figure(title: str, height: float) -> Figure:
    figure = Figure(figsize=(9.5, height), layout="constrained")
    figure.suptitle(textwrap.fill(title, 100), size=11)
    return figure


def _by_stage(
    model: Model, result: ShellsResult | ScheduleResult, factors: str | None, title: str
) -> Figure:
    rows, label = reports.report_rows(model, result, factors), "period"
    if isinstance(result, ShellsResult):
        label = "revenue factor" if result.question.processes else "profit factor"
    names = [f"{float(next(iter(row.values()))):g}" for row in rows]
    if not isinstance(model, BlockModel):
        figure = _figure(title, 5)
        _chart(figure.subplots(), result, rows, names, label)
        return figure
    figure = _figure(title, 7.5)
    axes = figure.subplot_mosaic(
        [["chart", "chart"], ["above", "side"]], width_ratios=(2, 3), height_ratios=(3, 2)
    )
    _chart(axes["chart"], result, rows, names, label)
    stage, rock = (
        flat.reshape(model.shape, order="F")
        for flat in (_stage_of_each(result, rows), rock_kinds(model, result))
    )
    draw_stages(axes["above"], axes["side"], model, stage, rock, names, label)
    return figure


def _chart(
    axes: Axes, result: ClosedSetResult, rows: list[reports.Row], names: list[str], label: str
) -> None:
    """Bars of ore and waste, or of what is known instead, under the line of the value."""
    if rows[0]["tonnes"] is not None:
        unit, bars = (
            "tonnes",
            {kind: [row[f"{kind}_tonnes"] for row in rows] for kind in ("ore", "waste")},
        )
    elif isinstance(result, ShellsResult):
        assert result.cost is not None
        unit, bars = "cost", {"cost": result.cost[[row["shell"] for row in rows]].fractions()}
    else:
        used = next((name for name in rows[0] if name.startswith("used_")), "value")
        unit = used.replace("used_", "use of ")
        bars = {unit: [row[used] for row in rows]}
    places, tops = np.arange(len(rows)), np.zeros(len(rows))
    scale, words = _scale([sum(stack) for stack in zip(*bars.values(), strict=True)])
    for name, amounts in bars.items():
        heights = np.array([float(amount / scale) for amount in amounts])
        axes.bar(
            places,
            heights,
            bottom=tops,
            label=name,
            fc=ROCK.get(name, ROCK["waste"]),
            ec="grey",
            lw=0.4,
        )
        tops += heights
    every = -(-len(rows) // 16)
    axes.set(xlabel=label, ylabel=unit + words, xticks=places[::every], xticklabels=names[::every])

    other, name = axes.twinx(), "value" if isinstance(result, ShellsResult) else "discounted_value"
    scale, words = _scale([row[name] for row in rows])
    line = "value at full prices" if name == "value" else "discounted value"
    other.plot(
        places,
        [float(row[name] / scale) for row in rows],
        c=COLOURS[0],
        marker="o",
        ms=4,
        label=line,
    )
    other.set_ylabel(line + words)
    other.set_ylim(bottom=min(other.get_ylim()[0], 0))
    handles = [*axes.get_legend_handles_labels()[0], *other.get_lines()]
    axes.legend(
        handles=handles, frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1)
    )


def _scale(amounts: list[Any]) -> tuple[Fraction, str]:
    """A round unit for an axis, and its name."""
    largest = max(map(abs, amounts))
    if largest >= 10**13:
        power = len(str(round(largest))) - 1
        return Fraction(10**power), f", in units of 1e{power}"
    return next(
        ((Fraction(s), f", in {n}") for s, n in _MAGNITUDES.items() if largest >= 3 * s),
        (Fraction(1), ""),
    )


def _on_graph(graph: Graph, shares: Array, notes: list[str], title: str) -> Figure:
    longest = min(18, max(len(spelling(label)) for label in graph.nodes))
    canvas = Canvas(free_layout(graph) * max(1, longest / 12), title)
    labelled = len(graph.nodes) <= MOST_LABELLED_NODES
    for node, share in enumerate(shares):
        kind = "taken" if share == 1 else "taken in part" if share else "left"
        label = f"{spelling(graph.nodes[node])}{f' ({share:.0%})' * bool(0 < share < 1)}"
        canvas.node(node, label if labelled else None, *LOOKS[kind], note=notes[node])
        canvas.explain_node(kind, *LOOKS[kind])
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

"""The six plots of the arborescence experiment."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from graphcert.plot.canvas import COLOURS

_STAGES = {
    "seconds_chu_liu_edmonds": "Chu\u2013Liu/Edmonds",
    "seconds_phase_one": "Frank, phase 1",
    "seconds_phase_two_scan": "phase 2, scan",
    "seconds_phase_two_heap": "phase 2, heap",
    "seconds_kernel": "compiled",
}


def experiment_plots(trials: Sequence[Mapping[str, Any]]) -> dict[str, bytes]:
    column = {name: np.array([trial[name] for trial in trials]) for name in trials[0]}
    figures: dict[str, Figure] = {}

    def new(name: str, title: str, across: str, up: str) -> Any:
        figures[name] = Figure(figsize=(7.5, 4.5), layout="constrained")
        return figures[name].add_subplot(title=title, xlabel=across, ylabel=up)

    axes = new("times", "The time of each stage", "", "milliseconds of CPU")
    axes.boxplot([1000 * column[name] for name in _STAGES], tick_labels=list(_STAGES.values()))
    axes.set_yscale("log")

    axes = new("time-by-arcs", "Time against the number of arcs", "arcs", "milliseconds of CPU")
    for (name, label), colour, marker in zip(_STAGES.items(), COLOURS, "os^vx", strict=False):
        axes.plot(column["arcs"], 1000 * column[name], marker, ms=3, color=colour, label=label)
    axes.set_yscale("log")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), markerscale=2)

    axes = new(
        "speedup",
        "What the heap gains in phase 2",
        "time of the scan / time of the heap",
        "digraphs",
    )
    axes.hist(
        column["seconds_phase_two_scan"] / column["seconds_phase_two_heap"], 30, color=COLOURS[0]
    )

    axes = new("contractions", "Contractions in Chu\u2013Liu/Edmonds", "count", "digraphs")
    counts, bins = (
        [column["contractions"], column["depth"]],
        np.arange(column["contractions"].max() + 2) - 0.5,
    )
    singles, nested = axes.hist(counts, bins, color=COLOURS[:2])[2]
    for bar in nested:
        bar.set_hatch("///")
    axes.legend([singles[0], nested[0]], ["contractions", "depth of nesting"])

    axes = new("memory", "Peak memory in Frank's phase 1", "kilobytes", "digraphs")
    axes.hist(column["peak_bytes_phase_one"] / 1000, 30, color=COLOURS[0])

    axes = new(
        "tight-arcs", "The list of tight arcs against the number of nodes", "nodes", "tight arcs"
    )
    axes.plot(column["nodes"], column["tight_arcs"], "o", ms=3, color=COLOURS[0])
    return {f"{name}.png": _png(figure) for name, figure in figures.items()}


def _png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=130)
    return file.getvalue()

"""A block model from above and in section, in the mine's own coordinates."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from graphcert.closure.model import BlockModel, placement_of
from graphcert.core.arrays import Array

ROCK = {"air, or worth 0": "#FFFFFF", "waste": "#D9D4CC", "ore": "#E69F00"}
_MOST_STAGE_TICKS = 12


class Section(NamedTuple):
    """The upright plane of blocks through the most rock that is taken."""

    model: BlockModel
    axis: int  # It runs along x for 0, and along y for 1.
    plane: int

    @classmethod
    def through(cls, model: BlockModel, depth: Array) -> "Section":
        axis = int(model.shape[0] < model.shape[1])
        return cls(model, axis, int(depth.sum(axis=axis).argmax()))

    def of(self, grid: Array) -> Array:
        return grid[self.plane] if self.axis else grid[:, self.plane]

    def edges(self, axis: int) -> Array:
        """Of the blocks, along one of the grid's own axes."""
        first = placement_of(self.model).first_centre
        assert first is not None
        steps = np.arange(self.model.shape[axis] + 1) - 0.5
        edges: Array = first[axis] + steps * self.model.block_size[axis]
        return edges

    def along(self) -> Array:
        """A slanted section is measured from its start."""
        edges = self.edges(self.axis)
        return edges - edges[0] if placement_of(self.model).rotation else edges

    def draw_plan(self, axes: Axes, values: Array, **look: Any) -> Any:
        turn = np.exp(-1j * np.radians(placement_of(self.model).rotation))
        corners = (self.edges(0)[:, None] + 1j * self.edges(1)) * turn
        image = axes.pcolormesh(corners.real, corners.imag, values, rasterized=True, **look)
        outline = corners[[0, -1, -1, 0, 0], [0, 0, -1, -1, 0]]
        line = np.moveaxis(corners, self.axis, 0)[[0, -1], self.plane : self.plane + 2].mean(axis=1)
        axes.plot(outline.real, outline.imag, c="grey", lw=0.6)
        axes.plot(line.real, line.imag, c="black", ls="--", lw=1)
        is_compact = 0.15 < np.ptp(outline.real) / np.ptp(outline.imag) < 7
        axes.set(
            title="From above", xlabel="x", ylabel="y", aspect="equal" if is_compact else "auto"
        )
        _plain_ticks(axes)
        return image

    def draw(self, axes: Axes, values: Array, **look: Any) -> None:
        axes.pcolormesh(self.along(), self.edges(2), self.of(values).T, rasterized=True, **look)
        label = "distance" if placement_of(self.model).rotation else "xy"[self.axis]
        axes.set(title="Section along the dashed line", xlabel=label, ylabel="z")
        is_compact = 0.1 < np.ptp(self.edges(2)) / np.ptp(self.along()) < 2
        axes.set_aspect("equal" if is_compact else "auto")  # So that slopes look as they are.
        _plain_ticks(axes)

    def draw_rock(self, axes: Axes, rock: Array, **look: Any) -> list[Any]:
        """Returns the legend's entries."""
        self.draw(axes, rock, cmap=ListedColormap(list(ROCK.values())), vmin=0, vmax=2, **look)
        return [Patch(fc=colour, ec="grey", label=name) for name, colour in ROCK.items()]


def _plain_ticks(axes: Axes) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    axes.locator_params(nbins=5)


def draw_pit(figure: Figure, model: BlockModel, shares: Array, rock: Array) -> None:
    """The grids are indexed [x, y, z]."""
    height = model.block_size[2]
    depth = (shares * (rock > 0)).sum(axis=2) * height
    section = Section.through(model, depth)
    above, side = figure.subplots(2, height_ratios=(3, 2))
    deepest = max(depth.max(), height)
    image = section.draw_plan(
        above, np.ma.masked_equal(depth, 0), cmap="viridis_r", vmin=0, vmax=deepest
    )
    figure.colorbar(image, label="depth of rock taken", fraction=0.04, pad=0.02)
    above.set_anchor("C")
    legend, taken = section.draw_rock(side, rock), section.of(shares)
    for name, flags, dashes in (("pit", taken == 1, "-"), ("taken in part", taken > 0, ":")):
        if name == "pit" or (flags != (taken == 1)).any():
            floor = section.edges(2)[-1] - flags.sum(axis=1) * height
            look: Any = {"ec": "black", "ls": dashes, "lw": 1.6, "label": name}
            legend.append(side.stairs(floor, section.along(), baseline=None, **look))
    figure.legend(handles=legend, loc="outside lower center", ncols=5, frameon=False)


def draw_stages(
    above: Axes,
    side: Axes,
    model: BlockModel,
    stage: Array,
    rock: Array,
    names: list[str],
    label: str,
) -> None:
    """Each block in the colour of the stage that takes it; from above, the first to dig there."""
    from matplotlib import colormaps

    never = len(names)
    stage = np.where((stage < 0) | (rock == 0), never, stage)
    section = Section.through(model, (stage < never).sum(axis=2))
    look = {
        "cmap": colormaps["viridis"].resampled(never),
        "norm": BoundaryNorm(np.arange(never + 1) - 0.5, never),
    }
    image = section.draw_plan(above, np.ma.masked_equal(stage.min(axis=2), never), **look)
    section.draw_rock(side, rock, alpha=0.35)
    section.draw(side, np.ma.masked_equal(stage, never), **look)
    ticks = range(0, never, -(-never // _MOST_STAGE_TICKS))
    bar = side.figure.colorbar(image, ax=side, label=label, fraction=0.06, pad=0.02)
    bar.set_ticks(ticks, labels=[names[tick] for tick in ticks])
    bar.minorticks_off()

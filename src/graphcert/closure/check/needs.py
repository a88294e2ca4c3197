"""For the checker: what each node needs, worked out afresh from the graph or from the slope."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.closure.check import _spread
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.graph import Graph, two_way_flags

if TYPE_CHECKING:
    from graphcert.closure.model import BlockModel, Model

_ON_THE_SURFACE = 1e-9  # A block this close to a cone's surface, relatively, lies on it.


class Needs:
    """Node `needing[i]` needs `needed[i]`. A block needs those that lie `steps` away."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.needing = self.needed = np.empty(0, np.int32)
        self.shape, self.steps = (1, 1, 1), np.empty((0, 3), np.int32)
        if not isinstance(model, Graph):
            self.shape, self.steps = model.shape, _indivisible_steps(model)
        else:
            both = two_way_flags(model)
            self.needing = np.append(model.target, model.source[both])
            self.needed = np.append(model.source, model.target[both])

    def pairs(self, values: Array) -> Iterator[tuple[Array, Array]]:
        """In batches, the values of nodes beside those of nodes that they need."""
        yield values[self.needing], values[self.needed]
        for step in self.steps.tolist():
            grid = values.reshape(self.shape, order="F")
            here, there = (
                tuple(
                    slice(max(d * way, 0), size + min(d * way, 0))
                    for d, size in zip(step, self.shape, strict=True)
                )
                for way in (-1, 1)
            )
            yield grid[here], grid[there]

    def hold(self, needing: Positions, needed: Positions) -> bool:
        """Whether each of these nodes directly needs the one beside it."""
        if not isinstance(self.model, Graph):
            low, high = (
                np.array(np.unravel_index(end, self.shape, "F")) for end in (needing, needed)
            )
            return bool(_in_cone(self.model, *(high - low)).all())
        arcs = np.sort(np.append(self.needing.astype(np.int64) << 32 | self.needed, 2**62 * 2 - 1))
        asked = needing.astype(np.int64) << 32 | needed
        return bool((arcs[arcs.searchsorted(asked)] == asked).all())

    def neighbours(self) -> tuple[Array, Array]:
        """The arcs by their tails: row 0 leads to the nodes in need, row 1 to those needed."""
        nodes, ends = len(self.model.nodes), (self.needed, self.needing)
        start = np.zeros((2, nodes + 1), np.int32)
        if len(self.needed):
            start[:, 1:] = [np.bincount(tail, minlength=nodes).cumsum() for tail in ends]
        heads = [ends[1 - way][ends[way].argsort(kind="stable")] for way in (0, 1)]
        return start, np.array(heads, np.int32)

    def spread(self, seeds: Flags, one: Positions, other: Positions, *, backwards: bool) -> Flags:
        """All that the seeds need, or that needs them, with `one` and `other` tied together."""
        tail, head = (self.needed, self.needing) if backwards else (self.needing, self.needed)
        tails, heads = np.concatenate([tail, one, other]), np.concatenate([head, other, one])
        steps = -self.steps if backwards else self.steps
        reached: Flags = _spread.spread(seeds, tails, heads, self.shape, steps)
        return reached


def _in_cone(model: BlockModel, dx: Any, dy: Any, dz: Any) -> Flags:
    east, north, up = dx * model.block_size[0], dy * model.block_size[1], dz * model.block_size[2]
    azimuths, angles = zip(*model.slope, strict=True)
    slope = np.interp(np.degrees(np.arctan2(east, north)), azimuths, angles, period=360)
    is_under = np.hypot(east, north) <= up / np.tan(np.radians(slope)) * (1 + _ON_THE_SURFACE)
    inside: Flags = is_under & (dz >= 1) & (dz <= min(model.benches, model.shape[2]))
    return inside


def _indivisible_steps(model: BlockModel) -> Array:
    """The cone's steps, less each sum of two others from its own quadrant.

    The block between those two lies in the box of the two ends, hence in the grid. So a set that is
    closed under the steps that are left is closed under the whole cone.
    """
    nx, ny, nz = model.shape
    steps: set[tuple[int, ...]] = set()
    top = min(model.benches, nz - 1)
    for east, north in product((1, -1), repeat=2):
        x, y = np.ogrid[:nx, :ny]
        widest = np.argwhere(_in_cone(model, east * x, north * y, max(top, 1))).max(axis=0) + 1
        x, y, stride = x[: widest[0]], y[:, : widest[1]], 2 * int(widest[1])
        # A level is a list of numbers dx * stride + dy, and also the integer with those bits set.
        levels, bits = {}, {}
        for dz in range(1, top + 1):
            inside = np.pad(_in_cone(model, east * x, north * y, dz), ((0, 0), (0, stride // 2)))
            levels[dz] = np.flatnonzero(inside).tolist()
            left = bits[dz] = int.from_bytes(
                np.packbits(inside, bitorder="little").tobytes(), "little"
            )
            for low in range(1, dz // 2 + 1):
                for part in levels[low] if left else ():
                    left &= ~(bits[dz - low] << part)
            kept = (divmod(number, stride) for number in levels[dz] if left >> number & 1)
            steps.update((east * dx, north * dy, dz) for dx, dy in kept)
    return np.array(sorted(steps), np.int32).reshape(-1, 3)

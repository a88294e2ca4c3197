"""For the checker: what each node needs, worked out afresh from the graph or from the slope."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcert.closure.check import _spread
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.instance import node_columns

if TYPE_CHECKING:
    from graphcert.closure.model import BlockModel, Model

_ON_THE_SURFACE = 1e-9  # A block this close to a cone's surface, relatively, lies on it.


class Needs:
    """Node `needing[i]` needs `needed[i]`.

    Block v needs the one that lies `steps[i]` away if `rank[v]`, its slope's place from the
    flattest, is below `holding[i]`.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.needing = self.needed = np.empty(0, np.int32)
        self.shape, self.steps = (1, 1, 1), np.empty((0, 3), np.int32)
        self.rank, self.holding = np.zeros(len(model.nodes), np.int32), np.empty(0, np.int32)
        self._angles = None  # The different ones, if each block has its own.
        if not isinstance(model, Graph):
            if isinstance(model.slope, str):
                angles = np.asarray(node_columns(model)[model.slope], np.float64)
                self._angles = np.unique(angles)
                self.rank = self._angles.searchsorted(angles).astype(np.int32)
            self.shape = model.shape
            self.steps, self.holding = _essential_steps(model, self._angles)
        else:
            both = two_way_flags(model)
            self.needing = np.append(model.target, model.source[both])
            self.needed = np.append(model.source, model.target[both])

    def pairs(self, values: Array) -> Iterator[tuple[Array, Array]]:
        """In batches, the values of nodes beside those of nodes that they need."""
        yield values[self.needing], values[self.needed]
        for step, holding in zip(self.steps.tolist(), self.holding.tolist(), strict=True):
            grid = values.reshape(self.shape, order="F")
            here, there = (
                tuple(
                    slice(max(d * way, 0), size + min(d * way, 0))
                    for d, size in zip(step, self.shape, strict=True)
                )
                for way in (-1, 1)
            )
            if self._angles is None or holding == len(self._angles):
                yield grid[here], grid[there]
            else:
                is_flat = holding > self.rank.reshape(self.shape, order="F")[here].T
                yield grid[here].T[is_flat], grid[there].T[is_flat]

    def hold(self, needing: Positions, needed: Positions) -> bool:
        """Whether each of these nodes directly needs the one beside it."""
        if not isinstance(self.model, Graph):
            low, high = (
                np.array(np.unravel_index(end, self.shape, "F")) for end in (needing, needed)
            )
            angles = None if self._angles is None else self._angles[self.rank[needing]]
            return bool(_in_cone(self.model, angles, *(high - low)).all())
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
        reached: Flags = _spread.spread(seeds, tails, heads, self, backwards)
        return reached


def _in_cone(model: BlockModel, slope: Any, dx: Any, dy: Any, dz: Any) -> Flags:
    """At this slope or, for None, at the model's one slope by azimuth."""
    east, north, up = dx * model.block_size[0], dy * model.block_size[1], dz * model.block_size[2]
    if slope is None:
        azimuths, angles = np.transpose(model.slope)
        slope = np.interp(np.degrees(np.arctan2(east, north)), azimuths, angles, period=360)
    is_under = np.hypot(east, north) <= up / np.tan(np.radians(slope)) * (1 + _ON_THE_SURFACE)
    inside: Flags = is_under & (dz >= 1) & (dz <= min(model.benches, model.shape[2]))
    return inside


def _essential_steps(model: BlockModel, angles: Array | None) -> tuple[Positions, Positions]:
    """The steps that some cone cannot do without, and how many of the angles' cones hold each."""
    if angles is None:
        steps = _indivisible_steps(model, None, None)
        return np.array(sorted(steps), np.int32).reshape(-1, 3), np.ones(len(steps), np.int32)
    steps, first = set(), 0
    x, y, z = np.ogrid[: model.shape[0], : model.shape[1], : min(model.benches + 1, model.shape[2])]
    x, y, z = np.nonzero(_in_cone(model, angles[0], x, y, z))

    def shrinkage(angle: float) -> int:
        return -int(_in_cone(model, angle, x, y, z).sum())

    while first < len(angles):  # Once for each different cone.
        steps |= _indivisible_steps(model, angles[first], angles[-1])
        first = bisect_right(angles, shrinkage(angles[first]), key=shrinkage)
    holding = [_in_cone(model, angles, *step).sum() for step in sorted(steps)]
    return np.array(sorted(steps), np.int32).reshape(-1, 3), np.array(holding, np.int32)


def _indivisible_steps(model: BlockModel, slope: Any, steepest: Any) -> set[tuple[int, ...]]:
    """A cone's steps, less each sum of one of them and one of the steepest cone's, in one quadrant.

    The block between those two lies in the box of the two ends, hence in the grid, and its own cone
    holds the steepest. So a set that is closed under the steps that are left is closed.
    """
    nx, ny, nz = model.shape
    steps: set[tuple[int, ...]] = set()
    top = min(model.benches, nz - 1)
    for east, north in product((1, -1), repeat=2):
        x, y = np.ogrid[:nx, :ny]
        widest = (
            np.argwhere(_in_cone(model, slope, east * x, north * y, max(top, 1))).max(axis=0) + 1
        )
        x, y, stride = x[: widest[0]], y[:, : widest[1]], 2 * int(widest[1])
        # A level is a list of numbers dx * stride + dy, or the integer with those bits set.
        steepest_levels, bits = {}, {}
        for dz in range(1, top + 1):
            own, narrowest = (
                np.pad(_in_cone(model, angle, east * x, north * y, dz), ((0, 0), (0, stride // 2)))
                for angle in (slope, steepest)
            )
            steepest_levels[dz] = np.flatnonzero(narrowest).tolist()
            left = bits[dz] = int.from_bytes(
                np.packbits(own, bitorder="little").tobytes(), "little"
            )
            for low in range(1, dz):
                for part in steepest_levels[low] if left else ():
                    left &= ~(bits[dz - low] << part)
            kept = (divmod(at, stride) for at in np.flatnonzero(own).tolist() if left >> at & 1)
            steps.update((east * dx, north * dy, dz) for dx, dy in kept)
    return steps

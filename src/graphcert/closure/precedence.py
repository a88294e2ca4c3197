"""What each node needs, in the form that the kernels read."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from graphcert.closure import _walk
from graphcert.closure.model import TOLERANCE, BlockModel, Model, Shape
from graphcert.core import _adjacency
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError
from graphcert.core.graph import two_way_flags


@dataclass(frozen=True)
class Precedence:
    """Cell v needs needs[start[v]:start[v + 1]]. On a grid it needs v + needs, for every v.

    A graph's cells are its nodes. A grid is padded, so that no offset leads outside or wraps round.
    """

    size: int
    start: Positions
    needs: Positions
    cell: Positions  # For each node.
    is_grid: bool

    def reversed(self) -> "Precedence":
        if self.is_grid:
            return replace(self, needs=-self.needs)
        needing = np.repeat(self.cell, np.diff(self.start))
        return of_arcs(needing, self.needs, self.size)

    def cones(
        self, nodes: Positions, seeds: Positions, deadline: Deadline
    ) -> tuple[Positions, Flags]:
        """`nodes[seeds]`, each after what it needs among `nodes`; and which prefixes are closed."""
        order, is_closed = _walk.cones(self, self.cell.take(nodes), seeds, deadline)
        return nodes.take(order), is_closed

    def arcs_within(self, nodes: Positions) -> tuple[Positions, Positions]:
        """The arcs among a few nodes, as slots of `nodes`: the needed one, and the one in need."""
        cells = self.cell[nodes]
        slot = np.full(self.size, -1, np.int32)
        slot[cells] = np.arange(len(nodes), dtype=np.int32)
        if self.is_grid:
            table = slot[cells[:, None] + self.needs]
            needing, offset = np.nonzero(table >= 0)
            return table[needing, offset], needing.astype(np.int32)
        before, after = slot[self.needs], np.repeat(slot, np.diff(self.start))
        kept = (before >= 0) & (after >= 0)
        return before[kept], after[kept]


def precedence_of(model: Model) -> Precedence:
    if isinstance(model, BlockModel):
        return _of_grid(model.shape, offsets(model))
    before, after = model.source, model.target
    if model.directed is not True:
        back = two_way_flags(model)
        before, after = np.append(before, after[back]), np.append(after, before[back])
    return of_arcs(before, after, len(model.nodes))


def of_arcs(before: Positions, after: Positions, nodes: int) -> Precedence:
    if (is_loop := before == after).any():
        before, after = before[~is_loop], after[~is_loop]
    start, arcs = _adjacency.group_by(after, nodes, Deadline())
    return Precedence(nodes, start, before.take(arcs), np.arange(nodes, dtype=np.int32), False)


def self_needing(model: Model) -> Positions:
    """The nodes on loops, which `Precedence` leaves out."""
    if isinstance(model, BlockModel):
        return np.empty(0, np.int32)
    return model.source[where(model.source == model.target)]


def _of_grid(shape: Shape, steps: Array) -> Precedence:
    nx, ny, _ = np.add(shape, np.abs(steps).max(axis=0, initial=0)).tolist()
    needs = steps @ np.array([1, nx, nx * ny])
    margin = int(np.abs(needs).max(initial=0))
    size = nx * ny * shape[2] + 2 * margin
    if size >= 2**31 - 8:
        raise InputError("with the margin that its slope needs, the grid passes 2**31 cells")
    x, y, z = (np.arange(extent, dtype=np.int32) for extent in shape)
    cell = ((margin + (z[:, None] * ny + y) * nx)[:, :, None] + x).ravel()
    return Precedence(size, np.array([0, len(needs)], np.int32), needs.astype(np.int32), cell, True)


def offsets(model: BlockModel) -> Array:
    """The steps (dx, dy, dz) of the cone that are not the sum of two others, the nearest first.

    Both parts must head the same way as their sum. The block between then lies in the grid
    whenever the two ends do.
    """
    levels = min(model.benches, model.shape[2] - 1)
    sx, sy, sz = model.block_size
    azimuths, angles = np.array(model.slope).T
    widest = levels * sz / np.tan(np.radians(angles.min())) * (1 + 2 * TOLERANCE)
    x = np.arange(int(min(widest / sx, model.shape[0] - 1)) + 1)[:, None]
    y = np.arange(int(min(widest / sy, model.shape[1] - 1)) + 1)[None, :]
    found: set[tuple[int, ...]] = set()
    for east, north in product((1, -1), repeat=2):
        bearing = np.degrees(np.arctan2(east * x * sx, north * y * sy))
        rise = np.tan(np.radians(np.interp(bearing, azimuths, angles, period=360)))
        height = np.hypot(x * sx, y * sy) * rise / sz / (1 + TOLERANCE)
        cone = height <= np.arange(1, levels + 1)[:, None, None]
        # The sums of two sets are the support of their convolution.
        padded = 2 * x.size, 2 * y.size
        spectra = np.fft.rfft2(cone, padded) if levels else cone
        for level in range(levels):
            pairs = (spectra[:level] * spectra[:level][::-1]).sum(axis=0)
            is_sum = np.fft.irfft2(pairs, padded)[: x.size, : y.size] > 0.5
            steps = np.argwhere(cone[level] & ~is_sum).tolist()
            found.update((level + 1, dx * dx + dy * dy, east * dx, north * dy) for dx, dy in steps)
    return np.array([(dx, dy, dz) for dz, _, dx, dy in sorted(found)], np.int64).reshape(-1, 3)

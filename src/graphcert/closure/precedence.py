"""What each node needs, in the form that the kernels read."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from graphcert.closure import _walk
from graphcert.closure.model import BlockModel, Model, angles_of
from graphcert.closure.slopes import Grid, distinct_cones
from graphcert.core import _adjacency
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.errors import InputError
from graphcert.core.graph import two_way_flags

# With up to this many different cones, a block's steps also depend on the cones just above it. That
# saves most steps inside one kind of rock, but takes a pattern for each pair of cones.
_MOST_CONES_PAIRED = 12


def _nothing() -> Array:
    return np.zeros(1, np.uint16)


@dataclass(frozen=True)
class Precedence:
    """Cell v needs needs[start[v]:start[v + 1]].

    On a grid it needs v plus each of needs[start[p]:start[p + 1]], for p = pattern[v]. A graph's
    cells are its nodes. A grid is padded, so that no offset leads outside or wraps round.

    A grid's `offsets` are those of all patterns together. Cell v needs v + offsets[i] if
    pattern[v] < holding[i], since the patterns start with the flattest cone's.
    """

    size: int
    start: Positions
    needs: Positions
    cell: Positions  # For each node.
    is_grid: bool = False
    pattern: Array = field(default_factory=_nothing)
    offsets: Array = field(default_factory=_nothing)
    holding: Array = field(default_factory=_nothing)

    def reversed(self) -> "Precedence":
        """On a grid there is then one list, which `pattern` and `holding` must still filter."""
        if self.is_grid:
            start = np.array([0, len(self.offsets)], np.int32)
            return replace(self, start=start, needs=-self.offsets)
        needing = np.repeat(self.cell, np.diff(self.start))
        return of_arcs(needing, self.needs, self.size)

    def mean_degree(self) -> float:
        return len(self.needs) / (len(self.start) - 1)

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
            table = slot[cells[:, None] + self.offsets]
            needing, offset = np.nonzero((table >= 0) & (self.pattern[cells, None] < self.holding))
            return table[needing, offset], needing.astype(np.int32)
        before, after = slot[self.needs], np.repeat(slot, np.diff(self.start))
        kept = (before >= 0) & (after >= 0)
        return before[kept], after[kept]


def precedence_of(model: Model) -> Precedence:
    if isinstance(model, BlockModel):
        return _of_grid(model)
    before, after = model.source, model.target
    if model.directed is not True:
        back = two_way_flags(model)
        before, after = np.append(before, after[back]), np.append(after, before[back])
    return of_arcs(before, after, len(model.nodes))


def of_arcs(before: Positions, after: Positions, nodes: int) -> Precedence:
    if (is_loop := before == after).any():
        before, after = before[~is_loop], after[~is_loop]
    start, arcs = _adjacency.group_by(after, nodes, Deadline())
    return Precedence(nodes, start, before.take(arcs), np.arange(nodes, dtype=np.int32))


def self_needing(model: Model) -> Positions:
    """The nodes on loops, which `Precedence` leaves out."""
    if isinstance(model, BlockModel):
        return np.empty(0, np.int32)
    return model.source[where(model.source == model.target)]


def _of_grid(model: BlockModel) -> Precedence:
    grid = Grid(model.shape, model.block_size, model.benches)
    if isinstance(model.slope, str):
        slopes, cone = distinct_cones(grid, angles_of(model))
    else:
        slopes, cone = [model.slope], _nothing()
    cones, count = grid.cones(slopes), len(slopes)
    steps_of = cache(cones.steps)
    every = sorted({step for own in range(count) for step in steps_of(own, count - 1)})
    reach = np.abs(np.reshape(every, (-1, 3))).max(axis=0, initial=0).astype(int)
    pairs, per_cone, pattern = [(own, count - 1) for own in range(count)], 1, cone
    if 1 < count <= _MOST_CONES_PAIRED:
        pairs, per_cone = [(own, max(own, b)) for own in range(count) for b in range(count)], count
        pattern = cone * count + _steepest_above(cone.reshape(grid.shape[::-1]), reach).ravel()

    nx, ny, _ = (grid.shape + reach).tolist()

    def offsets(steps: list[tuple[int, int, int]]) -> Positions:
        return np.array([dx + nx * (dy + ny * dz) for dx, dy, dz in steps], np.int32)

    margin = int(reach @ [1, nx, nx * ny])
    size = nx * ny * grid.shape[2] + 2 * margin
    if size >= 2**31 - 8:
        raise InputError("with the margin that its slope needs, the grid passes 2**31 cells")
    x, y, z = (np.arange(extent, dtype=np.int32) for extent in grid.shape)
    cell = ((margin + (z[:, None] * ny + y) * nx)[:, :, None] + x).ravel()
    by_cell = np.zeros(size, np.uint16)
    if count > 1:
        by_cell[cell] = pattern
    return Precedence(
        size,
        np.cumsum([0, *(len(steps_of(*pair)) for pair in pairs)], dtype=np.int32),
        offsets([step for pair in pairs for step in steps_of(*pair)]),
        cell,
        is_grid=True,
        pattern=by_cell,
        offsets=offsets(every),
        holding=np.array([per_cone * cones.holding(step) for step in every], np.uint16),
    )


def _steepest_above(cone: Array, reach: Array) -> Array:
    """The narrowest cone in a box that holds all of a block's steps. Indexed [z, y, x]."""
    steepest = cone.astype(np.uint8)
    for axis, distance in zip((2, 1, 0), reach.tolist(), strict=True):
        planes, done = steepest.swapaxes(0, axis), 0
        while done < distance:
            shift = min(done + 1, distance - done)
            planes[:-shift] = np.maximum(planes[:-shift], planes[shift:])
            if axis:
                planes[shift:] = np.maximum(planes[shift:], planes[:-shift])
            done += shift
    return steepest

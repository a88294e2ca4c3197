"""A pit's slopes: how they are given, and the steps from a block to those that it needs."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted

Slope: TypeAlias = tuple[tuple[float, float], ...]  # Pairs of azimuth and angle.

USUAL_BENCHES = 8
WALL_TOLERANCE = 3  # In degrees: how much steeper than its slope a wall may come out.
_ON_THE_SURFACE = 1e-9  # A block this close to a cone's surface, relatively, lies on it.


def checked_slope(slope: Any) -> Slope:
    """Also from text, as in 45 or 0:45,180:40."""
    pairs = slope.items() if isinstance(slope, Mapping) else slope
    if isinstance(slope, str) and ":" in slope:
        pairs = [pair.split(":") for pair in slope.split(",")]
    elif isinstance(slope, str) or not hasattr(slope, "__iter__"):
        pairs = [(0, slope)]
    try:
        given = [(float(azimuth) % 360, float(angle)) for azimuth, angle in pairs]
    except (TypeError, ValueError, OverflowError):
        given = []
    if not given or not all(math.isfinite(azimuth) for azimuth, _ in given):
        raise InputError(
            f"the slope must be an angle, or by azimuth as in 0:45,180:40, not {quoted(slope)}"
        )
    for azimuth, angle in given:
        if not 0 < angle < 90:
            raise InputError(f"a slope must lie strictly between 0 and 90 degrees, not {angle:g}")
        if dict(given)[azimuth] != angle:
            raise InputError(f"the azimuth {azimuth:g} has two slopes")
    return tuple(sorted(set(given)))


class Grid(NamedTuple):
    """What decides the cones, apart from the slope."""

    shape: tuple[int, int, int]
    block_size: tuple[float, ...]
    benches: int

    def reach(self, slope: Slope, azimuth: Any, levels: Any) -> Any:
        """How far a cone spreads in this direction, so many levels up."""
        azimuths, angles = zip(*slope, strict=True)
        rise = np.tan(np.radians(np.interp(azimuth, azimuths, angles, period=360)))
        return levels * self.block_size[2] / rise * (1 + _ON_THE_SURFACE)

    def wall_errors(self, slope: Slope) -> Array:
        """For 1, 2, ... benches: the most degrees by which a wall along x or y is too steep."""
        levels = np.arange(1, self.shape[2])
        errors = np.zeros(len(levels))
        for azimuth in (0, 90, 180, 270):
            axis = 1 - azimuth // 90 % 2
            if self.shape[axis] > 1:
                reach, height = self.reach(slope, azimuth, levels), levels * self.block_size[2]
                walls = np.arctan2(height, reach // self.block_size[axis] * self.block_size[axis])
                too_steep = np.minimum.accumulate(walls) - np.arctan2(height, reach)
                errors = np.maximum(errors, np.degrees(too_steep))
        return errors

    def cones(self, slopes: list[Slope]) -> "Cones":
        """`slopes` starts with the flattest."""
        levels, (sx, sy, _) = min(self.benches, self.shape[2] - 1), self.block_size
        flattest = ((0, min(angle for _, angle in slopes[0])),)
        widest = self.reach(flattest, 0, levels) * (1 + _ON_THE_SURFACE)
        x = np.arange(int(min(widest / sx, self.shape[0] - 1)) + 1)[:, None]
        y = np.arange(int(min(widest / sy, self.shape[1] - 1)) + 1)[None, :]
        heights = np.arange(1, levels + 1)[:, None, None]
        quadrants = {}
        for east, north in product((1, -1), repeat=2):
            azimuth = np.degrees(np.arctan2(east * x * sx, north * y * sy))
            distance = np.hypot(x * sx, y * sy)
            quadrants[east, north] = np.array(
                [distance <= self.reach(slope, azimuth, heights) for slope in slopes]
            )
        return Cones(quadrants)


class Cones(NamedTuple):
    """For each quadrant, flags by slope, level above less 1, and distance along x and y."""

    quadrants: dict[tuple[int, int], Array]

    def steps(self, own: int, between: int) -> list[tuple[int, int, int]]:
        """The steps of one cone that no two shorter ones replace, in the order of the cells.

        The first of the two is from the `own` cone, and the second from the narrowest that the
        block between can have. Both head the way of their sum, so that block lies in the grid.
        """
        found: set[tuple[int, ...]] = set()
        for (east, north), cones in self.quadrants.items():
            levels, *extent = cones.shape[1:]
            # The sums of two sets are the support of their convolution.
            padded = 2 * extent[0], 2 * extent[1]
            first, second = np.fft.rfft2(cones[[own, between]], padded) if levels else cones[[0, 0]]
            for level in range(levels):
                pairs = (first[:level] * second[:level][::-1]).sum(axis=0)
                is_sum = np.fft.irfft2(pairs, padded)[: extent[0], : extent[1]] > 0.5
                steps = np.argwhere(cones[own, level] & ~is_sum).tolist()
                found.update((level + 1, north * y, east * x) for x, y in steps)
        return [(dx, dy, dz) for dz, dy, dx in sorted(found)]

    def holding(self, step: tuple[int, int, int]) -> int:
        """How many of the cones hold this step: they are the flattest."""
        dx, dy, dz = step
        cones = self.quadrants[1 if dx >= 0 else -1, 1 if dy >= 0 else -1]
        return int(cones[:, dz - 1, abs(dx), abs(dy)].sum())


def distinct_cones(grid: Grid, angles: Array) -> tuple[list[Slope], Array]:
    """One slope for each different cone, the flattest first; and each block's place among them."""
    distinct = np.unique(angles)
    levels, (sx, sy, sz) = min(grid.benches, grid.shape[2] - 1), grid.block_size
    x, y, z = np.ogrid[: grid.shape[0], : grid.shape[1], 1 : levels + 1]
    spreads = np.unique(np.hypot(x * sx, y * sy) / (z * sz))
    sizes = spreads.searchsorted((1 + _ON_THE_SURFACE) / np.tan(np.radians(distinct)), "right")
    is_new = np.diff(sizes, prepend=-1) != 0
    slopes: list[Slope] = [((0.0, angle),) for angle in distinct[is_new].tolist()]
    return slopes, (distinct[is_new].searchsorted(angles, "right") - 1).astype(np.uint16)

"""The shape of an outline around some nodes, before it is thickened."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

Point = tuple[float, float]
_CLEARANCE = 75


def outline_shape(
    members: list[Point], others: list[Point], earlier: Sequence[Any]
) -> dict[str, Any]:
    """Their convex `hull`, unless another node lies in it. Then `links`: their shortest tree."""
    hull = _hull(members)
    if not any(_is_near(point, hull) for point in others):
        return {"hull": hull, "links": []}
    inner = [shape for shape in earlier if set(shape["points"]) <= set(members)]
    links = [link for shape in inner for link in (*shape["links"], *pairwise(shape["hull"]))]
    reached, waiting = members[:1], members[1:]
    links.append((members[0], members[0]))
    while waiting:
        pairs = ((near, far) for near in reached for far in waiting)
        links.append(min(pairs, key=lambda pair: math.dist(*pair)))
        reached.append(links[-1][1])
        waiting.remove(links[-1][1])
    return {"hull": [], "links": links}


def _turn(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _hull(points: list[Point]) -> list[Point]:
    """Closed: it ends where it starts."""
    hull: list[Point] = []
    for side in (sorted(points), sorted(points, reverse=True)):
        chain: list[Point] = []
        for point in side:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        hull += chain
    return hull


def _is_near(point: Point, hull: list[Point]) -> bool:
    sides = [(a, b) for a, b in pairwise(hull) if a != b]
    along = (
        (a[0] + (b[0] - a[0]) * t / 20, a[1] + (b[1] - a[1]) * t / 20)
        for a, b in sides
        for t in range(20)
    )
    is_inside = len(sides) > 2 and all(_turn(a, b, point) >= 0 for a, b in sides)
    return is_inside or any(math.dist(point, other) < _CLEARANCE for other in along)

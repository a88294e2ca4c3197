"""Placing nodes and bending edges so that nothing hides anything else. Lengths are in inches."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Flags

_BENDS = [0.0, *(side * step / 20 for step in range(1, 19) for side in (1, -1))]
_SAMPLES = np.linspace(0, 1, 121)[:, None]
_LABEL_PLACES = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74)
_CLEARANCE = 0.06  # Between an edge or a label and a node.
_PARALLEL_GAP = 0.26  # Between the middles of two edges with the same ends.
_LOOP_HALF_SIZE = (0.17, 0.24)
_EDGE_ROOM, _RING_GAP, _NEIGHBOUR_GAP = 0.8, 1.3, 0.25


class Route(NamedTuple):
    """The `bend` of a quadratic curve as matplotlib's arc3 takes it, and where its label goes."""

    bend: float
    label_at: Array


def ring_layout(halves: Array, ring: Array, links: Array, is_closed: bool) -> Array:
    """These nodes in order on a circle, whose chords pass no node, and the others around it.

    `halves` has half of each node's width and height, and `links` pairs of joined nodes.
    """
    points, is_small = np.zeros((len(halves), 2)), halves.max() < 0.1
    # The arc from each node to the next. A path leaves one more as its gap, which comes below.
    width = 2 * halves[ring, 0] + (0.05 if is_small else _EDGE_ROOM)
    width = width if is_closed else np.append(width, width.mean())
    arcs = (width + np.roll(width, -1)) / 2
    angles = 2 * math.pi * arcs / arcs.sum()
    radius = max((arcs / (2 * np.sin(np.minimum(angles, math.pi) / 2))).max(), 1.0)
    first = math.pi if is_closed else 1.5 * math.pi - angles[-1]
    points[ring] = _on_circle(radius, first - (angles.cumsum() - angles)[: len(ring)])
    if len(others := np.setdiff1d(np.arange(len(halves)), ring)):
        pull = np.zeros_like(points)
        np.add.at(pull, links, points[links[:, ::-1]])
        wanted = np.arctan2(pull[others, 1], pull[others, 0])
        order, even = np.argsort(wanted, kind="stable"), np.arange(len(others)) / len(others)
        turn = np.angle(np.exp(1j * (wanted[order] - 2 * math.pi * even)).sum())
        around = len(others) * (2 * halves[others, 0].max() + _NEIGHBOUR_GAP)
        outer = max(radius + halves[:, 0].max() + _RING_GAP, around / (2 * math.pi))
        points[others[order]] = _on_circle(outer, turn + 2 * math.pi * even)
    return points


def _on_circle(radius: float, angles: Array) -> Array:
    points: Array = radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return points


class Router:
    """Takes edges one by one, the most important first."""

    def __init__(self, points: Array, halves: Array) -> None:
        self._points, self._halves = points, halves
        # The centres and half sizes of the nodes, and then of the labels.
        self._centres, self._sizes = points, halves + _CLEARANCE
        self._middles: dict[frozenset[int], list[Array]] = defaultdict(list)
        self._curves = np.empty((0, 2))  # Points along the edges that have labels.

    def route(self, tail: int, head: int, label_half: Array | None) -> Route | None:
        """The least bend that passes no other node and no label; None if there is none.

        An edge with a label, of this half size, may pass a label if it must.
        """
        for boxes in (len(self._centres), len(self._points))[: 1 if label_half is None else 2]:
            for bend in _BENDS:
                curve = self._curve(tail, head, bend)
                is_hit = _are_inside(curve, self._centres[:boxes], self._sizes[:boxes])
                is_hit[[tail, head]] = False
                middle, others = curve[len(curve) // 2], self._middles[frozenset((tail, head))]
                if is_hit.any() or any(math.dist(middle, m) < _PARALLEL_GAP for m in others):
                    continue
                place = middle if label_half is None else self._place_label(curve, label_half)
                if place is not None:
                    others.append(middle)
                    return Route(bend, place)
        return None

    def make_room_for_loop(self, node: int) -> None:
        """A loop edge stands on top of its node, and its label on top of that."""
        above = np.array([0, self._halves[node, 1] + _LOOP_HALF_SIZE[1]])
        self._centres = np.vstack([self._centres, self._points[node] + above])
        self._sizes = np.vstack([self._sizes, _LOOP_HALF_SIZE])

    def _curve(self, tail: int, head: int, bend: float) -> Array:
        start, end = self._points[tail], self._points[head]
        control = (start + end) / 2 + bend * np.array([end[1] - start[1], start[0] - end[0]])
        t = _SAMPLES
        curve: Array = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
        return curve

    def _place_label(self, curve: Array, half: Array) -> Array | None:
        places = curve[[round(share * (len(curve) - 1)) for share in _LABEL_PLACES]]
        free = [
            p for p in places if not _are_inside(p[None], self._centres, self._sizes + half).any()
        ]
        if not free:
            return None
        place: Array = min(free, key=lambda p: bool(_are_inside(self._curves, p[None], half).any()))
        self._centres, self._sizes = (
            np.vstack([self._centres, place]),
            np.vstack([self._sizes, half]),
        )
        self._curves = np.vstack([self._curves, curve])
        return place


def _are_inside(points: Array, centres: Array, halves: Array) -> Flags:
    """For each box, whether any of the points is in it."""
    flags: Flags = (np.abs(points[:, None] - centres) < halves).all(axis=2).any(axis=0)
    return flags

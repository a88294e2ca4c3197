"""Which way a route turns at each corner."""

from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Floats
from graphcert.core.graph import Graph, dart_ends
from graphcert.routes.geography import Geography

# A change of heading up to the first is going straight on, and one past the second is sharp.
STRAIGHT_DEGREES, SHARP_DEGREES = 45, 135
# A street that turns off by this much more than the route does is not mistaken for it.
_FORK_DEGREES = 20
_MOST_STREETS_AT_A_FORK = 12  # No real corner has more, and a hub would take quadratic memory.
START, STRAIGHT, U_TURN = "start", "straight", "U-turn"


def turn_angles(bearings: Floats, arriving: Array, leaving: Array) -> Floats:
    """In degrees to the right, from each dart into the other. Back along a street is -180."""
    angles: Floats = (bearings[leaving] - bearings[arriving ^ 1]) % 360 - 180
    return angles


def count_turns(graph: Graph, darts: Array) -> int | None:
    """How often these steps do not go straight on. None for a map without coordinates."""
    if (bearings := Geography(graph).bearings()) is None:
        return None
    return int((np.abs(turn_angles(bearings, darts[:-1], darts[1:])) > STRAIGHT_DEGREES).sum())


def turn_words(graph: Graph, darts: Array) -> list[str] | None:
    """How each step is entered. It is empty where a place is unknown, and None where all are."""
    if (bearings := Geography(graph).bearings()) is None:
        return None
    angles = turn_angles(bearings, darts[:-1], darts[1:])
    size, side = np.abs(angles), np.where(angles > 0, "right", "left")
    has_left, has_right = _forks(graph, bearings, darts, angles)
    meanings: list[tuple[Array, Any]] = [
        (darts[1:] == darts[:-1] ^ 1, U_TURN),
        (size > SHARP_DEGREES, np.char.add("sharp ", side)),
        (size > STRAIGHT_DEGREES, side),
        (has_left & ~has_right, "keep right"),
        (has_right & ~has_left, "keep left"),
        (size <= STRAIGHT_DEGREES, STRAIGHT),
    ]
    words = np.select([holds for holds, _ in meanings], [word for _, word in meanings], "")
    return [START, *words.tolist()][: len(darts)]


def _forks(graph: Graph, bearings: Floats, darts: Array, angles: Floats) -> tuple[Array, Array]:
    """Whether another street that leads about straight on lies to the left; and to the right."""
    tails = dart_ends(graph)
    by_tail = np.argsort(tails, kind="stable")
    starts = tails[by_tail].searchsorted(np.arange(len(graph.nodes) + 1))
    corners = tails[darts[1:]]
    degrees = np.minimum(starts[corners + 1] - starts[corners], _MOST_STREETS_AT_A_FORK)
    turn = np.arange(len(corners)).repeat(degrees)
    rank = np.arange(len(turn)) - (degrees.cumsum() - degrees)[turn]
    others = turn_angles(bearings, darts[turn], by_tail[starts[corners[turn]] + rank])
    is_rival = np.abs(others) <= np.minimum(np.abs(angles[turn]) + _FORK_DEGREES, STRAIGHT_DEGREES)
    has_left, has_right = (
        np.bincount(turn[is_rival & is_beside], minlength=len(corners)) > 0
        for is_beside in (others < angles[turn], others > angles[turn])
    )
    return has_left, has_right
